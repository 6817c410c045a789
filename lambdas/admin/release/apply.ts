import * as z from 'zod';
import { toPlan } from '../../../lib/editing/plan.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import { setRoute } from '../../../lib/http/route.ts';
import { editFromFile, readUpload, strictQuery } from '../../../lib/http/upload.ts';
import { ByteBudget } from '../../../lib/model/byte-budget.ts';
import { appliedSchema, applyDocument } from '../../../lib/transfer/apply.ts';
import { readDocument } from '../../../lib/transfer/files/document.ts';
import { withLineNumbers } from '../../../lib/transfer/files/line-numbers.ts';
import { dryRunQuery, forWriters, NAMES_BYTES } from './planning.ts';

export const applyRoute = setRoute(
  {
    ...forWriters,
    method: 'POST',
    path: '/api/admin/apply',
    operation: 'applyDocument',
    summary: 'Make a set match a document in one commit, and answer with the plan',
    query: dryRunQuery.extend({ prune: queryBoolean.default(false), strict: strictQuery }),
    upload: 'application/json',
    body: z.string(),
    response: appliedSchema,
  },
  async ({ set, query: { prune, ...options }, body }) => {
    const file = readUpload(body);
    const document = readDocument(file);
    const action = prune ? 'apply a document and prune' : 'apply a document';
    const edited = await editFromFile(set, action, file, options, (draft, _base, warn) =>
      applyDocument(draft, document, prune, warn),
    );
    const prunable = new ByteBudget(NAMES_BYTES).take(edited.result);
    const plan = withLineNumbers(toPlan(edited, set.revision, options.dryRun), file.places);
    return { prunable, omittedPrunable: edited.result.length - prunable.length, ...plan };
  },
);
