import { escapedBytes } from './served-size.ts';

/** The room that is left in an answer, counted as Lambda counts it: JSON inside a JSON string. */
export class ByteBudget {
  #bytes: number;

  constructor(bytes: number) {
    this.#bytes = bytes;
  }

  get isSpent(): boolean {
    return this.#bytes < 0;
  }

  /** Whether the value fits. Once one does not, none does, so what is shown is always the start of a list. */
  admits(value: unknown): boolean {
    if (!this.isSpent) this.#bytes -= escapedBytes(value);
    return !this.isSpent;
  }

  take<T>(values: readonly T[]): T[] {
    return values.filter((value) => this.admits(value));
  }
}
