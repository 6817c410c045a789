import type { Finding } from '../finding.ts';
import { parse } from '../model/parse.ts';
import type { KeyRecord } from '../store/catalog.ts';
import { systemActor } from '../store/log.ts';
import type { Store } from '../store/store.ts';
import { secretSchema } from './key-schema.ts';
import { checkSecretIsFree, generateSecret, hashSecret } from './keys.ts';
import { findWeakSecret } from './weak-secrets.ts';

const ROOT = 'root';

/** Creates `root` if there has never been an admin key, and gives its secret. Otherwise it changes nothing. */
export async function createFirstKey(store: Store, actor: string): Promise<string | undefined> {
  const secret = generateSecret();
  const { result } = await store.catalog.write({
    by: systemActor(actor),
    action: 'create the root key',
    edit(draft) {
      if ([...draft.keys.values()].some((key) => key.role === 'admin')) return undefined;
      draft.keys.set(ROOT, rootKey(store, secret));
      return secret;
    },
  });
  return result;
}

/** Gives `root` this secret in place of any that it had, and warns of a weak one. It needs no key, only the table. */
export async function setRootKey(store: Store, actor: string, secret: string): Promise<Finding[]> {
  const key = rootKey(store, parse(secretSchema, secret, 'admin key'));
  await store.catalog.write({
    by: systemActor(actor),
    action: 'set the root key',
    edit(draft) {
      checkSecretIsFree(draft, key);
      if (draft.keys.get(ROOT)?.hash !== key.hash) draft.keys.set(ROOT, key);
    },
  });
  return findWeakSecret(ROOT, secret);
}

function rootKey(store: Store, secret: string): KeyRecord {
  const createdAt = new Date(store.clock()).toISOString();
  return { name: ROOT, hash: hashSecret(secret), role: 'admin', sets: ['*'], createdAt };
}
