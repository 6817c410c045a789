import { hash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { DamagedItem } from './damage.ts';
import { type Item, type Table, TTL_ATTRIBUTE } from './table.ts';

/** The attributes by which an item carries text of any length: inline, compressed, or in parts of its own. */
type Payload = { data: string | Uint8Array } | { parts: string };

/** One write unit. Below it, compression saves nothing. */
const PLAIN_BYTES = 1024;
/** Leaves room for the other attributes in DynamoDB's 400 KB item. */
const PART_BYTES = 350 * 1024;
const LARGEST_CHUNK = 8 * 1024 * 1024;

/** Parts are written first and keyed by their hash: they mean nothing until an item points to them. */
export async function storePayload(table: Table, text: string, ttl?: number): Promise<Payload> {
  if (Buffer.byteLength(text) <= PLAIN_BYTES) return { data: text };
  const bytes = gzipSync(text);
  if (bytes.length <= PART_BYTES) return { data: bytes };

  const parts = hash('sha256', bytes);
  for (let index = 0; index * PART_BYTES < bytes.length; index++) {
    const data = bytes.subarray(index * PART_BYTES, (index + 1) * PART_BYTES);
    await table.put({ pk: `part#${parts}`, sk: String(index).padStart(4, '0'), data, [TTL_ATTRIBUTE]: ttl });
  }
  return { parts };
}

export async function loadPayload(table: Table, item: Item): Promise<string> {
  const data = typeof item.parts === 'string' ? await joinParts(table, item, item.parts) : item.data;
  if (typeof data === 'string') return data;
  if (!(data instanceof Uint8Array)) throw new DamagedItem('unreadable', item, 'has no data');
  try {
    // Gzip ends with the length of its text. One buffer of that size is much faster than many that are joined.
    const length = Buffer.from(data.subarray(-4)).readUInt32LE();
    return gunzipSync(data, { chunkSize: Math.min(length + PLAIN_BYTES, LARGEST_CHUNK) }).toString();
  } catch (cause) {
    throw new DamagedItem('unreadable', item, 'does not decompress', { cause });
  }
}

async function joinParts(table: Table, item: Item, parts: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const { data } of table.query({ pk: `part#${parts}` })) {
    if (data instanceof Uint8Array) chunks.push(data);
  }
  const bytes = Buffer.concat(chunks);
  if (hash('sha256', bytes) !== parts)
    throw new DamagedItem('unreadable', item, `has missing or changed parts under part#${parts}`);
  return bytes;
}
