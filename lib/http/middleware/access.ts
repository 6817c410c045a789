import { admit, BAD_KEY } from '../../access/admission.ts';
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

    call.catalog = (await call.read(replica)).content;
    try {
      call.admission = admit(call.catalog, credentials, need, call.now);
      return;
    } catch {
      // The key, set or alias may be newer than this instance's catalog.
      call.catalog = (await call.recheck(replica)).content;
    }
    try {
      call.admission = admit(call.catalog, credentials, need, call.now);
    } catch (error) {
      // Unleash's SDKs stop polling for good on a 401, so only a confirmed catalog may give one.
      const isUnconfirmed = error instanceof Refusal && error.code === BAD_KEY && call.staleSeconds !== undefined;
      throw isUnconfirmed
        ? unavailable('The key cannot be checked while DynamoDB is not answering. Try again shortly.')
        : error;
    }
  },
};
