import * as z from 'zod';
import { addAlias, aliasesOf, generateAliasName, isGenerated, removeAlias } from '../../lib/access/aliases.ts';
import { checkNameIsNotReserved } from '../../lib/access/reserved-names.ts';
import { isAtLeast } from '../../lib/access/roles.ts';
import { setNameSchema } from '../../lib/access/sets.ts';
import { aliasUrl } from '../../lib/access/views.ts';
import { type Route, route, setRoute } from '../../lib/http/route.ts';
import { isExpired } from '../../lib/model/content.ts';
import { byFlagName } from '../../lib/model/parse.ts';
import { instantSchema } from '../../lib/model/schemas.ts';
import { quote, Refusal } from '../../lib/refusal.ts';
import { aliasPage } from './page.ts';

const listAliases = setRoute(
  {
    method: 'GET',
    path: '/set/{set_id}/aliases',
    operation: 'listAliases',
    summary: "List a set's aliases that have not expired. Generated ones need the role read",
    group: 'flipper',
    role: 'evaluate',
    open: true,
    lookup: true,
    sdk: true,
    accepts: 'set',
    response: z.object({ aliases: z.array(z.string()) }).meta({ title: 'AliasList' }),
  },
  ({ call, set }) => {
    const live = aliasesOf(call.catalog, set.record).filter((alias) => !isExpired(alias, call.now));
    const seesLinks = isAtLeast(call.admission.role, 'read');
    return { aliases: live.filter((alias) => seesLinks || !isGenerated(alias)).map(({ name }) => name) };
  },
);

const createAlias = setRoute(
  {
    method: 'POST',
    path: '/set/{set_id}/aliases',
    operation: 'createAlias',
    summary: 'Create a read-only link to a set, which may expire and may pin flags on or off',
    group: 'flipper',
    role: 'write',
    body: z
      .strictObject({
        alias_id: setNameSchema.optional(),
        expiresAt: instantSchema.optional(),
        overrides: byFlagName(z.boolean()).optional(),
      })
      .optional(),
    status: 201,
    response: z.object({ alias_id: z.string(), url: z.string() }),
  },
  async ({ call, set, body: { alias_id: chosen, expiresAt, overrides = new Map() } = {} }) => {
    const unknown = [...overrides.keys()].find((flag) => set.content.flags.get(flag)?.archived !== false);
    if (unknown !== undefined) {
      throw new Refusal(400, 'flag_not_found', `overrides: the set has no flag ${quote(unknown)} to pin.`);
    }
    const name = chosen ?? generateAliasName();
    if (chosen !== undefined) {
      const claim = { key: call.key, name, set: set.record.name, now: call.now };
      await checkNameIsNotReserved(call.services.store.catalog.log, claim);
    }
    const alias = {
      name,
      expiresAt,
      overrides: Object.fromEntries(overrides),
      createdAt: new Date(call.now).toISOString(),
    };
    await call.editCatalog('create an alias', (draft) => addAlias(draft, set.record, alias, call.now));
    return { alias_id: name, url: aliasUrl(call.baseUrl, name) };
  },
);

const deleteAlias = route(
  {
    method: 'DELETE',
    path: '/alias/{alias_id}',
    operation: 'deleteAlias',
    summary: 'Remove an alias, so that its link stops working',
    group: 'flipper',
    role: 'write',
    response: z.object({ alias_id: z.string() }),
  },
  async ({ call }) => {
    const name = call.param('alias_id');
    await call.editCatalog('remove an alias', (draft) => removeAlias(draft, call.key, name));
    return { alias_id: name };
  },
);

export const aliasesRoutes: readonly Route[] = [listAliases, createAlias, aliasPage, deleteAlias];
