import { featureSchema, replaceFeatures } from '../dialects/flipper/features.ts';
import { addPlaces, readNdjson } from '../dialects/izanami/ndjson.ts';
import { writtenScriptSchema } from '../dialects/izanami/scripts.ts';
import { readFeatures, uploadFeatures } from '../dialects/izanami/upload.ts';
import type { ImportReport } from '../dialects/unleash/import-report.ts';
import { readUnleashFile, toUnleashBody } from '../dialects/unleash/unleash-file.ts';
import { emptySet, type SetDraft } from '../model/content.ts';
import { type SetDocument, toDocument } from '../model/document.ts';
import { segmentIdsOf } from '../model/references.ts';
import { nameSchema } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { readAs } from '../transfer/files/coerce.ts';
import { checkFlagCount } from '../transfer/files/counts.ts';
import { readDocument } from '../transfer/files/document.ts';
import { checkOneValue, type FlagFile } from '../transfer/files/file.ts';
import { detectFormat } from '../transfer/files/formats.ts';
import { Cursor } from '../transfer/files/reading.ts';
import { childOf, faultAt, fieldsOf } from '../transfer/files/tree.ts';
import { readSet } from './export.ts';
import { failOnWarnings, withFile, withOwnFindings } from './open-file.ts';
import { reachLines, showWarnings } from './plans.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

export interface ImportOptions {
  dryRun?: boolean;
  keep?: boolean;
  strict?: boolean;
  environment?: string;
  encoding?: string;
}

type Format = ImportReport['format'] | 'izanami' | 'flipper';
type Report = Omit<ImportReport, 'format'> & { format: Format };

/** A file as the import route takes it. Every format ends as one request, and so as one commit. */
interface Upload {
  format: Format;
  body: object;
  /** The revision that the body was worked out from, if it was. */
  ifMatch?: string | number;
}

const FORMATS: Record<Format, string> = {
  guidon: "Guidon's flag file",
  'unleash-export': "Unleash's export",
  'unleash-features': "Unleash's list of features",
  izanami: "Izanami's download",
  flipper: "Feature Flipper's set",
};

export function importFile(session: Session, path: string, options: ImportOptions): Promise<void> {
  return withFile(session, path, options.encoding, async (file) => {
    const { format, body, ifMatch } = await readAnyFormat(session, file, options);
    const send = async (query: ImportOptions): Promise<Report> => {
      const request = { body, ifMatch, query: { ...query, keep: options.keep }, expect: 'counts' };
      const report = await session.api.send<ImportReport>('POST', '/api/admin/state/import', request);
      return { ...withOwnFindings(report, file), format };
    };
    const { dryRun, strict } = options;
    let report = await send({ dryRun: dryRun || strict });
    if (strict) failOnWarnings(session, report);
    if (strict && !dryRun) report = await send({ strict });
    showWarnings(session, report);
    session.show(report, () => reportLines(report));
  });
}

async function readAnyFormat(session: Session, file: FlagFile, options: ImportOptions): Promise<Upload> {
  const format = detectFormat(file.tree);
  if (format === 'guidon') return { format, body: readDocument(file) };
  if (format === 'flipper') return readFlipper(session, file);
  if (format === 'unleash') {
    const read = readUnleashFile(file, { name: options.environment, option: '--environment' });
    return { format: read.format, body: toUnleashBody(read) };
  }
  if (format === 'izanami' && file.notation === 'json') return readIzanami(session, file, options);
  if (format === 'izanami-scripts' && file.notation === 'json') {
    const scripts = readNdjson(file.text, writtenScriptSchema, 'script');
    addPlaces(file.places, 'script', scripts);
    return { format: 'izanami', body: { guidon: 1, scripts: scripts.map(({ value }) => value) } };
  }
  const marks =
    'Guidon\'s has "guidon: 1", Unleash\'s and Flipper\'s have "features", and Izanami\'s JSON objects have an "id"';
  throw faultAt(file.tree.line, `this is no format that import knows. ${marks}.`, 'unknown_format');
}

async function readIzanami(session: Session, file: FlagFile, { keep }: ImportOptions): Promise<Upload> {
  const entries = readFeatures(file.text);
  addPlaces(file.places, 'flag', entries);
  const timeZone = await session.timeZone();
  const body = await editNamedFlags(session, new Set(entries.map(({ value }) => value.id)), (draft) =>
    uploadFeatures(draft, entries, keep ? 'Keep' : 'Replace', timeZone, (finding) => file.findings.push(finding)),
  );
  return { format: 'izanami', body, ifMatch: session.api.revision };
}

async function readFlipper(session: Session, file: FlagFile): Promise<Upload> {
  checkOneValue(file);
  const fields = fieldsOf(childOf(file.tree, 'features'));
  checkFlagCount(fields.size, file.tree.line);
  const features = new Map(
    [...fields].map(([name, { line, value }]) => {
      const [fault] = nameSchema.safeParse(name).error?.issues ?? [];
      if (fault) throw faultAt(line, `the name ${quote(name)} ${fault.message}.`);
      const subject = { kind: 'flag', name } as const;
      file.places.add(subject, line);
      return [name, readAs(featureSchema, value, new Cursor(file, ['features', name], subject, 2))];
    }),
  );
  const [name, sets] = await Promise.all([session.setName(), session.sets()]);
  const setting = { now: Date.now(), hash: sets.find((set) => set.name === name)?.rolloutHash ?? 'canary' };
  const body = await editNamedFlags(session, new Set(features.keys()), (draft) =>
    replaceFeatures(draft, features, setting),
  );
  return { format: 'flipper', body, ifMatch: session.api.revision };
}

/** Izanami and Flipper cannot express all of a flag, so their files are edits of the flags that they name. */
async function editNamedFlags(
  session: Session,
  names: ReadonlySet<string>,
  edit: (draft: SetDraft) => void,
): Promise<SetDocument> {
  const draft = emptySet();
  const { features, segments } = await readSet(session);
  for (const flag of features) if (names.has(flag.name)) draft.flags.set(flag.name, flag);
  const used = new Set([...draft.flags.values()].flatMap(segmentIdsOf));
  for (const segment of segments) if (used.has(segment.id)) draft.segments.set(String(segment.id), segment);
  edit(draft);
  return toDocument(draft);
}

function reportLines(report: Report): string[] {
  const { format, counts, dryRun, revision } = report;
  const kinds = Object.entries(counts).filter(([, count]) => count.created + count.updated + count.unchanged > 0);
  const rows = kinds.map(([kind, count]) => [kind, ...[count.created, count.updated, count.unchanged].map(String)]);
  const changes = kinds.some(([, { created, updated }]) => created + updated > 0);
  const outcome = dryRun ? 'Nothing was committed.' : `Committed as revision ${revision}.`;
  return [
    `Read ${FORMATS[format]}.`,
    ...table(['KIND', 'CREATED', 'UPDATED', 'UNCHANGED'], rows, 'It holds nothing.'),
    ...reachLines(report),
    changes ? outcome : 'No changes.',
  ];
}
