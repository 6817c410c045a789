import { aliasesOf } from '../access/aliases.ts';
import { dropPins } from '../access/pins.ts';
import { type Finding, flagFinding } from '../finding.ts';
import type { SetContent, SetDraft, SetEntities } from '../model/content.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Sandbox } from '../scripts/sandbox.ts';
import type { SetRecord } from '../store/catalog.ts';
import { applyChanges, type Change, changesBetween, toDraft } from '../store/changes.ts';
import type { Author, Snapshot } from '../store/log.ts';
import { PATIENCE_MS } from '../store/replica.ts';
import type { Store } from '../store/store.ts';
import { describeImpact, type Intent } from './impact.ts';
import { checkEdit } from './integrity.ts';
import type { ReachChange } from './plan-schema.ts';
import { foldDraft, rampFindings } from './ramp-findings.ts';
import { scriptFindings } from './script-findings.ts';

/** A request has just read the catalog to check its key, and need not read it again for the aliases. */
const CATALOG_AGE_MS = 1000;

export interface EditServices {
  store: Store;
  sandbox: Sandbox;
}

export interface EditRequest extends Author {
  set: SetRecord;
  now: number;
  /** Refuse the edit unless the set is at one of these revisions. */
  ifRevision?: readonly number[];
  /** For imports, promotions and restores, which bring rules from elsewhere: keep a bad one, and warn of it. */
  lenient?: boolean;
  /** Refuse the edit if there is anything to warn of. */
  strict?: boolean;
  intent?: Intent;
}

/** Changes the draft's maps by putting new entities. It runs again after a lost race, so it has no other effect. */
export type Edit<T> = (
  draft: SetDraft,
  base: Snapshot<SetEntities>,
  warn: (finding: Finding) => void,
) => T | Promise<T>;

export interface Edited<T> {
  result: T;
  before: SetContent;
  /** Empty if the edit came to nothing, which makes no commit. */
  changes: Change<SetEntities>[];
  /** Every flag for which some caller's verdict or variant may change, now or at a scheduled time. */
  reach: ReachChange[];
  warnings: Finding[];
}

/** The one way to change a set. It reads the head, runs the edit, checks it, works out its impact, and commits. */
export async function editSet<T>(
  services: EditServices,
  request: EditRequest,
  edit: Edit<T>,
): Promise<Edited<T> & { snapshot: Snapshot<SetEntities> }> {
  const { set, by, reason, action } = request;
  const { result, snapshot } = await services.store.set(set.id).write({
    by,
    reason,
    action,
    async edit(draft, base) {
      const edited = await previewEdit(services, request, base, edit);
      applyChanges<SetEntities>(draft, edited.changes);
      return edited;
    },
  });
  return { ...result, snapshot };
}

/** All that `editSet` would do at this revision, but for the commit. */
export async function previewEdit<T>(
  { store, sandbox }: EditServices,
  request: EditRequest,
  base: Snapshot<SetEntities>,
  edit: Edit<T>,
): Promise<Edited<T>> {
  const { set, now, lenient, intent } = request;
  checkRevision(request, base.revision);
  const before = base.content;
  const draft = toDraft<SetEntities>(before);
  const own: Finding[] = [];
  const result = await edit(draft, base, (finding) => own.push(finding));
  const folded = foldDraft(draft, before);

  const catalog = await store.catalog.read({ maxAgeMs: CATALOG_AGE_MS, deadline: store.clock() + PATIENCE_MS });
  const aliases = aliasesOf(catalog.snapshot.content, set);
  const unpinned = dropPins(draft, before, aliases).map(({ alias, flag }) =>
    flagFinding('pins_removed', flag, `The alias ${quote(alias)} pinned ${quote(flag)}. That pin goes with the flag.`),
  );
  const changes = changesBetween<SetEntities>(before, draft);
  if (changes.every(({ kind }) => kind === 'droppedPins')) {
    return { result, before, changes: [], reach: [], warnings: unlessStrict(request, own) };
  }

  const after = applyChanges(toDraft<SetEntities>(before), changes);
  const checks = [
    ...checkEdit(before, after, folded.pathAsWritten),
    ...folded.findings,
    ...rampFindings(before, after, now, intent),
    ...(await scriptFindings(sandbox, before, after)),
  ];
  for (const { refusal, code, message, subject, path } of checks) {
    if (refusal && !lenient) throw new Refusal(refusal, code, message, { subject, path });
  }
  const impact = describeImpact({ set, content: before }, { set, content: after }, { aliases, now, intent, lenient });
  // A header has room for one warning, and this one matters least to most teams.
  const rank = ({ code }: Finding): number => Number(code === 'no_longer_portable');
  const all = [...own, ...impact.warnings, ...checks, ...unpinned].sort((a, b) => rank(a) - rank(b));
  const warnings = unlessStrict(request, all);
  return { result, before, changes, reach: impact.reach, warnings };
}

export function checkRevision({ set, ifRevision }: Pick<EditRequest, 'set' | 'ifRevision'>, revision: number): void {
  if (!ifRevision || ifRevision.includes(revision)) return;
  const cause = `The set is at revision ${revision}, and the edit was made for ${ifRevision.slice(0, 5).join(' or ')}`;
  const subject = { kind: 'set', name: set.name } as const;
  throw new Refusal(409, 'stale_revision', `${cause}. Read it again and redo the edit.`, { subject });
}

function unlessStrict({ strict }: EditRequest, warnings: Finding[]): Finding[] {
  const [first] = warnings;
  if (!strict || !first) return warnings;
  const more = warnings.length > 1 ? ` (and ${warnings.length - 1} more)` : '';
  const message = `Nothing was changed, because strict allows no warning. ${first.message}${more}`;
  throw new Refusal(409, 'strict_warnings', message, { subject: first.subject, path: first.path });
}
