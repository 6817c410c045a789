import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AwsSolutionsChecks } from 'cdk-nag';
import { beforeAll, describe, expect, it } from 'vitest';
import { routesByLambda } from '../../lambdas/routes.ts';
import { GATEWAY_ERRORS } from '../../lib/http/gateway-errors.ts';
import { TTL_ATTRIBUTE } from '../../lib/store/table.ts';
import { apisOf, methodsIn, resourcesOf, statementsOf, useApps } from './synthesis.ts';

const { synthesize } = useApps();
const TOPIC = 'arn:aws:sns:eu-west-1:111111111111:on-call';
const CERTIFICATE = 'arn:aws:acm:eu-west-1:111111111111:certificate/1';

let plain: ReturnType<typeof synthesize>;
let staging: ReturnType<typeof synthesize>;
beforeAll(() => {
  plain = synthesize();
  staging = synthesize({
    'guidon:name': 'staging',
    'guidon:domain': 'flags.example.com',
    'guidon:certificate': CERTIFICATE,
    'guidon:allowedOrigins': 'https://a.example.com, capacitor://localhost',
    'guidon:scriptHosts': ['api.example.com:443'],
    'guidon:freshMs': '0',
    'guidon:requestsPerSecond': 50,
    'guidon:logDays': '7',
    'guidon:alarmTopic': TOPIC,
    'guidon:setLoggingRole': 'false',
  });
});

describe('the data stack', () => {
  it('has one table, on demand, recoverable, expiring usage, and hard to lose', () => {
    expect(Object.keys(plain.data.Resources)).toHaveLength(1);
    expect(resourcesOf(plain.data, 'DynamoDB::Table')).toMatchObject([
      {
        BillingMode: 'PAY_PER_REQUEST',
        PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
        TimeToLiveSpecification: { AttributeName: TTL_ATTRIBUTE, Enabled: true },
        DeletionProtectionEnabled: true,
        DeletionPolicy: 'Retain',
      },
    ]);
  });

  it("keeps the table's logical id, since another would mean a new and empty table", () => {
    expect(Object.keys(plain.data.Resources)).toEqual(['TableCD117FA1']);
  });
});

describe('the API stack', () => {
  it('sends every declared route to the Lambda that serves it', () => {
    const names = new Map(resourcesOf(plain.api, 'Lambda::Function').map(({ id, Description }) => [id, Description]));
    const routed = methodsIn(apisOf(plain.api).full)
      .filter(({ method }) => !['HEAD', 'OPTIONS', 'ANY'].includes(method))
      .map(({ method, resource, functionId }) => `${method} ${resource} ${names.get(functionId)}`);
    const declared = Object.entries(routesByLambda).flatMap(([name, routes]) =>
      routes.map(({ method, path }) => `${method} ${path} Guidon: ${name}`),
    );
    expect(routed.sort()).toEqual(declared.sort());
  });

  it('lets each API invoke exactly the Lambdas that it names, with one permission each', () => {
    for (const api of Object.values(apisOf(plain.api))) {
      const permitted = resourcesOf(plain.api, 'Lambda::Permission')
        .filter(({ SourceArn }) => JSON.stringify(SourceArn).includes(`{"Ref":"${api.id}"},"/prod/*/*"`))
        .map(({ FunctionName }) => FunctionName['Fn::GetAtt'][0]);
      expect(permitted.sort()).toEqual([...new Set(methodsIn(api).map(({ functionId }) => functionId))].sort());
      for (const { integration } of methodsIn(api)) {
        expect(integration).toMatchObject({ type: 'aws_proxy', httpMethod: 'POST' });
      }
    }
  });

  it('runs five Lambdas on Node 24 and arm64, with room for the sandbox and less time than the gateway', () => {
    const lambdas = resourcesOf(plain.api, 'Lambda::Function');
    expect(lambdas).toHaveLength(5);
    for (const lambda of lambdas) {
      expect(lambda).toMatchObject({ Runtime: 'nodejs24.x', Architectures: ['arm64'] });
      expect(lambda.MemorySize).toBeGreaterThanOrEqual(512);
      expect(lambda.Timeout).toBeLessThan(29);
    }
  });

  it('allows a Lambda its own logs, Query and PutItem, and check no PutItem', () => {
    for (const lambda of resourcesOf(plain.api, 'Lambda::Function')) {
      const statements = statementsOf(plain.api, lambda);
      const writes = lambda.Description === 'Guidon: check' ? [] : ['dynamodb:PutItem'];
      expect(statements.flatMap(({ Action }) => Action).sort()).toEqual([
        ...writes,
        'dynamodb:Query',
        'logs:CreateLogStream',
        'logs:PutLogEvents',
      ]);
      expect(statements[0].Resource).toEqual({ 'Fn::GetAtt': [lambda.LoggingConfig.LogGroup.Ref, 'Arn'] });
    }
  });

  it('has two regional APIs that compress, take no binary types and no key of the gateway', () => {
    for (const api of Object.values(apisOf(plain.api))) {
      expect(api).toMatchObject({ EndpointConfiguration: { Types: ['REGIONAL'] }, MinimumCompressionSize: 1024 });
      expect(JSON.stringify(api)).not.toMatch(/binary-?media|"security/i);
    }
  });

  it("gives the gateway's own errors CORS headers and our shape, and an unknown route 404", () => {
    for (const { Body } of Object.values(apisOf(plain.api))) {
      const responses = Body['x-amazon-apigateway-gateway-responses'];
      expect(Object.keys(responses)).toEqual(expect.arrayContaining(['DEFAULT_4XX', 'DEFAULT_5XX']));
      expect(responses.MISSING_AUTHENTICATION_TOKEN.statusCode).toBe('404');
      expect(JSON.stringify(responses.MISSING_AUTHENTICATION_TOKEN)).toContain(GATEWAY_ERRORS.notFound.code);
      for (const { responseParameters, responseTemplates } of Object.values(responses)) {
        expect(responseParameters['gatewayresponse.header.Access-Control-Allow-Origin']).toBe("'*'");
        const body = responseTemplates['application/json'].replace('$context.error.messageString', '"Forbidden"');
        expect(Object.keys(JSON.parse(body))).toEqual(['code', 'message']);
      }
    }
  });

  it('logs the template of each route, and nothing that a caller wrote', () => {
    const stages = resourcesOf(plain.api, 'ApiGateway::Stage');
    expect(stages.map(({ StageName }) => StageName)).toEqual(['prod', 'prod']);
    for (const { AccessLogSetting, MethodSettings } of stages) {
      expect(AccessLogSetting.Format).toContain('$context.resourcePath');
      expect(AccessLogSetting.Format).not.toMatch(/context\.(path|identity|authorizer|error\.message)|\$input/);
      expect(MethodSettings).toEqual([
        {
          HttpMethod: '*',
          ResourcePath: '/*',
          DataTraceEnabled: false,
          ThrottlingRateLimit: 2000,
          ThrottlingBurstLimit: 1000,
        },
      ]);
    }
  });

  it('has alarms on the 5xx of both APIs, the errors of every Lambda, and stale answers', () => {
    const [server, lambda, stale] = resourcesOf(plain.api, 'CloudWatch::Alarm');
    const watched = ({ Metrics }) =>
      Metrics.slice(1).map(({ MetricStat: { Metric } }) => [Metric.MetricName, Metric.Dimensions[0].Value]);
    const lambdas = resourcesOf(plain.api, 'Lambda::Function');
    expect(watched(server)).toEqual(Object.values(apisOf(plain.api)).map(({ Name }) => ['5XXError', Name]));
    expect(watched(lambda)).toEqual(lambdas.map(({ id }) => ['Errors', { Ref: id }]));
    expect(resourcesOf(plain.api, 'Logs::MetricFilter')).toMatchObject(
      lambdas.map(({ LoggingConfig }) => ({
        LogGroupName: LoggingConfig.LogGroup,
        MetricTransformations: [{ MetricNamespace: stale.Namespace, MetricName: stale.MetricName }],
      })),
    );
  });

  it("sets the region's logging role before the stages need it, and leaves it there for other APIs", () => {
    const [account] = resourcesOf(plain.api, 'ApiGateway::Account');
    const role = plain.api.Resources[account.CloudWatchRoleArn['Fn::GetAtt'][0]];
    expect([account.DeletionPolicy, role.DeletionPolicy]).toEqual(['Retain', 'Retain']);
    for (const { DependsOn } of resourcesOf(plain.api, 'ApiGateway::Stage')) expect(DependsOn).toContain(account.id);
    expect(resourcesOf(staging.api, 'ApiGateway::Account')).toEqual([]);
  });

  it("stays within API Gateway's quotas, and leaves most of CloudFormation's to a stack's other contents", () => {
    const paths = Object.keys(apisOf(plain.api).full.Body.paths);
    const resources = new Set(
      paths.flatMap((path) => path.split('/').map((_, n, parts) => parts.slice(0, n + 1).join())),
    );
    expect(resources.size).toBeLessThan(300);
    expect(paths.filter((path) => !/^(\/([\w.:-]+|\{\w+\+?\}))+$/.test(path) || /^\/s?ping$/.test(path))).toEqual([]);
    expect(Object.keys(plain.api.Resources).length).toBeLessThan(60);
    expect(readFileSync(join(plain.assembly.directory, 'guidon-api.template.json')).length).toBeLessThan(333_000);
  });
});

describe('the app', () => {
  it("passes cdk-nag's AWS Solutions pack, but for the exceptions whose reasons it gives", () => {
    for (const { app } of [plain, staging]) expect(new AwsSolutionsChecks().validateScope(app).violations).toEqual([]);
  });

  it('needs no account to synthesize, and raises no warning', () => {
    for (const { assembly } of [plain, staging]) {
      expect(assembly.manifest.missing).toBeUndefined();
      expect(assembly.stacks.flatMap(({ messages }) => messages.map(({ entry }) => entry.data))).toEqual([]);
    }
  });

  it('shares no stack, export, API name or metric with a deployment of another name', () => {
    const namesOf = ({ assembly, data, api }) => [
      ...assembly.stacks.map(({ stackName }) => stackName),
      ...Object.values(data.Outputs).map(({ Export }) => Export.Name),
      ...resourcesOf(api, 'ApiGateway::RestApi').map(({ Name }) => Name),
      resourcesOf(api, 'CloudWatch::Alarm').at(-1).Namespace,
    ];
    expect(namesOf(plain).filter((name) => namesOf(staging).includes(name))).toEqual([]);
    const physicalName = /"(Table|Function|Role|LogGroup|Alarm)Name":"/;
    expect(JSON.stringify([plain.data.Resources, plain.api.Resources])).not.toMatch(physicalName);
  });

  it('takes its settings from the context, as text or as JSON', () => {
    const all = (type: string) => resourcesOf(staging.api, type);
    for (const { Environment } of all('Lambda::Function')) {
      expect(Environment.Variables).toMatchObject({
        GUIDON_ALLOWED_ORIGINS: 'https://a.example.com,capacitor://localhost',
        GUIDON_SCRIPT_HOSTS: 'api.example.com:443',
        GUIDON_FRESH_MS: '0',
      });
    }
    expect(all('Logs::LogGroup').map(({ RetentionInDays }) => RetentionInDays)).toEqual(Array(7).fill(7));
    expect(all('ApiGateway::Stage').map(({ MethodSettings }) => MethodSettings[0].ThrottlingRateLimit)).toEqual([
      50, 50,
    ]);
    expect(all('CloudWatch::Alarm')).toMatchObject(Array(3).fill({ AlarmActions: [TOPIC], OKActions: [TOPIC] }));
    expect(all('ApiGateway::DomainName')).toMatchObject([
      { DomainName: 'flags.example.com', RegionalCertificateArn: CERTIFICATE, SecurityPolicy: 'TLS_1_2' },
    ]);
    expect(all('ApiGateway::BasePathMapping')).toMatchObject([{ RestApiId: { Ref: apisOf(staging.api).full.id } }]);
    expect(staging.api.Outputs.GuidonApiUrl.Value).toBe('https://flags.example.com');
  });

  it('can serve a restored table, and then leaves the data stack alone', () => {
    const { data, api } = synthesize({ 'guidon:table': 'restored' });
    expect(data).toBeUndefined();
    const tables = resourcesOf(api, 'Lambda::Function').map(({ Environment }) => Environment.Variables.GUIDON_TABLE);
    expect(tables).toEqual(Array(5).fill('restored'));
    expect(JSON.stringify(resourcesOf(api, 'IAM::Policy'))).toContain(':table/restored');
  });

  it('deploys a stage anew when its definition changes', () => {
    const ids = ({ api }) => resourcesOf(api, 'ApiGateway::Deployment').map(({ id }) => id);
    expect(ids(plain).filter((id) => ids(staging).includes(id))).toEqual([]);
  });

  it.each([
    [{ 'guidon:fresh': '1' }, 'Unrecognized key: "fresh"'],
    [{ 'guidon:freshMs': '1s' }, 'freshMs: must be a whole number'],
    [{ 'guidon:name': 'my flags' }, 'name: must be a letter'],
    [{ 'guidon:domain': 'flags.example.com' }, 'domain and certificate go together'],
    [{ 'guidon:alarmTopic': CERTIFICATE }, 'alarmTopic: must be an ARN of sns'],
    [{ 'guidon:logDays': 10 }, 'must be a number of days that CloudWatch offers: 1, 3, 5, 7, 14'],
  ])('refuses the context %j', (context, message) => {
    expect(() => synthesize(context)).toThrow(message);
  });
});
