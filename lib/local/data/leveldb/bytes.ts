/** Reads LevelDB's encodings from the front of a buffer. It throws a RangeError at the end. */
export class Reader {
  readonly #buffer: Buffer;
  #offset = 0;

  constructor(buffer: Buffer) {
    this.#buffer = buffer;
  }

  get left(): number {
    return this.#buffer.length - this.#offset;
  }

  take(count: number): Buffer {
    if (count > this.left) throw new RangeError('it ends too early');
    this.#offset += count;
    return this.#buffer.subarray(this.#offset - count, this.#offset);
  }

  /** A little-endian number of up to 6 bytes. */
  fixed(count: number): number {
    return this.take(count).readUIntLE(0, count);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.fixed(1);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Bytes with their length before them. */
  sized(): Buffer {
    return this.take(this.varint());
  }
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

/** CRC-32C. `before` is that of the bytes that came before these. */
export function crc32c(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let index = 0; index < bytes.length; index++) {
    crc = (crc >>> 8) ^ (CRC_TABLE[(crc ^ (bytes[index] ?? 0)) & 255] ?? 0);
  }
  return ~crc >>> 0;
}

/** LevelDB stores a CRC rotated, and with a constant added. */
export function readCrc(buffer: Buffer, offset: number): number {
  const rotated = buffer.readUInt32LE(offset) - 0xa282ead8;
  return ((rotated >>> 17) | (rotated << 15)) >>> 0;
}

export function isBlank(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

/** Snappy is a list of literal runs, and of copies of what came earlier. */
export function decompressSnappy(compressed: Buffer): Buffer {
  const reader = new Reader(compressed);
  const output = Buffer.alloc(reader.varint());
  for (let done = 0; reader.left > 0; ) {
    const tag = reader.fixed(1);
    const [kind, rest] = [tag & 3, tag >> 2];
    if (kind === 0) {
      done += reader.take((rest < 60 ? rest : reader.fixed(rest - 59)) + 1).copy(output, done);
      continue;
    }
    const end = done + (kind === 1 ? (rest & 7) + 4 : rest + 1);
    const distance = kind === 1 ? (rest >> 3) * 256 + reader.fixed(1) : reader.fixed(kind === 2 ? 2 : 4);
    for (; done < end; done++) output[done] = output[done - distance] ?? 0;
  }
  return output;
}
