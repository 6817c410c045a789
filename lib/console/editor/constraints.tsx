import type { VNode } from 'preact';
import type { Constraint } from '../../model/schemas.ts';
import { CheckField, SelectField, TextField, TimeField } from '../ui/fields.tsx';
import { ListField } from '../ui/list-field.tsx';
import { Rows } from '../ui/rows.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { OPERATOR_CHOICES } from './operators.ts';

export const CONTEXT_FIELDS = ['userId', 'sessionId', 'remoteAddress', 'environment', 'appName'];

const takesOne = (operator: string): boolean => /^(NUM_|SEMVER_|DATE_|REGEX$)/.test(operator);
const isDate = (operator: string): boolean => operator.startsWith('DATE_');

export function Constraints(props: { items: Constraint[]; onChange(items: Constraint[]): void }): VNode {
  return (
    <Rows<Constraint>
      {...props}
      noun="constraint"
      path="constraints"
      except={['values']}
      blank={() => ({ contextName: '', operator: 'IN', values: [] })}
    >
      {(value, change) => <ConstraintFields value={value} change={change} />}
    </Rows>
  );
}

function ConstraintFields({ value: constraint, change }: Editing<Constraint>): VNode {
  const { contextName, operator, value = '', values = [], inverted = false, caseInsensitive = false } = constraint;
  const one = { label: 'Value', required: true, value, onChange: (value: string) => change({ value }) };
  return (
    <>
      <TextField
        label="Field"
        required
        placeholder="userId, plan, country…"
        suggestions={CONTEXT_FIELDS}
        value={contextName}
        onChange={(contextName) => change({ contextName })}
      />
      <SelectField
        label="Operator"
        choices={OPERATOR_CHOICES}
        value={operator}
        onChange={(next) => change(withOperator(constraint, next))}
      />
      {isDate(operator) && <TimeField {...one} />}
      {takesOne(operator) ? (
        !isDate(operator) && <TextField {...one} />
      ) : (
        <ListField
          label="Values"
          path="values"
          wide
          ofWords={CONTEXT_FIELDS.includes(contextName)}
          value={values}
          onChange={(values) => change({ values })}
        />
      )}
      <div class="checks">
        <CheckField label="Invert" value={inverted} onChange={(on) => change({ inverted: on || undefined })} />
        {/^(STR_|REGEX$)/.test(operator) && (
          <CheckField
            label="Ignore case"
            value={caseInsensitive}
            onChange={(on) => change({ caseInsensitive: on || undefined })}
          />
        )}
      </div>
    </>
  );
}

/** A list of several values is kept, unread, so that choosing the wrong operator for a moment does not lose it. */
function withOperator({ operator: old, value, values = [] }: Constraint, operator: string): Partial<Constraint> {
  const kept = values.length > 1 ? values : undefined;
  if (isDate(operator)) return { operator, contextName: 'currentTime', value: isDate(old) ? value : '', values: kept };
  if (takesOne(operator) === takesOne(old)) return { operator };
  if (takesOne(operator)) return { operator, value: values[0] ?? '', values: kept };
  return { operator, value: undefined, values: kept ?? (value ? [value] : []) };
}
