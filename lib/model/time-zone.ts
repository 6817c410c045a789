const MINUTE = 60_000;
const MINUTES_A_DAY = 24 * 60;

/** Minutes since midnight on a zone's wall clock, at an instant. */
type WallClock = (now: number) => number;

const utcClock: WallClock = (now) => ((Math.floor(now / MINUTE) % MINUTES_A_DAY) + MINUTES_A_DAY) % MINUTES_A_DAY;

/** UTC is ready-made because the first use of Intl costs a cold start several milliseconds. */
const clocks = new Map<string, WallClock>([['utc', utcClock]]);

function newWallClock(timeZone: string): WallClock {
  const format = new Intl.DateTimeFormat('en-GB', { timeZone, hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });
  let lastMinute = Number.NaN;
  let reading = 0;
  return (now) => {
    const minute = Math.floor(now / MINUTE);
    if (minute !== lastMinute) {
      const text = format.format(now);
      reading = Number(text.slice(0, 2)) * 60 + Number(text.slice(-2));
      lastMinute = minute;
    }
    return reading;
  };
}

/** Undefined unless the name is an IANA zone. Offsets such as `+01:00` are refused: only some versions of Node take them. */
export function wallClock(timeZone: string): WallClock | undefined {
  if (!/^[A-Za-z][\w/+-]*$/.test(timeZone)) return undefined;
  const key = timeZone.toLowerCase();
  try {
    if (!clocks.has(key)) clocks.set(key, newWallClock(timeZone));
  } catch {
    return undefined;
  }
  return clocks.get(key);
}

export function isTimeZone(name: string): boolean {
  return wallClock(name) !== undefined;
}
