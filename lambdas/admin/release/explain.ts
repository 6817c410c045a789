import { contextSchema } from '../../../lib/dialects/flipper/evaluation.ts';
import { compileSet, explain } from '../../../lib/engine/index.ts';
import {
  explainRequestSchema,
  explanationsSchema,
  flagsToExplain,
  pageOf,
} from '../../../lib/explain/explain-paging.ts';
import { HEADERS } from '../../../lib/http/headers.ts';
import { setRoute } from '../../../lib/http/route.ts';
import { expandRamps } from '../../../lib/model/ramp-forms.ts';
import { answerWith, buildQuestion } from '../../verdicts.ts';
import { contentAt } from './planning.ts';

export const explainRoute = setRoute(
  {
    method: 'POST',
    path: '/api/admin/explain',
    operation: 'explainVerdicts',
    summary: 'Say why each flag, or one, is on or off for a context, at any time and revision',
    group: 'guidon',
    role: 'read',
    headers: [HEADERS.toggles],
    body: explainRequestSchema.extend({ context: contextSchema.optional() }).prefault({}),
    takesContext: true,
    response: explanationsSchema,
  },
  async ({ call, set, body }) => {
    const { context = {}, at, anonymous, revision = set.revision } = body;
    const content = await contentAt(set, revision);
    // Steps are numbered as answers show a flag's strategies, with one for each step of a ramp.
    const flags = new Map([...content.flags].map(([name, flag]) => [name, expandRamps(flag)]));
    const compiled = compileSet({ ...content, flags }, set.record.timeZone);
    // The toggle header is held against the revision that is explained, which no second look can change.
    const asItWas = { alias: set.alias, content, compiled, recheck: async (): Promise<void> => {} };
    const question = await buildQuestion(call, asItWas, { context, at, anonymous });
    const page = flagsToExplain(compiled, body);
    const explanations = await answerWith(explain, call, compiled, page.flags, question);
    return { revision, at: new Date(question.now).toISOString(), ...pageOf(explanations, page.next) };
  },
);
