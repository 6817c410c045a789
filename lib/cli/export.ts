import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type SetDocument, setDocumentSchema } from '../model/document.ts';
import { parse } from '../model/parse.ts';
import { printableJson } from '../printable.ts';
import { flagFileSchema, SCHEMA_FILE } from '../transfer/files/schema.ts';
import { writeYaml } from '../transfer/files/write.ts';
import type { Session } from './session.ts';
import { counted } from './terminal.ts';

export interface ExportOptions {
  out?: string;
}

export async function readSet({ api }: Session): Promise<SetDocument> {
  // Parsed, so that a newer server's fields stop the command, and do not go missing from a file.
  const answer = await api.send('GET', '/api/admin/state/export', { query: { ramps: 'short' }, expect: 'guidon' });
  return parse(setDocumentSchema, answer, 'export: is the server newer than this command?');
}

export async function exportSet(session: Session, { out }: ExportOptions): Promise<void> {
  const document = await readSet(session);
  const isJson = session.wantsJson || /\.json$/i.test(out ?? '');
  const text = isJson ? printableJson(document) : writeYaml(document);
  if (out === undefined || out === '-') return void session.terminal.streams.stdout.write(text);

  await mkdir(dirname(out), { recursive: true });
  await writeFile(out, text);
  if (!isJson) await writeFile(join(dirname(out), SCHEMA_FILE), printableJson(flagFileSchema()));
  const flags = counted(document.features.length, 'flag');
  session.terminal.remark([`Wrote ${flags} of revision ${session.api.revision} to ${out}.`]);
}
