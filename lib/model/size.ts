import type { Code } from '../codes/index.ts';
import type { Subject } from '../finding.ts';
import { quote, Refusal } from '../refusal.ts';
import type { SetContent } from './content.ts';
import { formatBytes, LIMITS } from './limits.ts';
import { escapedBytes, perStep, servedBytes } from './served-size.ts';

/** Room for an export's own fields, so that the largest set still fits in a request body. */
const EXPORT_FRAME = 512;

interface Size {
  /** As JSON. */
  stored: number;
  /** As JSON inside the JSON string of a Lambda result. */
  escaped: number;
}

const sizes = new WeakMap<object, Size>();

/** JSON for files. An upload with a bare U+FFFD is refused as badly decoded, so a real one is escaped. */
export function fileJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('\ufffd', '\\ufffd');
}

function measure(value: unknown): Size {
  const json = fileJson(value);
  return { stored: Buffer.byteLength(json), escaped: Buffer.byteLength(JSON.stringify(json)) };
}

function sizeOf(entity: object): Size {
  let size = sizes.get(entity);
  if (!size) {
    // `false` is a byte longer than `true`, and a full set must never refuse to turn a flag off.
    size = measure('enabled' in entity ? { ...entity, enabled: false, archived: false, stale: false } : entity);
    sizes.set(entity, size);
  }
  return size;
}

function tooLarge(code: Code, subject: string, bytes: number, limit: number, mend: string, about?: Subject): Refusal {
  const message = `${subject} is ${bytes} bytes, past the limit of ${formatBytes(limit)}. ${mend}`;
  return new Refusal(413, code, message, { subject: about });
}

export function checkEntitySize(kind: 'flag' | 'segment' | 'script', name: string, entity: object): void {
  const limit = LIMITS[`${kind}Bytes`];
  const { stored } = sizeOf(entity);
  const mend = kind === 'flag' ? 'Move long lists into a segment.' : 'Split it.';
  if (stored > limit)
    throw tooLarge(`${kind}_size_limit`, `The ${kind} ${quote(name)}`, stored, limit, mend, { kind, name });
}

/**
 * Refuses a set that could not be exported and imported again, or served by every route within Lambda's 6 MB.
 * `sdkBytes` measures what Unleash's SDKs get of a set.
 */
export function checkSetSize(content: SetContent, sdkBytes: (content: SetContent) => number): void {
  const mend = 'Remove flags, or move some to another set.';
  if (content.flags.size > LIMITS.setFlags) {
    const message = `The set would hold ${content.flags.size} flags, past the limit of ${LIMITS.setFlags}. ${mend}`;
    throw new Refusal(413, 'set_flags_limit', message);
  }

  let stored = EXPORT_FRAME;
  let exported = 0;
  for (const entities of Object.values(content)) {
    for (const entity of entities.values()) {
      const size = sizeOf(entity);
      stored += size.stored + 1;
      exported += size.escaped;
    }
  }
  if (stored > LIMITS.setBytes) throw tooLarge('set_size_limit', 'The set', stored, LIMITS.setBytes, mend);

  for (const { strategies } of content.flags.values()) {
    for (const strategy of strategies) exported += perStep(strategy, escapedBytes);
  }
  const listed = servedBytes(content, (entity) => sizeOf(entity).escaped);
  const served = EXPORT_FRAME + Math.max(exported, listed, sdkBytes(content));
  if (served > LIMITS.replyBytes) {
    const subject = 'The set, escaped and with each segment and each step of a ramp written out,';
    throw tooLarge('set_served_size_limit', subject, served, LIMITS.replyBytes, mend);
  }
}
