import type { CompiledSet, Override, Verdict } from '../../engine/index.ts';
import { quote, Refusal } from '../../refusal.ts';

const BOOLEANS = new Map([
  ['on', true],
  ['yes', true],
  ['true', true],
  ['off', false],
  ['no', false],
  ['false', false],
]);

export type ToggleState = Pick<Verdict, 'name' | 'on' | 'version'>;

export const UNKNOWN_TOGGLE = 'unknown_toggle';

/** Reads `new-foo:2=on,new-bar=off`. */
export function parseToggles(header: string, set: CompiledSet): Map<string, Override> {
  const overrides = new Map<string, Override>();
  for (const item of header.split(',').map((item) => item.trim())) {
    if (item === '') continue;
    const [name, override] = parseToggle(item, set);
    if (overrides.has(name)) throw invalid(name, 'is named twice. Give it once');
    overrides.set(name, override);
  }
  return overrides;
}

/** Writes the verdicts of the flags that have a `requestToggle`, in the request header's form. */
export function formatToggles(verdicts: readonly ToggleState[]): string {
  return verdicts.map(({ name, on, version }) => (on ? `${name}:${version}=on` : `${name}=off`)).join(',');
}

function parseToggle(item: string, set: CompiledSet): [string, Override] {
  const [before = '', ...after] = item.split('=');
  const subject = before.trim();
  const on = BOOLEANS.get(after.join('=').trim().toLowerCase());
  if (on === undefined) throw invalid(subject, 'needs "=" and one of on, off, yes, no, true, false');

  const { name, version } = splitVersion(subject, on, set);
  const versions = versionsOf(name, set);
  if (versions === undefined) {
    // One message for both cases, so that the header cannot be used to find unreleased flags.
    throw new Refusal(400, UNKNOWN_TOGGLE, `The toggle ${quote(name)} does not exist or cannot be overridden.`);
  }
  if (!on) {
    if (version !== undefined) throw invalid(name, `takes no version when it is turned off. Write ${name}=off`);
    return [name, { on, source: 'header' }];
  }
  if (version === undefined) throw invalid(name, `needs a version to be turned on, as in ${name}:1=on`);
  if (!/^\d+$/.test(version) || Number(version) < 1 || Number(version) > versions) {
    throw invalid(name, `has no version ${quote(version)}. Its versions run from 1 to ${versions}`);
  }
  return [name, { on, version: Number(version), source: 'header' }];
}

/** Names may hold colons, so `a:2` is a name or a name with a version. `on` needs a version, and `off` takes none. */
function splitVersion(subject: string, on: boolean, set: CompiledSet): { name: string; version?: string } {
  const colon = subject.lastIndexOf(':');
  if (colon === -1) return { name: subject };
  const split = { name: subject.slice(0, colon), version: subject.slice(colon + 1) };
  const readings = on ? [split, { name: subject }] : [{ name: subject }, split];
  const known = readings.find(({ name }) => versionsOf(name, set) !== undefined);
  return known ?? (on && /^\d+$/.test(split.version) ? split : { name: subject });
}

function versionsOf(name: string, set: CompiledSet): number | undefined {
  const toggle = set.get(name)?.definition.requestToggle;
  return toggle?.overridable ? toggle.versions : undefined;
}

function invalid(name: string, problem: string): Refusal {
  return new Refusal(400, 'invalid_toggle', `The toggle ${quote(name)} ${problem}.`);
}
