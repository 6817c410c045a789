import type { Impact } from '../editing/impact.ts';
import { clip } from '../refusal.ts';
import { HEADERS, headerText } from './headers.ts';

/** With the toggle header's 6 KB, these stay within the 10 KB that API Gateway allows for all headers. */
const WARNING_LENGTH = 1600;
const REACH_LENGTH = 700;

/** A write's impact in brief, since the answers of most dialects have no place for it. */
export function impactHeaders({ reach, warnings }: Impact): Record<string, string> {
  const headers: Record<string, string> = {};
  if (reach.length > 0) {
    let room = REACH_LENGTH;
    const fits = (name: string): boolean => {
      room -= headerText(name).length + 1;
      return room >= 0;
    };
    const flags = reach
      .slice(0, REACH_LENGTH)
      .map(({ name }) => name)
      .filter(fits);
    headers[HEADERS.reach] = headerText({ flags, omitted: reach.length - flags.length });
  }
  const [first] = warnings;
  if (first) {
    const more = warnings.length > 1 ? ` (and ${warnings.length - 1} more)` : '';
    const fits = headerText(first.message.slice(0, 400)).length <= WARNING_LENGTH;
    headers[HEADERS.warning] = headerText(clip(first.message, fits ? 400 : WARNING_LENGTH / 8) + more);
    headers[HEADERS.warningCodes] = [...new Set(warnings.map(({ code }) => code))].slice(0, 15).join(', ');
  }
  return headers;
}
