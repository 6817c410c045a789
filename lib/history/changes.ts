import { ByteBudget } from '../model/byte-budget.ts';
import { compareNames, type EditedKind, type SetContent, type SetEntities } from '../model/content.ts';
import { expandRamps } from '../model/ramp-forms.ts';
import type { Change } from '../store/changes.ts';
import type { Transition } from '../store/history.ts';
import type { ChangeList, EntityChange, EntityName } from './change-schema.ts';
import { findDifferences } from './differences.ts';

export type SetTransition = Transition<Pick<SetEntities, EditedKind>>;

const KINDS: Record<EditedKind, EntityName['kind']> = {
  flags: 'flag',
  segments: 'segment',
  scripts: 'script',
  tagTypes: 'tagType',
  tags: 'tag',
};
const KIND_ORDER = Object.values(KINDS);

/** So that one huge segment does not use up the room of every change after it. */
const BYTES_PER_CHANGE = 48 * 1024;

export function toTransitions(before: SetContent, changes: readonly Change<SetEntities>[]): Transition<SetEntities>[] {
  return changes.map(({ kind, key, value }) => transitionOf(before, kind, key, value));
}

function transitionOf<Kind extends keyof SetEntities>(
  content: SetContent,
  kind: Kind,
  key: string,
  after?: SetEntities[Kind],
): { [Each in Kind]: { kind: Each; key: string; before?: SetEntities[Each]; after?: SetEntities[Each] } }[Kind] {
  return { kind, key, before: content[kind].get(key), after };
}

/**
 * Describes changes within `bytes`. Half of that is for naming them and half for their differences, so a large
 * import loses its details before it loses its names.
 */
export function describeChanges(all: readonly Transition<SetEntities>[], bytes: number): ChangeList {
  const transitions = shownTransitions(all);
  const names = new ByteBudget(bytes / 2);
  const details = new ByteBudget(bytes / 2);
  const rank = (transition: SetTransition): number => KIND_ORDER.indexOf(KINDS[transition.kind]);
  const changes: EntityChange[] = [];
  for (const transition of transitions.toSorted((a, b) => rank(a) - rank(b) || compareNames(nameOf(a), nameOf(b)))) {
    const head = { kind: KINDS[transition.kind], name: nameOf(transition), action: actionOf(transition) };
    if (!names.admits({ ...head, differences: [], omittedDifferences: 0 })) break;
    const found = findDifferences(...sidesOf(transition));
    const differences = details.isSpent ? [] : details.take(new ByteBudget(BYTES_PER_CHANGE).take(found));
    changes.push({ ...head, differences, omittedDifferences: found.length - differences.length });
  }
  return { changes, omittedChanges: transitions.length - changes.length };
}

/** Answers leave out Guidon's own notes, and show a ramp as one strategy for each step. */
export function shownTransitions(transitions: readonly Transition<SetEntities>[]): SetTransition[] {
  return transitions.flatMap((transition): SetTransition[] => {
    if (transition.kind === 'droppedPins') return [];
    if (transition.kind !== 'flags') return [transition];
    const { before, after } = transition;
    return [{ ...transition, before: before && expandRamps(before), after: after && expandRamps(after) }];
  });
}

function nameOf({ kind, key, before, after }: SetTransition): string {
  return kind === 'segments' ? ((after ?? before)?.name ?? key) : key;
}

function actionOf({ kind, before, after }: SetTransition): EntityChange['action'] {
  if (!before) return 'create';
  if (!after) return 'remove';
  if (kind !== 'flags' || before.archived === after.archived) return 'update';
  return after.archived ? 'archive' : 'revive';
}

/** Of something new or removed, only the fields that say more than its name and the defaults. */
function sidesOf(transition: SetTransition): [object, object] {
  const { kind, before, after } = transition;
  if (before && after) return [before, after];
  const isTelling = ([field, value]: [string, unknown]): boolean => {
    if (kind === 'tags' || (value === nameOf(transition) && (field === 'name' || field === 'id'))) return false;
    if (field === 'type') return value !== 'release';
    if (field === 'project') return value !== 'default';
    return Array.isArray(value) ? value.length > 0 : field === 'enabled' || (value !== '' && value !== false);
  };
  const telling = (entity = {}): object => Object.fromEntries(Object.entries(entity).filter(isTelling));
  return [telling(before), telling(after)];
}
