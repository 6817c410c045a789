import { type Alias, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, type Node, parseDocument, visit } from 'yaml';
import { LIMITS } from '../../model/limits.ts';
import { quote } from '../../refusal.ts';
import { checkYamlFlagCount } from './counts.ts';
import { checkDepth, type Field, faultAt, givenTwice, type Scalar, type Tree } from './tree.ts';

const STANDARD_TAG = 'tag:yaml.org,2002:';
/** Aliases of aliases multiply. No set within the limits has this many values. */
const MOST_VALUES = LIMITS.setBytes / 2;
/** Nor this much text beyond what is written in its file. */
const MOST_REPEATED_TEXT = 2 * LIMITS.setBytes;

const CAUSES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'YAML is indented with spaces, and this line has a tab.',
  BLOCK_AS_IMPLICIT_KEY: 'the next line is indented too far, or text that holds ": " lacks its quotes.',
};

/** Reads the first YAML document, and leaves it to the caller what `no`, `007` or `1e3` mean. */
export function readYaml(text: string, mostTokens?: number): { tree: Tree; secondLine: number | undefined } {
  const lineCounter = new LineCounter();
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, resolveKnownTags: false, lineCounter };
  const source = text.replace(/\r\n?/g, '\n');
  checkYamlFlagCount(source);
  if (mostTokens !== undefined) checkTokens(source, mostTokens);
  const document = parseDocument(source, options);
  const second = document.errors.find(({ code }) => code === 'MULTIPLE_DOCS');
  const error = document.errors.find((each) => each !== second);
  if (error) {
    const { line } = lineCounter.linePos(error.pos[0]);
    if (/^[ -]*(?:\w+:)?\u00a0/.test(source.split('\n')[line - 1] ?? '')) {
      throw faultAt(line, 'YAML needs a plain space where this line has a no-break one. Type it again.');
    }
    throw faultAt(line, CAUSES[error.code] ?? `this is not YAML. ${error.message}.`);
  }

  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  visit(document, {
    Node(_, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  let valuesLeft = mostTokens ?? MOST_VALUES;
  let textLeft = text.length + MOST_REPEATED_TEXT;

  function toTree(node: unknown, around: number, depth: number): Tree {
    if (!isScalar(node) && !isSeq(node) && !isMap(node) && !isAlias(node)) return plainScalar('', around);
    const { line } = lineCounter.linePos(node.range?.[0] ?? 0);
    checkDepth(depth, line);
    textLeft -= isScalar(node) ? (node.source?.length ?? 0) : 0;
    if (--valuesLeft < 0 || textLeft < 0) {
      throw faultAt(line, 'with its aliases written out, the file is too large.', 'upload_limit');
    }
    if (isAlias(node)) {
      const target = targets.get(node);
      if (!target) throw faultAt(line, `no anchor is named ${quote(node.source)}. Quote text that starts with "*".`);
      return toTree(target, line, depth);
    }
    if (isSeq(node)) return { kind: 'list', line, items: node.items.map((item) => toTree(item, line, depth + 1)) };
    if (isScalar(node)) {
      const written = node.source ?? '';
      if (node.tag) return taggedScalar(written, node.tag, line);
      if (node.type !== 'PLAIN') return { kind: 'scalar', line, text: written, style: 'quoted', value: written };
      if (written === '' && /^\w/.test(node.comment ?? '')) {
        throw faultAt(line, `YAML takes ${quote(`#${node.comment}`)} for a comment. Put it in quotes.`);
      }
      return plainScalar(written, line);
    }

    const fields = new Map<string, Field>();
    const merged: (readonly Tree[])[] = [];
    for (const pair of node.items) {
      const name = toTree(pair.key, line, depth + 1);
      if (name.kind !== 'scalar') throw faultAt(name.line, "a field's name must be text.");
      if (pair.value === null) {
        throw faultAt(name.line, `${quote(name.text)} has no value. Within { }, quote text that holds a comma.`);
      }
      const value = toTree(pair.value, name.line, depth + 1);
      const first = fields.get(name.text);
      if (first) throw givenTwice(name.text, name.line, first.line);
      if (name.text === '<<' && name.style === 'plain') merged.push(value.kind === 'list' ? value.items : [value]);
      else fields.set(name.text, { line: name.line, value });
    }
    for (const source of merged.flat()) {
      if (source.kind !== 'mapping') throw faultAt(source.line, '"<<" can only merge fields.');
      for (const [name, field] of source.fields) if (!fields.has(name)) fields.set(name, field);
    }
    return { kind: 'mapping', line, fields };
  }
  return { tree: toTree(document.contents, 1, 1), secondLine: second && lineCounter.linePos(second.pos[0]).line };
}

function checkTokens(text: string, most: number): void {
  let count = 0;
  for (const _ of new Lexer().lex(text)) {
    if (++count <= most) continue;
    const mend = 'Send it as JSON, or use the guidon command, which reads YAML of any length.';
    throw faultAt(1, `this is more YAML than the server reads. ${mend}`, 'upload_limit');
  }
}

/** It is a number only if nothing is lost by that, so `007`, `1.10` and `1e3` stay text. */
export function plainScalar(text: string, line: number): Scalar {
  const scalar = { kind: 'scalar', line, text, style: 'plain' } as const;
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return { ...scalar, value: null };
  if (/^(?:true|false)$/i.test(text)) return { ...scalar, value: text.toLowerCase() === 'true' };
  const number = Number(text);
  return { ...scalar, value: Number.isFinite(number) && String(number) === text ? number : text };
}

function taggedScalar(text: string, tag: string, line: number): Scalar {
  const scalar = { kind: 'scalar', line, text, style: 'exact' } as const;
  const type = tag.replace(STANDARD_TAG, '!!');
  const { value } = plainScalar(text, line);
  if (type === '!!str') return { ...scalar, value: text };
  if ((type === '!!bool' && typeof value === 'boolean') || (type === '!!null' && value === null)) {
    return { ...scalar, value };
  }
  const isNumber = (type === '!!int' || type === '!!float') && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text);
  if (isNumber && Number.isFinite(Number(text))) return { ...scalar, value: Number(text) };
  throw faultAt(line, `the tag ${quote(type)} does not go with ${quote(text)}. Quote text that starts with "!".`);
}
