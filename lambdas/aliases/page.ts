import * as z from 'zod';
import { pinsOf } from '../../lib/access/pins.ts';
import { PAGE_HEADERS } from '../../lib/alias-page/frame.ts';
import { buildListing, type Listing } from '../../lib/alias-page/listing.ts';
import { noticePage } from '../../lib/alias-page/notice.ts';
import { featuresPage, type View } from '../../lib/alias-page/page.ts';
import { evaluate } from '../../lib/engine/index.ts';
import type { Call } from '../../lib/http/call.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import { Reply } from '../../lib/http/reply.ts';
import { setRoute } from '../../lib/http/route.ts';
import { buildQuestion } from '../verdicts.ts';

const AS_PAGE = { contentType: 'text/html; charset=utf-8', headers: PAGE_HEADERS };

export const aliasPage = setRoute(
  {
    method: 'GET',
    path: '/alias/{alias_id}',
    operation: 'getAliasPage',
    summary: 'Show the features that are on and for what share of users, as a page to share',
    group: 'flipper',
    role: 'evaluate',
    open: true,
    lookup: true,
    // Not strict: mail and chat programs add parameters of their own to a link.
    query: z.object({
      user_id: z.string().optional(),
      q: z.string().optional(),
      page: z.coerce.number().int().min(1).catch(1).optional(),
    }),
    produces: 'text/html',
    errors: { render: ({ status }) => new Reply(noticePage(status), { ...AS_PAGE, status }) },
  },
  async ({ call, set, query: { user_id: userId, q: search, page = 1 } }) => {
    const listing = buildListing(set.compiled, set.alias && pinsOf(set.alias, set.content), call.now, { search, page });
    const user = userId === undefined ? undefined : await lookUp(call, set, userId, listing);
    return new Reply(featuresPage({ listing, search, user, expiresAt: set.alias?.expiresAt }), AS_PAGE);
  },
);

/** Not by `verdictsFor`, whose toggle header would name features that the page hides. */
async function lookUp(call: Call, set: OpenSet, id: string, { features }: Listing): Promise<View['user']> {
  const { compiled } = set;
  const question = await buildQuestion(call, set, { context: { userId: id } });
  const flags = features.map(({ flag }) => flag);
  const verdicts = await evaluate(compiled, flags, question, call.services.sandbox.forRequest(flags.length));
  return { id, has: new Set(verdicts.filter(({ on }) => on).map(({ name }) => name)) };
}
