import * as z from 'zod';
import { repeatedTime } from '../../lib/dialects/izanami/dates.ts';
import { toFeature } from '../../lib/dialects/izanami/feature.ts';
import { listReply, matching, patternQuerySchema } from '../../lib/dialects/izanami/listing.ts';
import { addPlaces, type Entry, readNdjson, toNdjson } from '../../lib/dialects/izanami/ndjson.ts';
import { matchingScripts, uploadScripts, writtenScriptSchema } from '../../lib/dialects/izanami/scripts.ts';
import {
  readFeatures,
  toUploadReport,
  uploadFeatures,
  uploadQuerySchema,
  uploadReportSchema,
} from '../../lib/dialects/izanami/upload.ts';
import type { Edit } from '../../lib/editing/edit-set.ts';
import { showImpact } from '../../lib/editing/plan.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import type { Reply } from '../../lib/http/reply.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { editFromFile } from '../../lib/http/upload.ts';
import { Places, withLineNumbers } from '../../lib/transfer/files/line-numbers.ts';
import { reads, writes } from './izanami-contracts.ts';

const NDJSON = 'application/x-ndjson';

const download = { ...reads, query: patternQuerySchema, produces: NDJSON };
const upload = {
  ...writes,
  method: 'POST',
  query: uploadQuerySchema,
  upload: NDJSON,
  body: z.string(),
  response: uploadReportSchema,
} as const;

function fileOf(values: readonly object[]): Reply {
  return listReply(toNdjson(values), { contentType: NDJSON });
}

async function store(
  set: OpenSet,
  kind: 'flag' | 'script',
  entries: readonly Entry<{ id: string }>[],
  strict: boolean | undefined,
  edit: Edit<number>,
): Promise<z.output<typeof uploadReportSchema>> {
  const file = { findings: [], places: addPlaces(new Places(), kind, entries) };
  const edited = await editFromFile(
    set,
    kind === 'flag' ? 'upload flags' : 'upload global scripts',
    file,
    { strict },
    edit,
  );
  return toUploadReport(edited.result, withLineNumbers(showImpact(edited), file.places));
}

export const fileRoutes: readonly Route[] = [
  setRoute(
    {
      ...download,
      path: '/api/features.ndjson',
      operation: 'izanamiDownloadFeatures',
      summary: 'Download the features',
    },
    ({ set, query }) => {
      const flags = matching(set.compiled.flags, query.pattern);
      return fileOf(flags.map(({ definition }) => toFeature(definition, set.record.timeZone, repeatedTime)));
    },
  ),
  setRoute(
    {
      ...upload,
      path: '/api/features.ndjson',
      operation: 'izanamiUploadFeatures',
      summary: 'Upload features, all or none',
    },
    ({ set, query, body }) => {
      const entries = readFeatures(body);
      return store(set, 'flag', entries, query.strict, (draft, _base, warn) =>
        uploadFeatures(draft, entries, query.strategy, set.record.timeZone, warn),
      );
    },
  ),
  setRoute(
    {
      ...download,
      path: '/api/scripts.ndjson',
      operation: 'izanamiDownloadScripts',
      summary: 'Download the global scripts',
    },
    ({ set, query }) => fileOf(matchingScripts(set.content, query.pattern)),
  ),
  setRoute(
    {
      ...upload,
      path: '/api/scripts.ndjson',
      operation: 'izanamiUploadScripts',
      summary: 'Upload global scripts, all or none',
    },
    ({ set, query, body }) => {
      const entries = readNdjson(body, writtenScriptSchema, 'script');
      return store(set, 'script', entries, query.strict, (draft) => uploadScripts(draft, entries, query.strategy));
    },
  ),
];
