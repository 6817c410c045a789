import { featureSchema, replaceFeatures } from '../dialects/flipper/features.ts';
import { readNdjson } from '../dialects/izanami/ndjson.ts';
import { uploadScripts, writtenScriptSchema } from '../dialects/izanami/scripts.ts';
import { readFeatures, uploadFeatures } from '../dialects/izanami/upload.ts';
import type { ImportReport } from '../dialects/unleash/import-report.ts';
import { segmentIdsIn } from '../dialects/unleash/import-segments.ts';
import { emptySet, type SetDraft } from '../model/content.ts';
import { toDocument } from '../model/document.ts';
import { nameSchema } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { readAs } from '../transfer/files/coerce.ts';
import { documentIn } from '../transfer/files/document.ts';
import type { FlagFile } from '../transfer/files/file.ts';
import { onlyValue } from '../transfer/files/json.ts';
import { childOf, faultAt, type Mapping, type Tree } from '../transfer/files/tree.ts';
import { readSet } from './export.ts';
import { Failure } from './failure.ts';
import { withFile, withOwnLines } from './open-file.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

export interface ImportOptions {
  dryRun?: boolean;
  keep?: boolean;
  environment?: string;
  encoding?: string;
}

type Format = ImportReport['format'] | 'izanami' | 'flipper';
type Report = Omit<ImportReport, 'format'> & { format: Format };

const FORMATS: Record<Format, string> = {
  guidon: "Guidon's flag file",
  'unleash-export': "Unleash's export",
  'unleash-features': "Unleash's list of features",
  izanami: "Izanami's download",
  flipper: "Feature Flipper's set",
};

export function importFile(session: Session, path: string, options: ImportOptions): Promise<void> {
  return withFile(session, path, options.encoding, async (file) => {
    const report = await importAnyFormat(session, file, options);
    session.warn(report.warnings);
    session.show(report, () => reportLines(report));
  });
}

/** Every format ends as one request, and so as one commit. */
async function importAnyFormat(session: Session, file: FlagFile, options: ImportOptions): Promise<Report> {
  const [first] = file.values;
  const entry = childOf(first?.kind === 'list' ? first : undefined, 0) ?? first;
  const isJson = file.notation === 'json';
  if (isJson && ['id', 'activationStrategy'].some((field) => childOf(entry, field))) {
    return importIzanami(session, file, childOf(entry, 'source') !== undefined, options);
  }
  const tree = onlyValue(file.values);
  const features = childOf(tree, 'features');
  if (childOf(tree, 'guidon')) return withOwnLines(tree, file, send(session, documentIn(tree, file), options));
  if (features?.kind === 'mapping') return importFlipper(session, file, features, options);
  // Without its indentation a large export fits the body limit, and its lines stay where they are.
  if (isJson && features) return send(session, file.text.replace(/\n[ \t]+/g, '\n'), options);
  const marks =
    'Guidon\'s has "guidon: 1", Unleash\'s and Flipper\'s have "features", and Izanami\'s objects have an "id"';
  throw faultAt(tree.line, `this is no format that import knows. ${marks}.`);
}

async function send({ api }: Session, body: unknown, options: ImportOptions, ifMatch?: string): Promise<ImportReport> {
  const { dryRun, keep, environment } = options;
  const request = { body, ifMatch, query: { dryRun, keep, environment }, expect: 'counts' };
  return api.send<ImportReport>('POST', '/api/admin/state/import', request).catch((error: unknown) => {
    if (error instanceof Failure) error.message = error.message.replace('?environment=', '--environment');
    throw error;
  });
}

async function importIzanami(
  session: Session,
  file: FlagFile,
  areScripts: boolean,
  options: ImportOptions,
): Promise<Report> {
  if (areScripts) {
    const scripts = readNdjson(file.text, writtenScriptSchema, 'global script');
    const draft = emptySet();
    uploadScripts(draft, scripts, 'Replace');
    const places = placesOf(
      'scripts',
      'id',
      scripts.map(({ line, value }) => [value.id, line]),
    );
    return { ...(await withOwnLines(places, file, send(session, toDocument(draft), options))), format: 'izanami' };
  }
  const entries = readFeatures(file.text);
  const timeZone = await session.timeZone();
  const lines = new Map(entries.map(({ line, value }) => [value.id, line]));
  const report = await merge(session, file, lines, options, (draft) =>
    uploadFeatures(draft, entries, 'Replace', timeZone),
  );
  return { ...report, format: 'izanami' };
}

async function importFlipper(
  session: Session,
  file: FlagFile,
  { fields }: Mapping,
  options: ImportOptions,
): Promise<Report> {
  const features = [...fields].map(([name, { line, value }]) => {
    const [fault] = nameSchema.safeParse(name).error?.issues ?? [];
    if (fault) throw faultAt(line, `the name ${quote(name)} ${fault.message}.`);
    return [name, readAs(featureSchema, value, file, ['features', name])] as const;
  });
  const lines = new Map([...fields].map(([name, { line }]) => [name, line]));
  const report = await merge(session, file, lines, options, (draft) => replaceFeatures(draft, new Map(features)));
  return { ...report, format: 'flipper' };
}

/**
 * Izanami and Flipper cannot express all of a flag, so their files are edits of the flags that they name. The draft
 * holds only those, and goes back against the revision that it was read from.
 */
async function merge(
  session: Session,
  file: FlagFile,
  lines: ReadonlyMap<string, number>,
  options: ImportOptions,
  edit: (draft: SetDraft) => void,
): Promise<ImportReport> {
  const draft = emptySet();
  const { features, segments } = await readSet(session);
  for (const flag of features) if (lines.has(flag.name)) draft.flags.set(flag.name, flag);
  const used = segmentIdsIn(draft.flags.values());
  for (const segment of segments) if (used.has(segment.id)) draft.segments.set(String(segment.id), segment);
  edit(draft);
  const answer = send(session, toDocument(draft), options, session.api.revision);
  return withOwnLines(placesOf('features', 'name', [...lines]), file, answer);
}

/** The outline of a flag file that has each entity on the given line, by which the server's messages find theirs. */
function placesOf(list: string, key: string, lines: [string, number][]): Tree {
  const holding = (name: string, value: Tree): Tree => ({
    kind: 'mapping',
    line: value.line,
    fields: new Map([[name, { line: value.line, value }]]),
  });
  const items = lines.map(([text, line]) => holding(key, { kind: 'scalar', line, text, style: 'quoted', value: text }));
  return holding(list, { kind: 'list', line: 1, items });
}

function reportLines({ format, counts, dryRun, revision }: Report): string[] {
  const kinds = Object.entries(counts).filter(([, count]) => count.created + count.updated + count.unchanged > 0);
  const rows = kinds.map(([kind, count]) => [kind, ...[count.created, count.updated, count.unchanged].map(String)]);
  const changes = kinds.some(([, { created, updated }]) => created + updated > 0);
  const outcome = dryRun ? 'Nothing was committed.' : `Committed as revision ${revision}.`;
  return [
    `Read ${FORMATS[format]}.`,
    ...table(['KIND', 'CREATED', 'UPDATED', 'UNCHANGED'], rows, 'It holds nothing.'),
    changes ? outcome : 'No changes.',
  ];
}
