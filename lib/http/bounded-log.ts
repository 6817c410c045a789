import type { Logger } from '@aws-lambda-powertools/logger';
import { isWithin } from '../store/waiting.ts';

const EVERY_MS = 1000;

/** For what can happen on every request. Each message is logged at most once a second, with a count of those skipped. */
export class BoundedLog {
  readonly #logger: Logger;
  readonly #clock: () => number;
  readonly #last = new Map<string, { at: number; skipped: number }>();

  constructor(logger: Logger, clock: () => number) {
    this.#logger = logger;
    this.#clock = clock;
  }

  /** `message` is one of a few fixed texts. */
  warn(message: string, fields: () => Record<string, unknown>): void {
    const now = this.#clock();
    const last = this.#last.get(message);
    if (last && isWithin(EVERY_MS, last.at, now)) {
      last.skipped += 1;
      return;
    }
    this.#last.set(message, { at: now, skipped: 0 });
    this.#logger.warn(message, { ...fields(), skipped: last?.skipped ?? 0 });
  }
}
