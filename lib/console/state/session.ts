import { isAtLeast } from '../../access/roles.ts';
import type { KeyView, SetView } from '../../access/views.ts';
import type { Role } from '../../store/catalog.ts';
import { Failure, get, request, secret } from '../api/request.ts';
import { Cell } from './cell.ts';
import { notices, notify } from './notices.ts';
import { remember, remembered } from './storage.ts';

/** The key that is signed in. */
export const me = new Cell<KeyView | undefined>(undefined);

export const sets = new Cell<SetView[]>([]);

secret.listen(() => {
  if (secret.value !== undefined || !me.value) return;
  signOut();
  notify('warning', 'Your key has expired or was revoked. Sign in with another.');
});

export function can(role: Role): boolean {
  return me.value !== undefined && isAtLeast(me.value.role, role);
}

export async function signIn(key: string, scope: 'tab' | 'device'): Promise<void> {
  await open(key);
  remember('key', key, scope);
}

/** Carries on with the remembered key, if there is one and it still works. */
export async function resumeSession(): Promise<void> {
  const key = remembered('key');
  try {
    if (key) await open(key);
  } catch (error) {
    if (!(error instanceof Failure && error.status === 401)) throw error;
    remember('key', undefined);
  }
}

export function signOut(): void {
  remember('key', undefined);
  me.value = undefined;
  secret.value = undefined;
  notices.value = [];
}

export async function reloadSets(): Promise<void> {
  sets.value = (await get<{ sets: SetView[] }>('/api/admin/sets')).sets;
}

async function open(key: string): Promise<void> {
  if (!/^[\x21-\x7e]+$/.test(key)) throw new Error('A key has no spaces or accents. Check what was pasted.');
  const { body: own } = await request<KeyView>('GET', '/api/admin/me', { key });
  if (!isAtLeast(own.role, 'read')) {
    throw new Error(
      `“${own.name}” is an evaluate key, which is for apps. The console needs a read, write or admin key.`,
    );
  }
  secret.value = key;
  await reloadSets();
  notices.value = [];
  me.value = own;
}
