import { existsSync } from 'node:fs';
import { type FileHandle, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Damage, missingIsDamage } from './failures.ts';
import { readRecord, writeRecord } from './records.ts';

const FORMAT = 1;
const HEAD_FILE = 'guidon.head';
const DATA_FILE = /^guidon-\d+\.data$/;
/** Always one size, and within one sector: it is overwritten in place, which needs no room and cannot be torn. */
const HEAD_CHARS = 244;
const OWNER_ONLY = 0o600;

/** Says which data file counts, and how much of it was acknowledged. That tells a cut file from a torn write. */
interface Head {
  format: number;
  /** Numbers the data file. 0 while the first one is being made. */
  generation: number;
  length: number;
  /** Marks what the first records were copied from. */
  origin?: string;
}

export interface Position {
  offset: number;
  bytes: number;
}

/** What a new journal starts with. */
export interface Seed {
  texts: Iterable<string>;
  origin?: string;
}

const dataFile = (generation: number): string => `guidon-${generation}.data`;

/** A list of texts on disk that only grows, until it is rewritten whole. Make one change at a time. */
export class Journal {
  readonly #folder: string;
  readonly #headFile: FileHandle;
  #head: Head;
  #data: FileHandle | undefined;
  /** Whether the files may hold remains of a change that failed, or that a crash cut short. */
  #hasRemains = false;

  private constructor(folder: string, headFile: FileHandle, head: Head) {
    this.#folder = folder;
    this.#headFile = headFile;
    this.#head = head;
  }

  /** Checks every record and shows it to `visit`. It changes no file of a journal that exists. */
  static async open(
    folder: string,
    findSeed: () => Promise<Seed>,
    visit: (text: string, position: Position) => void,
  ): Promise<Journal> {
    const isNew = !(await readdir(folder)).some((name) => name === HEAD_FILE || DATA_FILE.test(name));
    let seed = isNew ? await findSeed() : undefined;
    if (isNew) await createHead(folder);

    const headFile = await open(join(folder, HEAD_FILE), 'r+').catch(missingIsDamage(HEAD_FILE));
    let journal: Journal | undefined;
    try {
      journal = new Journal(folder, headFile, readHead(headFile));
      if (journal.#head.generation === 0) {
        seed ??= await findSeed();
        journal.#head.origin = seed.origin;
        await journal.rewrite(seed.texts, () => {});
      }
      await journal.#scan(visit);
      return journal;
    } catch (error) {
      await (journal ?? headFile).close();
      throw error;
    }
  }

  get length(): number {
    return this.#head.length;
  }

  get origin(): string | undefined {
    return this.#head.origin;
  }

  read({ offset }: Position): string {
    const record = readRecord(this.#file, offset);
    if (!record) throw this.#badRecord(offset);
    return record.text;
  }

  /** Once this resolves, the text is on disk. If it rejects, the journal is as before. */
  append(text: string): Promise<Position> {
    return this.#change(async () => {
      const { length: offset, generation } = this.#head;
      const [named, opened] = await Promise.all([stat(this.#path(generation)), this.#file.stat()]);
      if (named.ino !== opened.ino || opened.size !== offset) {
        throw new Damage(`${dataFile(generation)} was changed by another program`);
      }
      const bytes = await writeRecord(this.#file, text, offset);
      await this.#file.datasync();
      await this.#writeHead({ ...this.#head, length: offset + bytes });
      return { offset, bytes };
    });
  }

  /** Replaces all texts in one step. Old positions can be read until `moved` is given the new ones. */
  rewrite(texts: Iterable<string>, moved: (positions: Position[]) => void): Promise<void> {
    return this.#change(async () => {
      const generation = this.#head.generation + 1;
      let spare: FileHandle | undefined = await open(this.#path(generation), 'w+', OWNER_ONLY);
      try {
        const positions: Position[] = [];
        let length = 0;
        for (const text of texts) {
          const bytes = await writeRecord(spare, text, length);
          positions.push({ offset: length, bytes });
          length += bytes;
        }
        await spare.sync();
        await syncFolder(this.#folder);
        await this.#writeHead({ ...this.#head, generation, length });
        [this.#data, spare] = [spare, this.#data];
        moved(positions);
      } finally {
        await spare?.close();
      }
      await rm(this.#path(generation - 1), { force: true });
    });
  }

  async close(): Promise<void> {
    await Promise.all([this.#headFile.close(), this.#data?.close()]);
  }

  get #file(): FileHandle {
    if (!this.#data) throw new Error('The journal has no data file yet.');
    return this.#data;
  }

  #path(generation: number): string {
    return join(this.#folder, dataFile(generation));
  }

  #badRecord(offset: number): Damage {
    return new Damage(`${dataFile(this.#head.generation)} fails its checksum at byte ${offset}`);
  }

  async #scan(visit: (text: string, position: Position) => void): Promise<void> {
    const { generation, length } = this.#head;
    this.#data ??= await open(this.#path(generation), 'r+').catch(missingIsDamage(dataFile(generation)));
    const { size } = await this.#data.stat();
    if (size < length) throw new Damage(`${dataFile(generation)} is cut short: it has ${size} of its ${length} bytes`);
    // Whole records beyond the head's length are kept too, so that an old copy of the head undoes nothing.
    let offset = 0;
    for (let record = readRecord(this.#data, 0); record; record = readRecord(this.#data, offset)) {
      visit(record.text, { offset, bytes: record.bytes });
      offset += record.bytes;
    }
    if (offset < length) throw this.#badRecord(offset);
    this.#head.length = offset;
    this.#hasRemains = size > length || [-1, 1].some((step) => existsSync(this.#path(generation + step)));
  }

  async #change<T>(work: () => Promise<T>): Promise<T> {
    if (this.#hasRemains) await this.#clearRemains();
    try {
      return await work();
    } catch (error) {
      // Somebody else's change is not ours to clear away.
      if (error instanceof Damage) throw error;
      this.#hasRemains = true;
      // Now if it can be, so that a refused write does not come back after a restart. Else before the next change.
      await this.#clearRemains().catch(() => {});
      throw error;
    }
  }

  async #clearRemains(): Promise<void> {
    const { generation, length } = this.#head;
    await this.#writeHead(this.#head);
    if (this.#data && (await this.#data.stat()).size > length) await this.#data.truncate(length);
    for (const other of [generation - 1, generation + 1]) await rm(this.#path(other), { force: true });
    this.#hasRemains = false;
  }

  async #writeHead(head: Head): Promise<void> {
    await writeHead(this.#headFile, head);
    this.#head = head;
  }
}

function readHead(file: FileHandle): Head {
  const record = readRecord(file, 0);
  if (!record) throw new Damage(`${HEAD_FILE} fails its checksum`);
  const head: Head = JSON.parse(record.text);
  if (head.format !== FORMAT)
    throw new Error('the data folder was written by a later version of Guidon. Use that one.');
  return head;
}

async function writeHead(file: FileHandle, head: Head): Promise<void> {
  await writeRecord(file, JSON.stringify(head).padEnd(HEAD_CHARS), 0);
  await file.datasync();
}

async function createHead(folder: string): Promise<void> {
  const draft = join(folder, `${HEAD_FILE}.new`);
  const file = await open(draft, 'w', OWNER_ONLY);
  await writeHead(file, { format: FORMAT, generation: 0, length: 0 }).finally(() => file.close());
  await rename(draft, join(folder, HEAD_FILE));
  await syncFolder(folder);
}

/** Makes a new file's name last. Windows has no such call. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}
