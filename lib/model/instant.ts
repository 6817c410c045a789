const INSTANT = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)$/;

export const INSTANT_FORM = 'an ISO 8601 time with its zone, such as 2030-01-31T09:00:00Z';

/** Stricter than `Date.parse`, which guesses a missing zone from the machine and turns 30 February into March. */
export function parseInstant(text: string): number | undefined {
  const day = INSTANT.exec(text)?.[1];
  const instant = Date.parse(text);
  if (day === undefined || Number.isNaN(instant)) return undefined;
  return new Date(day).toISOString().startsWith(day) ? instant : undefined;
}
