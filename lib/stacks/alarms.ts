import { Duration } from 'aws-cdk-lib';
import type { RestApiBase } from 'aws-cdk-lib/aws-apigateway';
import {
  Alarm,
  ComparisonOperator,
  type IMetric,
  MathExpression,
  Metric,
  Stats,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { FilterPattern } from 'aws-cdk-lib/aws-logs';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';
import type { GuidonLambda } from './lambda.ts';

const period = Duration.minutes(1);

interface Watched {
  name: string;
  apis: readonly RestApiBase[];
  lambdas: readonly GuidonLambda[];
  topic?: ITopic;
}

export function addAlarms(scope: Construct, { name, apis, lambdas, topic }: Watched): Alarm[] {
  function alarm(id: string, metric: IMetric, minutesOfFive: number, meaning: string): Alarm {
    const added = new Alarm(scope, id, {
      alarmDescription: `${name}: ${meaning}`,
      metric,
      threshold: 0,
      comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
      datapointsToAlarm: minutesOfFive,
      evaluationPeriods: 5,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    if (topic) {
      added.addAlarmAction(new SnsAction(topic));
      added.addOkAction(new SnsAction(topic));
    }
    return added;
  }

  const serverErrors = sumOf(apis.map((api) => api.metricServerError()));
  const crashes = sumOf(lambdas.map((lambda) => lambda.function.metricErrors()));
  return [
    alarm('ServerErrors', serverErrors, 2, 'requests are failing with 5xx. Look for "Request failed" in the logs.'),
    alarm('LambdaErrors', crashes, 1, 'a Lambda crashed, timed out or could not start.'),
    // One slow read makes a stale answer, of any age on an idle instance. Only a run of them means trouble.
    alarm('StaleAnswers', staleAnswers(name, lambdas), 3, 'DynamoDB is not answering, so changes do not reach apps.'),
  ];
}

function sumOf(metrics: readonly Metric[]): IMetric {
  const usingMetrics = Object.fromEntries(metrics.map((metric, index) => [`m${index}`, metric]));
  return new MathExpression({ expression: 'SUM(METRICS())', usingMetrics, period });
}

/** An instance logs one stale answer a second. Each is a sample, whose value is its age. */
function staleAnswers(name: string, lambdas: readonly GuidonLambda[]): IMetric {
  const metricName = 'StaleSeconds';
  const namespace = `Guidon/${name}`;
  for (const { logs } of lambdas) {
    logs.addMetricFilter('Stale', {
      filterPattern: FilterPattern.stringValue('$.message', '=', 'Stale answer'),
      metricValue: '$.staleSeconds',
      metricNamespace: namespace,
      metricName,
    });
  }
  return new Metric({ namespace, metricName, period, statistic: Stats.SAMPLE_COUNT });
}
