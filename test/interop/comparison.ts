import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { ask, jobFor, SDKS } from './sdks.ts';

const OFF = [false, false, 'disabled', '', ''];

/** The server shares this thread. After long work, this lets it close idle connections before a request picks one. */
export const dropIdleConnections = () => setTimeout(20);

/** The engine's answer in the form of an SDK's, or nothing if it left any of it to chance. */
function ourAnswer(compiled, name: string, { currentTime, ...context }) {
  let isDrawn = false;
  const random = () => {
    isDrawn = true;
    return 0;
  };
  const [{ on, variant }] = evaluate(compiled, [compiled.get(name)], { context, now: Date.parse(currentTime), random });
  const { name: variantName = 'disabled', payload = { type: '', value: '' } } = variant ?? {};
  return isDrawn ? undefined : on ? [true, true, variantName, payload.type, payload.value] : OFF;
}

/** A set's flags as the admin API marks them, and what the engine answers about each for each context. */
export async function expectationsFor(set, contexts: object[]) {
  const flags = (await set.get('/api/admin/features')).body.features;
  const { content } = await set.stored();
  const compiled = compileSet(content, 'UTC');
  const ours = contexts.map((context) => flags.map(({ name }) => ourAnswer(compiled, name, context)));
  await dropIdleConnections();
  return { set, content, flags, contexts, ours };
}

/**
 * Asks every SDK about some sets, and gives for each what it got wrong. It must agree on a portable flag. Any other
 * may be off or have another variant, but must not be on where the engine has it off.
 */
export async function faultsOfSdks(url: string, expectations) {
  const jobs = expectations.map(({ set, flags, contexts }) =>
    jobFor(
      url,
      set,
      flags.map(({ name }) => name),
      contexts,
    ),
  );
  const faultsOf = async (sdk) => (await ask(sdk, jobs)).flatMap((result, job) => compare(result, expectations[job]));
  return Object.fromEntries(await Promise.all(SDKS.map(async (sdk) => [sdk, await faultsOf(sdk)])));
}

function compare({ answers, complaints }, { content, flags, contexts, ours }) {
  const faults = [...new Set(complaints)].map((complaint) => `complains: ${complaint.slice(0, 500)}`);
  for (const [index, { name, portable }] of flags.entries()) {
    const isWrong = (expected, theirs) =>
      portable ? !isDeepStrictEqual(theirs, expected) : !expected[0] && (theirs[0] || theirs[1]);
    const at = ours.findIndex((row, at) => row[index] && isWrong(row[index], answers[at][index]));
    if (at < 0) continue;
    const { strategies, variants, dependencies } = content.flags.get(name);
    const found = { name, portable, ours: ours[at][index], theirs: answers[at][index], context: contexts[at] };
    faults.push(`differs: ${JSON.stringify({ ...found, strategies, variants, dependencies }).slice(0, 2500)}`);
  }
  return faults;
}

/** The shortest few of each SDK's faults, which are the ones worth printing. */
export function shortest(faults) {
  return SDKS.flatMap((sdk) =>
    faults[sdk]
      .toSorted((a, b) => a.length - b.length)
      .slice(0, 4)
      .map((fault) => `${sdk} (${faults[sdk].length} faults) ${fault}`),
  );
}
