import * as z from 'zod';
import { newKeySchema } from '../../lib/access/key-schema.ts';
import { addKey, generateSecret, keysManagedBy, revokeKey } from '../../lib/access/keys.ts';
import { keyView, keyViewSchema } from '../../lib/access/views.ts';
import { findWeakSecret } from '../../lib/access/weak-secrets.ts';
import { impactSchema } from '../../lib/editing/plan-schema.ts';
import { impactHeaders } from '../../lib/http/impact-headers.ts';
import { type Route, route } from '../../lib/http/route.ts';

const createKey = route(
  {
    method: 'POST',
    path: '/api/admin/keys',
    operation: 'createKey',
    summary: 'Create a key, and show its secret this once',
    group: 'guidon',
    role: 'admin',
    body: newKeySchema,
    status: 201,
    response: keyViewSchema.extend({ secret: z.string(), findings: impactSchema.shape.findings.optional() }),
  },
  async ({ call, body }) => {
    const secret = body.secret ?? generateSecret();
    const key = await call.editCatalog('create a key', (draft) =>
      addKey(draft, call.key, { ...body, secret }, call.now),
    );
    const warnings = body.secret === undefined ? [] : findWeakSecret(key.name, secret);
    Object.assign(call.replyHeaders, impactHeaders({ reach: [], warnings }));
    return { ...keyView(key, call.now), secret, ...(warnings.length > 0 && { findings: warnings }) };
  },
);

const listKeys = route(
  {
    method: 'GET',
    path: '/api/admin/keys',
    operation: 'listKeys',
    summary: "List the keys that reach no further than the caller's",
    group: 'guidon',
    role: 'admin',
    response: z.object({ keys: z.array(keyViewSchema) }),
  },
  ({ call }) => ({ keys: keysManagedBy(call.catalog, call.key).map((key) => keyView(key, call.now)) }),
);

const deleteKey = route(
  {
    method: 'DELETE',
    path: '/api/admin/keys/{name}',
    operation: 'revokeKey',
    summary: 'Revoke a key',
    group: 'guidon',
    role: 'admin',
    response: keyViewSchema,
  },
  async ({ call }) => {
    const name = call.param('name');
    return keyView(
      await call.editCatalog('revoke a key', (draft) => revokeKey(draft, call.key, name, call.now)),
      call.now,
    );
  },
);

const getOwnKey = route(
  {
    method: 'GET',
    path: '/api/admin/me',
    operation: 'getOwnKey',
    summary: "Describe the caller's own key",
    group: 'guidon',
    role: 'evaluate',
    response: keyViewSchema,
  },
  ({ call }) => keyView(call.key, call.now),
);

export const keyRoutes: readonly Route[] = [createKey, listKeys, deleteKey, getOwnKey];
