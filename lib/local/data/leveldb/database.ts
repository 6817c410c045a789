import { open, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Damage, missingIsDamage } from '../failures.ts';
import { Reader } from './bytes.ts';
import { parseLogFile, startsWithFragment } from './log-file.ts';
import { parseTableFile, type Write } from './table-file.ts';

const LOG_NAME = /^\d{6,}\.log$/;
const TAG = { comparator: 1, log: 2, nextFile: 3, compacted: 5, removedTable: 6, addedTable: 7 };
/** A log may be newer than the manifest knows, by a few numbers. One named after a date is somebody else's. */
const UNRECORDED_FILES = 32;

export interface LevelDb {
  values: Map<string, Buffer>;
  /** The log that ends within a write, if one does. */
  tornLog?: string;
}

interface Manifest {
  firstLog: number;
  nextFile: number;
  /** Their sizes, by number. */
  tables: Map<number, number>;
}

/**
 * Reads the LevelDB in a folder, if there is one, and rejects with `Damage` unless it is whole. LevelDB itself would
 * skip bad records, start afresh without `CURRENT`, and delete any file whose name looks like one of its own.
 */
export async function readLevelDb(folder: string): Promise<LevelDb | undefined> {
  const files = (await readdir(folder, { withFileTypes: true })).filter((entry) => !entry.isDirectory());
  const names = files.map(({ name }) => name);
  if (!(await holdsLevelDb(folder, names))) return undefined;

  async function parse<T>(name: string, parser: (file: Buffer) => T): Promise<T> {
    const file = await readFile(join(folder, name)).catch(missingIsDamage(name));
    try {
      return parser(file);
    } catch (error) {
      throw error instanceof RangeError ? new Damage(`${name} cannot be read: ${error.message}`) : error;
    }
  }

  const manifestName = await parse('CURRENT', parseCurrent);
  if (!names.includes(manifestName)) throw new Damage(`CURRENT names ${manifestName}, which is missing`);
  const manifest = await parse(manifestName, parseManifest);
  const latest = new Map<string, Write>();
  const apply = (writes: Iterable<Write>): void => {
    for (const write of writes)
      if (write.sequence > (latest.get(write.key)?.sequence ?? -1)) latest.set(write.key, write);
  };

  for (const [number, size] of manifest.tables) {
    await parse(fileName(number, 'ldb'), (file) => {
      if (file.length !== size) throw new RangeError(`it has ${file.length} bytes in place of ${size}`);
      apply(parseTableFile(file));
    });
  }

  let tornLog: string | undefined;
  let sequence: number | undefined;
  for (const name of liveLogs(manifest, names)) {
    if (tornLog) throw new Damage(`${tornLog} is cut short`);
    await parse(name, (file) => {
      const { records, isTorn } = parseLogFile(file);
      const writes = records.flatMap(parseBatch);
      for (const write of writes) {
        if (write.sequence !== (sequence ?? write.sequence - 1) + 1) throw new RangeError('some writes are missing');
        sequence = write.sequence;
      }
      apply(writes);
      if (isTorn) tornLog = name;
    });
  }
  return { values: new Map([...latest].flatMap(([key, { value }]) => (value ? [[key, value]] : []))), tornLog };
}

/** Any one file of it is enough, since the others may be lost. Names that people also use are judged by content. */
async function holdsLevelDb(folder: string, names: readonly string[]): Promise<boolean> {
  if (names.some((name) => /^(MANIFEST-\d{6,}|\d{6,}\.ldb)$/.test(name))) return true;
  for (const name of names.filter((name) => name === 'CURRENT' || LOG_NAME.test(name))) {
    const start = await readStart(join(folder, name)).catch(() => Buffer.alloc(0));
    if (name === 'CURRENT' ? start.includes('MANIFEST-') : start.includes(0) && startsWithFragment(start)) return true;
  }
  return false;
}

async function readStart(path: string): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(32_768)).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

function fileName(number: number, extension: string): string {
  return `${String(number).padStart(6, '0')}.${extension}`;
}

function liveLogs({ firstLog, nextFile }: Manifest, names: readonly string[]): string[] {
  const later = names
    .filter((name) => LOG_NAME.test(name))
    .map((name) => Number.parseInt(name, 10))
    .filter((number) => number > firstLog && number < nextFile + UNRECORDED_FILES);
  return [...(firstLog === 0 ? [] : [firstLog]), ...later.sort((a, b) => a - b)].map((log) => fileName(log, 'log'));
}

function parseCurrent(file: Buffer): string {
  const name = /^(MANIFEST-\d+)\n$/.exec(file.toString('latin1'))?.[1];
  if (name === undefined) throw new RangeError('it names no manifest');
  return name;
}

/** A manifest is a log of edits. If it has lost one that took effect, it names a file that is gone. */
function parseManifest(file: Buffer): Manifest {
  const numbers = new Map<number, number>();
  const tables = new Map<number, number>();
  for (const edit of parseLogFile(file).records.map((record) => new Reader(record))) {
    while (edit.left > 0) {
      const tag = edit.varint();
      if (tag === TAG.comparator) edit.sized();
      // A number of the database, or else the level that the rest is about.
      else numbers.set(tag, edit.varint());
      if (tag === TAG.compacted) edit.sized();
      if (tag === TAG.removedTable) tables.delete(edit.varint());
      if (tag === TAG.addedTable) {
        tables.set(edit.varint(), edit.varint());
        edit.sized();
        edit.sized();
      }
    }
  }
  const [firstLog, nextFile] = [numbers.get(TAG.log), numbers.get(TAG.nextFile)];
  if (firstLog === undefined || nextFile === undefined) throw new RangeError('it is cut short');
  return { firstLog, nextFile, tables };
}

function parseBatch(record: Buffer): Write[] {
  const reader = new Reader(record);
  const first = reader.take(8).readUIntLE(0, 6);
  return Array.from({ length: reader.fixed(4) }, (_, index) => {
    const isPut = reader.fixed(1) === 1;
    return { key: reader.sized().toString(), sequence: first + index, value: isPut ? reader.sized() : undefined };
  });
}
