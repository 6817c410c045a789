import type { Constraint } from '../../model/schemas.ts';
import type { Seen } from '../context.ts';
import { loadRe2 } from '../libraries.cjs';
import { quickToParse } from './cost.ts';

type Program = ReturnType<ReturnType<typeof loadRe2>['RE2JS']['compile']>;

/** A `REGEX` constraint's pattern. Its syntax is checked at once, and compiled when it first meets a value. */
export class Pattern {
  private readonly source: string;
  private readonly flags: number;
  private compiled: Program | undefined = undefined;
  private lastSeen: Seen | undefined = undefined;
  private lastMatched = false;

  /** Throws if RE2 cannot read it. */
  constructor(source: string, ignoresCase: boolean) {
    const { RE2JS, RE2Set } = loadRe2();
    this.source = source;
    this.flags = ignoresCase ? RE2JS.CASE_INSENSITIVE : 0;
    new RE2Set().add(quickToParse(source));
  }

  get size(): number {
    return this.program.programSize();
  }

  /** It remembers its last answer, so that a pattern which many flags use runs once in a request. */
  isFoundIn(seen: Seen): boolean {
    if (seen !== this.lastSeen) {
      const isFound = (text: string): boolean => this.program.matcher(text).find();
      this.lastMatched = typeof seen === 'string' ? isFound(seen) : seen.some(isFound);
      this.lastSeen = seen;
    }
    return this.lastMatched;
  }

  private get program(): Program {
    this.compiled ??= compile(this.source, this.flags);
    return this.compiled;
  }
}

/**
 * For a pattern that starts at `^`, RE2 prepares a shortcut in cubic time: 900 characters can take it a second. With an
 * empty group in front, a pattern matches the same values and is not given the shortcut.
 */
function compile(source: string, flags: number): Program {
  const { RE2JS } = loadRe2();
  const isRisky = /\^|\\A/.test(source) && (source.length > 100 || /\{|\\p/i.test(source));
  try {
    return RE2JS.compile(isRisky ? `()${source}` : source, flags);
  } catch {
    // The group took it past RE2's limit of nesting.
    return RE2JS.compile(source, flags);
  }
}

/** Constraints with the same key share one `Pattern`. */
export function patternKey({ contextName, value, caseInsensitive = false }: Constraint): string {
  return JSON.stringify([contextName, value, caseInsensitive]);
}

const inUse = new Map<string, WeakRef<Pattern>>();
const forgotten = new FinalizationRegistry<string>((key) => {
  if (!inUse.get(key)?.deref()) inUse.delete(key);
});

/** One pattern serves every flag and revision that holds it, for as long as any of them is compiled. */
export function sharedPattern(constraint: Constraint): Pattern {
  const key = patternKey(constraint);
  const known = inUse.get(key)?.deref();
  if (known) return known;
  const pattern = new Pattern(constraint.value ?? '', constraint.caseInsensitive === true);
  inUse.set(key, new WeakRef(pattern));
  forgotten.register(pattern, key);
  return pattern;
}
