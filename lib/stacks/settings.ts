import { Token } from 'aws-cdk-lib';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import * as z from 'zod';
import { parse } from '../model/parse.ts';
import { quote, Refusal } from '../refusal.ts';
import { parseScriptHosts } from '../scripts/hosts.ts';
import type { GuidonProps } from './props.ts';

/** Lambda's 4 KB of environment, less the variables' names and the table's. */
const LIST_BYTES = 3600;
const LOG_DAYS = Object.values(RetentionDays)
  .filter((days) => typeof days === 'number' && days < RetentionDays.INFINITE)
  .join(', ');

/** Text that passes a test, or that CloudFormation will only know at deployment. */
function text(isValid: (value: string) => boolean, mend: string): z.ZodString {
  return z.string().refine((value) => Token.isUnresolved(value) || isValid(value), {
    error: ({ input }) => `${quote(String(input))} ${mend}`,
  });
}

/** Origins are compared as text with what a browser sends, so any other spelling would never match. */
function isOrigin(value: string): boolean {
  if (value === '*') return true;
  if (!/^[a-z][a-z0-9+.-]*:\/\/[^\s/*,?#@A-Z]+$/.test(value) || !URL.canParse(value)) return false;
  // Hybrid apps have schemes of their own, such as capacitor://localhost, for which URL knows no origin.
  return [value, 'null'].includes(new URL(value).origin);
}

function isScriptHost(value: string): boolean {
  try {
    return parseScriptHosts(value).length === 1;
  } catch {
    return false;
  }
}

const name = text((value) => /^[A-Za-z0-9][\w.-]{0,199}$/.test(value), 'must be letters, digits, dots and dashes');
const origin = text(isOrigin, 'is not an origin. Write https://app.example.com: lower case, no path or default port');
const scriptHost = text(isScriptHost, 'is not host:port. Write api.example.com:443: no scheme, path or wildcard');
const domainName = text(
  (value) => /^([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]*$/.test(value),
  'is not a domain. Write flags.example.com: lower case, no scheme or path',
);
const construct = z.custom((value) => typeof value === 'object' && value !== null, 'must be a CDK construct');

const settingsSchema = z.strictObject({
  name: name.optional(),
  table: construct.optional(),
  domain: z.strictObject({ name: domainName, certificate: construct, hostedZone: construct.optional() }).optional(),
  allowedOrigins: z.array(origin).min(1, 'must list an origin, or "*" for all').default(['*']),
  scriptHosts: z.array(scriptHost).default([]),
  freshMs: z.int().min(0).max(60_000).default(500),
  requestsPerSecond: z.int().min(1).default(2000),
  logRetention: z
    .enum(RetentionDays, `must be a number of days that CloudWatch offers: ${LOG_DAYS}`)
    .default(RetentionDays.ONE_MONTH),
  alarmTopic: construct.optional(),
  setLoggingRole: z.boolean().default(true),
} satisfies Record<keyof GuidonProps, z.ZodType>);

export type Settings = z.output<typeof settingsSchema>;

/** A setting that the Lambdas would refuse at their start, or never match, is refused at synthesis. */
export function settingsOf(props: GuidonProps): Settings {
  const settings = parse(settingsSchema, props, 'Guidon settings');
  if (Buffer.byteLength([...settings.allowedOrigins, ...settings.scriptHosts].join()) > LIST_BYTES) {
    const message = "allowedOrigins and scriptHosts are together past Lambda's 4 KB of environment. List fewer.";
    throw new Refusal(400, 'invalid_request', message);
  }
  return settings;
}
