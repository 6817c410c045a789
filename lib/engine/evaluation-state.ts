import type { JsonObject, ScriptSource } from '../model/schemas.ts';
import { Refusal } from '../refusal.ts';
import { fieldText, lengthOf, type Seen } from './context.ts';
import { canaryBucket } from './hashes/canary.ts';
import type { Trace } from './trace.ts';
import type { Context, Question, ScriptOutcome, ScriptRunner } from './verdict.ts';

/** Up to this length a value is ordinary, and what it costs is up to the set's rules. */
export const ORDINARY_LENGTH = 512;
/** For all longer values, in steps of about a nanosecond. */
const MOST_STEPS = 250_000_000;
/** What it costs to take up one item of a list. */
const ITEM_STEPS = 20;

/** The state of one call of the engine: who asks, when, and what has been worked out so far. */
export class EvaluationState {
  readonly userId: string | undefined;
  readonly sessionId: string | undefined;
  readonly remoteAddress: string | undefined;
  readonly environment: string | undefined;
  readonly appName: string | undefined;
  readonly now: number;
  /** The question is about every user at once, so what the context leaves out is unknown, not absent. */
  readonly everyone: boolean;
  /** Set while a flag is being explained. */
  trace: Trace | undefined = undefined;
  /** Why a script or a pattern of the flag in hand gave no answer. */
  problem: string | undefined = undefined;

  private readonly question: Question;
  private unsaltedBucket: number | undefined = undefined;
  private saltedBuckets: Map<string, number> | undefined = undefined;
  /** Undefined for a script that is wanted but has not run yet. */
  private scripts: Map<ScriptSource, { outcome?: ScriptOutcome; running?: Promise<void> }> | undefined = undefined;
  private wanted: ScriptSource[] | undefined = undefined;
  private drawsByFlag: Map<string, number[]> | undefined = undefined;
  private draws: number[] | undefined = undefined;
  private drawn = 0;
  private groupDraws: Map<string, number> | undefined = undefined;
  private lists: Map<string, Seen | undefined> | undefined = undefined;
  private steps = 0;

  constructor(question: Question) {
    const { context } = question;
    this.question = question;
    this.userId = context.userId || undefined;
    this.sessionId = context.sessionId || undefined;
    this.remoteAddress = context.remoteAddress || undefined;
    this.environment = context.environment || undefined;
    this.appName = context.appName || undefined;
    this.now = question.now;
    this.everyone = question.anonymous === 'everyone' && this.userId === undefined;
  }

  property(name: string): string | undefined {
    const { properties } = this.question.context;
    if (properties === undefined || !Object.hasOwn(properties, name)) return undefined;
    return fieldText(properties[name]);
  }

  /** The text, numbers and booleans in a property that is a list, if it has any. */
  list(name: string): Seen | undefined {
    const { properties } = this.question.context;
    const value = properties?.[name];
    if (!Array.isArray(value)) return undefined;
    this.lists ??= new Map();
    if (!this.lists.has(name)) {
      const items = value.flatMap((item) => fieldText(item) ?? []);
      this.lists.set(name, items.length > 1 ? items : items[0]);
    }
    return this.lists.get(name);
  }

  fieldsSent(): string[] {
    const { properties = {}, ...named } = this.question.context;
    return [...Object.entries(named).flatMap(([name, value]) => (value ? name : [])), ...Object.keys(properties)];
  }

  /** Call it before a rule works through a value, so that no caller can buy seconds of work with a long one. */
  spend(value: string, stepsPerCharacter: number): void {
    if (value.length <= ORDINARY_LENGTH) return;
    this.steps += (value.length - ORDINARY_LENGTH) * stepsPerCharacter;
    if (this.steps <= MOST_STEPS) return;
    throw pastWorkLimit(`value of ${value.length} characters`, `Keep values to ${ORDINARY_LENGTH} characters`);
  }

  /** The same for a list, which counts as one long value, and also costs something for each item. */
  spendOnList(items: readonly string[], stepsPerCharacter: number, stepsPerItem = 0): void {
    this.steps += Math.max(0, lengthOf(items) - ORDINARY_LENGTH) * stepsPerCharacter;
    this.steps += items.length * (ITEM_STEPS + stepsPerItem);
    if (this.steps <= MOST_STEPS) return;
    throw pastWorkLimit(`list of ${items.length} items`, 'Send only the items that rules look for');
  }

  canaryBucket(userId: string, salt: string): number {
    if (salt === '') {
      this.unsaltedBucket ??= canaryBucket(userId);
      return this.unsaltedBucket;
    }
    this.saltedBuckets ??= new Map();
    let bucket = this.saltedBuckets.get(salt);
    if (bucket === undefined) {
      bucket = canaryBucket(userId, salt);
      this.saltedBuckets.set(salt, bucket);
    }
    return bucket;
  }

  /** A flag that waits for a script is tried again, and must then meet the same draws, or it would get a second chance. */
  beginStrategies(flagName: string, mayWait: boolean): void {
    this.problem = undefined;
    this.draws = undefined;
    if (!mayWait) return;
    this.drawsByFlag ??= new Map();
    this.draws = this.drawsByFlag.get(flagName) ?? [];
    this.drawsByFlag.set(flagName, this.draws);
    this.drawn = 0;
  }

  /** A random bucket from 1 to `buckets`. */
  draw(buckets: number): number {
    const draw = this.draws?.[this.drawn] ?? (this.question.random ?? Math.random)();
    if (this.draws) this.draws[this.drawn++] = draw;
    return Math.floor(draw * buckets) + 1;
  }

  /** Like `draw`, but it stands in for a missing id: every rule of one group gets the same draw. */
  drawForGroup(group: string, buckets: number): number {
    this.groupDraws ??= new Map();
    const draw = this.groupDraws.get(group) ?? (this.question.random ?? Math.random)();
    this.groupDraws.set(group, draw);
    return Math.floor(draw * buckets) + 1;
  }

  /** Undefined until `runScripts` has run it. Until then it is noted as wanted. */
  scriptOutcome(source: ScriptSource): ScriptOutcome | undefined {
    const outcome = this.scripts?.get(source)?.outcome;
    if (outcome) return outcome;
    this.wanted ??= [];
    this.wanted.push(source);
    return undefined;
  }

  /** The scripts that were wanted since the last call. */
  takeWantedScripts(): ScriptSource[] {
    return this.wanted?.splice(0) ?? [];
  }

  /** A script runs once, however many flags want it. */
  async runScripts(sources: readonly ScriptSource[], runScript: ScriptRunner): Promise<void> {
    const context = this.question.scriptContext ?? flatContext(this.question.context);
    this.scripts ??= new Map();
    const { scripts } = this;
    for (const source of sources) {
      if (scripts.has(source)) continue;
      const running = runScript(source, context).then((outcome) => void scripts.set(source, { outcome }));
      scripts.set(source, { running });
    }
    await Promise.all(sources.map((source) => scripts.get(source)?.running));
  }
}

function pastWorkLimit(what: string, fix: string): Refusal {
  return new Refusal(
    413,
    'context_work_limit',
    `A context ${what} is past the limit of work for this set's rules. ${fix}.`,
  );
}

function flatContext({ properties, ...fields }: Context): JsonObject {
  const flat: JsonObject = { ...properties };
  for (const [name, value] of Object.entries({ ...fields, id: fields.userId })) if (value) flat[name] = value;
  return flat;
}

export type FieldReader = (run: EvaluationState) => string | undefined;

const NAMED_FIELDS = new Map<string, FieldReader>([
  ['userId', (run) => run.userId ?? run.property('userId')],
  ['sessionId', (run) => run.sessionId ?? run.property('sessionId')],
  ['remoteAddress', (run) => run.remoteAddress ?? run.property('remoteAddress')],
  ['environment', (run) => run.environment ?? run.property('environment')],
  ['appName', (run) => run.appName ?? run.property('appName')],
  ['currentTime', (run) => new Date(run.now).toISOString()],
]);

/** Reads a named field, else the property of that name. `currentTime` is the server's clock, whatever a caller sends. */
export function fieldReader(name: string): FieldReader {
  return NAMED_FIELDS.get(name) ?? ((run) => run.property(name));
}

export type SeenReader = (run: EvaluationState) => Seen | undefined;

/** Like `fieldReader`, but it reads a list too. That is for matching: a list is no id to hash. */
export function seenReader(name: string): SeenReader {
  const read = fieldReader(name);
  return (run) => read(run) ?? run.list(name);
}
