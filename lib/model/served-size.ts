import type { SetContent } from './content.ts';
import { expandStrategy } from './ramp-forms.ts';
import type { Flag, Json, Strategy } from './schemas.ts';

// What dialects add to the stored form, at most. All are bytes of JSON inside the JSON string of a Lambda result.

/** The admin API's marks on a flag, and when it was last seen. */
const ADMIN_MARKS = 112;
const TAG_ID = 18;
/** A colon in a name opens an object in Izanami's tree. */
const TREE_LEVEL = 8;
const TREE_VERDICT = 20;
/** Around an id that goes out as an item of a list. */
const QUOTES = 4;

const WIDEST_STEP = { percentage: 100, at: '2030-01-31T09:00:00Z', paused: true };

const FORMS = ['admin', 'izanami', 'tree'] as const;
type Forms = Record<(typeof FORMS)[number], number>;

const formsOfFlags = new WeakMap<Flag, Forms>();

/** The bytes that a value takes in a Lambda result, where its JSON is itself inside a JSON string. */
export function escapedBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(value)));
}

/** An upper bound on the longest list of a set's flags, but for what SDKs get. `escaped` gives a stored size. */
export function servedBytes(content: SetContent, escaped: (entity: object) => number): number {
  const totals: Forms = { admin: 0, izanami: 0, tree: 0 };
  for (const flag of content.flags.values()) {
    const forms = formsOfFlags.get(flag) ?? formsOf(flag, escaped(flag));
    formsOfFlags.set(flag, forms);
    for (const form of FORMS) totals[form] += forms[form];
  }
  return Math.max(...Object.values(totals));
}

function formsOf({ name, strategies, tags }: Flag, short: number): Forms {
  const stored = short + sum(strategies, (strategy) => perStep(strategy, escapedBytes));
  const first = strategies.find(({ disabled }) => !disabled);
  const userIds = first?.name === 'userWithId' ? first.parameters.userIds : undefined;
  return {
    admin: stored + ADMIN_MARKS + tags.length * TAG_ID,
    izanami: stored + QUOTES * (typeof userIds === 'string' ? userIds.split(',').length : nonTexts(userIds ?? '')),
    tree: escapedBytes(name) + name.split(':').length * TREE_LEVEL + TREE_VERDICT,
  };
}

/** What the copies of a ramp's long form come to. They are alike, so one is measured. */
export function perStep(strategy: Strategy, measure: (copy: Strategy) => number): number {
  const { ramp } = strategy;
  if (!ramp) return 0;
  const [, copy] = expandStrategy({ ...strategy, ramp: { ...ramp, steps: [WIDEST_STEP] } });
  return copy ? ramp.steps.length * measure(copy) : 0;
}

function nonTexts(value: Json): number {
  if (Array.isArray(value)) return 1 + value.filter((item) => typeof item !== 'string').length;
  return typeof value === 'string' ? 0 : 1;
}

function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}
