import type { VNode } from 'preact';
import type { Variant } from '../../model/schemas.ts';
import { fillWeights } from '../../model/weights.ts';
import { Button } from '../ui/button.tsx';
import { type Choice, choicesOf, LongTextField, NumberField, SelectField, TextField, Unlocked } from '../ui/fields.tsx';
import { ListField } from '../ui/list-field.tsx';
import { Rows } from '../ui/rows.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { CONTEXT_FIELDS } from './constraints.tsx';
import { STICKINESS } from './parameters.tsx';

const PAYLOAD_TYPES: Choice<string>[] = [['', 'None'], ...choicesOf(['string', 'json', 'number', 'csv'])];

export function Variants({ items, onChange }: { items: Variant[]; onChange(items: Variant[]): void }): VNode {
  const total = items.reduce((sum, { weight }) => sum + weight, 0);
  const [first] = items;
  const blank = (): Variant => ({ name: '', weight: items.at(-1)?.weight ?? 500, stickiness: first?.stickiness });
  return (
    <>
      <Rows noun="variant" path="variants" except={['overrides[']} items={items} onChange={onChange} blank={blank}>
        {(value, change) => <VariantFields value={value} change={change} total={total} />}
      </Rows>
      {items.length > 1 && (
        <div class="inline">
          <TextField
            label="Variants stick to"
            placeholder="default"
            suggestions={STICKINESS}
            value={first?.stickiness ?? ''}
            onChange={(text) => onChange(items.map((variant) => ({ ...variant, stickiness: text || undefined })))}
          />
          <Unlocked>
            <Button onClick={() => onChange(fillWeights(items.map((variant) => ({ ...variant, weight: undefined }))))}>
              Share evenly
            </Button>
          </Unlocked>
        </div>
      )}
    </>
  );
}

function VariantFields({ value, change, total }: Editing<Variant> & { total: number }): VNode {
  const { name, weight, payload, overrides = [] } = value;
  return (
    <>
      <TextField label="Name" required value={name} onChange={(name) => change({ name })} />
      <NumberField
        label={`Weight (${total > 0 ? Number(((100 * weight) / total).toFixed(1)) : 0}%)`}
        min={0}
        max={1_000_000}
        value={weight}
        onChange={(weight) => change({ weight })}
      />
      <SelectField
        label="Payload type"
        choices={PAYLOAD_TYPES}
        value={payload?.type ?? ''}
        onChange={(type) => change({ payload: type ? { type, value: payload?.value ?? '' } : undefined })}
      />
      {payload && (
        <LongTextField
          label="Payload"
          code
          value={payload.value}
          onChange={(value) => change({ payload: { ...payload, value } })}
        />
      )}
      <Rows<(typeof overrides)[number]>
        noun="override"
        path="overrides"
        except={['values']}
        items={overrides}
        onChange={(items) => change({ overrides: items.length > 0 ? items : undefined })}
        blank={() => ({ contextName: 'userId', values: [] })}
      >
        {({ contextName, values }, changeOverride) => (
          <>
            <TextField
              label="Always given when"
              required
              suggestions={CONTEXT_FIELDS}
              value={contextName}
              onChange={(contextName) => changeOverride({ contextName })}
            />
            <ListField
              label="Is one of"
              path="values"
              value={values}
              onChange={(values) => changeOverride({ values })}
            />
          </>
        )}
      </Rows>
    </>
  );
}
