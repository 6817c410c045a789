import * as z from 'zod';
import {
  dependencySchema,
  flagSchema,
  nameSchema,
  segmentSchema,
  strategySchema,
  tagSchema,
  tagTypeSchema,
  variantSchema,
} from '../../model/schemas.ts';
import { acceptNames, latitudeOf, withLatitude } from '../../transfer/files/latitude.ts';

// Every file of Unleash's lists `features`. An answer of its APIs has the rules inside them, and its exports have
// them in tables beside. These are the rows of those tables.

const row = { featureName: nameSchema, environment: z.string().optional() };

export const strategyRow = withLatitude(
  strategySchema.extend({ ...row, id: z.string().optional(), sortOrder: z.number().optional() }),
  latitudeOf(strategySchema),
);

export const strategySegmentRow = z.strictObject({ featureStrategyId: z.string(), segmentId: z.int() });

export const environmentRow = withLatitude(
  z.strictObject({ ...row, enabled: z.boolean(), variants: z.array(variantSchema).optional() }),
  { ignored: ['name', 'lastSeenAt'] },
);

export const tagRow = withLatitude(
  z.strictObject({ featureName: nameSchema, tagType: nameSchema.default('simple'), tagValue: tagSchema.shape.value }),
  { ignored: ['createdByUserId', 'type', 'value'], upgrade: acceptNames({ type: 'tagType', value: 'tagValue' }) },
);

export const dependencyRow = z.strictObject({ feature: nameSchema, dependencies: z.array(dependencySchema) });

export const unleashFileSchema = withLatitude(
  z.strictObject({
    features: z.array(flagSchema),
    segments: z.array(segmentSchema).optional(),
    tagTypes: z.array(tagTypeSchema).optional(),
    tags: z.array(tagSchema).optional(),
    featureStrategies: z.array(strategyRow).optional(),
    featureStrategySegments: z.array(strategySegmentRow).optional(),
    featureEnvironments: z.array(environmentRow).optional(),
    featureTags: z.array(tagRow).optional(),
    dependencies: z.array(dependencyRow).optional(),
  }),
  { ignored: ['version', 'query', 'meta'] },
);

/** Parts of Unleash's exports that Guidon has no use for, and that decide no verdict. */
export const UNUSED_SECTIONS: readonly PropertyKey[] = [
  'contextFields',
  'links',
  'projects',
  'environments',
  'strategies',
];
