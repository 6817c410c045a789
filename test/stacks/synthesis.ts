import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { beforeAll } from 'vitest';
import cdkJson from '../../cdk.json' with { type: 'json' };
import { buildLambdas } from '../../lib/build/lambdas.ts';
import { addStacks } from '../../lib/stacks/app.ts';
import { useScratchFolder } from '../support/scratch.ts';

/** CDK apps over fresh bundles. They synthesize outside the checkout, where a bundle finds no node_modules. */
export function useApps() {
  const folder = useScratchFolder();
  beforeAll(() => buildLambdas());

  const newApp = (context = {}) => new App({ outdir: mkdtempSync(join(folder, 'out-')), context });

  /** The app of `npm run deploy`. */
  function synthesize(context = {}) {
    const app = newApp({ ...cdkJson.context, ...context });
    const stacks = addStacks(app);
    const assembly = app.synth();
    const [data, api] = [stacks.data, stacks.api].map((stack) => stack && assembly.getStackArtifact(stack.artifactId));
    return { app, assembly, data: data?.template, api: api.template };
  }
  return { newApp, synthesize };
}

/** A template's resources of a type such as `Lambda::Function`: each one's properties, with its logical `id`. */
export function resourcesOf(template, type: string) {
  return Object.entries(template.Resources)
    .filter(([, resource]) => resource.Type === `AWS::${type}`)
    .map(([id, { Properties, DeletionPolicy, DependsOn }]) => ({ id, DeletionPolicy, DependsOn, ...Properties }));
}

export function apisOf(template) {
  const apis = resourcesOf(template, 'ApiGateway::RestApi');
  const isPublic = ({ Name }) => Name.endsWith('-public');
  return { full: apis.find((api) => !isPublic(api)), public: apis.find(isPublic) };
}

/** The methods that API Gateway will import, each with the logical id of the function that it invokes. */
export function methodsIn({ Body }) {
  return Object.entries(Body.paths).flatMap(([resource, item]) =>
    Object.entries(item).flatMap(([key, operation]) => {
      const integration = operation['x-amazon-apigateway-integration'];
      if (!integration) return [];
      const method = key === 'x-amazon-apigateway-any-method' ? 'ANY' : key.toUpperCase();
      const [functionId] = integration.uri['Fn::Join'][1].find((part) => part['Fn::GetAtt'])['Fn::GetAtt'];
      return [{ method, resource, operation, integration, functionId }];
    }),
  );
}

/** What a function's role is allowed. */
export function statementsOf(template, { Role }) {
  return resourcesOf(template, 'IAM::Policy')
    .filter(({ Roles }) => Roles.some(({ Ref }) => Ref === Role['Fn::GetAtt'][0]))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
}
