import type { Constraint, Segment } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { distinct, type Gap, NOBODY } from './gaps.ts';
import { sdkConstraints } from './sdk-constraints.ts';

/** The Rust evaluator refuses the whole answer over an id that does not fit in 32 bits. */
const HIGHEST_ID = 2 ** 31 - 1;

export interface SdkSegment {
  constraints: Constraint[];
  gaps: Gap[];
  /** Strategies may refer to it by its id. If not, they must each hold its constraints. */
  isListed: boolean;
}

const MISSING: SdkSegment = { constraints: [NOBODY], gaps: [], isListed: false };

const forms = new WeakMap<Segment, SdkSegment>();

/** A segment that is missing or has no rules matches nobody. An SDK would take the latter as everybody. */
export function sdkSegment(segment: Segment | undefined): SdkSegment {
  if (!segment) return MISSING;
  let form = forms.get(segment);
  if (!form) {
    const found: Gap[] = [];
    const constraints = segment.constraints ? sdkConstraints(segment.constraints, found) : [NOBODY];
    const gaps = distinct(found).map((gap) => ({
      ...gap,
      reason: `In the segment ${quote(segment.name)}: ${gap.reason}`,
    }));
    form = { constraints, gaps, isListed: segment.id <= HIGHEST_ID };
    forms.set(segment, form);
  }
  return form;
}
