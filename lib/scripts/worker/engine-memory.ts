import { SCRIPT_LIMITS } from '../limits.ts';
import { PAGE_BYTES } from '../suspended-memory.ts';

const WASM_PAGE_BYTES = 65_536;
/** The engine's constants, its 5 MB stack and its built-in objects. */
const ENGINE_BYTES = 5.5 * 2 ** 20;
const PROBE_BYTES = 2 ** 20;
const BLANK_PAGE = new Uint8Array(PAGE_BYTES);

/**
 * The engine's whole state, at a size that cannot grow. Rewinding it to a checkpoint gives each script an engine that
 * has never run another, for less than making a new one costs.
 */
export class EngineMemory {
  readonly wasm: WebAssembly.Memory;
  readonly bytes: Buffer;
  /** Whether an allocation has failed since the last rewind. */
  exhausted = false;
  /** The checkpoint's pages that are not blank, by address. */
  readonly #saved = new Map<number, Uint8Array>();
  /** Where the allocator notes how far its heap reaches. That figure only ever rises. */
  #heapEndAddress = 0;

  constructor() {
    const pages = (ENGINE_BYTES + SCRIPT_LIMITS.memoryBytes) / WASM_PAGE_BYTES;
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = Buffer.from(this.wasm.buffer);
    this.wasm.grow = () => {
      this.exhausted = true;
      throw new RangeError('out of memory');
    };
  }

  /** Makes the present state the one to rewind to. `allocate` must take that many bytes from the engine's heap. */
  checkpoint(allocate: (bytes: number) => void): void {
    for (const address of this.#pagesChangedBelow(ENGINE_BYTES)) {
      this.#saved.set(address, new Uint8Array(this.bytes.subarray(address, address + PAGE_BYTES)));
    }
    this.#heapEndAddress = this.#findHeapEnd(allocate);
    this.rewind();
    if (this.#heapEnd() > ENGINE_BYTES) throw new Error('QuickJS needs more memory than is set aside for it');
  }

  rewind(): void {
    this.bytes.fill(0, 0, this.#heapEnd());
    for (const [address, page] of this.#saved) this.bytes.set(page, address);
    this.exhausted = false;
  }

  /** The addresses of the pages that differ from the checkpoint. */
  changedPages(): number[] {
    return this.#pagesChangedBelow(this.#heapEnd());
  }

  #heapEnd(): number {
    return Math.min(this.bytes.readUInt32LE(this.#heapEndAddress), this.bytes.length);
  }

  #pagesChangedBelow(end: number): number[] {
    const addresses: number[] = [];
    for (let address = 0; address < end; address += PAGE_BYTES) {
      const before = this.#saved.get(address) ?? BLANK_PAGE;
      if (this.bytes.compare(before, 0, PAGE_BYTES, address, address + PAGE_BYTES) !== 0) addresses.push(address);
    }
    return addresses;
  }

  /** The engine does not export its heap's end. It is the highest pointer that a large allocation moves up. */
  #findHeapEnd(allocate: (bytes: number) => void): number {
    const globals = new Uint32Array(this.wasm.buffer, 0, PROBE_BYTES / 4);
    const before = globals.slice();
    allocate(PROBE_BYTES);
    let [found, highest] = [-1, 0];
    before.forEach((old, index) => {
      const now = globals[index] ?? 0;
      if (Math.round((now - old) / PROBE_BYTES) === 1 && now > highest) [found, highest] = [index * 4, now];
    });
    if (found < 0) throw new Error('the heap of this QuickJS build is not laid out as expected');
    return found;
  }
}
