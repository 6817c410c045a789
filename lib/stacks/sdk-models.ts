import type * as z from 'zod';
import { jsonSchemaOf } from '../http/openapi.ts';
import { Components } from '../http/openapi-components.ts';
import { isJsonObject, type Json, type JsonObject } from '../model/schemas.ts';

const SCALARS: readonly Json[] = ['string', 'integer', 'number', 'boolean'];

/** The models of the public API, in the small part of JSON Schema that API Gateway's SDK generator reads. */
export class SdkModels {
  readonly #components = new Components();

  get schemas(): JsonObject {
    return this.#components.schemas;
  }

  /** The `content` of a request or response. What the generator could not read fails here, and not in an app. */
  contentOf(schema: z.ZodType, io: 'input' | 'output', place: string): JsonObject {
    const model = reduce(jsonSchemaOf(schema, io), place);
    if (model?.type !== 'object') throw new Error(`${place} must be an object with properties, for generated SDKs.`);
    return { 'application/json': { schema: this.#components.refer(model, io) } };
  }
}

/** Nothing for a free-form map, which a generated class cannot hold. The Lambdas check all that is dropped here. */
function reduce(schema: Json | undefined, place: string): JsonObject | undefined {
  const { type = null, title, properties, required, items }: JsonObject = isJsonObject(schema) ? schema : {};
  if (SCALARS.includes(type)) return { type };
  if (type === 'array') {
    const item = reduce(items, `${place}[]`);
    return item && { type, items: item };
  }
  if (type !== 'object') throw new Error(`${place} must have one plain type, for generated SDKs.`);
  if (!isJsonObject(properties)) return undefined;
  if (typeof title !== 'string' || !/^(?!Error$|Empty$)[A-Za-z][A-Za-z0-9]*$/.test(title)) {
    throw new Error(`${place} needs a title of letters and digits, other than Error and Empty, to name its model.`);
  }

  const kept: JsonObject = {};
  for (const [name, property] of Object.entries(properties)) {
    const reduced = reduce(property, `${place}.${name}`);
    if (reduced) kept[name] = reduced;
    else if (Array.isArray(required) && required.includes(name)) {
      throw new Error(`${place}.${name} is a required map, which generated SDKs cannot hold.`);
    }
  }
  return { type, title, properties: kept, ...(required && { required }) };
}
