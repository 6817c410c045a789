import { Validator } from '@seriousme/openapi-schema-validator';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { allRoutes } from '../../lambdas/routes.ts';
import { openApiDocument } from '../../lib/http/openapi.ts';
import { route } from '../../lib/http/route.ts';
import { useGuidon } from '../support/guidon.ts';

const reference = (name: string) => ({ $ref: `#/components/schemas/${name}` });

describe('the OpenAPI documents', () => {
  const guidon = useGuidon({ prefix: '/prod' });
  const publicRoutes = allRoutes.filter(({ sdk }) => sdk);

  it('pass a public validator, which also follows their references', async () => {
    const served = (await guidon.get('/openapi.json', { key: null })).body;
    expect(served.servers).toEqual([{ url: guidon.url }]);
    for (const document of [served, openApiDocument(publicRoutes, guidon.url)]) {
      expect(await new Validator().validate(document)).toEqual({ valid: true });
    }
  });

  it('have each route once, under a name of its own', () => {
    const operations = Object.values(openApiDocument(allRoutes, '/').paths).flatMap(Object.values);
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(allRoutes.length);
  });

  it('name every type of the public API', () => {
    const { paths, components } = openApiDocument(publicRoutes, '/');
    expect(JSON.stringify(paths)).not.toContain('"object"');
    expect(Object.keys(components.schemas).sort().join(' ')).toBe(
      'AliasList Attribute Evaluation EvaluationContext EvaluationRequest Feature FeatureList Payload Problem SetList Subject Variant',
    );
  });
});

describe('named schemas', () => {
  function schemasOf(body: z.ZodType, response: z.ZodType) {
    const contract = { method: 'POST', path: '/a', operation: 'a', summary: 'A', group: 'guidon', role: 'none' };
    return openApiDocument([route({ ...contract, body, response }, () => ({}))], '/').components.schemas;
  }

  it('are one where a request and an answer agree, and two where they differ', () => {
    const tag = z.object({ title: z.string() }).meta({ title: 'Tag' });
    const note = z.object({ tags: z.array(tag).default([]) }).meta({ title: 'Note' });
    const schemas = schemasOf(note, note);
    expect(Object.keys(schemas)).toEqual(['Tag', 'Note', 'NoteInput', 'Subject', 'Problem']);
    expect([schemas.Note.required, schemas.NoteInput.required]).toEqual([['tags'], undefined]);
    expect(schemas.NoteInput.properties.tags.items).toEqual(reference('Tag'));
  });

  it('may be null in one place and not in another', () => {
    const tag = z.object({ name: z.string() }).meta({ title: 'Tag' });
    const { Pair } = schemasOf(z.string(), z.object({ a: tag, b: tag.nullable() }).meta({ title: 'Pair' }));
    expect(Pair.properties.a).toEqual(reference('Tag'));
    expect(Pair.properties.b).toMatchObject({ nullable: true });
    expect(JSON.stringify(Pair.properties.b)).toContain(JSON.stringify(reference('Tag')));
  });

  it('let an answer gain fields, while a strict request stays strict', () => {
    const strict = z.strictObject({ a: z.string() }).meta({ title: 'Strict' });
    const { Strict, StrictInput } = schemasOf(strict, strict);
    expect([Strict.additionalProperties, StrictInput.additionalProperties]).toEqual([undefined, false]);
  });
});
