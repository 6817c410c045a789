import * as z from 'zod';
import type { CompiledFlag, Reason, Verdict } from '../../engine/index.ts';
import { Reply } from '../../http/reply.ts';
import { VerdictList } from '../../http/verdict-list.ts';
import type { Flag } from '../../model/schemas.ts';
import { holdsStructure } from '../../model/values.ts';
import { Refusal } from '../../refusal.ts';
import { failureOf, failureSchema } from './errors.ts';

const reasonSchema = z.enum(['STATIC', 'TARGETING_MATCH', 'SPLIT', 'DISABLED', 'UNKNOWN']);

export const successSchema = z
  .object({
    key: z.string(),
    value: z.unknown().optional(),
    reason: reasonSchema,
    variant: z.string().optional(),
    metadata: z.object({ version: z.int() }).optional(),
  })
  .meta({ title: 'OfrepEvaluation' });

export const bulkSchema = z
  .object({ flags: z.array(z.union([successSchema, failureSchema])) })
  .meta({ title: 'OfrepBulkEvaluation' });

type OfrepReason = z.output<typeof reasonSchema>;
type PayloadType = Exclude<Flag['valueType'], 'boolean' | undefined>;

/** OpenFeature's TARGETING_MATCH is any answer that rules worked out, whether it is on or off. */
const REASONS: Record<Reason, OfrepReason> = {
  static: 'STATIC',
  targeting: 'TARGETING_MATCH',
  split: 'SPLIT',
  override: 'TARGETING_MATCH',
  disabled: 'DISABLED',
  dependency: 'TARGETING_MATCH',
  no_match: 'TARGETING_MATCH',
  problem: 'UNKNOWN',
};

/** A payload as the JSON of a value of each type, or nothing if it is not one. */
const VALUES: Record<PayloadType, (payload: string) => string | undefined> = {
  string: (payload) => JSON.stringify(payload),
  number: (payload) => (payload.trim() !== '' && Number.isFinite(Number(payload)) ? `${Number(payload)}` : undefined),
  // It goes out as it was written: parsing and printing could round its numbers, or grow it past the size limits.
  object: (payload) => (holdsStructure(payload) ? payload : undefined),
};

export function singleReply(verdict: Verdict, flag: CompiledFlag): Reply {
  const evaluation = toEvaluation(verdict, flag);
  if (evaluation instanceof Refusal) throw evaluation;
  return new Reply(evaluation);
}

/** Every live flag. One whose payload does not fit its type is listed as a failure, and spoils no other. */
export const bulkEvaluation = new VerdictList('flags', (verdict, flag) => {
  const evaluation = toEvaluation(verdict, flag);
  return evaluation instanceof Refusal ? JSON.stringify({ key: flag.name, ...failureOf(evaluation) }) : evaluation;
});

function toEvaluation(verdict: Verdict, flag: CompiledFlag): string | Refusal {
  const { name, variant, version } = verdict;
  const value = valueJsonOf(verdict, flag.definition);
  if (value instanceof Refusal) return value;
  const rest = JSON.stringify({
    reason: reasonOf(verdict, flag),
    variant: variant?.name,
    metadata: version === undefined ? undefined : { version },
  } satisfies Omit<z.output<typeof successSchema>, 'key'>);
  return `{"key":${JSON.stringify(name)},${value === undefined ? '' : `"value":${value},`}${rest.slice(1)}`;
}

/** With no value, a provider uses the default that the calling code gave. */
function valueJsonOf({ on, variant }: Verdict, { valueType = 'boolean' }: Flag): string | Refusal | undefined {
  if (valueType === 'boolean') return String(on);
  if (!variant?.payload) return undefined;
  return (
    VALUES[valueType](variant.payload.value) ??
    new Refusal(400, 'invalid_payload', `The variant's payload does not fit the flag's valueType, ${valueType}.`)
  );
}

function reasonOf({ reason, variant }: Verdict, flag: CompiledFlag): OfrepReason {
  if (reason === 'static' && variant) {
    // STATIC would tell a provider that every user gets this value.
    const hasChoice = flag.plan.strategies.some(({ picker }) => picker && picker.possible().length > 1);
    if (hasChoice) return 'SPLIT';
  }
  if (reason === 'no_match') {
    const { strategies } = flag.plan;
    const areSplits = strategies.every(({ rule, conditions }) => rule.reason === 'split' && conditions.length === 0);
    if (areSplits && strategies.length > 0) return 'SPLIT';
  }
  return REASONS[reason];
}
