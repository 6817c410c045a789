const TICK_MS = 50;

/**
 * Calls `ring` once the process has been awake for `ms`, unless the returned function is called first. Lambda freezes
 * an instance between requests, and a plain timer would then blame DynamoDB for time in which nobody was listening.
 */
export function afterAwake(ms: number, ring: () => void): () => void {
  let ticks = Math.ceil(ms / TICK_MS);
  const timer = setInterval(() => {
    if (--ticks > 0) return;
    clearInterval(timer);
    ring();
  }, TICK_MS);
  return () => clearInterval(timer);
}

/** The result of `work`, or undefined if it fails or is late. Late work goes on. */
export function waitAtMost<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const cancel = afterAwake(ms, () => resolve(undefined));
    work.then(resolve, () => resolve(undefined)).finally(cancel);
  });
}

/** The outcome of `work`, or undefined once `ms` have passed and `isHopeless` agrees. Late work goes on. */
export function waitWhileHopeful<T>(
  ms: number,
  work: Promise<T>,
  isHopeless: (overtimeMs: number) => boolean,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const check = (overtimeMs: number): void => {
      if (isHopeless(overtimeMs)) resolve(undefined);
      else timer = setTimeout(check, TICK_MS, overtimeMs + TICK_MS);
    };
    let timer = setTimeout(check, Math.max(0, ms), 0);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Whether `time` is less than `ms` before `now`. A clock that was set back makes nothing recent. */
export function isWithin(ms: number, time: number | undefined, now: number): boolean {
  return time !== undefined && now >= time && now - time < ms;
}
