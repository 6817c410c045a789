import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { tagKey } from '../../lib/model/content.ts';
import { setDocumentSchema } from '../../lib/model/document.ts';
import { nameSchema } from '../../lib/model/schemas.ts';
import { readDocument } from '../../lib/transfer/files/document.ts';
import { readFlagFile } from '../../lib/transfer/files/file.ts';
import { flagFileSchema } from '../../lib/transfer/files/schema.ts';
import { writeYaml } from '../../lib/transfer/files/write.ts';
import { setWithCommand } from '../cli/command.ts';
import { anyFlags, anySegments } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
const validate = new Ajv({ validateFormats: false }).compile(flagFileSchema());

const piece = fc.constantFrom(
  ...[
    '007',
    '1e3',
    '1.10',
    '0o7',
    '10%',
    '12:30',
    '2030-01-31',
    '.inf',
    'e3',
    'no',
    'Y',
    'null',
    '~',
    '<<',
    '=',
    'a',
    'é',
  ],
  ...[
    '__proto__',
    ' ',
    '\n',
    '\n\n',
    '\r\n',
    '\t',
    ': ',
    ' #',
    '- ',
    '---',
    '...',
    '[',
    '}',
    ',',
    '?',
    '*',
    '&',
    '!',
    '|',
  ],
  ...['"', "'", '\\', '\0', '\x1b', '\x85', '\xa0', '\u2028', '\ufeff', '\ufffd', '\ud800', '😀'],
);
const text = fc.oneof(
  piece,
  fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join('')),
  fc.array(piece, { maxLength: 5 }).map((pieces) => `a${pieces.join('')}\nb`),
  fc.string({ unit: 'binary' }),
);
const name = text.filter((each) => nameSchema.safeParse(each).success);
const value = fc.oneof(text, fc.jsonValue({ maxDepth: 2 }), fc.array(text, { maxLength: 3 }));
const key = fc.oneof(text, fc.constantFrom('percentage', 'rollout', 'groupId', 'userIds', 'k'.repeat(1100)));
const strategy = fc.record({
  name: fc.constantFrom('canary', 'flexibleRollout', 'userWithId', 'constructor'),
  title: text,
  parameters: fc.array(fc.tuple(key, value), { maxLength: 3 }).map(Object.fromEntries),
  constraints: fc.array(fc.record({ contextName: text, operator: text, values: fc.array(text), value: text }), {
    maxLength: 1,
  }),
});
const named = (fields) =>
  fc.uniqueArray(fc.record({ name, ...fields }), { selector: (each) => each.name, maxLength: 3 });

const anyDocument = fc
  .record({
    usual: anyFlags(3),
    awkward: named({ description: text, archived: fc.boolean(), strategies: fc.array(strategy, { maxLength: 2 }) }),
    segments: anySegments,
    tagTypes: named({ description: text, color: text }),
    tags: fc.array(fc.record({ type: name, value: name }), { maxLength: 1 }),
    scripts: fc.array(fc.record({ id: name, source: fc.record({ type: fc.constant('scala'), script: text }) }), {
      maxLength: 1,
    }),
  })
  .map(({ usual, awkward, ...rest }) =>
    setDocumentSchema.parse(JSON.parse(JSON.stringify({ guidon: 1, features: [...usual, ...awkward], ...rest }))),
  );

test('an export reads back the same here and in plain YAML 1.1 and 1.2, and fits the schema', () => {
  const property = fc.property(anyDocument, (document) => {
    const yaml = writeYaml(document);
    expect(readDocument(readFlagFile(Buffer.from(yaml)))).toEqual(document);
    for (const version of ['1.1', '1.2'] as const) {
      const plain = parse(yaml, { version });
      expect(setDocumentSchema.parse(plain)).toEqual(document);
      expect(validate(plain) || validate.errors).toBe(true);
    }
    expect(validate(document) || validate.errors).toBe(true);
  });
  fc.assert(property, { seed: 6, numRuns: 150 });
});

test('export followed by apply plans no change, in YAML and in JSON', async () => {
  const property = fc.asyncProperty(anyDocument, async ({ features, segments, tagTypes, tags, scripts }) => {
    const { cli, edit, name } = await setWithCommand(guidon);
    await edit((draft) => {
      for (const flag of features) draft.flags.set(flag.name, flag);
      for (const segment of segments) draft.segments.set(String(segment.id), segment);
      for (const type of tagTypes) draft.tagTypes.set(type.name, type);
      for (const tag of tags) draft.tags.set(tagKey(tag), tag);
      for (const script of scripts) draft.scripts.set(script.id, script);
    });
    for (const args of ['export', 'export --json']) {
      const input = (await cli(args)).stdout;
      expect(await cli('apply - --prune --dry-run', { input })).toMatchObject({
        code: 0,
        stdout: `No changes to "${name}".\n`,
      });
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 25, endOnFailure: true });
});

test('the schema refuses a misspelt field', () => {
  expect(validate({ guidon: 1, features: [{ name: 'a', enabeld: true }] })).toBe(false);
});
