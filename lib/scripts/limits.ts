const KB = 1024;
const MB = 1024 * KB;

export const SCRIPT_LIMITS = {
  /** Processor time of one script. */
  runningMs: 100,
  /** That, and its waits for HTTP replies. */
  totalMs: 1000,
  /** On the wall clock, for all scripts of one request. */
  requestMs: 3000,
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

/** Shared by all scripts of a process, so that its memory has a bound however many requests arrive. */
export const PROCESS_LIMITS = {
  shelfBytes: 32 * MB,
  openCalls: 256,
  openCallBytes: 2 * MB,
  heldReplyBytes: 12 * MB,
} as const;

export const OVER_LIMIT = {
  running: `the script used more than its ${SCRIPT_LIMITS.runningMs} ms of running time`,
  total: `the script and its HTTP calls took more than ${SCRIPT_LIMITS.totalMs / 1000} s`,
  request: `the scripts of this request took more than ${SCRIPT_LIMITS.requestMs / 1000} s together`,
  memory: `the script used more than its ${SCRIPT_LIMITS.memoryBytes / MB} MB of memory`,
  calls: `the script made more than ${SCRIPT_LIMITS.calls} HTTP calls`,
  shelf: 'the scripts that are waiting for HTTP replies hold too much memory together',
} as const;
