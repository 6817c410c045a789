import * as z from 'zod';
import {
  checkSegmentNameIsFree,
  createSegment,
  deleteSegment,
  segmentWithId,
  updateSegment,
} from '../../../lib/dialects/unleash/segments.ts';
import { wireNewSegment, wireSegmentEdit } from '../../../lib/dialects/unleash/wire.ts';
import { editOpenSet } from '../../../lib/http/edit-open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { segmentSchema } from '../../../lib/model/schemas.ts';
import { reading, validating, writing } from './contract.ts';

const listSegments = setRoute(
  {
    ...reading,
    path: '/api/admin/segments',
    operation: 'listSegments',
    summary: 'List the segments',
    response: z.object({ segments: z.array(segmentSchema) }),
  },
  ({ set }) => ({ segments: [...set.content.segments.values()].sort((a, b) => a.id - b.id) }),
);

const getSegment = setRoute(
  {
    ...reading,
    path: '/api/admin/segments/{id}',
    operation: 'getSegment',
    summary: 'Read a segment',
    response: segmentSchema,
  },
  ({ call, set }) => segmentWithId(set.content, call.param('id')),
);

const addSegment = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/segments',
    operation: 'createSegment',
    summary: 'Create a segment',
    body: wireNewSegment,
    status: 201,
    response: segmentSchema,
  },
  async ({ set, body }) => (await editOpenSet(set, 'create a segment', (draft) => createSegment(draft, body))).result,
);

const validateSegment = setRoute(
  {
    ...validating,
    path: '/api/admin/segments/validate',
    operation: 'validateSegmentName',
    summary: 'Check that a new segment could have this name',
    body: z.object({ name: segmentSchema.shape.name }),
    status: 204,
  },
  ({ set, body }) => checkSegmentNameIsFree(set.content, body.name),
);

const editSegment = setRoute(
  {
    ...writing,
    method: 'PUT',
    path: '/api/admin/segments/{id}',
    operation: 'updateSegment',
    summary: 'Change the fields of a segment that the body gives',
    body: wireSegmentEdit,
    status: 204,
  },
  async ({ call, set, body }) => {
    await editOpenSet(set, 'update a segment', (draft) => updateSegment(draft, call.param('id'), body));
  },
);

const removeSegment = setRoute(
  {
    ...writing,
    method: 'DELETE',
    path: '/api/admin/segments/{id}',
    operation: 'deleteSegment',
    summary: 'Delete a segment that no live flag uses',
    status: 204,
  },
  async ({ call, set }) => {
    await editOpenSet(set, 'delete a segment', (draft) => deleteSegment(draft, call.param('id')));
  },
);

export const segmentRoutes: readonly Route[] = [
  listSegments,
  getSegment,
  addSegment,
  validateSegment,
  editSegment,
  removeSegment,
];
