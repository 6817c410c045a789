import type { ShownFinding } from '../../editing/plan-schema.ts';
import { moment } from '../ui/wording.ts';

/** For the warnings whose own messages advise a field of the API. */
const OWN_WORDS = new Map<string, (flag: string) => string>([
  [
    'no_longer_portable',
    (flag) =>
      `Unleash's server SDKs will no longer agree with Guidon on "${flag}". They take a rule that they cannot run, ` +
      `such as a Canary, as off. The set's Settings say which kind a new rollout is.`,
  ],
  ['rollout_of_all', (flag) => `This adds a rollout of all users to "${flag}". Its other rules do not limit it.`],
]);

const INSTANT = /(?<= )\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z(?=[.,](?: |$))/g;

/** A warning in the console's words, with its times on the reader's clock. */
export function findingText({ code, subject, message }: ShownFinding): string {
  return OWN_WORDS.get(code)?.(subject.name) ?? message.replace(INSTANT, (instant) => moment(instant));
}
