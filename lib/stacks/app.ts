import { type App, Stack } from 'aws-cdk-lib';
import { Certificate } from 'aws-cdk-lib/aws-certificatemanager';
import { Table } from 'aws-cdk-lib/aws-dynamodb';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { settingsIn } from '../deploy/context.ts';
import { Guidon } from './guidon.ts';
import { GuidonTable } from './table.ts';

/** The two stacks of `npm run deploy`, set up by the app's context. The API stack can go without touching the data. */
export function addStacks(app: App): { data?: Stack; api: Stack } {
  const {
    name = 'guidon',
    table,
    domain,
    certificate,
    alarmTopic,
    logDays,
    ...plain
  } = settingsIn(app.node.getAllContext());

  const dataProps = { description: 'Guidon: flags, history and keys', terminationProtection: true };
  const api = new Stack(app, `${name}-api`, { description: 'Guidon: REST APIs, Lambdas and alarms' });
  const storage =
    table === undefined
      ? new GuidonTable(new Stack(app, `${name}-data`, dataProps), 'Table')
      : Table.fromTableName(api, 'Table', table);
  new Guidon(api, 'Guidon', {
    ...plain,
    name,
    table: storage,
    logRetention: logDays,
    alarmTopic: alarmTopic === undefined ? undefined : Topic.fromTopicArn(api, 'AlarmTopic', alarmTopic),
    domain:
      domain === undefined || certificate === undefined
        ? undefined
        : { name: domain, certificate: Certificate.fromCertificateArn(api, 'Certificate', certificate) },
  });
  return { data: table === undefined ? Stack.of(storage) : undefined, api };
}
