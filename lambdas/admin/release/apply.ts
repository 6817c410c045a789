import * as z from 'zod';
import { queryBoolean } from '../../../lib/http/input.ts';
import { setRoute } from '../../../lib/http/route.ts';
import { ByteBudget } from '../../../lib/model/byte-budget.ts';
import { appliedSchema, applyDocument } from '../../../lib/transfer/apply.ts';
import { documentIn } from '../../../lib/transfer/files/document.ts';
import { readJson } from '../../../lib/transfer/files/json.ts';
import { withLines } from '../../../lib/transfer/files/line-numbers.ts';
import { dryRunQuery, forWriters, NAMES_BYTES, planEdit } from './planning.ts';

export const applyRoute = setRoute(
  {
    ...forWriters,
    method: 'POST',
    path: '/api/admin/apply',
    operation: 'applyDocument',
    summary: 'Make a set match a document in one commit, and answer with the plan',
    query: dryRunQuery.extend({ prune: queryBoolean.default(false) }),
    upload: 'application/json',
    body: z.string(),
    response: appliedSchema,
  },
  ({ set, query: { dryRun, prune }, body }) => {
    const tree = readJson(body);
    const warnings: string[] = [];
    const document = documentIn(tree, { notation: 'json', warnings });
    return withLines(tree, () =>
      planEdit(
        set,
        prune ? 'apply a document and prune' : 'apply a document',
        (draft, _base, warn) => {
          for (const message of warnings)
            warn({ code: 'not_transferred', subject: { kind: 'set', name: set.record.name }, path: '', message });

          const all = applyDocument(draft, document, prune);
          const prunable = new ByteBudget(NAMES_BYTES).take(all);
          return { prunable, omittedPrunable: all.length - prunable.length };
        },
        { dryRun },
      ),
    );
  },
);
