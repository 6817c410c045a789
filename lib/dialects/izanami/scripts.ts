import * as z from 'zod';
import { compareNames, type SetContent, type SetDraft } from '../../model/content.ts';
import { textOf } from '../../model/parameters.ts';
import { nullAsAbsent } from '../../model/parse.ts';
import type { Flag, GlobalScript, Strategy } from '../../model/schemas.ts';
import { idMissing, idTaken } from './errors.ts';
import { RULES_REF } from './feature.ts';
import { idSchema, sourceSchema, textSchema } from './feature-schema.ts';
import type { Pattern } from './listing.ts';
import type { Entry } from './ndjson.ts';
import type { UploadStrategy } from './upload.ts';

export const writtenScriptSchema = nullAsAbsent(
  z.strictObject({
    id: idSchema.refine((id) => id !== RULES_REF, `must not be ${RULES_REF}, which stands for a flag's own rules`),
    name: textSchema.default(''),
    description: textSchema.default(''),
    source: z.preprocess((source) => (typeof source === 'string' ? { script: source } : source), sourceSchema),
  }),
);

export function matchingScripts(content: SetContent, pattern: Pattern): GlobalScript[] {
  return [...content.scripts.values()].filter(({ id }) => pattern(id)).sort((a, b) => compareNames(a.id, b.id));
}

export function scriptOf(content: SetContent, id: string): GlobalScript {
  const script = content.scripts.get(id);
  if (!script) throw idMissing('global script', id);
  return script;
}

export function createScript(draft: SetDraft, script: GlobalScript): GlobalScript {
  if (draft.scripts.has(script.id)) throw idTaken('global script', script.id);
  draft.scripts.set(script.id, script);
  return script;
}

/** Another id renames the script, and the flags that refer to it follow. */
export function updateScript(draft: SetDraft, id: string, script: GlobalScript): GlobalScript {
  deleteScript(draft, id);
  if (script.id !== id) {
    for (const flag of draft.flags.values()) {
      if (!usesScript(flag, id)) continue;
      const strategies = flag.strategies.map((strategy) =>
        refersTo(strategy, id) ? { ...strategy, parameters: { ...strategy.parameters, ref: script.id } } : strategy,
      );
      draft.flags.set(flag.name, { ...flag, strategies });
    }
  }
  return createScript(draft, script);
}

export function deleteScript(draft: SetDraft, id: string): GlobalScript {
  const script = scriptOf(draft, id);
  draft.scripts.delete(id);
  return script;
}

export function uploadScripts(
  draft: SetDraft,
  entries: readonly Entry<GlobalScript>[],
  strategy: UploadStrategy,
): number {
  const taken = entries.filter(({ value }) => strategy === 'Replace' || !draft.scripts.has(value.id));
  for (const { value } of taken) draft.scripts.set(value.id, value);
  return taken.length;
}

function usesScript(flag: Flag, id: string): boolean {
  return flag.strategies.some((strategy) => refersTo(strategy, id));
}

function refersTo({ name, parameters }: Strategy, id: string): boolean {
  return name === 'globalScript' && textOf(parameters, 'ref') === id;
}
