import type { Reading } from './coerce.ts';
import { decode } from './decode.ts';
import { readJsonValues } from './json.ts';
import { faultAt, lineAt, type Tree } from './tree.ts';
import { readYaml } from './yaml.ts';

export interface FlagFile extends Reading {
  text: string;
  /** One, unless the file is JSON values in a row. */
  values: Tree[];
}

/** Reads a file as people save it. Its content tells JSON from YAML, whatever its name. */
export function readFlagFile(bytes: Buffer, encoding?: string): FlagFile {
  const text = decode(bytes, encoding);
  if (text.trim() === '') throw faultAt(1, 'the file is empty.');
  const fence = /^\s*```/.exec(text);
  if (fence)
    throw faultAt(lineAt(text, fence[0].length), 'this is a Markdown fence. Remove it, and the one at the end.');
  return /^\s*(?:\[|\{\s*["}/]|\/[/*])/.test(text)
    ? { text, notation: 'json', values: readJsonValues(text), warnings: [] }
    : { text, notation: 'yaml', values: [readYaml(text)], warnings: [] };
}
