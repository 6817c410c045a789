import fc from 'fast-check';

const oneOf = fc.constantFrom;

export const oddText = fc.oneof(
  oneOf('__proto__', 'constructor', 'toString', 'hasOwnProperty', 'length', 'active', 'default', 'simple', 'validate'),
  oneOf('', ' ', '.', '..', '*', ':', 'a:', ',', '=', '%', '/', '~1', '-', '\\', '"', '<b>', '$&', '(', 'a{9999}'),
  oneOf('\0', '\n', '\r\n', '\x7f', '\u2028', '\ud800', '\udc00x', '\ufffd', '\ufeff', 'İß', '😀'.repeat(200)),
  oneOf('0', '-0', '-1', '1.5', '101', '1e999', 'NaN', '0x10', '9007199254740991', '9007199254740993', 'true', 'null'),
  oneOf('0000-01-01T00:00:00+23:59', '9999-12-31T23:59:59-23:59', '2030-02-30T00:00:00Z', '0001-13-01T00:00Z', 'now'),
  oneOf('31/12/9999 23:59:59', '01/01/0000 00:00', '2030-03-31 02:30', '9999-12-31T23:59', '24:00', 'Pacific/Apia'),
  oneOf('shop', 'shop:cart', 'old', 'ramped', 'gate', 'REGEX', 'IN_CIDR', 'DATE_AFTER', 'canary', 'script', 'SCRIPT'),
  fc.constant('x'.repeat(201)),
  fc.string({ unit: 'binary' }),
);

const oddNumber = oneOf(0, -1, 1, 2, 0.5, 100, 101, 1e6, 2 ** 31, 2 ** 53 - 1, 2 ** 53, -(2 ** 53 - 1), 1e308, 5e-324);

export const nested = (levels: number) => (levels === 0 ? 1 : { a: nested(levels - 1) });

const oddValue = fc.oneof(
  oddText,
  oddNumber,
  oneOf(null, true, false, [], {}, [null], [[]], [{}], { toString: 1 }, JSON.parse('{"__proto__": {"a": 1}}')),
  fc.integer({ min: 20, max: 34 }).map(nested),
  fc.jsonValue({ maxDepth: 2 }),
);

const fieldEdit = fc.record({
  // Most edits keep the type, which is what gets past validation.
  kind: oneOf('alike', 'alike', 'alike', 'alike', 'replace', 'remove', 'rename', 'repeat', 'graft', 'add'),
  at: fc.nat(),
  from: fc.nat(),
  text: oddText,
  number: oddNumber,
  value: oddValue,
});

function placesIn(node: unknown, path: string[] = []): { path: string[]; node: unknown }[] {
  const children = typeof node === 'object' && node !== null ? Object.entries(node) : [];
  return [{ path, node }, ...children.flatMap(([key, child]) => placesIn(child, [...path, key]))];
}

function withFieldEdit(root: unknown, { kind, at, from, text, number, value }) {
  const all = placesIn(root);
  const leaves = all.filter(({ node }) => typeof node !== 'object');
  const places = kind === 'alike' && leaves.length > 0 ? leaves : all;
  const { path, node } = places[at % places.length];
  const entriesFor = (key: string) =>
    ({
      alike: [[key, { string: text, number, boolean: !node }[typeof node] ?? value]],
      replace: [[key, value]],
      remove: [],
      rename: [[text, node]],
      repeat: [key, `${key}2`].map((name) => [name, node]),
      graft: [[key, all[from % all.length].node]],
      add: [[key, node]].concat([[text, value]]),
    })[kind];
  const rebuild = (holder, [step, ...rest]: string[]) => {
    const entries = Object.entries(holder).flatMap(([key, child]) => {
      if (key !== step) return [[key, child]];
      return rest.length > 0 ? [[key, rebuild(child, rest)]] : entriesFor(key);
    });
    return Array.isArray(holder) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
  };
  return path.length === 0 ? value : rebuild(root, path);
}

/** The value with a field or two changed, removed, renamed, repeated or added. */
export const mangledValue = (value: unknown) =>
  fc.array(fieldEdit, { minLength: 1, maxLength: 2 }).map((edits) => edits.reduce(withFieldEdit, value));

const byteEdit = fc.record({
  at: fc.nat(),
  drop: oneOf(0, 0, 1, 1, 2, 10, Number.POSITIVE_INFINITY),
  put: fc.oneof(
    oneOf('', ...'{}[]",:\\\n\t\0 019-.e#&*!|>/%=', '\\u', '\\ud800', '1e999', '\ufeff', '<<: ').map((text) =>
      Buffer.from(text),
    ),
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
  ),
});

/** The text's UTF-8 with a few bytes changed, put in or cut out. */
export const mangledBytes = (text: string) =>
  fc.array(byteEdit, { minLength: 1, maxLength: 2 }).map((edits) =>
    edits.reduce((bytes, { at, drop, put }) => {
      const start = at % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, start), put, bytes.subarray(start + drop)]);
    }, Buffer.from(text)),
  );

/** Mostly near misses of the examples. */
export const mangledText = (...examples: string[]) =>
  fc.oneof(
    { arbitrary: fc.oneof(...examples.map(mangledBytes)).map(String), weight: 2 },
    { arbitrary: oddText, weight: 1 },
  );
