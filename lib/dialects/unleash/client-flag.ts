import * as z from 'zod';
import { Broken, compileConstraints, Diagnostics } from '../../engine/index.ts';
import type { SetContent } from '../../model/content.ts';
import { expandRamps } from '../../model/ramp-forms.ts';
import {
  type Constraint,
  constraintSchema,
  dependencySchema,
  type Flag,
  jsonObjectSchema,
  newStrategy,
  type Segment,
  type Strategy,
  type Variant,
  variantSchema,
} from '../../model/schemas.ts';
import { couldFailOpen } from '../../portability/portability.ts';
import { NOBODY, sdkRule } from '../../portability/sdk-strategy.ts';

const clientStrategySchema = z.object({
  name: z.string(),
  parameters: jsonObjectSchema,
  constraints: z.array(constraintSchema).optional(),
  segments: z.array(z.int()).optional(),
  variants: z.array(variantSchema).optional(),
});

/** Version 1 repeats the first strategy in these, for SDKs that know only one. */
export const legacyShape = { strategy: z.string().optional(), parameters: jsonObjectSchema.optional() };

export const clientFlagSchema = z.object({
  name: z.string(),
  description: z.string(),
  type: z.string(),
  project: z.string(),
  enabled: z.boolean(),
  stale: z.boolean(),
  impressionData: z.boolean(),
  strategies: z.array(clientStrategySchema).min(1),
  variants: z.array(variantSchema),
  dependencies: z.array(dependencySchema).optional(),
  ...legacyShape,
});

export const clientSegmentSchema = z.object({ id: z.int(), name: z.string(), constraints: z.array(constraintSchema) });

type ClientStrategy = z.output<typeof clientStrategySchema>;
type ClientFlag = z.output<typeof clientFlagSchema>;
type ClientSegment = z.output<typeof clientSegmentSchema>;

/** Version 1 writes segments out as constraints. Version 2 refers to them by id. */
export type FormatVersion = 1 | 2;

/** What flags are served from. */
export interface Source {
  content: SetContent;
  timeZone: string;
}

/** An SDK takes a flag with no strategies as on. */
const NO_STRATEGY: Strategy = { ...newStrategy('default'), constraints: [NOBODY] };

/** A flag as a server SDK needs it, to reach the engine's verdict or else to answer off. */
export function clientFlag(flag: Flag, source: Source, version: FormatVersion): ClientFlag {
  const { name, description, type, project, enabled, stale, impressionData, dependencies } = flag;
  const strategies = couldFailOpen(flag, source.content)
    ? []
    : expandRamps(flag).strategies.filter(({ disabled }) => !disabled);
  const [first = NO_STRATEGY, ...others] = strategies;
  const leading = clientStrategy(first, source, version);
  return {
    name,
    description,
    type,
    project,
    enabled,
    stale,
    impressionData,
    strategies: [leading, ...others.map((strategy) => clientStrategy(strategy, source, version))],
    variants: clientVariants(flag.variants),
    ...(dependencies.length > 0 && { dependencies }),
    ...(version === 1 && { strategy: leading.name, parameters: leading.parameters }),
  };
}

function clientStrategy(strategy: Strategy, { content, timeZone }: Source, version: FormatVersion): ClientStrategy {
  const { name, parameters, constraints: implied } = sdkRule(strategy, timeZone);
  const segments = strategy.segments.flatMap((id) => content.segments.get(String(id)) ?? []);
  const constraints = [
    ...soundConstraints(strategy.constraints),
    ...implied,
    ...(segments.length < strategy.segments.length ? [NOBODY] : []),
    ...(version === 1 ? segments.flatMap((segment) => clientSegment(segment).constraints) : []),
  ];
  const variants = clientVariants(strategy.variants);
  return {
    name,
    parameters,
    ...((version === 2 || constraints.length > 0) && { constraints }),
    ...(version === 2 && segments.length > 0 && { segments: segments.map(({ id }) => id) }),
    ...((version === 2 || variants.length > 0) && { variants }),
  };
}

const clientSegments = new WeakMap<Segment, ClientSegment>();

/** An SDK takes a segment with no constraints as everybody. */
export function clientSegment(segment: Segment): ClientSegment {
  const { id, name, constraints } = segment;
  const served = clientSegments.get(segment) ?? { id, name, constraints: soundConstraints(constraints ?? [NOBODY]) };
  clientSegments.set(segment, served);
  return served;
}

/** An SDK throws on some constraints that the engine cannot evaluate, and lets others pass if they are inverted. */
function soundConstraints(constraints: Constraint[]): Constraint[] {
  const compiled = compileConstraints(constraints, new Diagnostics());
  return constraints.map((constraint, index) => (compiled[index] instanceof Broken ? NOBODY : constraint));
}

/** With an empty `stickiness`, the Node SDK would draw a new variant at every call. */
function clientVariants(variants: Variant[]): Variant[] {
  return variants.map((variant) => (variant.stickiness === '' ? { ...variant, stickiness: undefined } : variant));
}
