import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

const MB = 1024 * 1024;
/** V8's heap limit includes its space for new objects, in which nothing stays. */
const YOUNG_SPACE = 48 * MB;

/** What V8 takes for each, beside a byte for a character. */
const BYTES = { object: 40, slot: 8, string: 16, mapEntry: 40 };

/** What the process may use: the least of its heap, its container or machine, and Lambda's setting. */
export function availableMemory(lambdaMegabytes?: string): number {
  const heap = getHeapStatistics().heap_size_limit;
  const limits = [totalmem(), process.constrainedMemory(), Number(lambdaMegabytes) * MB];
  return Math.min(Math.max(heap - YOUNG_SPACE, heap / 2), ...limits.filter((bytes) => bytes > 0));
}

/** About how much heap plain data takes: JSON, and maps of it. */
export function estimateBytes(value: unknown): number {
  if (typeof value === 'string') return BYTES.string + value.length;
  if (typeof value !== 'object' || value === null) return 0;
  let bytes = BYTES.object;
  if (Array.isArray(value)) for (const item of value) bytes += BYTES.slot + estimateBytes(item);
  else if (value instanceof Map) for (const item of value.values()) bytes += BYTES.mapEntry + estimateBytes(item);
  else for (const field in value) bytes += BYTES.slot + estimateBytes(Reflect.get(value, field));
  return bytes;
}

/** The heap just after a full garbage collection, which is when its size says what is really in use. */
export interface LiveHeap {
  readonly bytes: number;
}

let latest: LiveHeap = { bytes: 0 };

// An object that nothing refers to is finalized after each full collection.
const collections = new FinalizationRegistry<undefined>(() => {
  latest = { bytes: getHeapStatistics().used_heap_size };
  collections.register({}, undefined);
});
collections.register({}, undefined);

/** The same object until the next collection. */
export function liveHeap(): LiveHeap {
  return latest;
}
