import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { trueShare } from '../../model/ramp.ts';
import type { Json, JsonObject, ScriptSource } from '../../model/schemas.ts';
import { useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import {
  type Choice,
  choicesOf,
  LongTextField,
  SelectField,
  TextField,
  TIME_ZONES,
  TimeField,
  Unlocked,
} from '../ui/fields.tsx';
import { ListField } from '../ui/list-field.tsx';
import { PercentField } from '../ui/slider.tsx';
import type { Parameter } from './strategy-kinds.ts';

export const STICKINESS = ['default', 'userId', 'sessionId', 'random'];

export const LANGUAGES: Choice<ScriptSource['type']>[] = [
  ['javascript', 'JavaScript'],
  ['kotlin', 'Kotlin (stored, never run)'],
  ['scala', 'Scala (stored, never run)'],
];

interface ParametersProps {
  values: JsonObject;
  onChange(values: JsonObject): void;
}

interface ParameterProps extends ParametersProps {
  /** The name of its kind. */
  strategy: string;
  parameter: Parameter;
}

function textOf(value: Json | undefined = ''): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function without(values: JsonObject, names: string[]): JsonObject {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));
}

/** A value keeps the JSON type that it had: Unleash writes numbers and lists as text, other dialects do not. */
export function ParameterField({ strategy, parameter, values, onChange }: ParameterProps): VNode {
  const { scripts } = useSet();
  const { name, label, hint, form } = parameter;
  const given = values[name];
  const put = (value: Json): void => onChange(value === '' ? without(values, [name]) : { ...values, [name]: value });
  const field = { label, hint, value: textOf(given), onChange: put };
  switch (form) {
    case 'percentage':
      return (
        <PercentField
          label={label}
          share={trueShare({ name: strategy }, Number(given))}
          value={Number(given)}
          onChange={(value) => put(typeof given === 'string' ? String(value) : value)}
        />
      );
    case 'list': {
      const entries = Array.isArray(given)
        ? given.map(textOf)
        : field.value.split(',').flatMap((entry) => entry.trim() || []);
      const putList = (list: string[]): void =>
        onChange({ ...values, [name]: Array.isArray(given) ? list : list.join(',') });
      return <ListField label={label} path={`parameters.${name}`} wide ofWords value={entries} onChange={putList} />;
    }
    case 'stickiness':
      return (
        <TextField
          {...field}
          placeholder="default"
          suggestions={STICKINESS}
          hint="The default is the user, else the session."
        />
      );
    case 'time':
      return <TimeField {...field} required />;
    case 'hour':
      return <TextField {...field} required placeholder="9:00" />;
    case 'zone':
      return <SelectField {...field} choices={[['', "The set's"], ...choicesOf(TIME_ZONES)]} />;
    case 'language':
      return <SelectField<string> {...field} value={field.value || 'javascript'} choices={LANGUAGES} />;
    case 'code':
      return <LongTextField {...field} code required />;
    case 'script':
      return (
        <SelectField
          {...field}
          required
          choices={[['', 'Choose a script'], ...choicesOf(scripts.map(({ id }) => id))]}
        />
      );
    case 'text':
      return <TextField {...field} />;
  }
}

/** The parameters that a strategy's kind does not know, which for a custom strategy are all of them. */
export function FreeParameters({ values, known, onChange }: ParametersProps & { known: string[] }): VNode {
  const [newName, setNewName] = useState('');
  function add(): void {
    onChange({ [newName]: '', ...values });
    setNewName('');
  }
  return (
    <div class="rows">
      {Object.entries(without(values, known)).map(([name, value]) => (
        <div class="row" key={name}>
          <div class="fields">
            <TextField
              label={name}
              value={textOf(value)}
              onChange={(text) => onChange({ ...values, [name]: like(value, text) })}
            />
          </div>
          <Unlocked>
            <Button
              tone="quiet"
              icon="cross"
              label={`Remove parameter ${name}`}
              onClick={() => onChange(without(values, [name]))}
            />
          </Unlocked>
        </div>
      ))}
      <Unlocked>
        <div class="inline">
          <TextField label="New parameter" value={newName} onChange={setNewName} />
          <Button icon="plus" disabled={newName === ''} onClick={add}>
            Add parameter
          </Button>
        </div>
      </Unlocked>
    </div>
  );
}

/** Text stays text. Any other value stays JSON for as long as what is typed is JSON. */
function like(old: Json, text: string): Json {
  try {
    return typeof old === 'string' || JSON.stringify(JSON.parse(text)) !== text ? text : JSON.parse(text);
  } catch {
    return text;
  }
}
