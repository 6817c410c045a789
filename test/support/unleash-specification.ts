import { createRequire } from 'node:module';
import type { Context } from '../../lib/engine/verdict.ts';
import type { JsonObject } from '../../lib/model/schemas.ts';

const require = createRequire(import.meta.url);
const FOLDER = '@unleash/client-specification/specifications';

/** A context as Unleash's SDKs take it. */
type SpecificationContext = Context & { currentTime?: string };

interface Case<Expected> {
  description: string;
  toggleName: string;
  context: SpecificationContext;
  expectedResult: Expected;
}

interface SpecificationFile {
  name: string;
  /** As `GET /api/client/features` would answer it. */
  state: { version: number; features: JsonObject[]; segments: JsonObject[] };
  tests: Case<boolean>[];
  variantTests: Case<{ name: string; enabled: boolean; feature_enabled: boolean; payload?: JsonObject }>[];
}

function applyEvents(events) {
  const features = new Map();
  const segments = new Map();
  for (const event of events) {
    for (const feature of event.features ?? (event.feature ? [event.feature] : [])) features.set(feature.name, feature);
    for (const segment of event.segments ?? (event.segment ? [event.segment] : [])) segments.set(segment.id, segment);
    if (event.type === 'feature-removed') features.delete(event.featureName);
    if (event.type === 'segment-removed') segments.delete(event.segmentId);
  }
  return { version: 2, features: [...features.values()], segments: [...segments.values()] };
}

/** Every file of Unleash's client specification, with the events of the delta files applied. */
export function specificationFiles(): SpecificationFile[] {
  return require(`${FOLDER}/index.json`).map((file) => {
    const { name, state, tests = [], variantTests = [] } = require(`${FOLDER}/${file}`);
    return { name, state: state.events ? applyEvents(state.events) : { segments: [], ...state }, tests, variantTests };
  });
}
