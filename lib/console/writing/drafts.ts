import type { Flag } from '../../model/schemas.ts';
import { Cell } from '../state/cell.ts';
import { same } from '../state/merge.ts';
import type { SetStore } from '../state/set-store.ts';
import type { Subject } from './subjects.ts';
import type { Seen } from './write.ts';

interface Draft<T> extends Pick<Seen<T>, 'base' | 'revision'> {
  mine: T;
}

const shelves: Drafts<object>[] = [];

/** Unsaved edits of one kind, by set and path. They outlive their form, so looking at another view loses nothing. */
export class Drafts<T extends object> extends Cell<ReadonlyMap<string, Draft<T>>> {
  constructor() {
    super(new Map());
    shelves.push(this);
  }

  put(key: string, draft: Draft<T> | undefined): void {
    const drafts = new Map(this.value);
    if (draft && !same(draft.base, draft.mine)) drafts.set(key, draft);
    else drafts.delete(key);
    this.value = drafts;
  }
}

/** The switch looks at these too, so that it does not turn on other rules than those on the screen. */
export const flagDrafts = new Drafts<Flag>();

export function draftKey<T>(store: SetStore, subject: Subject<T>): string {
  return store.name + subject.path;
}

export function hasDrafts(): boolean {
  return shelves.some(({ value }) => value.size > 0);
}

export function discardDrafts(): void {
  for (const shelf of shelves) shelf.value = new Map();
}
