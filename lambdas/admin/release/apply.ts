import { setDocumentSchema } from '../../../lib/flags/document.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import { setRoute } from '../../../lib/http/route.ts';
import { Allowance } from '../../../lib/release/allowance.ts';
import { appliedSchema, applyDocument } from '../../../lib/release/apply.ts';
import { dryRunQuery, forWriters, NAMES_BYTES, planEdit } from './planning.ts';

export const applyRoute = setRoute(
  {
    ...forWriters,
    method: 'POST',
    path: '/api/admin/apply',
    operation: 'applyDocument',
    summary: 'Make a set match a document in one commit, and answer with the plan',
    query: dryRunQuery.extend({ prune: queryBoolean.default(false) }),
    body: setDocumentSchema,
    response: appliedSchema,
  },
  ({ set, query: { dryRun, prune }, body }) =>
    planEdit(
      set,
      prune ? 'apply a document and prune' : 'apply a document',
      (draft) => {
        const all = applyDocument(draft, body, prune);
        const prunable = new Allowance(NAMES_BYTES).take(all);
        return { prunable, omittedPrunable: all.length - prunable.length, warnings: [] };
      },
      { dryRun },
    ),
);
