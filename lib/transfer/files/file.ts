import { decode } from './decode.ts';
import { otherSystem } from './formats.ts';
import { readJsonValues, secondValue } from './json.ts';
import { Places } from './line-numbers.ts';
import type { Reading } from './reading.ts';
import { faultAt, lineAt, type Tree } from './tree.ts';
import { readYaml } from './yaml.ts';

export interface FlagFile extends Reading {
  text: string;
  /** The first value. Only Izanami's files have more. */
  tree: Tree;
  /** The line on which a second JSON value or YAML document starts. */
  secondLine: number | undefined;
}

/** Reads a file as people save it. */
export function readFlagFile(bytes: Buffer, encoding?: string): FlagFile {
  return parseFlagFile(decode(bytes, encoding));
}

/** Its content tells JSON from YAML, whatever its name. YAML takes far more memory, so a server bounds it. */
export function parseFlagFile(text: string, places = new Places(), mostYamlTokens?: number): FlagFile {
  const fence = /^\s*```/.exec(text);
  if (fence) {
    throw faultAt(lineAt(text, fence[0].length), 'this is a Markdown fence. Remove it, and the one at the end.');
  }
  if (/^\[[\w"-]+\.(?:variations|defaultRule)\]/m.test(text)) throw otherSystem(1, 'GO Feature Flag');
  const file = { text, findings: [], places };
  if (text.trim() !== '' && !/^\s*(?:\[|\{\s*(?:["}/]|$)|\/[/*])/.test(text)) {
    return { ...file, notation: 'yaml', ...readYaml(text, mostYamlTokens) };
  }
  const [tree, second] = readJsonValues(text.trim() === '' ? '' : text);
  if (!tree) throw faultAt(1, 'the file is empty.', 'invalid_json');
  return { ...file, notation: 'json', tree, secondLine: second?.line };
}

export function checkOneValue({ notation, secondLine }: FlagFile): void {
  if (secondLine === undefined) return;
  if (notation === 'json') throw secondValue(secondLine);
  throw faultAt(secondLine, 'a second YAML document starts here. A file holds one set.');
}
