import type { Code } from '../../codes/index.ts';
import type { SetDocument } from '../../model/document.ts';
import { Refusal } from '../../refusal.ts';
import { readDocument } from '../../transfer/files/document.ts';
import type { FlagFile } from '../../transfer/files/file.ts';
import { detectFormat, wrongFormat } from '../../transfer/files/formats.ts';
import { FileFault } from '../../transfer/files/tree.ts';
import type { Environment } from './import-tables.ts';
import { readUnleashFile, type UnleashFile } from './unleash-file.ts';

export type ImportFile = UnleashFile | { format: 'guidon'; document: SetDocument };

/** This route's own codes for two of the reader's refusals. */
const CODES: Partial<Record<Code, Code>> = { invalid_file: 'invalid_request', duplicate_name: 'duplicate' };

/** Reads what the import route takes: our own document, or any file of Unleash's. */
export function readImportFile(file: FlagFile, environment: Environment): ImportFile {
  const format = detectFormat(file.tree);
  if (!format) {
    const formats = "Guidon's export, Unleash's export, or an answer of /api/client/features";
    throw new Refusal(400, 'unknown_format', `The file has no "features". Send ${formats}.`);
  }
  if (format !== 'guidon' && format !== 'unleash') {
    throw wrongFormat(file.tree.line, format, 'Use guidon import for it.', 'unknown_format');
  }
  try {
    return format === 'guidon' ? { format, document: readDocument(file) } : readUnleashFile(file, environment);
  } catch (error) {
    const code = error instanceof FileFault && CODES[error.code];
    if (!code) throw error;
    throw new FileFault(error.line, new Refusal(error.status, code, error.refusal.message, error.refusal));
  }
}
