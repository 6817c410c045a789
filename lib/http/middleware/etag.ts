import type { Call } from '../call.ts';
import { HEADERS } from '../headers.ts';
import { digestOf, Reply } from '../reply.ts';
import type { Middleware } from './middleware.ts';

const NOT_MODIFIED = new Reply('', { status: 304 });

/**
 * Tags every answer that is not a write's by what it says, so that no change of rule, context or clock is missed.
 * OFREP polls with POST, which is therefore conditional too.
 */
export const etag: Middleware = {
  after(request) {
    const { event: call, response: reply } = request;
    if (!reply || call.route.writes || (reply.options.status ?? call.route.status ?? 200) !== 200) return;
    const tag = `"${tagOf(call, reply)}"`;
    call.replyHeaders.ETag = tag;
    if (matches(call.header('if-none-match'), tag)) request.response = NOT_MODIFIED;
  },
};

/** A management answer's tag starts with the revision, so that it can come back as `If-Match`. */
function tagOf({ revision, route, replyHeaders }: Call, reply: Reply): string {
  const toggles = replyHeaders[HEADERS.toggles];
  const digest = toggles === undefined ? reply.digest : digestOf(reply.digest + toggles);
  return revision === undefined || route.lookup ? digest : `${revision}-${digest}`;
}

/** The weak comparison of RFC 9110, section 13.1.2: proxies that compress mark a tag as weak. */
function matches(header: string | undefined, tag: string): boolean {
  if (header === undefined) return false;
  return header === '*' || header.split(',').some((given) => given.trim().replace(/^W\//, '') === tag);
}
