import { CfnOutput, Stack } from 'aws-cdk-lib';
import type { RestApiBase } from 'aws-cdk-lib/aws-apigateway';
import type { Alarm } from 'aws-cdk-lib/aws-cloudwatch';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { type LambdaName, routesByLambda } from '../../lambdas/routes.ts';
import { OUTPUTS, STAGE } from '../deploy/outputs.ts';
import { methodsOf } from '../http/methods.ts';
import { addAlarms } from './alarms.ts';
import { fullDefinition, publicDefinition } from './api-definitions.ts';
import { addDomain } from './domain.ts';
import { GuidonLambda } from './lambda.ts';
import { setLoggingRole } from './logging-role.ts';
import type { GuidonProps } from './props.ts';
import { addRestApi, invocationUri } from './rest-api.ts';
import { settingsOf } from './settings.ts';
import { GuidonTable } from './table.ts';

/** A whole deployment. It starts with no key: once it is deployed, `guidon root-key` makes the first. */
export class Guidon extends Construct {
  readonly table: ITable;
  /** Has every route. */
  readonly api: RestApiBase;
  /** Has only what apps call, and is what SDKs are generated from. */
  readonly publicApi: RestApiBase;
  /** Of the full API, at the custom domain if there is one, with no closing slash. */
  readonly url: string;
  readonly publicUrl: string;
  readonly functions: readonly IFunction[];
  /** On 5xx answers, Lambda errors and stale answers. */
  readonly alarms: readonly Alarm[];

  constructor(scope: Construct, id: string, props: GuidonProps = {}) {
    super(scope, id);
    const settings = settingsOf(props);
    const name = settings.name ?? `${Stack.of(this).stackName}-${idInStack(this)}`;
    this.table = props.table ?? new GuidonTable(this, 'Table');

    const served = Object.keys(routesByLambda)
      .filter(isLambdaName)
      .map((lambdaName) => {
        const lambda = new GuidonLambda(this, lambdaName, this.table, settings);
        return { lambda, target: invocationUri(lambda.function), routes: routesByLambda[lambdaName] };
      });
    const forApps = served
      .map((each) => ({ ...each, routes: each.routes.filter((route) => route.sdk) }))
      .filter(({ routes }) => routes.length > 0);
    this.functions = served.map(({ lambda }) => lambda.function);

    this.api = addRestApi(this, 'Api', {
      name,
      definition: fullDefinition(methodsOf(served)),
      functions: this.functions,
      settings,
    });
    this.publicApi = addRestApi(this, 'PublicApi', {
      name: `${name}-public`,
      definition: publicDefinition(methodsOf(forApps)),
      functions: forApps.map(({ lambda }) => lambda.function),
      settings,
    });
    const apis = [this.api, this.publicApi];
    if (settings.setLoggingRole) {
      const account = setLoggingRole(this);
      for (const api of apis) api.deploymentStage.node.addDependency(account);
    }
    this.alarms = addAlarms(this, { name, apis, lambdas: served.map(({ lambda }) => lambda), topic: props.alarmTopic });

    this.url = props.domain ? `https://${props.domain.name}` : stageUrl(this.api);
    this.publicUrl = stageUrl(this.publicApi);
    addOutput(this, OUTPUTS.url, this.url);
    addOutput(this, OUTPUTS.publicUrl, this.publicUrl);
    addOutput(this, OUTPUTS.publicApiId, this.publicApi.restApiId);
    addOutput(this, OUTPUTS.table, this.table.tableName);
    if (props.domain) addOutput(this, OUTPUTS.domainTarget, addDomain(this, this.api, props.domain));
  }
}

function isLambdaName(name: string): name is LambdaName {
  return Object.hasOwn(routesByLambda, name);
}

function stageUrl(api: RestApiBase): string {
  const { region, urlSuffix } = Stack.of(api);
  return `https://${api.restApiId}.execute-api.${region}.${urlSuffix}/${STAGE}`;
}

/** The `guidon` command finds a deployment by these keys, so they carry no hash. */
function addOutput(scope: Construct, ending: string, value: string): void {
  new CfnOutput(scope, ending, { key: idInStack(scope) + ending, value });
}

function idInStack(scope: Construct): string {
  const below = scope.node.scopes.slice(Stack.of(scope).node.scopes.length);
  return below.map(({ node }) => node.id.replace(/[^A-Za-z0-9]/g, '')).join('');
}
