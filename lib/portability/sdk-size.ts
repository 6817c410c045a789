import type { SetContent } from '../model/content.ts';
import { LIMITS } from '../model/limits.ts';
import type { Flag } from '../model/schemas.ts';
import { escapedBytes } from '../model/served-size.ts';
import { offIn } from './gaps.ts';
import { ownRules } from './own-rules.ts';
import { flagFields, NO_STRATEGY } from './sdk-flag.ts';
import { type SdkSegment, sdkSegment } from './sdk-segment.ts';

// All are bytes of JSON inside the JSON string of a Lambda result.

/** The most that a dependency adds to a strategy. */
const GUARDS = escapedBytes(offIn(['node', 'go', 'java']));
/** The field that `hourRange` gains, with the longest name of a zone. */
const TIME_ZONE = 52;
/** The field in which a strategy lists its segments, and one id in it. */
const SEGMENTS_FIELD = 16;
const SEGMENT_ID = 11;
/** What a segment's entry in version 2 has beside its name and its constraints. */
const SEGMENT_FIELDS = 64;

interface Measures {
  /** Without segments. */
  bytes: number;
  /** What version 1 repeats of the first strategy. */
  repeated: number;
  /** How many of the served strategies use each segment. */
  uses: Map<number, number>;
}

const measuresOfFlags = new WeakMap<Flag, Measures>();
const bytesOfSegments = new WeakMap<SdkSegment, number>();

/** An upper bound on what SDKs get of a set, in either version of their format and at any time. */
export function sdkBytes(content: SetContent): number {
  let [version1, version2] = [0, 0];
  for (const segment of content.segments.values()) {
    version2 += constraintBytes(sdkSegment(segment)) + escapedBytes(segment.name) + SEGMENT_FIELDS;
  }
  for (const flag of content.flags.values()) {
    const measures = measuresOfFlags.get(flag) ?? measure(flag);
    measuresOfFlags.set(flag, measures);
    version1 += measures.bytes + measures.repeated;
    version2 += measures.bytes;
    for (const [id, count] of measures.uses) {
      const segment = sdkSegment(content.segments.get(String(id)));
      version1 += count * constraintBytes(segment);
      version2 += count * (segment.isListed ? SEGMENTS_FIELD + SEGMENT_ID : constraintBytes(segment));
    }
  }
  return Math.max(version1, version2);
}

/** What an edit must answer for. A set that an earlier release filled may be past the limit, and can still shrink. */
export function sdkBytesIfGrown(before: SetContent, after: SetContent): number {
  const bytes = sdkBytes(after);
  return bytes > sdkBytes(before) ? bytes : 0;
}

function constraintBytes(segment: SdkSegment): number {
  const bytes = bytesOfSegments.get(segment) ?? escapedBytes(segment.constraints);
  bytesOfSegments.set(segment, bytes);
  return bytes;
}

function measure(flag: Flag): Measures {
  const { strategies, variants } = ownRules(flag);
  const { dependencies } = flag;
  const guards = dependencies.length > 0 ? GUARDS : 0;
  // `false` is a byte longer than `true`, and a full set must never refuse to turn a flag off.
  const fields = { ...flagFields(flag), enabled: false, stale: false, strategies: [], variants };
  let bytes = escapedBytes(dependencies.length > 0 ? { ...fields, dependencies } : fields);
  let repeated = escapedBytes({ strategy: NO_STRATEGY.name, parameters: {} });
  const uses = new Map<number, number>();
  // Once a ramp has finished, its last step stands first.
  const leading = flag.strategies.some(({ ramp }) => ramp) ? strategies.length : 1;
  for (const [index, { segments, ...strategy }] of strategies.entries()) {
    // Each step of a ramp repeats the constraints and variants, so the sum may be far too much to measure.
    if (bytes > LIMITS.replyBytes) break;
    const { name, parameters } = strategy;
    const zone = name === 'hourRange' ? TIME_ZONE : 0;
    bytes += escapedBytes(strategy) + zone + guards;
    if (index < leading) repeated = Math.max(repeated, escapedBytes({ strategy: name, parameters }) + zone);
    for (const id of segments) uses.set(id, (uses.get(id) ?? 0) + 1);
  }
  return { bytes: strategies.length > 0 ? bytes : bytes + escapedBytes(NO_STRATEGY), repeated, uses };
}
