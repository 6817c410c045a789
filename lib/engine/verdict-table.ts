import type { Flag } from '../model/schemas.ts';
import type { Choice } from './variants.ts';
import type { Reason, Verdict } from './verdict.ts';

/** `depends` is off to a question about everyone, though it may be on for some users. */
export const OFF = { disabled: 0, dependency: 1, no_match: 2, problem: 3, override: 4, depends: 5 } as const;
const OFF_REASONS: readonly Reason[] = ['disabled', 'dependency', 'no_match', 'problem', 'override', 'no_match'];

export const ON = { static: 0, targeting: 1, split: 2, override: 3 } as const;
const ON_REASONS: readonly Reason[] = ['static', 'targeting', 'split', 'override'];

type OffKind = (typeof OFF)[keyof typeof OFF];
export type OnKind = (typeof ON)[keyof typeof ON];

/** A caller picks the version, out of up to a million, so only so many of them are kept. */
const VERSIONS_KEPT = 32;

/** Every verdict that one flag can have, each made once. Its id is its place in the table. */
export class VerdictTable {
  private readonly flag: Flag;
  private readonly verdicts: (Verdict | undefined)[] = [];

  constructor(flag: Flag) {
    this.flag = flag;
  }

  off(kind: OffKind, problem?: string): Verdict {
    const known = this.verdicts[kind];
    if (known && known.problem === problem) return known;
    const reason = OFF_REASONS[kind] ?? 'no_match';
    const verdict: Verdict = { id: kind, name: this.flag.name, on: false, reason, ...(problem && { problem }) };
    this.verdicts[kind] = verdict;
    return verdict;
  }

  on(kind: OnKind, choice: Choice | undefined): Verdict {
    const id = OFF_REASONS.length + (choice ? choice.slot : 0) * ON_REASONS.length + kind;
    return this.verdicts[id] ?? this.keep(this.newOn(id, kind, choice, this.flag.requestToggle?.defaultVersion));
  }

  overriddenOn(choice: Choice | undefined, version: number | undefined): Verdict {
    const usual = this.on(ON.override, choice);
    if (usual.version === undefined || version === undefined || version === usual.version) return usual;
    const slots = this.flag.strategies.reduce(
      (sum, { variants }) => sum + variants.length,
      this.flag.variants.length + 1,
    );
    const id = OFF_REASONS.length + slots * (ON_REASONS.length + version - 1) + (choice ? choice.slot : 0);
    const verdict = this.verdicts[id] ?? this.newOn(id, ON.override, choice, version);
    return version <= VERSIONS_KEPT ? this.keep(verdict) : verdict;
  }

  private keep(verdict: Verdict): Verdict {
    this.verdicts[verdict.id] = verdict;
    return verdict;
  }

  private newOn(id: number, kind: OnKind, choice: Choice | undefined, version: number | undefined): Verdict {
    const payload = choice?.variant.payload;
    return {
      id,
      name: this.flag.name,
      on: true,
      reason: ON_REASONS[kind] ?? 'targeting',
      ...(choice && { variant: { name: choice.variant.name, ...(payload && { payload }) } }),
      ...(version !== undefined && { version }),
    };
  }
}
