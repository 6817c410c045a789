/** The headers that Guidon adds to the standard ones. */
export const HEADERS = {
  set: 'X-Feature-Set',
  toggles: 'X-Knora-Feature-Toggles',
  revision: 'X-Revision',
  stale: 'X-Stale-Seconds',
  stateAge: 'X-State-Age-Ms',
  warning: 'X-Warning',
  warningCodes: 'X-Warning-Codes',
  reach: 'X-Reach',
} as const;

/** A value as JSON in plain ASCII, which cannot break out of a header. */
export function headerText(value: unknown): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^\x20-\x7e]/g, escapeUnit);
}
