import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExplainRequest, Explanations } from '../../explain/explain-paging.ts';
import { CONTEXT_FIELDS } from '../editor/constraints.tsx';
import { FlagNameField } from '../flags/flag-name-field.tsx';
import { address, go } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { TextField, TimeField } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { Empty, Loaded, Page } from '../ui/layout.tsx';
import { Rows } from '../ui/rows.tsx';
import { moment } from '../ui/wording.ts';
import { Verdict } from './verdict.tsx';

/** In the address, the fields of the context start with this. */
const FIELD = 'with.';

interface Question {
  user: string;
  flag: string;
  at: string;
  revision: string;
  fields: { name: string; value: string }[];
}

function questionIn(query: URLSearchParams): Question {
  const { user = '', flag = '', at = '', revision = '' } = Object.fromEntries(query);
  const fields = [...query].flatMap(([name, value]) =>
    name.startsWith(FIELD) ? { name: name.slice(FIELD.length), value } : [],
  );
  return { user, flag, at, revision, fields };
}

function requestOf({ user, flag, at, revision, fields }: Question): ExplainRequest {
  if (!/^\d*$/.test(revision)) throw new Error('A revision is a whole number. The history lists them.');
  const named = (isStandard: boolean): object =>
    Object.fromEntries(
      fields.filter(({ name }) => CONTEXT_FIELDS.includes(name) === isStandard).map(({ name, value }) => [name, value]),
    );
  return {
    context: { userId: user || undefined, ...named(true), properties: named(false) },
    flag: flag || undefined,
    at: at || undefined,
    revision: revision ? Number(revision) : undefined,
    // With nobody in particular, a random draw would explain nothing.
    anonymous: user || fields.length > 0 ? 'chance' : 'everyone',
    limit: 100,
  };
}

export function Explain(): VNode {
  const { query } = useCell(address);
  const question = questionIn(query);
  return (
    <Page title="Explain" about="Why a flag is on or off for somebody, from the engine that answers your apps.">
      <QuestionForm key={`form ${query}`} asked={question} />
      <Answers key={`answers ${query}`} question={question} />
    </Page>
  );
}

function QuestionForm({ asked }: { asked: Question }): VNode {
  const { store } = useSet();
  const [question, setQuestion] = useState(asked);
  const change = (fields: Partial<Question>): void => setQuestion({ ...question, ...fields });
  const { fields, ...plain } = question;
  const context = Object.fromEntries(fields.map(({ name, value }) => [FIELD + name, value]));
  return (
    <div class="card">
      <Form action="Explain" onSubmit={() => go(store.link(['explain'], { ...plain, ...context }))}>
        <div class="fields">
          <TextField
            label="User id"
            placeholder="Nobody in particular"
            value={plain.user}
            onChange={(user) => change({ user })}
          />
          <FlagNameField
            label="Flag"
            placeholder="Every flag"
            value={plain.flag}
            onChange={(flag) => change({ flag })}
          />
          <TimeField label="At" hint="Empty is now." value={plain.at} onChange={(at) => change({ at })} />
          <TextField
            label="Revision"
            placeholder="The latest"
            value={plain.revision}
            onChange={(revision) => change({ revision })}
          />
        </div>
        <Rows
          noun="context field"
          items={fields}
          onChange={(fields) => change({ fields })}
          blank={() => ({ name: '', value: '' })}
        >
          {({ name, value }, changeField) => (
            <>
              <TextField
                label="Field"
                required
                suggestions={CONTEXT_FIELDS}
                value={name}
                onChange={(name) => changeField({ name })}
              />
              <TextField label="Value" required value={value} onChange={(value) => changeField({ value })} />
            </>
          )}
        </Rows>
      </Form>
    </div>
  );
}

function Answers({ question, from }: { question: Question; from?: string }): VNode {
  const { store, revision } = useSet();
  const [showsMore, setShowsMore] = useState(false);
  const load = useLoad(
    async () => store.post<Explanations>('/api/admin/explain', { ...requestOf(question), from }),
    [revision],
  );
  return (
    <Loaded load={load}>
      {({ features, next, ...answer }) => (
        <>
          {from === undefined && (
            <p class="muted">
              {question.user || question.fields.length > 0 ? 'At' : 'With no user, “on” means on for everybody. At'}{' '}
              {moment(answer.at)}, revision {answer.revision}.
            </p>
          )}
          {features.length === 0 ? (
            <Empty title="There are no flags to explain" />
          ) : (
            <ul class="items">
              {features.map((explanation) => (
                <Verdict key={explanation.name} explanation={explanation} open={features.length === 1} />
              ))}
            </ul>
          )}
          {next &&
            (showsMore ? (
              <Answers question={question} from={next} />
            ) : (
              <Button onClick={() => setShowsMore(true)}>Show more</Button>
            ))}
        </>
      )}
    </Loaded>
  );
}
