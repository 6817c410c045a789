import { admit } from '../../access/admission.ts';
import { readCredentials } from '../../access/credentials.ts';
import { Refusal } from '../../refusal.ts';
import { unavailable } from '../../store/table.ts';
import { needOf } from '../route.ts';
import type { Middleware } from './middleware.ts';

/** Settles who is calling and about which set, before the body is looked at. */
export const access: Middleware = {
  async before({ event: call }) {
    const need = needOf(call);
    if (!need) return;
    const credentials = readCredentials(call.header);
    const replica = call.services.store.catalog;

    // Only lookups, which must outlast an outage, take a key that may have been revoked meanwhile.
    const strict = credentials !== undefined && !call.route.lookup;
    call.catalog = (await call.read(replica, { strict })).content;
    try {
      call.admission = admit(call.catalog, credentials, need, call.now);
      return;
    } catch {
      // The key, set or alias may be newer than this instance's catalog.
      call.staleSeconds = undefined;
      call.catalog = (await call.recheck(replica)).content;
    }
    try {
      call.admission = admit(call.catalog, credentials, need, call.now);
    } catch (error) {
      // Unleash's SDKs stop for good on a 401, and apps drop their flags on a 404. Only a confirmed catalog gives those.
      if (call.staleSeconds === undefined || (error instanceof Refusal && error.code === 'key_required')) throw error;
      throw unavailable('The key or the set cannot be checked while DynamoDB is not answering. Try again shortly.');
    }
  },
};
