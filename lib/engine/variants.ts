import type { Variant } from '../model/schemas.ts';
import { quoteValue } from './diagnostics.ts';
import {
  type EvaluationState,
  type FieldReader,
  fieldReader,
  type SeenReader,
  seenReader,
} from './evaluation-state.ts';
import { HASH_STEPS, UnleashGroup, VARIANT_SEED } from './hashes/unleash.ts';

/** A variant, and its number among all those of its flag, from 1. */
export interface Choice {
  variant: Variant;
  slot: number;
}

interface Pin {
  choice: Choice;
  field: string;
  read: SeenReader;
  values: ReadonlySet<string>;
}

const anyId: FieldReader = (run) => run.userId ?? run.sessionId ?? run.remoteAddress;

/** Picks among one list of variants, which must have some weight. */
export class VariantPicker {
  /** Pickers with the same `deal` put each caller into the same bucket. */
  readonly deal: string;
  readonly variants: readonly Variant[];
  private readonly choices: Choice[];
  private readonly pins: Pin[];
  private readonly total: number;
  private readonly group: UnleashGroup;
  private readonly read: FieldReader;
  private readonly draw: (run: EvaluationState) => number;

  constructor(variants: Variant[], groupId: string, stickiness: string, firstSlot: number) {
    this.deal = `${stickiness || 'default'}/${groupId}`;
    this.variants = variants;
    this.choices = variants.map((variant, index) => ({ variant, slot: firstSlot + index }));
    this.pins = this.choices.flatMap((choice) =>
      (choice.variant.overrides ?? []).map(({ contextName: field, values }) => ({
        choice,
        field,
        read: seenReader(field),
        values: new Set(values),
      })),
    );
    this.total = variants.reduce((sum, { weight }) => sum + weight, 0);
    this.group = new UnleashGroup(groupId, VARIANT_SEED);
    this.read = stickiness === '' || stickiness === 'default' ? anyId : fieldReader(stickiness);
    const group = `variants/${this.deal}`;
    this.draw = (run) => (stickiness === 'random' ? run.draw(this.total) : run.drawForGroup(group, this.total));
  }

  /** For a question about everyone there is a variant only if all users get the same one. */
  pick(run: EvaluationState): Choice | undefined {
    if (run.everyone) {
      const possible = this.possible();
      return possible.length === 1 ? possible[0] : undefined;
    }
    for (const { choice, field, read, values } of this.pins) {
      const given = read(run);
      if (typeof given === 'object') run.spendOnList(given, 0);
      const seen = typeof given === 'object' ? given.find((item) => values.has(item)) : given;
      if (seen === undefined || !values.has(seen)) continue;
      run.trace?.step({ ...stepOf(choice, `its override lists this ${field}`), seen });
      return choice;
    }
    const seen = this.read(run);
    if (seen) run.spend(seen, HASH_STEPS);
    const bucket = seen ? this.group.bucket(seen, this.total) : this.draw(run);
    let reached = 0;
    for (const choice of this.choices) {
      reached += choice.variant.weight;
      if (reached < bucket) continue;
      run.trace?.step({ ...stepOf(choice, `${seen ? '' : 'drawn '}bucket ${bucket} of ${this.total}`), seen, bucket });
      return choice;
    }
    return undefined;
  }

  /** The variants that somebody can get. */
  possible(): Choice[] {
    return this.choices.filter(({ variant }) => variant.weight > 0 || variant.overrides?.length);
  }

  /** The part of all users, 0 to 1, whose weight gives them one of these variants. */
  fractionOf(names: ReadonlySet<string>): number {
    return (
      this.choices.reduce((sum, { variant }) => sum + (names.has(variant.name) ? variant.weight : 0), 0) / this.total
    );
  }
}

function stepOf(
  { variant: { name } }: Choice,
  cause: string,
): { kind: 'variant'; outcome: 'pass'; name: string; message: string } {
  return { kind: 'variant', outcome: 'pass', name, message: `the variant is ${quoteValue(name)}: ${cause}` };
}
