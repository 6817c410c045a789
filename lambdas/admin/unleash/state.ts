import * as z from 'zod';
import { importInto } from '../../../lib/dialects/unleash/import.ts';
import { readImportFile } from '../../../lib/dialects/unleash/import-file.ts';
import { countChanges, importReportSchema } from '../../../lib/dialects/unleash/import-report.ts';
import { showImpact } from '../../../lib/editing/plan.ts';
import type { Call } from '../../../lib/http/call.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import { Reply } from '../../../lib/http/reply.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { editFromFile, readUpload, strictQuery } from '../../../lib/http/upload.ts';
import { setDocumentSchema, toDocument } from '../../../lib/model/document.ts';
import { parse } from '../../../lib/model/parse.ts';
import { expandRamps } from '../../../lib/model/ramp-forms.ts';
import { fileJson } from '../../../lib/model/size.ts';
import { withLineNumbers } from '../../../lib/transfer/files/line-numbers.ts';
import { reading, writing } from './contract.ts';

const exportState = setRoute(
  {
    ...reading,
    path: '/api/admin/state/export',
    operation: 'exportSet',
    summary: 'Export all that the set holds, archived flags too',
    query: z.object({
      ramps: z.enum(['long', 'short']).optional().describe('With short, a ramp is a field of its strategy'),
    }),
    response: setDocumentSchema,
  },
  ({ set, query }) => {
    const document = toDocument(set.content);
    const features = query.ramps === 'short' ? document.features : document.features.map(expandRamps);
    return new Reply(fileJson({ ...document, features }));
  },
);

/** Strict, so that a misspelt `dryRun` commits nothing. */
const importQuerySchema = z.strictObject({
  drop: queryBoolean.optional().describe('Remove what the file lacks'),
  keep: queryBoolean.optional().describe('Leave alone what the set already has'),
  dryRun: queryBoolean.optional().describe('Report, and commit nothing'),
  strict: strictQuery,
  environment: z.string().optional().describe('Which one to take from an export of several'),
});

/** Elsewhere an empty parameter is an absent one. Here a bare `?dryRun` must mean what it says. */
function importOptionsOf({ event }: Call): z.output<typeof importQuerySchema> {
  const given = Object.entries(event.queryStringParameters ?? {});
  const filled = given.map(([name, value]) => [name, value || (name === 'environment' ? undefined : 'true')]);
  return parse(importQuerySchema, Object.fromEntries(filled), 'query');
}

const importState = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/state/import',
    operation: 'importSet',
    summary: "Import our export, Unleash's export or a client-features answer, in one commit",
    query: importQuerySchema,
    upload: 'application/json',
    body: z.string(),
    status: 202,
    response: importReportSchema,
  },
  async ({ call, set, body }) => {
    const { dryRun = false, strict, environment, ...options } = importOptionsOf(call);
    const upload = readUpload(body);
    const file = readImportFile(upload, { name: environment, option: '?environment=' });
    const { timeZone } = set.record;
    const edited = await editFromFile(
      set,
      'import',
      upload,
      { lenient: true, dryRun, strict },
      (draft, { content }, warn) => importInto(draft, { content, timeZone, now: set.now }, file, options, warn),
    );
    const counts = countChanges(edited.before, edited.result, edited.changes);
    return {
      format: file.format,
      dryRun,
      revision: set.revision,
      counts,
      ...withLineNumbers(showImpact(edited), upload.places),
    };
  },
);

export const stateRoutes: readonly Route[] = [exportState, importState];
