import * as z from 'zod';
import type { CompiledSet } from '../../engine/index.ts';
import { Reply } from '../../http/reply.ts';
import { liveFlags, type SetContent } from '../../model/content.ts';
import { finishTime } from '../../model/ramp.ts';
import type { Flag, Segment } from '../../model/schemas.ts';
import { type FormatVersion, type Source, sdkFlag } from '../../portability/sdk-flag.ts';
import { sdkSegment } from '../../portability/sdk-segment.ts';
import { clientFlagSchema, clientSegmentSchema } from './client-flag.ts';
import { type Filter, filtered } from './filter.ts';

/** Callers choose the filters, so a revision keeps only so many filtered answers, and so many characters of them. */
const KEPT_ANSWERS = 64;
const KEPT_LENGTH = 8 * 1024 * 1024;

export const clientFeaturesSchema = z.object({
  version: z.literal([1, 2]),
  features: z.array(clientFlagSchema),
  segments: z.array(clientSegmentSchema).optional(),
});

/** SDKs know segments from version 4.2.0 of the client specification, which they name in `Unleash-Client-Spec`. */
export function formatVersionFor(specification = ''): FormatVersion {
  const [, major = 0, minor = 0] = /^v?(\d+)(?:\.(\d+))?/.exec(specification) ?? [];
  return Number(major) > 4 || (Number(major) === 4 && Number(minor) >= 2) ? 2 : 1;
}

/**
 * The answers to `GET /api/client/features` at one revision of a set, between one end of a ramp and the next. Each is
 * rendered when it is first asked for.
 */
export class ClientFeatures {
  static readonly #bySet = new WeakMap<CompiledSet, ClientFeatures>();

  readonly #source: Source;
  readonly #whole: { [Version in FormatVersion]?: Reply } = {};
  /** The one used longest ago comes first. */
  readonly #filtered = new Map<string, Reply>();
  #keptLength = 0;
  /** They hold from the first of these instants until just before the second. */
  readonly #from: number = Number.NEGATIVE_INFINITY;
  readonly #until: number = Number.POSITIVE_INFINITY;

  private constructor(source: Source) {
    this.#source = source;
    for (const { strategies } of source.content.flags.values()) {
      for (const strategy of strategies) {
        const end = finishTime(strategy) ?? Number.POSITIVE_INFINITY;
        if (end <= source.now) this.#from = Math.max(this.#from, end);
        else this.#until = Math.min(this.#until, end);
      }
    }
  }

  static of(compiled: CompiledSet, source: Source): ClientFeatures {
    let answers = ClientFeatures.#bySet.get(compiled);
    if (!answers || source.now < answers.#from || source.now >= answers.#until) {
      answers = new ClientFeatures(source);
      ClientFeatures.#bySet.set(compiled, answers);
    }
    return answers;
  }

  reply(version: FormatVersion, filter: Filter | undefined): Reply {
    if (filter) return this.#filteredReply(version, filter);
    this.#whole[version] ??= this.#render(version, undefined);
    return this.#whole[version];
  }

  #filteredReply(version: FormatVersion, filter: Filter): Reply {
    const key = JSON.stringify([version, filter]);
    const reply = this.#filtered.get(key) ?? this.#render(version, filter);
    if (!this.#filtered.delete(key)) this.#keptLength += key.length + reply.body.length;
    this.#filtered.set(key, reply);
    for (const [oldKey, old] of this.#filtered) {
      if (this.#filtered.size <= KEPT_ANSWERS && this.#keptLength <= KEPT_LENGTH) break;
      this.#filtered.delete(oldKey);
      this.#keptLength -= oldKey.length + old.body.length;
    }
    return reply;
  }

  #render(version: FormatVersion, filter: Filter | undefined): Reply {
    const { content } = this.#source;
    const live = liveFlags(content);
    const wanted = withAncestors(filtered(live, filter), content);
    const features = live.filter((flag) => wanted.has(flag)).map((flag) => sdkFlag(flag, this.#source, version));
    if (version === 1) return Reply.json({ version, features });

    const used = new Set(features.flatMap(({ strategies }) => strategies.flatMap(({ segments = [] }) => segments)));
    const segments = [...content.segments.values()].filter(({ id }) => used.has(id)).sort((a, b) => a.id - b.id);
    return Reply.json({ version, features, segments: segments.map(clientSegment) });
  }
}

function clientSegment(segment: Segment): z.output<typeof clientSegmentSchema> {
  return { id: segment.id, name: segment.name.toWellFormed(), constraints: sdkSegment(segment).constraints };
}

/** An SDK takes a flag as off if it lacks the parent, so parents pass every filter. */
function withAncestors(flags: Flag[], content: SetContent): Set<Flag> {
  const all = new Set(flags);
  for (const { dependencies } of all) {
    for (const { feature } of dependencies) {
      const parent = content.flags.get(feature);
      if (parent && !parent.archived) all.add(parent);
    }
  }
  return all;
}
