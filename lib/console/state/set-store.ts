import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { foldRamps } from '../../model/ramp-forms.ts';
import type { GlobalScript, Segment, TagType } from '../../model/schemas.ts';
import { messageOf } from '../../refusal.ts';
import { type Answer, Failure, path, type RequestOptions, request, staleSeconds } from '../api/request.ts';
import { linkTo } from './address.ts';
import { Cell } from './cell.ts';

/** A set as this tab last saw it. */
export interface SetState {
  revision: number;
  /** The live ones, in order of name, with their ramps in the short form. */
  flags: ReadonlyMap<string, AdminFlag>;
  segments: Segment[];
  scripts: GlobalScript[];
  tagTypes: TagType[];
}

export class SetStore {
  readonly state = new Cell<SetState | undefined>(undefined);
  /** Why the last look at the set failed. */
  readonly trouble = new Cell<string | undefined>(undefined);
  /** The revisions that this tab wrote. */
  readonly ownRevisions = new Set<number>();
  #etag?: string;
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(readonly name: string) {}

  link(parts: string[], query?: Parameters<typeof linkTo>[1]): string {
    return linkTo(['sets', this.name, ...parts], query);
  }

  request<T>(method: string, path: string, options?: RequestOptions): Promise<Answer<T>> {
    return request<T>(method, path, { ...options, set: this.name });
  }

  async get<T>(path: string): Promise<T> {
    return (await this.request<T>('GET', path)).body;
  }

  async post<T>(path: string, body?: unknown, revision?: number, told?: string[]): Promise<T> {
    return (await this.request<T>('POST', path, { body, revision, told })).body;
  }

  /** This tab's writes go one at a time, each from the revision that the last one left. */
  inTurn<T>(write: () => Promise<T>): Promise<T> {
    const turn = this.#lastWrite.then(write);
    this.#lastWrite = turn.catch(() => {});
    return turn;
  }

  /** It never throws: a failure shows in `trouble`, beside the last good state. */
  readonly refresh = async (): Promise<void> => {
    try {
      await this.#load();
      this.trouble.value = undefined;
    } catch (error) {
      const isUnchanged = error instanceof Failure && error.status === 304;
      this.trouble.value = isUnchanged ? undefined : messageOf(error);
      // A ramp moves with the clock alone, so the views are drawn again all the same.
      this.state.value &&= { ...this.state.value };
    }
  };

  /** After a commit that changed only this flag, a set of thousands need not be read again. */
  async refreshFlag(name: string, revision: number): Promise<void> {
    const answer = await this.request<AdminFlag>('GET', path`/api/admin/features/${name}`).catch(() => undefined);
    const state = this.state.value;
    if (answer?.revision !== revision || state?.revision !== revision - 1) return this.refresh();
    this.state.value = { ...state, revision, flags: new Map(state.flags).set(name, foldRamps(answer.body)) };
  }

  async #load(): Promise<void> {
    const before = this.state.value;
    const { body, revision, etag } = await this.request<{ features: AdminFlag[] }>('GET', '/api/admin/features', {
      etag: this.#etag,
    });
    // These may be newer than `revision`, which only makes the next write look again.
    const [{ segments }, { results: scripts }, { tagTypes }] = await Promise.all([
      this.get<{ segments: Segment[] }>('/api/admin/segments'),
      this.get<{ results: GlobalScript[] }>('/api/scripts?pageSize=100000'),
      this.get<{ tagTypes: TagType[] }>('/api/admin/tag-types'),
    ]);
    const latest = this.state.value;
    // A lower revision is otherwise true: the set was deleted and made again.
    const mayBeBehind = latest !== before || staleSeconds.value !== undefined;
    if (latest && latest.revision > revision && mayBeBehind) return;
    this.#etag = etag;
    const flags = new Map(body.features.map((flag) => [flag.name, foldRamps(flag)]));
    this.state.value = { revision, flags, segments, scripts, tagTypes };
  }
}

export type OpenSet = SetState & { store: SetStore };

export const CurrentSet = createContext<OpenSet | undefined>(undefined);

/** For the views of a set, which are shown only once it has loaded. */
export function useSet(): OpenSet {
  const set = useContext(CurrentSet);
  if (!set) throw new Error('No set is open.');
  return set;
}
