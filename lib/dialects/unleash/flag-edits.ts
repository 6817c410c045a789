import { archived, flagNotFound, liveFlag, type SetContent, type SetDraft } from '../../model/content.ts';
import { withNewGroups } from '../../model/groups.ts';
import type { Flag, Tag } from '../../model/schemas.ts';
import type { Source } from '../../portability/sdk-flag.ts';
import { quote, Refusal } from '../../refusal.ts';
import { isInClientForm, withoutEchoes } from './round-trip.ts';
import { withOriginalStrategies } from './served-strategies.ts';
import { cannotRename, registerNewTags, sameTag, tagLabel } from './tags.ts';
import { type FlagEdit, type FlagFields, flagWith } from './wire.ts';

/** An archived flag keeps its name, so that old code cannot be switched on by a new flag. */
export function checkNameIsFree(content: SetContent, name: string): void {
  const flag = content.flags.get(name);
  if (!flag) return;
  const mend = flag.archived ? 'in the archive. Revive it, or choose another name' : 'already. Choose another name';
  throw new Refusal(403, 'name_taken', `A flag named ${quote(name)} exists ${mend}.`);
}

export function createFlag(draft: SetDraft, fields: FlagFields): Flag {
  checkNameIsFree(draft, fields.name);
  return put(draft, withNewGroups(flagWith({}, fields), undefined));
}

export function updateFlag(draft: SetDraft, name: string, edit: FlagEdit, clock: Omit<Source, 'content'>): Flag {
  const old = liveFlag(draft, name);
  if (edit.name !== undefined && edit.name !== name) throw cannotRename('flag', name, edit.name);
  const flag = flagWith(old, edit);
  const [source, isFromSdks] = [{ ...clock, content: draft }, isInClientForm(edit)];
  const meant = withOriginalStrategies(isFromSdks ? withoutEchoes(flag, old, source) : flag, old, source, isFromSdks);
  return put(draft, withNewGroups(meant, old));
}

export function flipFlag(draft: SetDraft, name: string): Flag {
  const flag = liveFlag(draft, name);
  return put(draft, { ...flag, enabled: !flag.enabled });
}

export function archiveFlag(draft: SetDraft, name: string): Flag {
  return put(draft, archived(flagNamed(draft, name)));
}

export function reviveFlag(draft: SetDraft, name: string): Flag {
  const flag = flagNamed(draft, name);
  return flag.archived ? put(draft, { ...flag, archived: false, enabled: false }) : flag;
}

export function tagFlag(draft: SetDraft, name: string, tag: Tag): Flag {
  const flag = liveFlag(draft, name);
  return flag.tags.some(sameTag(tag)) ? flag : put(draft, { ...flag, tags: [...flag.tags, tag] });
}

export function untagFlag(draft: SetDraft, name: string, tag: Tag): Flag {
  const flag = liveFlag(draft, name);
  const tags = flag.tags.filter((each) => !sameTag(tag)(each));
  if (tags.length === flag.tags.length) {
    throw new Refusal(404, 'tag_not_found', `The flag ${quote(name)} has no tag ${quote(tagLabel(tag))}.`);
  }
  return put(draft, { ...flag, tags });
}

function flagNamed(content: SetContent, name: string): Flag {
  const flag = content.flags.get(name);
  if (!flag) throw flagNotFound(name);
  return flag;
}

function put(draft: SetDraft, given: Flag): Flag {
  const flag = given.archived ? archived(given) : given;
  registerNewTags(draft, flag);
  draft.flags.set(flag.name, flag);
  return flag;
}
