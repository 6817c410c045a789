import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, describe, expect, it } from 'vitest';
import { findDeployment } from '../../lib/deploy/deployment.ts';
import { aws, outputsOf } from './aws.ts';

const cloudFormation = mockClient(CloudFormationClient);

function stack(StackName: string, outputs: Record<string, string>) {
  return {
    StackName,
    Outputs: Object.entries(outputs).map(([OutputKey, OutputValue]) => ({ OutputKey, OutputValue })),
  };
}

/** One stack a page. */
function regionHas(...stacks) {
  cloudFormation.on(DescribeStacksCommand).callsFake(({ StackName, NextToken = '0' }) => {
    const page = Number(NextToken);
    if (!StackName) return { Stacks: [stacks[page]], NextToken: stacks[page + 1] && String(page + 1) };
    const Stacks = stacks.filter((each) => each.StackName === StackName);
    if (Stacks.length > 0) return { Stacks };
    throw Object.assign(new Error(`Stack with id ${StackName} does not exist`), { name: 'ValidationError' });
  });
}

describe('finding a deployment', () => {
  beforeEach(() => void cloudFormation.reset());

  it("finds the region's only one on any page, and passes over other stacks", async () => {
    regionHas(
      { StackName: 'bare' },
      stack('other', { ShopPublicApiId: 'x' }),
      stack('guidon-api', outputsOf('Guidon')),
    );
    expect(await findDeployment({}, aws)).toEqual({
      stack: 'guidon-api',
      construct: 'Guidon',
      url: 'https://full.example.com/prod',
      publicUrl: 'https://public.example.com/prod',
      publicApiId: 'id-of-Guidon',
      table: 'table',
    });
  });

  it('lists the choices where there are several, and takes one by its stack and construct', async () => {
    regionHas(
      stack('guidon-api', outputsOf('Guidon')),
      stack('Shop', { ...outputsOf('Flags'), ...outputsOf('teambFlags') }),
    );
    await expect(findDeployment({}, aws)).rejects.toThrow('--stack guidon-api --construct Guidon; --stack Shop');
    await expect(findDeployment({ stack: 'Shop' }, aws)).rejects.toMatchObject({ code: 'several_deployments' });
    await expect(findDeployment({ stack: 'Shop', construct: 'Nope' }, aws)).rejects.toThrow('--construct Flags');
    expect(await findDeployment({ stack: 'guidon-api' }, aws)).toMatchObject({ publicApiId: 'id-of-Guidon' });
    expect(await findDeployment({ construct: 'team-b/Flags' }, aws)).toMatchObject({ publicApiId: 'id-of-teambFlags' });
  });

  it.each(['guidon-data', 'missing'])('says where it looked when the stack %s holds none', async (name) => {
    regionHas(stack('guidon-data', {}));
    await expect(findDeployment({ stack: name }, aws)).rejects.toThrow(
      `no deployment of Guidon in the stack "${name}" in eu-west-1`,
    );
  });

  it('does not take a denied call for a missing deployment', async () => {
    cloudFormation.rejects(Object.assign(new Error('not authorized'), { name: 'AccessDenied' }));
    await expect(findDeployment({}, aws)).rejects.toThrow('not authorized');
  });
});
