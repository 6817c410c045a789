import { requestSchema, toEvaluationContext } from '../../lib/dialects/ofrep/context.ts';
import { ofrepErrors } from '../../lib/dialects/ofrep/errors.ts';
import { bulkEvaluation, bulkSchema, singleReply, successSchema } from '../../lib/dialects/ofrep/evaluation.ts';
import { HEADERS } from '../../lib/http/headers.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { flagNotFound } from '../../lib/model/content.ts';
import { verdictFor, verdictsFor } from '../verdicts.ts';

const ofrep = {
  method: 'POST',
  group: 'ofrep',
  role: 'evaluate',
  lookup: true,
  headers: [HEADERS.toggles],
  body: requestSchema,
  takesContext: true,
  errors: ofrepErrors,
} as const;

const evaluateFlag = setRoute(
  {
    ...ofrep,
    path: '/ofrep/v1/evaluate/flags/{key}',
    operation: 'ofrepEvaluateFlag',
    summary: 'Evaluate one flag for an OpenFeature context',
    response: successSchema,
  },
  async ({ call, set, body }) => {
    const key = call.param('key');
    const verdict = await verdictFor(call, set, { context: toEvaluationContext(body?.context) }, key);
    const flag = set.compiled.get(key);
    if (!verdict || !flag) throw flagNotFound(key);
    return singleReply(verdict, flag);
  },
);

const evaluateFlags = setRoute(
  {
    ...ofrep,
    path: '/ofrep/v1/evaluate/flags',
    operation: 'ofrepEvaluateFlags',
    summary: 'Evaluate every flag for an OpenFeature context',
    response: bulkSchema,
  },
  async ({ call, set, body }) => {
    const verdicts = await verdictsFor(call, set, { context: toEvaluationContext(body?.context) });
    return bulkEvaluation.reply(set.compiled, verdicts);
  },
);

export const ofrepRoutes: readonly Route[] = [evaluateFlag, evaluateFlags];
