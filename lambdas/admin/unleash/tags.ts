import * as z from 'zod';
import { tagFlag, untagFlag } from '../../../lib/dialects/unleash/flag-edits.ts';
import { checkTagExists, createTag, deleteTag, tagsOf, tagTypeNamed } from '../../../lib/dialects/unleash/tags.ts';
import { wireTag } from '../../../lib/dialects/unleash/wire.ts';
import type { Call } from '../../../lib/http/call.ts';
import { editOpenSet } from '../../../lib/http/edit-open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { liveFlag } from '../../../lib/model/content.ts';
import { type Tag, tagSchema } from '../../../lib/model/schemas.ts';
import { reading, writing } from './contract.ts';
import { editWithToggles, showToggles } from './flag-view.ts';

const version = 1 as const;
const listSchema = z.object({ version: z.literal(version), tags: z.array(tagSchema) });
const oneSchema = z.object({ version: z.literal(version), tag: tagSchema });

function tagInPath(call: Call): Tag {
  return { type: call.param('type'), value: call.param('value') };
}

const listFeatureTags = setRoute(
  {
    ...reading,
    path: '/api/admin/features/{name}/tags',
    operation: 'listFlagTags',
    summary: "List a flag's tags",
    response: listSchema,
  },
  async ({ call, set }) => {
    await showToggles(call, set);
    return { version, tags: liveFlag(set.content, call.param('name')).tags };
  },
);

const tagFeature = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/features/{name}/tags',
    operation: 'tagFlag',
    summary: 'Put a tag on a flag, creating the tag if need be',
    body: wireTag,
    status: 201,
    response: tagSchema,
  },
  async ({ call, set, body }) => {
    await editWithToggles(call, set, 'tag a flag', (draft) => tagFlag(draft, call.param('name'), body));
    return body;
  },
);

const untagFeature = setRoute(
  {
    ...writing,
    method: 'DELETE',
    path: '/api/admin/features/{name}/tags/{type}/{value}',
    operation: 'untagFlag',
    summary: 'Take a tag off a flag',
  },
  async ({ call, set }) => {
    await editWithToggles(call, set, 'untag a flag', (draft) => untagFlag(draft, call.param('name'), tagInPath(call)));
  },
);

const listTags = setRoute(
  { ...reading, path: '/api/admin/tags', operation: 'listTags', summary: 'List the tags', response: listSchema },
  ({ set }) => ({ version, tags: tagsOf(set.content) }),
);

const listTagsOfType = setRoute(
  {
    ...reading,
    path: '/api/admin/tags/{type}',
    operation: 'listTagsOfType',
    summary: 'List the tags of one type',
    response: listSchema,
  },
  ({ call, set }) => {
    const { name } = tagTypeNamed(set.content, call.param('type'));
    return { version, tags: tagsOf(set.content).filter(({ type }) => type === name) };
  },
);

const getTag = setRoute(
  {
    ...reading,
    path: '/api/admin/tags/{type}/{value}',
    operation: 'getTag',
    summary: 'Read a tag',
    response: oneSchema,
  },
  ({ call, set }) => {
    const tag = tagInPath(call);
    checkTagExists(set.content, tag);
    return { version, tag };
  },
);

const addTag = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/tags',
    operation: 'createTag',
    summary: 'Create a tag',
    body: wireTag,
    status: 201,
    response: oneSchema,
  },
  async ({ set, body }) => {
    await editOpenSet(set, 'create a tag', (draft) => createTag(draft, body));
    return { version, tag: body };
  },
);

const removeTag = setRoute(
  {
    ...writing,
    method: 'DELETE',
    path: '/api/admin/tags/{type}/{value}',
    operation: 'deleteTag',
    summary: 'Delete a tag, and take it off every flag',
  },
  async ({ call, set }) => {
    await editOpenSet(set, 'delete a tag', (draft) => deleteTag(draft, tagInPath(call)));
  },
);

export const tagRoutes: readonly Route[] = [
  listFeatureTags,
  tagFeature,
  untagFeature,
  listTags,
  listTagsOfType,
  getTag,
  addTag,
  removeTag,
];
