import * as z from 'zod';
import { setDocumentSchema } from '../../model/document.ts';
import { flagSchema, rampSchema, rampStepSchema, strategySchema, variantSchema } from '../../model/schemas.ts';
import { PARAMETERS } from './parameters.ts';

/** Where an exported file's comment tells editors to look: beside it. */
export const SCHEMA_FILE = 'guidon.schema.json';

const { shape } = flagSchema;

/** What an editor shows beside a field. */
const HINTS = new Map<unknown, string>([
  [setDocumentSchema.shape.guidon, 'The version of this format.'],
  [setDocumentSchema.shape.features, 'The flags.'],
  [setDocumentSchema.shape.segments, 'Named lists of constraints, which strategies refer to by id.'],
  [setDocumentSchema.shape.scripts, 'Global scripts, which the globalScript strategy refers to by id.'],
  [shape.enabled, 'The main switch. A flag that is not enabled is off for everybody.'],
  [shape.strategies, 'An enabled flag is on if any strategy passes. With none, it is on for everybody.'],
  [shape.dependencies, 'Other flags that must be on, or off, for this one to be on.'],
  [shape.variants, 'Splits the users who have the flag, by weight.'],
  [shape.expiresAt, 'When the flag is overdue for removal. Its verdict does not change.'],
  [shape.valueType, 'The type of the value that OpenFeature clients get.'],
  [shape.requestToggle, 'Lists the flag in the X-Knora-Feature-Toggles header, and may let a request override it.'],
  [strategySchema.shape.constraints, 'The strategy passes only if all of these hold.'],
  [strategySchema.shape.segments, 'The ids of segments that must all match.'],
  [strategySchema.shape.ramp, "Raises the strategy's percentage in steps. It starts from the one in parameters."],
  [rampSchema.shape.steps, 'Each holds from its time on.'],
  [rampSchema.shape.wasOffAt, 'The flag was off, at this percentage, when the ramp began. An abort goes back to that.'],
  [rampStepSchema.shape.paused, 'The step is not taken, whatever the time.'],
  [variantSchema.shape.weight, 'Variants without one share what the others leave of 1000.'],
]);

/** The JSON Schema of a flag file, in draft 7, which editors know best. */
export function flagFileSchema(): object {
  const schema = z.toJSONSchema(setDocumentSchema, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      if (HINTS.has(zodSchema)) jsonSchema.description = HINTS.get(zodSchema);
      if (zodSchema === strategySchema.shape.name) jsonSchema.examples = [...PARAMETERS.keys()];
      if (zodSchema === variantSchema) jsonSchema.required = ['name'];
      if (zodSchema === strategySchema) Object.assign(jsonSchema, { allOf: parameterHints() });
    },
  });
  return { ...schema, title: 'Guidon flag file' };
}

/** They name no type, since a set may hold imported parameters of any. */
function parameterHints(): object[] {
  return [...PARAMETERS].map(([strategy, kinds]) => {
    const hints = [...kinds].map(([name, kind]) => [name, { description: kind === 'text' ? 'Text.' : '0 to 100.' }]);
    return {
      if: { properties: { name: { const: strategy } } },
      // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema.
      then: { properties: { parameters: { type: 'object', properties: Object.fromEntries(hints) } } },
    };
  });
}
