import { crc32c, decompressSnappy, isBlank, Reader, readCrc } from './bytes.ts';

const FOOTER_BYTES = 48;
const MAGIC = Buffer.from('57fb808b247547db', 'hex');

/** One write. The one with the highest sequence number counts, and no value removes the key. */
export interface Write {
  key: string;
  sequence: number;
  value?: Buffer;
}

/** Reads a sorted table. LevelDB does not look at its checksums; this throws a RangeError if one fails. */
export function* parseTableFile(file: Buffer): Generator<Write> {
  const footer = new Reader(file.subarray(-FOOTER_BYTES));
  const [filters, index] = [readBlock(file, footer), readBlock(file, footer)];
  if (!isBlank(footer.take(footer.left - MAGIC.length)) || !footer.take(MAGIC.length).equals(MAGIC)) {
    throw new RangeError('its last bytes are wrong');
  }
  for (const [, handle] of parseBlock(filters)) readBlock(file, new Reader(handle));
  for (const [, handle] of parseBlock(index)) {
    for (const [key, value] of parseBlock(readBlock(file, new Reader(handle)))) {
      const end = key.length - 8;
      yield {
        key: key.toString('utf8', 0, end),
        sequence: key.readUIntLE(end + 1, 6),
        value: key[end] === 0 ? undefined : value,
      };
    }
  }
}

/** A handle is a block's offset and size. After the block come a byte that says if it is compressed, and a CRC. */
function readBlock(file: Buffer, handle: Reader): Buffer {
  const start = handle.varint();
  const end = start + handle.varint();
  if (end + 5 > file.length || crc32c(file.subarray(start, end + 1)) !== readCrc(file, end + 1)) {
    throw new RangeError(`it fails its checksum at byte ${start}`);
  }
  return file[end] === 0 ? file.subarray(start, end) : decompressSnappy(file.subarray(start, end));
}

/** Each key shares its start with the one before. The block ends with an index, which is not needed. */
function* parseBlock(block: Buffer): Generator<[key: Buffer, value: Buffer]> {
  const indexBytes = 4 * (block.readUInt32LE(block.length - 4) + 1);
  const reader = new Reader(block.subarray(0, -indexBytes));
  for (let key = Buffer.alloc(0); reader.left > 0; ) {
    const [shared, unshared, valueBytes] = [reader.varint(), reader.varint(), reader.varint()];
    key = Buffer.concat([key.subarray(0, shared), reader.take(unshared)]);
    yield [key, reader.take(valueBytes)];
  }
}
