import { isNote } from '../codes/transfer.ts';
import type { Edit, Edited } from '../editing/edit-set.ts';
import type { Finding } from '../finding.ts';
import { type FlagFile, parseFlagFile } from '../transfer/files/file.ts';
import { Places, withLineNumber } from '../transfer/files/line-numbers.ts';
import { withoutRepeats } from '../transfer/files/lint.ts';
import type { Reading } from '../transfer/files/reading.ts';
import { type EditOptions, editOpenSet } from './edit-open-set.ts';
import { queryBoolean } from './input.ts';
import type { OpenSet } from './open-set.ts';

/** About 15,000 lines. Parsing YAML takes some hundred times its size in memory. */
const YAML_TOKENS = 150_000;

export const strictQuery = queryBoolean.optional().describe('Refuse the file if there is any warning');

/** A request's body as a flag file, in JSON or YAML. */
export function readUpload(body: string): FlagFile {
  return parseFlagFile(body, new Places(!/[\r\n]/.test(body.trimEnd())), YAML_TOKENS);
}

/**
 * Makes an edit whose content comes from a file. What was found in reading the file is warned of too, and a refusal
 * names its line. Notes join the warnings only afterwards, so that they do not fail a strict edit.
 */
export async function editFromFile<T>(
  set: OpenSet,
  action: string,
  { findings, places }: Pick<Reading, 'findings' | 'places'>,
  options: EditOptions,
  edit: Edit<T>,
): Promise<Edited<T>> {
  const withNotes: Edit<{ result: T; notes: Finding[] }> = async (draft, base, warn) => {
    const notes: Finding[] = [];
    const report = (finding: Finding): void => (isNote(finding) ? void notes.push(finding) : warn(finding));
    for (const finding of findings) report(finding);
    return { result: await edit(draft, base, report), notes };
  };
  try {
    const { result, warnings, ...edited } = await editOpenSet(set, action, withNotes, options);
    return { ...edited, result: result.result, warnings: [...withoutRepeats(warnings, warnings), ...result.notes] };
  } catch (error) {
    throw withLineNumber(error, places);
  }
}
