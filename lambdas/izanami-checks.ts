import { isAtLeast } from '../lib/access/roles.ts';
import { askedOf, type CheckedFeature, checkOf } from '../lib/dialects/izanami/checks.ts';
import { toFeature } from '../lib/dialects/izanami/feature.ts';
import { listReply, matching, type PageQuery, pageOf } from '../lib/dialects/izanami/listing.ts';
import type { Verdict } from '../lib/engine/index.ts';
import type { Call } from '../lib/http/call.ts';
import type { OpenSet } from '../lib/http/open-set.ts';
import type { Reply } from '../lib/http/reply.ts';
import type { JsonObject } from '../lib/model/schemas.ts';
import { verdictsFor } from './verdicts.ts';

// Izanami lists features with their verdicts both in the check Lambda and in the features Lambda.

export function mayRead(call: Call): boolean {
  return isAtLeast(call.admission.role, 'read');
}

export function checkedFeatures(call: Call, set: OpenSet, verdicts: readonly Verdict[]): CheckedFeature[] {
  const showsRules = mayRead(call);
  return verdicts.map((verdict) => {
    const flag = showsRules && set.content.flags.get(verdict.name);
    return { ...(flag ? toFeature(flag, set.record.timeZone) : { id: verdict.name }), ...checkOf(verdict, showsRules) };
  });
}

/** Only the flags of the page are evaluated, so that no other script runs. */
export async function checkPage(call: Call, set: OpenSet, query: PageQuery, context?: JsonObject): Promise<Reply> {
  let { metadata } = pageOf([], query);
  const verdicts = await verdictsFor(call, set, askedOf(context), ({ flags }) => {
    const page = pageOf(matching(flags, query.pattern), query);
    metadata = page.metadata;
    return page.results;
  });
  return listReply(JSON.stringify({ results: checkedFeatures(call, set, verdicts), metadata }));
}
