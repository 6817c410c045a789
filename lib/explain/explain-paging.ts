import * as z from 'zod';
import type { CompiledFlag, CompiledSet } from '../engine/index.ts';
import { ByteBudget } from '../model/byte-budget.ts';
import { compareNames, flagNotFound } from '../model/content.ts';
import { type Check, type Explanation, explanationSchema, type Step } from '../model/explain-schema.ts';
import { instantSchema } from '../model/schemas.ts';
import { clip } from '../refusal.ts';

const PAGE_BYTES = 4 * 1024 * 1024;
const STEPS_BYTES = 256 * 1024;
const CHECKS_SHOWN = 50;
const TEXT_SHOWN = 1000;

/** The route adds `context`, in the form that `evaluate` takes. */
export const explainRequestSchema = z.strictObject({
  /** Without it, every live flag. */
  flag: z.string().optional(),
  at: instantSchema.optional(),
  revision: z.int().min(0).optional(),
  /** With no user: `chance` answers as `evaluate` does, `everyone` as the Flipper list does. */
  anonymous: z.enum(['chance', 'everyone']).optional(),
  /** The `next` of the page before. */
  from: z.string().optional(),
  limit: z.int().min(1).max(1000).default(1000),
});

const shownSchema = explanationSchema.extend({
  /** Some steps or checks were left out for want of room. The verdict and the summary take account of all. */
  cut: z.literal(true).optional(),
});

export const explanationsSchema = z.object({
  revision: z.int(),
  at: z.string(),
  features: z.array(shownSchema),
  next: z.string().optional(),
});

export type ExplainRequest = z.input<typeof explainRequestSchema> & { context?: object };
export type Explanations = z.output<typeof explanationsSchema>;

/** The flags of one page, and the name with which the next starts. */
export function flagsToExplain(
  set: CompiledSet,
  { flag, from = '', limit, revision }: z.output<typeof explainRequestSchema>,
): { flags: CompiledFlag[]; next?: string } {
  if (flag === undefined) {
    const rest = set.flags.filter(({ name }) => compareNames(name, from) >= 0);
    return { flags: rest.slice(0, limit), next: rest[limit]?.name };
  }
  const found = set.get(flag);
  if (!found) throw flagNotFound(flag, `that is live${revision === undefined ? '' : ` at revision ${revision}`}`);
  return { flags: [found] };
}

export function pageOf(explanations: Explanation[], next?: string): Pick<Explanations, 'features' | 'next'> {
  const room = new ByteBudget(PAGE_BYTES);
  const features: Explanations['features'] = [];
  for (const explanation of explanations) {
    const shown = abridged(explanation);
    if (!room.admits(shown)) return { features, next: shown.name };
    features.push(shown);
  }
  return { features, next };
}

/** Each check repeats the value that it saw, so one long property could fill an answer many times over. */
function abridged(explanation: Explanation): Explanations['features'][number] {
  const room = new ByteBudget(STEPS_BYTES);
  const steps: Step[] = [];
  let cut = false;
  for (const step of explanation.steps) {
    const shown = { ...clipped(step), checks: mostTelling(step.checks).map(clipped) };
    cut ||= shown.checks.length < step.checks.length;
    if (!room.admits(shown)) break;
    steps.push(shown);
  }
  return { ...explanation, steps, ...((cut || room.isSpent) && { cut: true }) };
}

function mostTelling(checks: Check[]): Check[] {
  if (checks.length <= CHECKS_SHOWN) return checks;
  const telling = checks.filter(({ kind, outcome }) => outcome !== 'pass' || kind !== 'constraint');
  return telling.slice(0, CHECKS_SHOWN);
}

function clipped<T extends Step | Check>(part: T): T {
  return { ...part, message: clip(part.message, TEXT_SHOWN), seen: part.seen && clip(part.seen, TEXT_SHOWN) };
}
