import * as z from 'zod';
import { importInto } from '../../../lib/dialects/unleash/import.ts';
import { readImportFile } from '../../../lib/dialects/unleash/import-file.ts';
import { countsOf, importReportSchema, shownWarnings } from '../../../lib/dialects/unleash/import-report.ts';
import type { Call } from '../../../lib/http/call.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import { Reply } from '../../../lib/http/reply.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { setDocumentSchema, toDocument } from '../../../lib/model/document.ts';
import { checkNesting, parse } from '../../../lib/model/parse.ts';
import { expandRamps } from '../../../lib/model/ramp-forms.ts';
import { fileJson } from '../../../lib/model/size.ts';
import { readJson, toJson } from '../../../lib/transfer/files/json.ts';
import { lineFinder, withLines } from '../../../lib/transfer/files/line-numbers.ts';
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
    const { dryRun = false, environment, ...options } = importOptionsOf(call);
    const tree = readJson(body);
    const json = toJson(tree);
    checkNesting(json, 'file');
    const file = await withLines(tree, () => readImportFile(json, environment));
    const { timeZone } = set.record;
    const { result, changes, warnings } = await withLines(tree, () =>
      set.edit(
        'import',
        (draft, { content }) => ({ before: content, ...importInto(draft, { content, timeZone }, file, options) }),
        { lenient: true, dryRun },
      ),
    );
    return {
      format: file.format,
      dryRun,
      revision: set.revision,
      counts: countsOf(result.before, result.keys, changes),
      warnings: shownWarnings([...result.warnings, ...warnings.map(({ message }) => message)], lineFinder(tree)),
    };
  },
);

export const stateRoutes: readonly Route[] = [exportState, importState];
