import { Validator } from '@seriousme/openapi-schema-validator';
import { beforeAll, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { SdkModels } from '../../lib/stacks/sdk-models.ts';
import { apisOf, methodsIn, useApps } from './synthesis.ts';

describe("the synthesized public API, held against what API Gateway's SDK generator needs", () => {
  const { synthesize } = useApps();
  let apis: ReturnType<typeof apisOf>;
  let methods: ReturnType<typeof methodsIn>;
  let models: Record<string, object>;
  beforeAll(() => {
    apis = apisOf(synthesize().api);
    methods = methodsIn(apis.public);
    models = apis.public.Body.components.schemas;
  });

  /** The import turns a reference to a whole component into one to a model. Any other would stay a local `$ref`. */
  function modelAt(reference) {
    expect(Object.keys(reference)).toEqual(['$ref']);
    const model = models[/^#\/components\/schemas\/(\w+)$/.exec(reference.$ref)[1]];
    expect(model).toBeDefined();
    return model;
  }

  it('is valid OpenAPI, as is the full API', async () => {
    for (const { Body } of Object.values(apis)) expect(await new Validator().validate(Body)).toEqual({ valid: true });
  });

  it('holds only what apps call, with no ANY and no greedy path', () => {
    const calls = methods.filter(({ method }) => method !== 'OPTIONS');
    expect(calls.map(({ method, resource }) => `${method} ${resource}`).sort()).toEqual([
      'GET /set/{set_id}/aliases',
      'GET /set/{set_id}/features',
      'GET /sets',
      'POST /set/{set_id}/evaluate',
    ]);
  });

  it('gives every method a name of its own', () => {
    const names = methods.map(({ operation }) => operation.operationId);
    for (const name of names) expect(name).toMatch(/^[a-z][A-Za-z0-9]*$/);
    expect(new Set(names).size).toBe(names.length);
  });

  it('declares every parameter, those of the path too, and none that would bring a 304', () => {
    for (const { resource, operation } of methods) {
      const inPath = operation.parameters.filter((parameter) => parameter.in === 'path' && parameter.required);
      expect(inPath.map(({ name }) => `{${name}}`)).toEqual(resource.match(/\{.*?\}/g) ?? []);
      expect(JSON.stringify(operation)).not.toMatch(/If-None-Match|"304"/i);
    }
    const { parameters } = apis.public.Body.paths['/set/{set_id}/features'].get;
    expect(parameters.map(({ name }) => name)).toEqual(['set_id', 'user_id', 'X-Knora-Feature-Toggles']);
  });

  it('gives every answer and every body a model that is an object', () => {
    for (const { method, operation } of methods.filter(({ method }) => method !== 'OPTIONS')) {
      expect(Object.keys(operation.responses)).toContain('200');
      expect(Object.keys(operation.responses)).not.toContain('default');
      for (const { content } of [
        ...Object.values(operation.responses),
        ...(method === 'POST' ? [operation.requestBody] : []),
      ]) {
        expect(modelAt(content['application/json'].schema).type).toBe('object');
      }
    }
  });

  it('names its models with letters and digits, never Error or Empty, within 400 KB', () => {
    for (const name of Object.keys(models)) expect(name).toMatch(/^(?!Error$|Empty$)[A-Za-z0-9]+$/);
    expect(JSON.stringify(models).length).toBeLessThan(400_000);
  });

  it('has only objects with properties, arrays with items, scalars and other models, with no further keyword', () => {
    function checkProperty(schema) {
      if (schema.$ref) return modelAt(schema);
      if (schema.type !== 'array')
        return expect(schema).toEqual({ type: expect.stringMatching(/^(string|integer|number|boolean)$/) });
      expect(Object.keys(schema)).toEqual(['type', 'items']);
      checkProperty(schema.items);
    }
    for (const [name, { type, title, properties, required = [], ...others }] of Object.entries(models)) {
      expect([type, title, others]).toEqual(['object', name, {}]);
      expect(Object.keys(properties)).not.toEqual([]);
      expect(Object.keys(properties)).toEqual(expect.arrayContaining(required));
      Object.values(properties).forEach(checkProperty);
    }
  });

  it('offers attributes in place of the free-form properties', () => {
    expect(models.EvaluationContext.properties).toHaveProperty('attributes');
    expect(models.EvaluationContext.properties).not.toHaveProperty('properties');
  });
});

describe('a schema that the generator could not read', () => {
  const titled = (shape, title = 'Thing') => z.object(shape).meta({ title });

  it.each([
    [z.array(z.string()), 'answer must be an object'],
    [z.object({ a: z.string() }), 'answer needs a title'],
    [titled({ a: z.string() }, 'Error'), 'answer needs a title'],
    [titled({ a: z.array(z.object({ b: z.string() })) }), 'answer.a[] needs a title'],
    [titled({ a: z.union([z.string(), z.number()]) }), 'answer.a must have one plain type'],
    [titled({ a: z.record(z.string(), z.string()) }), 'answer.a is a required map'],
  ])('fails the synthesis, naming its place (%#)', (schema, message) => {
    expect(() => new SdkModels().contentOf(schema, 'output', 'answer')).toThrow(message);
  });
});
