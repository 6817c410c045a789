import type { Json } from '../../model/schemas.ts';
import type { Scalar } from './tree.ts';

/** Unleash keeps a percentage as text, and Guidon's own strategies keep it as a number. */
export type ParameterKind = 'text' | 'percentage' | 'percentage as text';

const gradual = { percentage: 'percentage as text', groupId: 'text' } as const;

const KINDS: Record<string, Record<string, ParameterKind>> = {
  default: {},
  userWithId: { userIds: 'text' },
  flexibleRollout: { rollout: 'percentage as text', stickiness: 'text', groupId: 'text' },
  gradualRolloutUserId: gradual,
  gradualRolloutSessionId: gradual,
  gradualRolloutRandom: { percentage: 'percentage as text' },
  remoteAddress: { IPs: 'text' },
  applicationHostname: { hostNames: 'text' },
  ActiveForUserWithId: { userIdList: 'text' },
  GradualRolloutRandom: { percentage: 'percentage as text' },
  canary: { percentage: 'percentage', salt: 'text' },
  izanamiPercentage: { percentage: 'percentage' },
  releaseDate: { at: 'text' },
  dateRange: { from: 'text', to: 'text' },
  hourRange: { start: 'text', end: 'text', timeZone: 'text' },
  script: { type: 'text', script: 'text' },
  globalScript: { ref: 'text' },
};

/** The parameters of each built-in strategy. */
export const PARAMETERS: ReadonlyMap<string, ReadonlyMap<string, ParameterKind>> = new Map(
  Object.entries(KINDS).map(([strategy, kinds]) => [strategy, new Map(Object.entries(kinds))]),
);

/** `10`, `10%` and `12.5 %`. */
export function parsePercentage(text: string): number | undefined {
  const digits = /^\s*\+?(\d+(?:\.\d*)?|\.\d+)\s*(?:%\s*)?$/.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** What a scalar means as a parameter of this kind. What fits no kind is passed on, for the engine to judge. */
export function parameterOf({ text, style, value }: Scalar, kind: ParameterKind | undefined): Json {
  if (kind === undefined || style === 'exact' || value === null) return value;
  if (kind === 'text') return text;
  const percentage = parsePercentage(text);
  if (percentage === undefined) return value;
  return kind === 'percentage' ? percentage : String(percentage);
}
