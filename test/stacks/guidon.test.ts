import { CfnParameter, NestedStack, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { RestApi } from 'aws-cdk-lib/aws-apigateway';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { HostedZone } from 'aws-cdk-lib/aws-route53';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Construct } from 'constructs';
import { describe, expect, it } from 'vitest';
import { deploymentsIn } from '../../lib/deploy/outputs.ts';
import { Guidon } from '../../lib/stacks/index.ts';
import { resourcesOf, useApps } from './synthesis.ts';

describe("the Guidon construct in a user's stack", () => {
  const { newApp } = useApps();
  const newStack = () => new Stack(newApp(), 'Shop');

  it('fits twice, each with its own table and names, and outputs by which it is found', () => {
    const stack = newStack();
    new Guidon(stack, 'Flags');
    new Guidon(new Construct(stack, 'team-b'), 'Flags', { setLoggingRole: false });
    const template = Template.fromStack(stack).toJSON();

    expect(resourcesOf(template, 'DynamoDB::Table')).toMatchObject(Array(2).fill({ DeletionPolicy: 'Retain' }));
    expect(resourcesOf(template, 'ApiGateway::RestApi').map(({ Name }) => Name)).toEqual([
      'Shop-Flags',
      'Shop-Flags-public',
      'Shop-teambFlags',
      'Shop-teambFlags-public',
    ]);
    expect(deploymentsIn('Shop', template.Outputs).map(({ construct }) => construct)).toEqual(['Flags', 'teambFlags']);
  });

  it("satisfies cdk-nag, and excuses nothing of the user's own", () => {
    const stack = newStack();
    const findings = () => new AwsSolutionsChecks().validateScope(stack).violations.map(({ ruleName }) => ruleName);
    new Guidon(stack, 'Flags');
    expect(findings()).toEqual([]);
    new RestApi(stack, 'Theirs').root.addMethod('GET');
    expect(findings()).toContain('AwsSolutions-APIG2');
  });

  it('works in a nested stack, with a setting that only CloudFormation knows', () => {
    const stack = new NestedStack(newStack(), 'Nested');
    new Guidon(stack, 'Flags', { allowedOrigins: [new CfnParameter(stack, 'Origin').valueAsString] });
    const [lambda] = resourcesOf(Template.fromStack(stack).toJSON(), 'Lambda::Function');
    expect(lambda.Environment.Variables.GUIDON_ALLOWED_ORIGINS).toEqual({ Ref: 'Origin' });
  });

  it('points a record in the given zone to its domain', () => {
    const stack = newStack();
    const hostedZone = new HostedZone(stack, 'Zone', { zoneName: 'example.com' });
    const certificate = new Certificate(stack, 'Certificate', { domainName: 'flags.example.com' });
    const { url } = new Guidon(stack, 'Flags', { domain: { name: 'flags.example.com', certificate, hostedZone } });
    const template = Template.fromStack(stack).toJSON();

    expect(url).toBe('https://flags.example.com');
    expect(resourcesOf(template, 'Route53::RecordSet')).toMatchObject([
      { Name: 'flags.example.com.', Type: 'A', AliasTarget: { DNSName: template.Outputs.FlagsDomainTarget.Value } },
    ]);
  });

  it.each([
    [
      { allowedOrigins: ['https://app.example.com/'] },
      'allowedOrigins[0]: "https://app.example.com/" is not an origin',
    ],
    [{ allowedOrigins: ['app.example.com'] }, 'is not an origin'],
    [{ allowedOrigins: ['https://*.example.com'] }, 'is not an origin'],
    [{ allowedOrigins: ['https://App.example.com'] }, 'is not an origin'],
    [{ allowedOrigins: ['https://app.example.com:443'] }, 'is not an origin'],
    [{ allowedOrigins: [] }, 'must list an origin'],
    [{ allowedOrigins: Array(200).fill('https://app.example.com') }, "past Lambda's 4 KB"],
    [{ scriptHosts: ['api.example.com'] }, 'scriptHosts[0]: "api.example.com" is not host:port'],
    [{ scriptHosts: ['a.example.com:443,b.example.com:443'] }, 'is not host:port'],
    [{ freshMs: 0.5 }, 'freshMs'],
    [{ freshMs: 60_001 }, 'freshMs'],
    [{ requestsPerSecond: 0 }, 'requestsPerSecond'],
    [{ domain: { name: 'https://flags.example.com', certificate: {} } }, 'is not a domain'],
    [{ domain: { name: 'flags.example.com', certificate: 'arn:aws:acm' } }, 'certificate: must be a CDK construct'],
    [{ origins: ['*'] }, 'Unrecognized key: "origins"'],
  ])('refuses bad props, naming the cause (%#)', (props, message) => {
    expect(() => new Guidon(newStack(), 'Flags', props)).toThrow(message);
  });
});
