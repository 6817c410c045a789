import { roleTooLow } from '../lib/access/admission.ts';
import { pinsOf } from '../lib/access/pins.ts';
import { isAtLeast } from '../lib/access/roles.ts';
import { formatToggles, parseToggles, type ToggleState, UNKNOWN_TOGGLE } from '../lib/dialects/knora/toggles.ts';
import type { Override, Question, Verdict } from '../lib/engine/index.ts';
import { type CompiledFlag, type CompiledSet, evaluate } from '../lib/engine/index.ts';
import type { Call } from '../lib/http/call.ts';
import { HEADERS } from '../lib/http/headers.ts';
import type { OpenSet } from '../lib/http/open-set.ts';
import { contextTooLarge, LIMITS } from '../lib/model/limits.ts';
import { Refusal } from '../lib/refusal.ts';

interface Asked extends Pick<Question, 'context' | 'anonymous' | 'scriptContext'> {
  /** An ISO time to answer for instead of now. It needs the `read` role. */
  at?: string;
}

/** Chooses the flags to answer for. It is given the set as it stands after any second look at the table. */
type Selection = (set: CompiledSet) => readonly CompiledFlag[];

/** What a question needs of a set, which a past revision can supply too. */
type AskedSet = Pick<OpenSet, 'alias' | 'content' | 'compiled' | 'recheck'>;

const TOGGLES_HEADER = HEADERS.toggles.toLowerCase();

/** Every dialect gets its verdicts here, so they all agree, and all honour an alias's pins and Knora's header. */
export async function verdictsFor(call: Call, set: OpenSet, asked: Asked, select?: Selection): Promise<Verdict[]> {
  const question = await buildQuestion(call, set, asked);
  const { compiled } = set;
  const flags = select ? select(compiled) : compiled.flags;
  return answerWith(evaluate, call, compiled, flags, question);
}

/** Asks the engine about some flags and, in the same evaluation, about those that the toggle header lists. */
export async function answerWith<Answer extends ToggleState>(
  engine: (...args: Parameters<typeof evaluate>) => Answer[] | Promise<Answer[]>,
  call: Call,
  set: CompiledSet,
  flags: readonly CompiledFlag[],
  question: Question,
): Promise<Answer[]> {
  const runScript = call.services.sandbox.forRequest(flags.length);
  if (set.requestToggles.length === 0) return engine(set, flags, question, runScript);

  const answers = await engine(set, [...flags, ...set.requestToggles], question, runScript);
  call.replyHeaders[HEADERS.toggles] = formatToggles(answers.slice(flags.length));
  return answers.slice(0, flags.length);
}

/** One flag's verdict, or nothing if the set has no such live flag. */
export async function verdictFor(call: Call, set: OpenSet, asked: Asked, name: string): Promise<Verdict | undefined> {
  if (!set.compiled.get(name)) await set.recheck();
  const [verdict] = await verdictsFor(call, set, asked, (compiled) => {
    const flag = compiled.get(name);
    return flag ? [flag] : [];
  });
  return verdict;
}

export async function buildQuestion(call: Call, set: AskedSet, asked: Asked): Promise<Question> {
  const { context, anonymous, scriptContext, at } = asked;
  if (at !== undefined && !isAtLeast(call.admission.role, 'read')) throw roleTooLow('"at"', 'read');
  checkContextSize(scriptContext ?? context);

  const header = call.header(TOGGLES_HEADER);
  const pins = set.alias && pinsOf(set.alias, set.content);
  const overrides = header === undefined ? pins : new Map([...(pins ?? []), ...(await togglesOf(header, set))]);
  return { context, anonymous, scriptContext, overrides, now: at === undefined ? call.now : Date.parse(at) };
}

async function togglesOf(header: string, set: AskedSet): Promise<Map<string, Override>> {
  try {
    return parseToggles(header, set.compiled);
  } catch (error) {
    if (!(error instanceof Refusal && error.code === UNKNOWN_TOGGLE)) throw error;
    await set.recheck();
    return parseToggles(header, set.compiled);
  }
}

function checkContextSize(context: object): void {
  if (Buffer.byteLength(JSON.stringify(context)) > LIMITS.contextBytes) throw contextTooLarge();
}
