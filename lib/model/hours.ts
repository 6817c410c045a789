/** Minutes since midnight of a time written `H:mm`, from `0:00` to `24:00`. */
export function parseHour(text: string): number | undefined {
  const match = /^(\d\d?):([0-5]\d)$/.exec(text);
  if (!match) return undefined;
  const minutes = Number(match[1]) * 60 + Number(match[2]);
  return minutes <= 24 * 60 ? minutes : undefined;
}

/** From `start` up to but not including `end`, over midnight if `end` comes first. All in minutes since midnight. */
export function isWithinHours(minute: number, start: number, end: number): boolean {
  return start <= end ? minute >= start && minute < end : minute >= start || minute < end;
}
