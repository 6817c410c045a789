import { isDeepStrictEqual } from 'node:util';
import { isJsonObject, type Json, type JsonObject } from '../model/schemas.ts';

/** The keywords whose value is a schema or a list of them. `properties` is a map of them. */
const NESTING = ['items', 'additionalProperties', 'anyOf', 'oneOf', 'allOf', 'not'];

/** The named schemas of an OpenAPI document, after which generators name their types. */
export class Components {
  readonly #named = new Map<string, JsonObject>();

  get schemas(): JsonObject {
    return Object.fromEntries(this.#named);
  }

  /** The same schema, with each part that has a `title` moved here and replaced by a reference. */
  refer(schema: JsonObject, io: 'input' | 'output'): JsonObject {
    const visit = (part: Json): Json => {
      if (Array.isArray(part)) return part.map(visit);
      return isJsonObject(part) ? this.refer(part, io) : part;
    };
    const walked = { ...schema };
    for (const [keyword, value] of Object.entries(schema)) {
      if (NESTING.includes(keyword)) walked[keyword] = visit(value);
      if (keyword === 'properties' && isJsonObject(value)) {
        walked[keyword] = Object.fromEntries(Object.entries(value).map(([name, part]) => [name, visit(part)]));
      }
    }
    // Answers may gain fields, which a client that was generated earlier must not refuse.
    if (io === 'output' && walked.additionalProperties === false) delete walked.additionalProperties;
    if (typeof schema.title !== 'string') return walked;

    // These two belong to the place of use, and OpenAPI 3.0 ignores whatever stands beside a `$ref`.
    const { nullable, default: fallback, ...model } = walked;
    const reference = { $ref: `#/components/schemas/${this.#add(schema.title, model, io)}` };
    if (nullable === undefined && fallback === undefined) return reference;
    return { allOf: [reference], ...(nullable && { nullable }), ...(fallback !== undefined && { default: fallback }) };
  }

  /** One title may stand for several shapes, as when a field may be left out of a request but is in every answer. */
  #add(title: string, model: JsonObject, io: 'input' | 'output'): string {
    const base = title.replace(/[^A-Za-z0-9]/g, '');
    const second = base + (io === 'input' ? 'Input' : 'Output');
    for (let count = 0; ; count++) {
      const name = [base, second][count] ?? second + count;
      const named = { ...model, title: name };
      if (!this.#named.has(name)) this.#named.set(name, named);
      if (isDeepStrictEqual(this.#named.get(name), named)) return name;
    }
  }
}
