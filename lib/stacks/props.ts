import type { ICertificate } from 'aws-cdk-lib/aws-certificatemanager';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { IHostedZone } from 'aws-cdk-lib/aws-route53';
import type { ITopic } from 'aws-cdk-lib/aws-sns';

export interface GuidonDomain {
  /** Such as `flags.example.com`. */
  readonly name: string;
  /** It must cover the name, and be in the stack's region. */
  readonly certificate: ICertificate;
  /**
   * The zone that gets a record for the name.
   * @default none: point your own record to the output `DomainTarget`
   */
  readonly hostedZone?: IHostedZone;
}

export interface GuidonProps {
  /**
   * Names the REST APIs (`<name>` and `<name>-public`), the metrics and the generated SDKs' client classes.
   * Two deployments in a region need different names, or their alarms mix.
   * @default the stack's name and the construct's id
   */
  readonly name?: string;
  /**
   * A `GuidonTable` made elsewhere, such as in a stack that outlives this one.
   * @default a new one, which is kept when the stack is deleted
   */
  readonly table?: ITable;
  /**
   * Serves the full API, with the console and the alias pages, at the root of your own domain.
   * @default only API Gateway's URL, which ends in `/prod`
   */
  readonly domain?: GuidonDomain;
  /**
   * The origins whose pages may read answers, such as `https://app.example.com`. It binds browsers only: keys and
   * private sets are what keep data from others.
   * @default ['*']
   */
  readonly allowedOrigins?: readonly string[];
  /**
   * The `host:port` entries that flag scripts may reach with `http.call`, such as `api.example.com:443`.
   * @default none
   */
  readonly scriptHosts?: readonly string[];
  /**
   * How old an instance's cached state may be before a lookup reads the table again, from 0 to 60,000. A change or a
   * revoked key takes this long to reach every lookup; a higher value saves reads.
   * @default 500
   */
  readonly freshMs?: number;
  /**
   * The steady rate of each route, past which API Gateway answers 429. Bursts may be half as large.
   * @default 2000
   */
  readonly requestsPerSecond?: number;
  /**
   * How long the Lambdas' logs and the access logs are kept.
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;
  /**
   * Is told when an alarm starts and when it ends.
   * @default none: alarms show in CloudWatch only
   */
  readonly alarmTopic?: ITopic;
  /**
   * API Gateway writes access logs with one role for the whole account and region, and refuses to deploy without it.
   * This makes one and puts it in place of any other. It is kept when the stack is deleted, since every API in the
   * region then depends on it. Turn this off if the region has its role already.
   * @default true
   */
  readonly setLoggingRole?: boolean;
}
