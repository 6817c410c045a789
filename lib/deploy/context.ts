import * as z from 'zod';
import { parse } from '../model/parse.ts';

/** Marks our settings in CDK's context: `guidon:freshMs`. */
export const CONTEXT_PREFIX = 'guidon:';

// A flag gives text, and cdk.json gives JSON.
const splitText = z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean));
const list = z.union([z.array(z.string()), splitText], 'must be a list of text, or text with commas');
const whole = z.union([z.int(), z.string().regex(/^\d+$/).transform(Number)], 'must be a whole number');
const yesOrNo = z.union([z.boolean(), z.stringbool()], 'must be true or false');

function arnOf(service: string): z.ZodString {
  return z.string().regex(new RegExp(`^arn:[\\w-]+:${service}:[\\w-]+:\\d{12}:\\S+$`), `must be an ARN of ${service}`);
}

/** Each is a flag of `npm run deploy` and a key of the context. The construct checks the values further. */
export const SETTINGS = {
  name: z
    .string()
    .regex(/^[a-z][a-z0-9-]{0,63}$/i, 'must be a letter, then up to 63 letters, digits and dashes')
    .describe('names the stacks and APIs; another name is another deployment (default: guidon)'),
  table: z
    .string()
    .regex(/^[\w.-]{3,255}$/, 'must be the name of a DynamoDB table')
    .describe("a table to use in place of the data stack's, such as one restored from a backup"),
  domain: z.string().describe('a custom domain for the full API; needs a certificate'),
  certificate: arnOf('acm').describe("the ARN of the domain's ACM certificate, in the same region"),
  allowedOrigins: list.describe('the origins whose pages may call the API, with commas (default: *)'),
  scriptHosts: list.describe('the host:port entries that scripts may call, with commas (default: none)'),
  freshMs: whole.describe('how old a cached state may be before a lookup reads the table (default: 500)'),
  requestsPerSecond: whole.describe('the throttle of each route (default: 2000)'),
  logDays: whole.describe('how long logs are kept (default: 30)'),
  alarmTopic: arnOf('sns').describe('the ARN of an SNS topic that alarms notify'),
  setLoggingRole: yesOrNo.describe("whether to set API Gateway's logging role (default: if the region has none)"),
};

const settingsSchema = z
  .strictObject(SETTINGS)
  .partial()
  .refine(({ domain, certificate }) => (domain === undefined) === (certificate === undefined), {
    error: 'domain and certificate go together',
  });

export function settingsIn(context: Readonly<Record<string, unknown>>): z.output<typeof settingsSchema> {
  const ours = Object.entries(context)
    .filter(([key]) => key.startsWith(CONTEXT_PREFIX))
    .map(([key, value]) => [key.slice(CONTEXT_PREFIX.length), value]);
  return parse(settingsSchema, Object.fromEntries(ours), 'settings');
}
