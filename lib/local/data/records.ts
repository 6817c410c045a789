import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';

const CHECKSUM_BYTES = 8;
const HEADER_BYTES = CHECKSUM_BYTES + 4;
/** Far above any item. A larger length is damage, and must not be allocated. */
const MAX_BYTES = 16 * 2 ** 20;

export interface StoredRecord {
  text: string;
  /** With its header. */
  bytes: number;
}

/** A record is a checksum, a length and a text. The checksum covers the record's position too. */
function encodeRecord(text: string, offset: number): Buffer {
  const record = Buffer.alloc(HEADER_BYTES + Buffer.byteLength(text));
  record.writeUInt32LE(record.length - HEADER_BYTES, CHECKSUM_BYTES);
  record.write(text, HEADER_BYTES);
  checksum(record, offset).copy(record);
  return record;
}

/** Nothing, unless a whole and unchanged record starts there. */
export function readRecord({ fd }: FileHandle, offset: number): StoredRecord | undefined {
  const header = Buffer.alloc(HEADER_BYTES);
  readSync(fd, header, 0, HEADER_BYTES, offset);
  const bytes = HEADER_BYTES + header.readUInt32LE(CHECKSUM_BYTES);
  if (bytes > MAX_BYTES) return undefined;
  const record = Buffer.allocUnsafe(bytes);
  if (readSync(fd, record, 0, bytes, offset) < bytes) return undefined;
  const isWhole = checksum(record, offset).equals(record.subarray(0, CHECKSUM_BYTES));
  return isWhole ? { text: record.toString('utf8', HEADER_BYTES), bytes } : undefined;
}

/** Gives the record's size. It is not yet synced. */
export async function writeRecord(file: FileHandle, text: string, offset: number): Promise<number> {
  const record = encodeRecord(text, offset);
  // A disk that is nearly full takes a part without complaint, and refuses the rest.
  for (let done = 0; done < record.length; ) {
    done += (await file.write(record, done, record.length - done, offset + done)).bytesWritten;
  }
  return record.length;
}

function checksum(record: Buffer, offset: number): Buffer {
  const hash = createHash('sha256').update(`${offset}:`).update(record.subarray(CHECKSUM_BYTES));
  return hash.digest().subarray(0, CHECKSUM_BYTES);
}
