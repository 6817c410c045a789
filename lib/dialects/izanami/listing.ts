import * as z from 'zod';
import { Reply, type ReplyOptions } from '../../http/reply.ts';
import { formatBytes, LIMITS } from '../../model/limits.ts';
import { Refusal } from '../../refusal.ts';
import { wildcard } from '../../wildcard.ts';

const MAX_PATTERNS = 100;
const COUNT = 'must be a whole number from 1 up';

/** Whether an id is one of those asked for. */
export type Pattern = (id: string) => boolean;

export const patternSchema = z
  .string('is required; * matches every id')
  .refine((list) => list.split(',').length <= MAX_PATTERNS, `must not list more than ${MAX_PATTERNS} patterns`)
  .transform((list): Pattern => {
    const patterns = list.split(',').map(wildcard);
    return (id) => patterns.some((matches) => matches(id));
  });

export const patternQuerySchema = z.object({ pattern: patternSchema.prefault('*') });

const countSchema = z.coerce.number(COUNT).int(COUNT).min(1, COUNT);

export const pageQuerySchema = patternQuerySchema.extend({
  page: countSchema.default(1),
  pageSize: countSchema.default(15),
});

export type PageQuery = z.output<typeof pageQuerySchema>;

const metadataSchema = z.object({ page: z.int(), pageSize: z.int(), count: z.int(), nbPages: z.int() });

interface Page<T> {
  results: T[];
  metadata: z.output<typeof metadataSchema>;
}

export function pageSchemaOf<Item extends z.ZodType>(item: Item): z.ZodType<Page<z.output<Item>>> {
  return z.object({ results: z.array(item), metadata: metadataSchema });
}

export function matching<T extends { name: string }>(flags: readonly T[], pattern: Pattern): T[] {
  return flags.filter(({ name }) => pattern(name));
}

export function pageOf<T>(items: readonly T[], { page, pageSize }: PageQuery): Page<T> {
  return {
    results: items.slice((page - 1) * pageSize, page * pageSize),
    metadata: { page, pageSize, count: items.length, nbPages: Math.ceil(items.length / pageSize) },
  };
}

/** A list of short customer ids takes up to three times its stored size, so a whole set may not fit in one answer. */
export function listReply(body: string, options?: ReplyOptions): Reply {
  const mayOverflow = body.length * 3 > LIMITS.replyBytes;
  if (mayOverflow && Buffer.byteLength(JSON.stringify(body)) > LIMITS.replyBytes) {
    const message = `The answer would be past the limit of ${formatBytes(LIMITS.replyBytes)}. Ask for fewer ids at a time.`;
    throw new Refusal(413, 'reply_size_limit', message);
  }
  return new Reply(body, options);
}
