import { crc32c, isBlank, readCrc } from './bytes.ts';

const BLOCK_BYTES = 32_768;
/** A CRC, a length of two bytes, and the fragment's type. */
const HEADER_BYTES = 7;
const [WHOLE, FIRST, LAST] = [1, 2, 4];

export interface LogFile {
  records: Buffer[];
  /** It ends within a record. */
  isTorn: boolean;
}

/** Reads a write log or a manifest. LevelDB skips what is bad in one; this throws a RangeError. */
export function parseLogFile(file: Buffer): LogFile {
  const records: Buffer[] = [];
  let fragments: Buffer[] = [];
  for (let offset = 0; offset < file.length; ) {
    const bad = (): Error => new RangeError(`it fails its checksum at byte ${offset}`);
    const room = BLOCK_BYTES - (offset % BLOCK_BYTES);
    if (room < HEADER_BYTES) {
      if (!isBlank(file.subarray(offset, offset + room))) throw bad();
      offset += room;
      continue;
    }
    const rest = file.subarray(offset);
    if (rest.length < HEADER_BYTES || isBlank(rest)) return { records, isTorn: true };
    const size = HEADER_BYTES + rest.readUInt16LE(4);
    if (size > room) throw bad();
    if (size > rest.length) {
      // A damaged length can point past the end too. Then the checksum fits a shorter one.
      if (startsWithFragment(rest)) throw bad();
      return { records, isTorn: true };
    }
    const type = rest[HEADER_BYTES - 1];
    const isInOrder = (type === WHOLE || type === FIRST) === (fragments.length === 0);
    if (!isInOrder || crc32c(rest.subarray(HEADER_BYTES - 1, size)) !== readCrc(rest, 0)) throw bad();
    fragments.push(rest.subarray(HEADER_BYTES, size));
    if (type === WHOLE || type === LAST) {
      records.push(Buffer.concat(fragments));
      fragments = [];
    }
    offset += size;
  }
  return { records, isTorn: fragments.length > 0 };
}

/** Whether the first checksum fits the bytes after it, at any length up to a block. */
export function startsWithFragment(bytes: Buffer): boolean {
  let crc = 0;
  for (let end = HEADER_BYTES; end <= Math.min(bytes.length, BLOCK_BYTES); end++) {
    crc = crc32c(bytes.subarray(end - 1, end), crc);
    if (crc === readCrc(bytes, 0)) return true;
  }
  return false;
}
