import * as z from 'zod';
import { tagKey } from '../../model/content.ts';
import { parse } from '../../model/parse.ts';
import { globalScriptSchema, isJsonObject } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import type { ImportFile } from './import-format.ts';
import { readUnleashFile } from './unleash-file.ts';
import { wireFlag, wireObject, wireSegment, wireTag, wireTagType } from './wire.ts';

/** Our export, with the same latitude for hand-made edits as the other routes give. */
const guidonFileSchema = wireObject(
  {
    guidon: z.literal(1, 'must be 1: this release reads no other version of the format'),
    features: z.array(wireFlag).default(() => []),
    segments: z.array(wireSegment).default(() => []),
    tagTypes: z.array(wireTagType).default(() => []),
    tags: z.array(wireTag).default(() => []),
    scripts: z.array(globalScriptSchema).default(() => []),
  },
  { ignored: ['$schema'] },
);

/** `environment` picks one of those in an export of Unleash. */
export function readImportFile(json: unknown, environment?: string): ImportFile {
  if (!isJsonObject(json) || !('guidon' in json || 'features' in json)) {
    const formats = "Guidon's export, Unleash's export, or an answer of /api/client/features";
    throw new Refusal(400, 'unknown_format', `The file has no "features". Send ${formats}.`);
  }
  const file: ImportFile =
    'guidon' in json
      ? { ...parse(guidonFileSchema, json, 'file'), format: 'guidon', warnings: [] }
      : readUnleashFile(json, environment);

  checkDistinct('features', file.features, ({ name }) => name);
  checkDistinct('segments', file.segments, ({ id }) => String(id));
  checkDistinct('tagTypes', file.tagTypes, ({ name }) => name);
  checkDistinct('tags', file.tags, tagKey);
  checkDistinct('scripts', file.scripts, ({ id }) => id);
  return file;
}

function checkDistinct<T>(list: string, entities: T[] | undefined, keyOf: (entity: T) => string): void {
  const places = new Map<string, number>();
  for (const [index, key] of (entities ?? []).map(keyOf).entries()) {
    const first = places.get(key);
    if (first !== undefined) {
      throw new Refusal(400, 'duplicate', `${list}[${first}] and ${list}[${index}] are both ${quote(key)}. Keep one.`);
    }
    places.set(key, index);
  }
}
