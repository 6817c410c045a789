import { liveFlags, type SetContent } from '../model/content.ts';
import type { Flag } from '../model/schemas.ts';
import { compileFlag, type Plan } from './compile-flag.ts';
import { Diagnostics } from './diagnostics.ts';
import type { Scope } from './strategies/rule.ts';
import type { Verdict } from './verdict.ts';
import { VerdictTable } from './verdict-table.ts';

export class CompiledFlag {
  readonly name: string;
  readonly definition: Flag;
  /** Its place in the set's `flags`. */
  readonly index: number;
  readonly enabled: boolean;
  readonly verdicts: VerdictTable;
  /** Its verdict for every question that overrides nothing, once that is known to be always the same. */
  constant: Verdict | undefined = undefined;
  private readonly scope: Scope;
  private compiled: Plan | undefined = undefined;

  constructor(definition: Flag, index: number, scope: Scope) {
    this.name = definition.name;
    this.definition = definition;
    this.index = index;
    this.enabled = definition.enabled;
    this.verdicts = new VerdictTable(definition);
    this.scope = scope;
  }

  /** Compiled at its first use, so that a request for one flag does not pay for ten thousand. */
  get plan(): Plan {
    this.compiled ??= compileFlag(this.definition, new Diagnostics(), this.scope);
    return this.compiled;
  }
}

export interface CompiledSet {
  /** The live flags, sorted by name. */
  readonly flags: readonly CompiledFlag[];
  /** Those that have a `requestToggle`. */
  readonly requestToggles: readonly CompiledFlag[];
  get(name: string): CompiledFlag | undefined;
}

/** The result keeps reading `content`, which must not change afterwards. Keep it for as long as the revision lasts. */
export function compileSet(content: SetContent, timeZone: string): CompiledSet {
  const scope: Scope = { content, timeZone, scripts: new Map() };
  const flags = liveFlags(content).map((flag, index) => new CompiledFlag(flag, index, scope));
  const byName = new Map(flags.map((flag) => [flag.name, flag]));
  return {
    flags,
    requestToggles: flags.filter(({ definition }) => definition.requestToggle),
    get: (name) => byName.get(name),
  };
}
