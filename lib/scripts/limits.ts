const KB = 1024;
const MB = 1024 * KB;

export const SCRIPT_LIMITS = {
  /** Processor time of one script. */
  runningMs: 100,
  memoryBytes: 32 * MB,
  stackBytes: 512 * KB,
  calls: 10,
  /** The options of one `http.call`, as JSON. */
  callBytes: 64 * KB,
  replyBytes: 1 * MB,
  logLines: 50,
  /** One log line, or one error's message. */
  lineChars: 1000,
} as const;

export interface ClockLimits {
  /** One script's running time, and its waits for HTTP replies. */
  totalMs: number;
  /** Waits and slow scripts, if a request asks about several flags. Clients give up on such a list after 2 s. */
  listMs: number;
  /** All scripts of one request. */
  requestMs: number;
}

/** On the wall clock. */
export const CLOCK_LIMITS: ClockLimits = { totalMs: 1000, listMs: 1150, requestMs: 3000 };

/**
 * Work is counted in ticks of 10,000 calls or turns of a loop, which take 0.05 to 1 ms. Unlike time, the count is the
 * same on a busy machine.
 */
export const WORK = {
  /** A script that needs more is slow, and lets quick ones go first. */
  quick: 40,
  /** No script of 5 ms needs more. */
  little: 120,
} as const;

/** Once more than so many runs of one script are under way, it gets only this share of `PROCESS_LIMITS`. */
export const CROWD = { runs: 4, share: 0.75 } as const;

/** Shared by all scripts of a process, so that its memory has a bound however many requests arrive. */
export const PROCESS_LIMITS = {
  shelfBytes: 32 * MB,
  openCalls: 256,
  openCallBytes: 2 * MB,
  heldReplyBytes: 12 * MB,
} as const;

export const OVER_LIMIT = {
  running: `the script used more than its ${SCRIPT_LIMITS.runningMs} ms of running time`,
  total: (ms: number): string => `the script and its HTTP calls took more than ${ms / 1000} s`,
  request: (ms: number): string => `the scripts of this request took more than ${ms / 1000} s together`,
  memory: `the script used more than its ${SCRIPT_LIMITS.memoryBytes / MB} MB of memory`,
  calls: `the script made more than ${SCRIPT_LIMITS.calls} HTTP calls`,
  shelf: 'the scripts that are waiting for HTTP replies hold too much memory together',
} as const;
