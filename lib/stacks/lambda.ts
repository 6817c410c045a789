import { existsSync } from 'node:fs';
import { Duration, Validations } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import type { LambdaName } from '../../lambdas/routes.ts';
import { assetPath } from '../assets.ts';
import type { Settings } from './settings.ts';

const CATALOG = ['log#catalog', 'checkpoint#catalog', 'part#*'];
const SETS = ['log#set#*', 'checkpoint#set#*', 'part#*'];
const USAGE = ['usage#*'];

/** The partition keys that each Lambda may put items under. */
const WRITES: Record<LambdaName, readonly string[]> = {
  sets: [...CATALOG, ...SETS],
  aliases: CATALOG,
  features: [...SETS, ...USAGE],
  check: [],
  admin: [...CATALOG, ...SETS],
};

/** Scripts may take a process to 300 MB. The rest buys processor time, which Lambda deals out by memory. */
const MEMORY_MB = 1024;
/** Just under API Gateway's 29 s, so that a hang shows as the Lambda's own error. */
const TIMEOUT = Duration.seconds(28);

/** One of the five Lambdas, from its prebuilt bundle, with a log group and a role of its own. */
export class GuidonLambda extends Construct {
  readonly function: LambdaFunction;
  readonly logs: LogGroup;

  constructor(scope: Construct, name: LambdaName, table: ITable, settings: Settings) {
    super(scope, name);
    this.logs = new LogGroup(this, 'Logs', { retention: settings.logRetention });
    const role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    this.logs.grantWrite(role);
    for (const statement of tableAccess(table, WRITES[name])) role.addToPolicy(statement);
    table.encryptionKey?.grantDecrypt(role);

    this.function = new LambdaFunction(this, 'Function', {
      description: `Guidon: ${name}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: bundleOf(name),
      handler: 'index.handler',
      memorySize: MEMORY_MB,
      timeout: TIMEOUT,
      role,
      logGroup: this.logs,
      environment: {
        GUIDON_TABLE: table.tableName,
        GUIDON_FRESH_MS: String(settings.freshMs),
        GUIDON_ALLOWED_ORIGINS: settings.allowedOrigins.join(','),
        GUIDON_SCRIPT_HOSTS: settings.scriptHosts.join(','),
      },
    });
    Validations.of(this.function).acknowledge({
      id: 'AwsSolutions-L1',
      reason: 'The runtime is pinned, so that an update of CDK never moves a deployment to another major version.',
    });
  }
}

function tableAccess({ tableArn }: ITable, writes: readonly string[]): PolicyStatement[] {
  const resources = [tableArn];
  const read = new PolicyStatement({ actions: ['dynamodb:Query'], resources });
  if (writes.length === 0) return [read];
  const conditions = { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': [...new Set(writes)] } };
  return [read, new PolicyStatement({ actions: ['dynamodb:PutItem'], resources, conditions })];
}

function bundleOf(name: LambdaName): Code {
  const folder = assetPath(`../lambdas/${name}`);
  if (!existsSync(folder)) throw new Error(`There is no bundle at ${folder}. Run npm run build first.`);
  // A build that runs meanwhile keeps drafts beside its files.
  return Code.fromAsset(folder, { exclude: ['*.tmp'] });
}
