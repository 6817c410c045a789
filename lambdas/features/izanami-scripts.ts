import { pageOf, pageQuerySchema, pageSchemaOf } from '../../lib/dialects/izanami/listing.ts';
import { patched, patchSchema } from '../../lib/dialects/izanami/patch.ts';
import {
  createScript,
  deleteScript,
  matchingScripts,
  scriptOf,
  updateScript,
  writtenScriptSchema,
} from '../../lib/dialects/izanami/scripts.ts';
import { editOpenSet } from '../../lib/http/edit-open-set.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { parse } from '../../lib/model/parse.ts';
import { globalScriptSchema } from '../../lib/model/schemas.ts';
import { reads, writes } from './izanami-contracts.ts';

const oneScript = { path: '/api/scripts/{id}', response: globalScriptSchema };

const list = setRoute(
  {
    ...reads,
    path: '/api/scripts',
    operation: 'izanamiListScripts',
    summary: 'List a page of global scripts',
    query: pageQuerySchema,
    response: pageSchemaOf(globalScriptSchema),
  },
  ({ set, query }) => pageOf(matchingScripts(set.content, query.pattern), query),
);

const create = setRoute(
  {
    ...writes,
    method: 'POST',
    path: '/api/scripts',
    operation: 'izanamiCreateScript',
    summary: 'Create a global script',
    body: writtenScriptSchema,
    status: 201,
    response: globalScriptSchema,
  },
  async ({ set, body }) =>
    (await editOpenSet(set, 'create a global script', (draft) => createScript(draft, body))).result,
);

const get = setRoute(
  { ...reads, ...oneScript, operation: 'izanamiGetScript', summary: 'Read a global script' },
  ({ call, set }) => scriptOf(set.content, call.param('id')),
);

const update = setRoute(
  {
    ...writes,
    ...oneScript,
    method: 'PUT',
    operation: 'izanamiUpdateScript',
    summary: 'Update a global script; another id renames it',
    body: writtenScriptSchema,
  },
  async ({ call, set, body }) => {
    const { result } = await editOpenSet(set, 'update a global script', (draft) =>
      updateScript(draft, call.param('id'), body),
    );
    return result;
  },
);

const patch = setRoute(
  {
    ...writes,
    ...oneScript,
    method: 'PATCH',
    operation: 'izanamiPatchScript',
    summary: 'Apply a JSON Patch to a global script',
    body: patchSchema,
  },
  async ({ call, set, body }) => {
    const id = call.param('id');
    const { result } = await editOpenSet(set, 'update a global script', (draft) => {
      const script = parse(writtenScriptSchema, patched(scriptOf(draft, id), body), 'global script after the patch');
      return updateScript(draft, id, script);
    });
    return result;
  },
);

const remove = setRoute(
  { ...writes, ...oneScript, method: 'DELETE', operation: 'izanamiDeleteScript', summary: 'Delete a global script' },
  async ({ call, set }) => {
    const id = call.param('id');
    const { result } = await editOpenSet(set, 'delete a global script', (draft) => deleteScript(draft, id));
    return result;
  },
);

export const scriptRoutes: readonly Route[] = [list, create, get, update, patch, remove];
