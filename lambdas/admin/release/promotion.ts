import * as z from 'zod';
import { admit, type Need } from '../../../lib/access/admission.ts';
import { readCredentials } from '../../../lib/access/credentials.ts';
import { setNotFound } from '../../../lib/access/sets.ts';
import type { Finding } from '../../../lib/finding.ts';
import type { Call } from '../../../lib/http/call.ts';
import type { OpenSet } from '../../../lib/http/open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { ByteBudget } from '../../../lib/model/byte-budget.ts';
import { checkParentsStay } from '../../../lib/model/references.ts';
import { Refusal } from '../../../lib/refusal.ts';
import type { SetRecord } from '../../../lib/store/catalog.ts';
import { checkPreview, previewOf } from '../../../lib/transfer/preview.ts';
import {
  type DiffRequest,
  diffRequestSchema,
  type Promotion,
  promote,
  promoteRequestSchema,
  promotionSchema,
} from '../../../lib/transfer/promotion.ts';
import { forWriters, NAMES_BYTES, planEdit } from './planning.ts';

const diffSets = setRoute(
  {
    method: 'POST',
    path: '/api/admin/diff',
    operation: 'diffSets',
    summary: 'Preview what promoting another set, or some of its flags, would change in this one',
    group: 'guidon',
    role: 'read',
    accepts: 'set',
    body: diffRequestSchema,
    response: promotionSchema,
  },
  ({ call, set, body }) => planPromotion(call, set, body),
);

const promoteFlags = setRoute(
  {
    ...forWriters,
    method: 'POST',
    path: '/api/admin/promote',
    operation: 'promoteFlags',
    summary: 'Commit a previewed promotion, unless either set has changed since',
    // The dry run is the diff. A caller who sends `dryRun` here must not get a commit.
    query: z.strictObject({}),
    body: promoteRequestSchema,
    response: promotionSchema,
  },
  ({ call, set, body }) => planPromotion(call, set, body, body.preview),
);

/** It commits only when it is given the preview. */
function planPromotion(call: Call, set: OpenSet, request: DiffRequest, preview?: string): Promise<Promotion> {
  const record = sourceRecord(call, request.source);
  if (record.id === set.record.id) {
    throw new Refusal(400, 'same_set', 'source: this is the target too. Name the target in X-Feature-Set.');
  }
  return planEdit(
    set,
    `promote from ${record.name}`,
    async (draft, base, warn) => {
      const source = { record, ...(await call.read(call.services.store.set(record.id))) };
      const target = { record: set.record, ...base };
      if (preview !== undefined) checkPreview(preview, source, target);
      // These follow any word that a list is cut, which must not be cut itself.
      const found: Finding[] = [];
      const { affected, onlyInTarget } = promote(draft, source, target, request.flags, (each) => found.push(each));
      if (preview !== undefined) checkParentsStay(base.content, draft);

      const fitting = (path: string, names: string[]): string[] => {
        const shown = new ByteBudget(NAMES_BYTES).take(names);
        if (shown.length < names.length) {
          const message = `${path} lists ${shown.length} of ${names.length} flags.`;
          warn({ code: 'list_cut', subject: { kind: 'set', name: set.record.name }, path, message });
        }
        return shown;
      };
      const lists = { affected: fitting('affected', affected), onlyInTarget: fitting('onlyInTarget', onlyInTarget) };
      for (const finding of found) warn(finding);
      return { sourceRevision: source.revision, preview: previewOf(source, target), ...lists };
    },
    { dryRun: preview === undefined, lenient: true },
  );
}

function sourceRecord(call: Call, name: string): SetRecord {
  const need: Need = { role: 'read', open: false, writes: false, target: { name, accepts: 'set' } };
  const { set } = admit(call.catalog, readCredentials(call.header), need, call.now);
  if (!set) throw setNotFound(name);
  return set;
}

export const promotionRoutes: readonly Route[] = [diffSets, promoteFlags];
