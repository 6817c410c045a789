import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { type SetTransition, shownTransitions } from '../../history/changes.ts';
import type { EditedKind, SetEntities } from '../../model/content.ts';
import { LIMITS } from '../../model/limits.ts';
import { type Flag, flagSchema } from '../../model/schemas.ts';
import { escapedBytes } from '../../model/served-size.ts';
import { type HistoryEntry, readHistory } from '../../store/history.ts';
import type { ChangeLog } from '../../store/log.ts';

/** An event's id is its revision times this, plus its place in the commit. No commit holds so many changes. */
const IDS_A_COMMIT = 1_000_000;
/** Leaves room for the page's own fields. */
const PAGE_BYTES = LIMITS.replyBytes - 4096;

const NOUNS: Record<EditedKind, string> = {
  flags: 'feature',
  segments: 'segment',
  tagTypes: 'tag-type',
  tags: 'tag',
  scripts: 'script',
};

const FLAG_FIELDS = flagSchema.keyof().options;

const entitySchema = z.looseObject({}).nullable();

const eventSchema = z.object({
  id: z.int(),
  type: z.string(),
  revision: z.int(),
  createdAt: z.string(),
  createdBy: z.string(),
  featureName: z.string().optional(),
  data: entitySchema.describe('The entity after the change'),
  preData: entitySchema.describe('The entity before the change'),
  truncated: z.boolean().optional().describe('The entity is too large to show'),
});

export const eventPageSchema = z.object({
  version: z.literal(1),
  events: z.array(eventSchema),
  next: z.int().optional().describe('The `before` of the next page'),
});

export const eventQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  before: z.coerce.number().int().min(1).optional().describe('Only events with a lower id'),
});

type Event = z.output<typeof eventSchema>;
type EventPage = z.output<typeof eventPageSchema>;

interface EventQuery extends z.output<typeof eventQuerySchema> {
  /** The set's revision. */
  head: number;
  /** Only this flag's events. */
  flag?: string;
}

/** One event for each entity that a commit changed, newest first. A page may end in the middle of a commit. */
export async function readEvents(log: ChangeLog<SetEntities>, query: EventQuery): Promise<EventPage> {
  const { head, flag, limit, before = Number.POSITIVE_INFINITY } = query;
  const from = Math.min(head, Math.floor((before - 1) / IDS_A_COMMIT));
  if (from < 1) return { version: 1, events: [] };
  const only = flag === undefined ? undefined : { kind: 'flags' as const, key: flag };
  // One more than the limit, as the first commit may have been shown in full already.
  const history = await readHistory(log, { from, limit: limit + 1, only });

  const events: Event[] = [];
  let bytes = 0;
  for (const whole of history.entries.flatMap(eventsOf)) {
    if (whole.id >= before) continue;
    const size = escapedBytes(whole);
    const last = events.at(-1);
    if (last && (events.length === limit || bytes + size > PAGE_BYTES)) return { version: 1, events, next: last.id };
    events.push(size > PAGE_BYTES ? { ...whole, data: null, preData: null, truncated: true } : whole);
    bytes += size;
  }
  return { version: 1, events, next: history.next && (history.next + 1) * IDS_A_COMMIT };
}

function eventsOf({ revision, at, by, transitions }: HistoryEntry<SetEntities>): Event[] {
  const events = shownTransitions(transitions).map((transition, index) => ({
    id: revision * IDS_A_COMMIT + index,
    type: `${NOUNS[transition.kind]}-${verbOf(transition)}`,
    revision,
    createdAt: at,
    createdBy: by.name,
    featureName: transition.kind === 'flags' ? transition.key : undefined,
    data: transition.after ?? null,
    preData: transition.before ?? null,
  }));
  return events.reverse();
}

function verbOf({ kind, before, after }: SetTransition): string {
  if (!before) return 'created';
  if (!after) return 'deleted';
  return kind === 'flags' ? flagVerb(before, after) : 'updated';
}

function flagVerb(before: Flag, after: Flag): string {
  if (before.archived !== after.archived) return after.archived ? 'archived' : 'revived';
  const changed = FLAG_FIELDS.filter((field) => !isDeepStrictEqual(before[field], after[field]));
  const only = changed.length === 1 ? changed[0] : undefined;
  if (only === 'enabled') return after.enabled ? 'environment-enabled' : 'environment-disabled';
  if (only === 'stale') return after.stale ? 'stale-on' : 'stale-off';
  if (only === 'tags' && after.tags.length > before.tags.length) return 'tagged';
  if (only === 'tags' && after.tags.length < before.tags.length) return 'untagged';
  return 'updated';
}
