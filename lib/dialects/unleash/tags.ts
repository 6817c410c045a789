import type * as z from 'zod';
import { compareNames, type SetContent, type SetDraft, tagKey } from '../../model/content.ts';
import type { Flag, Tag, TagType } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import type { wireTagTypeEdit } from './wire.ts';

/** Every set has this type. It is stored only once it has been edited. */
const SIMPLE: TagType = { name: 'simple', description: 'For any label', icon: '#' };

export function hasTagType(content: SetContent, name: string): boolean {
  return name === SIMPLE.name || content.tagTypes.has(name);
}

export function tagTypesOf(content: SetContent): TagType[] {
  const types = new Map([[SIMPLE.name, SIMPLE], ...content.tagTypes]);
  return [...types.values()].sort((a, b) => compareNames(a.name, b.name));
}

export function tagTypeNamed(content: SetContent, name: string): TagType {
  if (hasTagType(content, name)) return content.tagTypes.get(name) ?? SIMPLE;
  const message = `There is no tag type ${quote(name)}. Create it with POST /api/admin/tag-types.`;
  throw new Refusal(404, 'tag_type_not_found', message);
}

export function checkTagTypeIsFree(content: SetContent, name: string): void {
  if (hasTagType(content, name)) throw new Refusal(409, 'name_taken', `The tag type ${quote(name)} exists already.`);
}

export function createTagType(draft: SetDraft, type: TagType): void {
  checkTagTypeIsFree(draft, type.name);
  draft.tagTypes.set(type.name, type);
}

export function updateTagType(draft: SetDraft, name: string, edit: z.output<typeof wireTagTypeEdit>): TagType {
  const old = tagTypeNamed(draft, name);
  if (edit.name !== undefined && edit.name !== name) throw cannotRename('tag type', name, edit.name);
  const { description, icon, color } = { ...old, ...edit };
  const type = { name, description, icon: icon ?? undefined, color: color ?? undefined };
  if (description !== old.description || type.icon !== old.icon || type.color !== old.color) {
    draft.tagTypes.set(name, type);
  }
  return type;
}

export function cannotRename(kind: string, name: string, given: string): Refusal {
  const message = `The body names ${quote(given)}, and the path ${quote(name)}. A ${kind} cannot be renamed.`;
  return new Refusal(400, 'name_mismatch', message);
}

/** Its tags go with it, off every flag. */
export function deleteTagType(draft: SetDraft, name: string): void {
  if (tagTypeNamed(draft, name).name === SIMPLE.name) {
    throw new Refusal(409, 'built_in_tag_type', 'The tag type "simple" is built in and cannot be deleted.');
  }
  draft.tagTypes.delete(name);
  removeTags(draft, (tag) => tag.type === name);
}

/** The tags that were created, and any that came in on a flag. */
export function tagsOf(content: SetContent): Tag[] {
  const tags = new Map(content.tags);
  for (const flag of content.flags.values()) for (const tag of flag.tags) tags.set(tagKey(tag), tag);
  return [...tags].sort(([a], [b]) => compareNames(a, b)).map(([, tag]) => tag);
}

export function sameTag(tag: Tag): (other: Tag) => boolean {
  return ({ type, value }) => type === tag.type && value === tag.value;
}

export function checkTagExists(content: SetContent, tag: Tag): void {
  if (!tagsOf(content).some(sameTag(tag))) {
    throw new Refusal(404, 'tag_not_found', `There is no tag ${quote(tagLabel(tag))}.`);
  }
}

export function createTag(draft: SetDraft, tag: Tag): void {
  tagTypeNamed(draft, tag.type);
  if (tagsOf(draft).some(sameTag(tag))) {
    throw new Refusal(409, 'name_taken', `The tag ${quote(tagLabel(tag))} exists already.`);
  }
  draft.tags.set(tagKey(tag), tag);
}

export function deleteTag(draft: SetDraft, tag: Tag): void {
  checkTagExists(draft, tag);
  removeTags(draft, sameTag(tag));
}

/** Creates the tags that an edit puts on a flag. Their types must exist. */
export function registerNewTags(draft: SetDraft, flag: Flag): void {
  const known = new Set(draft.flags.get(flag.name)?.tags.map(tagKey));
  for (const tag of flag.tags.filter((each) => !known.has(tagKey(each)))) {
    tagTypeNamed(draft, tag.type);
    draft.tags.set(tagKey(tag), tag);
  }
}

/** A tag as filters and messages write it. */
export function tagLabel({ type, value }: Tag): string {
  return `${type}:${value}`;
}

function removeTags(draft: SetDraft, goes: (tag: Tag) => boolean): void {
  for (const [key, tag] of draft.tags) if (goes(tag)) draft.tags.delete(key);
  for (const flag of draft.flags.values()) {
    if (flag.tags.some(goes)) draft.flags.set(flag.name, { ...flag, tags: flag.tags.filter((tag) => !goes(tag)) });
  }
}
