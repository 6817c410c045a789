import type { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { Refusal } from '../refusal.ts';
import { afterAwake, isWithin } from './waiting.ts';

/** A read that is unanswered for so long may be on a dead socket, and is sent again on a new one. */
const RESEND_MS = 600;
/** Time enough for a resent read to be answered slowly. Longer silence is an outage. */
const SILENCE_MS = 1400;
const ATTEMPT_TIMEOUT_MS = 2000;
const RETRY_FOR_MS = 3000;
const MAX_ATTEMPTS = 6;
/** An outage that nothing has confirmed for so long may be over, so the next request waits in full. */
export const OUTAGE_MEMORY_MS = 3000;
/** Networks drop idle connections without a word, and a frozen instance cannot keep one alive. */
const IDLE_MS = 60_000;
const PERMANENT_FAILURES = new Set(['ValidationException', 'AccessDeniedException', 'ResourceNotFoundException']);

type Send<T> = (signal: AbortSignal) => Promise<T>;

export function unavailable(message: string, cause?: unknown): Refusal {
  return new Refusal(503, 'store_unavailable', message, { cause });
}

/** Sends calls to DynamoDB with time-outs and retries, and knows from them whether it is answering. */
export class Connection {
  readonly #client: DynamoDBClient;
  readonly #clock: () => number;
  #answers = 0;
  #answeredAt: number | undefined;
  #downAt: number | undefined;

  constructor(client: DynamoDBClient, clock: () => number) {
    this.#client = client;
    this.#clock = clock;
  }

  /** True from a call that met silence or ran out of retries until the next answer, while that is recent. */
  get isDown(): boolean {
    return isWithin(OUTAGE_MEMORY_MS, this.#downAt, this.#clock());
  }

  /** A request has waited in vain, so an outage that is known is still going on. */
  confirmOutage(): void {
    if (this.isDown) this.#downAt = this.#clock();
  }

  /** Rejects with a 503. With `resend`, two copies of the call may be under way at once. */
  async call<T>(send: Send<T>, { resend = false } = {}): Promise<T> {
    if (!isWithin(IDLE_MS, this.#answeredAt, this.#clock())) this.#closeIdleSockets();
    const answersBefore = this.#answers;
    let isOutOfTime = false;
    const timers = [
      afterAwake(RETRY_FOR_MS, () => {
        isOutOfTime = true;
      }),
      afterAwake(SILENCE_MS, () => {
        if (this.#answers === answersBefore) this.#downAt = this.#clock();
      }),
    ];
    try {
      for (let attempt = 1; ; attempt++) {
        try {
          const answer = await this.#attempt(send, resend && !this.isDown);
          this.#answers += 1;
          this.#answeredAt = this.#clock();
          this.#downAt = undefined;
          return answer;
        } catch (error) {
          const name = errorName(error);
          if (!isFromDynamoDb(error)) this.#closeIdleSockets();
          if (attempt === MAX_ATTEMPTS || isOutOfTime || PERMANENT_FAILURES.has(name)) {
            this.#downAt = this.#clock();
            throw unavailable(`DynamoDB is not answering (${name}). Try again shortly.`, error);
          }
          await sleep(Math.random() * 10 * 2 ** attempt);
        }
      }
    } finally {
      for (const cancel of timers) cancel();
    }
  }

  /** The first outcome counts, and whatever is still under way then is aborted. */
  async #attempt<T>(send: Send<T>, resend: boolean): Promise<T> {
    const underWay = new Set<AbortController>();
    const timers: (() => void)[] = [];
    try {
      return await new Promise<T>((resolve, reject) => {
        const start = (): void => {
          const abort = new AbortController();
          underWay.add(abort);
          send(abort.signal)
            .finally(() => underWay.delete(abort))
            .then(resolve, reject);
        };
        const startAnew = (): void => {
          this.#closeIdleSockets();
          start();
        };
        const timeOut = (): void => reject(new DOMException(`No answer in ${ATTEMPT_TIMEOUT_MS} ms`, 'TimeoutError'));
        timers.push(afterAwake(ATTEMPT_TIMEOUT_MS, timeOut));
        if (resend) timers.push(afterAwake(RESEND_MS, startAnew));
        start();
      });
    } finally {
      for (const cancel of timers) cancel();
      for (const abort of underWay) abort.abort();
    }
  }

  /** Where one pooled socket is dead, the others may be too. Calls that are under way keep theirs. */
  #closeIdleSockets(): void {
    const handler: { httpHandlerConfigs?(): { httpAgent?: Agent; httpsAgent?: Agent } } = Object(
      this.#client.config.requestHandler,
    );
    const { httpAgent, httpsAgent } = handler.httpHandlerConfigs?.() ?? {};
    for (const agent of [httpAgent, httpsAgent]) {
      for (const socket of Object.values(agent?.freeSockets ?? {}).flat()) socket?.destroy();
    }
  }
}

export function errorName(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown failure';
  return 'code' in error && typeof error.code === 'string' ? error.code : error.name;
}

function isFromDynamoDb(error: unknown): boolean {
  return error instanceof Error && '$fault' in error;
}
