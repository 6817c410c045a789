import type { SetContent } from './content.ts';
import { expandStrategy } from './ramp-forms.ts';
import type { Constraint, Flag, Json, Segment, Strategy } from './schemas.ts';

// What dialects add to the stored form, at most. All are bytes of JSON inside the JSON string of a Lambda result.

/** The admin API's marks on a flag, and when it was last seen. */
const ADMIN_MARKS = 112;
const TAG_ID = 18;
/** A colon in a name opens an object in Izanami's tree. */
const TREE_LEVEL = 8;
const TREE_VERDICT = 20;
/** Around a number that goes out as text, or an id that goes out as an item of a list. */
const QUOTES = 4;
/** The constraint that Unleash SDKs get in place of a rule that passes nobody. */
const NOBODY = 64;
/** A dated strategy, or a list that cannot be joined with commas, goes to them as constraints. */
const AS_CONSTRAINTS = 200;
/** The two fields in which version 1 of their format repeats the first strategy, and a zone for `hourRange`. */
const FIRST_FIELDS = 36;
const TIME_ZONE = 52;
/** Empty fields of the stored form that they are not sent. */
const UNSENT_OF_FLAG = 50;
const UNSENT_OF_STRATEGY = 14;

const WIDEST_STEP = { percentage: 100, at: '2030-01-31T09:00:00Z', paused: true };

const FORMS = ['admin', 'izanami', 'tree', 'unleash1', 'unleash2'] as const;
type Forms = Record<(typeof FORMS)[number], number>;

const formsOfFlags = new WeakMap<Flag, Forms>();
const rulesOfSegments = new WeakMap<Segment, number>();

/** The bytes that a value takes in a Lambda result, where its JSON is itself inside a JSON string. */
export function escapedBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(value)));
}

/** An upper bound on the longest list of a set's flags in any dialect. `escaped` gives an entity's stored size. */
export function servedBytes(content: SetContent, escaped: (entity: object) => number): number {
  const totals: Forms = { admin: 0, izanami: 0, tree: 0, unleash1: 0, unleash2: 0 };
  for (const segment of content.segments.values())
    totals.unleash2 += rulesOf(segment) + escapedBytes(segment.name) + 64;
  for (const flag of content.flags.values()) {
    const forms = formsOfFlags.get(flag) ?? formsOf(flag, escaped(flag));
    formsOfFlags.set(flag, forms);
    for (const form of FORMS) totals[form] += forms[form];
    for (const { segments, ramp } of flag.strategies) {
      const copies = 1 + (ramp?.steps.length ?? 0);
      for (const id of segments) {
        const segment = content.segments.get(String(id));
        totals.unleash1 += copies * (segment ? rulesOf(segment) : NOBODY);
        totals.unleash2 += segment ? 0 : copies * NOBODY;
      }
    }
  }
  return Math.max(...Object.values(totals));
}

function formsOf({ name, strategies, tags, dependencies }: Flag, short: number): Forms {
  const stored = short + sum(strategies, (strategy) => perStep(strategy, escapedBytes));
  const first = strategies.find(({ disabled }) => !disabled);
  const keepsItsRules = first !== undefined && dependencies.length === 0;
  const unleash =
    stored +
    sum(strategies, (each) => growthForSdks(each) + perStep(each, growthForSdks)) +
    (keepsItsRules ? -UNSENT_OF_FLAG : NOBODY);
  const userIds = first?.name === 'userWithId' ? first.parameters.userIds : undefined;
  return {
    admin: stored + ADMIN_MARKS + tags.length * TAG_ID,
    izanami: stored + QUOTES * (typeof userIds === 'string' ? userIds.split(',').length : nonTexts(userIds ?? '')),
    tree: escapedBytes(name) + name.split(':').length * TREE_LEVEL + TREE_VERDICT,
    unleash1: unleash + FIRST_FIELDS + (first ? repeatedBytes(first) : 0),
    unleash2: unleash,
  };
}

/** What the copies of a ramp's long form come to. They are alike, so one is measured. */
export function perStep(strategy: Strategy, measure: (copy: Strategy) => number): number {
  const { ramp } = strategy;
  if (!ramp) return 0;
  const [, copy] = expandStrategy({ ...strategy, ramp: { ...ramp, steps: [WIDEST_STEP] } });
  return copy ? ramp.steps.length * measure(copy) : 0;
}

function growthForSdks(strategy: Strategy): number {
  const { name, parameters, constraints } = strategy;
  const isTranslated = name === 'releaseDate' || name === 'dateRange' || Array.isArray(parameters.userIds);
  const rule = name === 'default' ? 0 : (isTranslated ? AS_CONSTRAINTS : NOBODY) - UNSENT_OF_STRATEGY;
  return rule + quotesFor(strategy) + sum(constraints, (each) => servedConstraint(each) - escapedBytes(each) + 1);
}

function repeatedBytes(strategy: Strategy): number {
  const { name, parameters } = strategy;
  return escapedBytes(name) + escapedBytes(parameters) + quotesFor(strategy) + (name === 'hourRange' ? TIME_ZONE : 0);
}

function rulesOf(segment: Segment): number {
  const bytes =
    rulesOfSegments.get(segment) ?? (segment.constraints ? sum(segment.constraints, servedConstraint) : NOBODY);
  rulesOfSegments.set(segment, bytes);
  return bytes;
}

/** With its comma, and without the quotes of the string around it. */
function servedConstraint(constraint: Constraint): number {
  return Math.max(NOBODY, escapedBytes(constraint) - 1);
}

function quotesFor({ parameters }: Strategy): number {
  return QUOTES * sum(Object.values(parameters), nonTexts);
}

function nonTexts(value: Json): number {
  if (Array.isArray(value)) return 1 + value.filter((item) => typeof item !== 'string').length;
  return typeof value === 'string' ? 0 : 1;
}

function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}
