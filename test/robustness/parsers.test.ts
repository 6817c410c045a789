import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringify as toYaml } from 'yaml';
import { readCredentials } from '../../lib/access/credentials.ts';
import { instantToStore, parseDate } from '../../lib/dialects/izanami/dates.ts';
import { featureSchema, toFeature } from '../../lib/dialects/izanami/feature.ts';
import { patched, patchSchema } from '../../lib/dialects/izanami/patch.ts';
import { readFeatures } from '../../lib/dialects/izanami/upload.ts';
import { parseToggles } from '../../lib/dialects/knora/toggles.ts';
import { clientFlagSchema } from '../../lib/dialects/unleash/client-flag.ts';
import { importInto } from '../../lib/dialects/unleash/import.ts';
import { readImportFile } from '../../lib/dialects/unleash/import-file.ts';
import { checkRevision } from '../../lib/editing/edit-set.ts';
import { checkEdit } from '../../lib/editing/integrity.ts';
import { parseNetwork } from '../../lib/engine/addresses.ts';
import { compileSet } from '../../lib/engine/index.ts';
import { parseIfMatch } from '../../lib/http/if-match.ts';
import { emptySet } from '../../lib/model/content.ts';
import { toDocument } from '../../lib/model/document.ts';
import { parseHour } from '../../lib/model/hours.ts';
import { parseInstant } from '../../lib/model/instant.ts';
import { parse } from '../../lib/model/parse.ts';
import { sdkFlag } from '../../lib/portability/sdk-flag.ts';
import { Refusal } from '../../lib/refusal.ts';
import { instantOf } from '../../lib/rollouts/step-time.ts';
import { parseScriptHosts } from '../../lib/scripts/hosts.ts';
import { readDocument } from '../../lib/transfer/files/document.ts';
import { parseFlagFile, readFlagFile } from '../../lib/transfer/files/file.ts';
import { readJson, toJson } from '../../lib/transfer/files/json.ts';
import { wildcard } from '../../lib/wildcard.ts';
import { mangledBytes, mangledText, mangledValue } from './mangling.ts';
import { runs, TIME_ALLOWED } from './runs.ts';
import * as sample from './samples.ts';

function imported(json: unknown, before = emptySet()) {
  const draft = structuredClone(before);
  importInto(
    draft,
    { content: before, timeZone: 'UTC' },
    readImportFile(parseFlagFile(JSON.stringify(json) ?? ''), {}),
    {},
    () => {},
  );
  checkEdit(before, draft, (_flag, path) => path);
  return draft;
}

const shop = imported(sample.document);
const compiled = compileSet(shop, 'UTC');
const ZONE = 'Europe/Paris';

/** For parsers whose way to refuse is to give nothing. */
function given<T>(value: T | undefined): T {
  if (value === undefined) throw new Refusal(400, 'unread', 'Nothing was read.');
  return value;
}

function hostsOf(text: string) {
  try {
    return parseScriptHosts(text);
  } catch (error) {
    expect(error.message).toMatch(/^GUIDON_SCRIPT_HOSTS: /);
    return given(undefined);
  }
}

function fileOf(bytes: Buffer) {
  return readDocument(readFlagFile(bytes));
}

const filesOf = (value: unknown, write: (value: unknown) => string) =>
  fc.oneof(
    mangledBytes(write(value)),
    mangledValue(value).map((mangled) => Buffer.from(write(mangled))),
  );

/** Each with its input, and with what must hold of whatever it accepts. */
const PARSERS: Record<string, [fc.Arbitrary<unknown>, (input) => unknown]> = {
  "Knora's header": [
    mangledText('shop:2=on', ' shop = No ,'),
    (text) => {
      for (const [name, { version }] of parseToggles(text, compiled)) {
        expect([name, [undefined, 1, 2].includes(version)]).toEqual(['shop', true]);
      }
    },
  ],
  ndjson: [filesOf(sample.izanamiFeatures, sample.ndjson).map(String), readFeatures],
  "Izanami's dates": [
    mangledText('31/03/2030 02:30:00', '2030-10-27 02:30', '9999-12-31T23:59:59.5-11:00', '0000-01-01 00:00'),
    (text) => expect(parseInstant(instantToStore(given(parseDate(text)), 'at', ZONE, ''))).toBeTypeOf('number'),
  ],
  instants: [
    mangledText('2030-02-28T09:00:00.5Z', '0001-12-31T24:00+0100'),
    (text) => expect(given(parseInstant(text))).toBe(Date.parse(text)),
  ],
  "a ramp's times": [
    mangledText('now', '2030-03-31 02:30', '2030-10-27T02:30:00'),
    (text) => expect(instantOf(text, ZONE, 0, 'at')).not.toBeNaN(),
  ],
  hours: [mangledText('9:05', '24:00'), (text) => expect(given(parseHour(text))).toBeLessThanOrEqual(24 * 60)],
  addresses: [
    mangledText('192.0.2.0/24', '2001:db8::1/64', '::ffff:192.0.2.1', 'fe80::1%eth0'),
    (text) => expect(given(parseNetwork(text)).bits).toBeLessThanOrEqual(128),
  ],
  'If-Match': [
    mangledText('"7"', 'W/"7-abc", "8"', '*'),
    (text) => {
      checkRevision({ set: { name: 's' }, ifRevision: parseIfMatch({ header: () => text }) }, 7);
      expect(text).toMatch(/7|^\*$/);
    },
  ],
  credentials: [
    mangledText('Bearer secret', `Basic ${btoa('me:secret')}`, 'secret'),
    (text) =>
      expect(given(readCredentials((name) => (name === 'authorization' ? text : undefined))).secret).not.toBe(''),
  ],
  'script hosts': [
    mangledText('a.example:443, [::1]:80', 'bücher.example:8080'),
    (text) => {
      for (const host of hostsOf(text)) expect(host).toMatch(/^[^/@*\s]+:\d+$/);
    },
  ],
  'JSON Patch': [
    mangledValue(sample.patch),
    (patch) => {
      const feature = sample.izanamiFeatures.find(({ parameters }) => 'customers' in parameters);
      const copy = structuredClone(feature);
      patched(copy, parse(patchSchema, patch, 'patch'));
      expect([copy, Object.keys(Object.prototype)]).toEqual([feature, []]);
    },
  ],
  'the readers of imports': [
    fc.oneof(...[sample.document, sample.unleashExport, sample.clientFeatures].map(mangledValue)),
    (json) => {
      const content = imported(json, shop);
      for (const flag of content.flags.values()) {
        featureSchema.parse(toFeature(flag, ZONE));
        clientFlagSchema.parse(sdkFlag(flag, { content, timeZone: ZONE, now: 0 }, 1));
      }
      const document = toDocument(content);
      expect(toDocument(imported(document))).toEqual(document);
    },
  ],
  'JSON flag files': [filesOf(sample.document, (value) => JSON.stringify(value, null, 1)), fileOf],
  'YAML flag files': [filesOf(sample.document, toYaml), fileOf],
};

describe('parsers', { timeout: TIME_ALLOWED }, () => {
  it.each(Object.entries(PARSERS))('%s: mangled input is read or refused, and nothing else', (name, [inputs, read]) => {
    const outcomes = new Set();
    const property = fc.property(inputs, (input) => {
      try {
        read(input);
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof Refusal) || error.status >= 500) throw error;
        outcomes.add('refused');
      }
    });
    fc.assert(property, runs(name, /files|imports/.test(name) ? 100 : 500));
    expect(outcomes).toEqual(new Set(['read', 'refused']));
  });

  it('the reader of JSON with lines takes nothing that JSON.parse refuses, and reads the same', () => {
    const property = fc.property(mangledBytes('{"a": [1.5e3, -0, "\\u00e9\\"", null, true], "b": {}}'), (bytes) => {
      let tree: ReturnType<typeof readJson>;
      try {
        tree = readJson(String(bytes));
      } catch (error) {
        return void expect(error).toBeInstanceOf(Refusal);
      }
      expect(toJson(tree)).toEqual(JSON.parse(String(bytes)));
    });
    fc.assert(property, runs('JSON', 1000));
  });

  it('a wildcard pattern matches what the same regular expression does', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'b', '.', '*'), maxLength: 7 });
    const property = fc.property(text, text, (pattern, name) => {
      const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
      expect(wildcard(pattern)(name)).toBe(expression.test(name));
    });
    fc.assert(property, runs('wildcard', 2000));
  });
});
