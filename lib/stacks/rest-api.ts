import { Size, Stack, Validations } from 'aws-cdk-lib';
import {
  AccessLogFormat,
  ApiDefinition,
  EndpointType,
  LogGroupLogDestination,
  SpecRestApi,
} from 'aws-cdk-lib/aws-apigateway';
import { ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { STAGE } from '../deploy/outputs.ts';
import type { JsonObject } from '../model/schemas.ts';
import { GATEWAY_RESPONSES } from './gateway-responses.ts';
import type { Settings } from './settings.ts';

const COMPRESS_FROM = Size.kibibytes(1);

/** The route's template, and never its path, query, headers or address: those hold keys, aliases and users. */
const ACCESS_LOG = {
  requestId: '$context.requestId',
  time: '$context.requestTime',
  method: '$context.httpMethod',
  route: '$context.resourcePath',
  status: '$context.status',
  bytes: '$context.responseLength',
  ms: '$context.responseLatency',
  lambdaMs: '$context.integrationLatency',
  gatewayError: '$context.error.responseType',
};

/** Where we depart from cdk-nag's AWS Solutions pack. */
const EXCEPTIONS = {
  APIG2: 'The Lambdas validate every request, and word a refusal in the dialect of its route.',
  APIG3: 'A web ACL costs more than a small deployment does. The stage is throttled, and an owner can attach one.',
  APIG6: 'Execution logs hold paths and queries, and so alias links and user ids. The access log is on.',
};

interface RestApiOptions {
  name: string;
  /** The `paths` and `components` of an OpenAPI document. */
  definition: JsonObject;
  /** Those that the definition invokes. */
  functions: readonly IFunction[];
  settings: Settings;
}

/**
 * A regional REST API, imported from one OpenAPI document. As CloudFormation resources, its paths and methods would
 * take most of the 500 that a stack may have.
 */
export function addRestApi(scope: Construct, id: string, options: RestApiOptions): SpecRestApi {
  const { name, definition, functions, settings } = options;
  const accessLogs = new LogGroup(scope, `${id}AccessLogs`, { retention: settings.logRetention });
  const api = new SpecRestApi(scope, id, {
    restApiName: name,
    // An import overwrites the name and the compression, so the document repeats them.
    apiDefinition: ApiDefinition.fromInline({
      openapi: '3.0.1',
      info: { title: name, version: '1' },
      ...definition,
      'x-amazon-apigateway-gateway-responses': GATEWAY_RESPONSES,
      'x-amazon-apigateway-minimum-compression-size': COMPRESS_FROM.toBytes(),
    }),
    minCompressionSize: COMPRESS_FROM,
    endpointTypes: [EndpointType.REGIONAL],
    parameters: { endpointConfigurationTypes: EndpointType.REGIONAL },
    cloudWatchRole: false,
    deployOptions: {
      stageName: STAGE,
      throttlingRateLimit: settings.requestsPerSecond,
      throttlingBurstLimit: Math.ceil(settings.requestsPerSecond / 2),
      accessLogDestination: new LogGroupLogDestination(accessLogs),
      accessLogFormat: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
    },
  });
  // CDK's own output would repeat ours, with a closing slash.
  api.node.tryRemoveChild('Endpoint');

  // One permission for the whole stage: one for each method would overflow a Lambda's 20 KB policy.
  const principal = new ServicePrincipal('apigateway.amazonaws.com');
  const sourceArn = api.arnForExecuteApi('*', '/*', STAGE);
  for (const target of functions) target.addPermission(id, { principal, sourceArn });

  for (const [rule, reason] of Object.entries(EXCEPTIONS)) {
    Validations.of(api).acknowledge({ id: `AwsSolutions-${rule}`, reason });
  }
  return api;
}

export function invocationUri(target: IFunction): string {
  const { partition, region } = Stack.of(target);
  return `arn:${partition}:apigateway:${region}:lambda:path/2015-03-31/functions/${target.functionArn}/invocations`;
}
