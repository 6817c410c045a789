import * as z from 'zod';
import {
  checkTagTypeIsFree,
  createTagType,
  deleteTagType,
  tagTypeNamed,
  tagTypesOf,
  updateTagType,
} from '../../../lib/dialects/unleash/tags.ts';
import { wireTagType, wireTagTypeEdit } from '../../../lib/dialects/unleash/wire.ts';
import { editOpenSet } from '../../../lib/http/edit-open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { tagTypeSchema } from '../../../lib/model/schemas.ts';
import { reading, validating, writing } from './contract.ts';

const version = 1 as const;

const listTagTypes = setRoute(
  {
    ...reading,
    path: '/api/admin/tag-types',
    operation: 'listTagTypes',
    summary: 'List the tag types',
    response: z.object({ version: z.literal(version), tagTypes: z.array(tagTypeSchema) }),
  },
  ({ set }) => ({ version, tagTypes: tagTypesOf(set.content) }),
);

const getTagType = setRoute(
  {
    ...reading,
    path: '/api/admin/tag-types/{name}',
    operation: 'getTagType',
    summary: 'Read a tag type',
    response: z.object({ version: z.literal(version), tagType: tagTypeSchema }),
  },
  ({ call, set }) => ({ version, tagType: tagTypeNamed(set.content, call.param('name')) }),
);

const addTagType = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/tag-types',
    operation: 'createTagType',
    summary: 'Create a tag type',
    body: wireTagType,
    status: 201,
    response: tagTypeSchema,
  },
  async ({ set, body }) => {
    await editOpenSet(set, 'create a tag type', (draft) => createTagType(draft, body));
    return body;
  },
);

const validateTagType = setRoute(
  {
    ...validating,
    path: '/api/admin/tag-types/validate',
    operation: 'validateTagType',
    summary: 'Check that this tag type could be created',
    body: wireTagType,
    response: z.object({ valid: z.boolean(), tagType: tagTypeSchema }),
  },
  ({ set, body }) => {
    checkTagTypeIsFree(set.content, body.name);
    return { valid: true, tagType: body };
  },
);

const editTagType = setRoute(
  {
    ...writing,
    method: 'PUT',
    path: '/api/admin/tag-types/{name}',
    operation: 'updateTagType',
    summary: 'Change the fields of a tag type that the body gives',
    body: wireTagTypeEdit,
    response: tagTypeSchema,
  },
  async ({ call, set, body }) => {
    const { result } = await editOpenSet(set, 'update a tag type', (draft) =>
      updateTagType(draft, call.param('name'), body),
    );
    return result;
  },
);

const removeTagType = setRoute(
  {
    ...writing,
    method: 'DELETE',
    path: '/api/admin/tag-types/{name}',
    operation: 'deleteTagType',
    summary: 'Delete a tag type, and take its tags off every flag',
  },
  async ({ call, set }) => {
    await editOpenSet(set, 'delete a tag type', (draft) => deleteTagType(draft, call.param('name')));
  },
);

export const tagTypeRoutes: readonly Route[] = [
  listTagTypes,
  getTagType,
  addTagType,
  validateTagType,
  editTagType,
  removeTagType,
];
