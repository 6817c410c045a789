import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { JsonObject, Strategy } from '../../model/schemas.ts';
import { useSet } from '../state/set-store.ts';
import { CheckField, type Choice, SelectField, TextField } from '../ui/fields.tsx';
import { Mark } from '../ui/layout.tsx';
import { Remarks, useRemarks, Within } from '../ui/remarks.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { Constraints } from './constraints.tsx';
import { FreeParameters, ParameterField, without } from './parameters.tsx';
import { RampSteps } from './ramp-steps.tsx';
import { KINDS, kindOf } from './strategy-kinds.ts';
import { Variants } from './variants.tsx';

const CUSTOM = 'custom';

const KIND_CHOICES = [...KINDS.keys(), CUSTOM].map((name): Choice<string> => [name, kindOf(name).label]);

interface StrategyProps extends Editing<Strategy> {
  flag: string;
  place: number;
  actions: ComponentChildren;
}

export function StrategyEditor(props: StrategyProps): VNode {
  const { value: strategy, place, actions } = props;
  return (
    <fieldset class={strategy.disabled ? 'strategy stack paused' : 'strategy stack'} aria-label={`Strategy ${place}`}>
      <div class="heading">
        <div class="marks">
          <h3>
            {place}. {strategy.title || kindOf(strategy.name).label}
          </h3>
          {strategy.disabled && <Mark>disabled</Mark>}
        </div>
        {actions}
      </div>
      <StrategyFields {...props} />
    </fieldset>
  );
}

function StrategyFields({ value: strategy, change, flag, place }: StrategyProps): VNode {
  const { name, title = '', disabled = false, parameters, constraints, variants, ramp } = strategy;
  // A custom name may pass through a known one as it is typed.
  const [typedName, setTypedName] = useState<string>();
  const isCustom = !KINDS.has(name) || typedName === name;
  const kind = kindOf(isCustom ? CUSTOM : name);
  const known = kind.parameters.map((parameter) => parameter.name);
  const editParameters = { values: parameters, onChange: (parameters: JsonObject) => change({ parameters }) };
  // A remark on a variant unfolds it, and it stays so while the user fixes it.
  const variantRemarks = useRemarks('variants[');
  const isUnfolded = useRef(false);
  isUnfolded.current ||= variantRemarks.length > 0;
  const hasOthers = Object.keys(without(parameters, known)).length > 0;

  function changeKind(next: string): void {
    const shared = kindOf(next).parameters.map((parameter) => parameter.name);
    const dropped = known.filter((each) => !shared.includes(each));
    setTypedName(undefined);
    // A rollout keeps its group, even if that is none: another would pick other users.
    const blank = without(kindOf(next).blank?.(flag) ?? {}, known.includes('groupId') ? ['groupId'] : []);
    change({ name: next, parameters: { ...blank, ...without(parameters, dropped) } });
  }

  return (
    <div class="stack">
      <div class="fields">
        <SelectField
          label="Kind"
          hint={ramp ? 'Its ramp grows it from this percentage. Every step is for the users chosen here.' : kind.about}
          wide
          choices={KIND_CHOICES.filter(([each]) => !ramp || each === name)}
          value={isCustom ? CUSTOM : name}
          onChange={changeKind}
        />
        {isCustom && (
          <TextField
            label="Strategy name"
            required
            value={name}
            onChange={(name) => {
              setTypedName(name);
              change({ name });
            }}
          />
        )}
        {kind.parameters.map((parameter) => (
          <Fragment key={parameter.name}>
            <ParameterField strategy={name} parameter={parameter} {...editParameters} />
            {parameter.form !== 'list' && (
              <Within path={`parameters.${parameter.name}`}>
                <Remarks />
              </Within>
            )}
          </Fragment>
        ))}
        {(isCustom || hasOthers) && <FreeParameters known={known} {...editParameters} />}
      </div>
      <Remarks except={['constraints[', 'variants[', ...known.map((each) => `parameters.${each}`)]} />
      {ramp && <RampSteps flag={flag} place={place} value={strategy} change={change} />}
      <Segments value={strategy} change={change} />
      <Constraints items={constraints} onChange={(constraints) => change({ constraints })} />
      <details open={isUnfolded.current}>
        <summary>Title, variants{variants.length > 0 && ` (${variants.length})`} and more</summary>
        <div class="stack">
          <TextField label="Title" value={title} onChange={(text) => change({ title: text || undefined })} />
          {(!ramp || disabled) && (
            <CheckField
              label="Disabled"
              hint="It is kept, and left out of the decision."
              value={disabled}
              onChange={(on) => change({ disabled: on || undefined })}
            />
          )}
          <Variants items={variants} onChange={(variants) => change({ variants })} />
        </div>
      </details>
    </div>
  );
}

function Segments({ value: { segments: chosen }, change }: Editing<Strategy>): VNode {
  const { segments } = useSet();
  const names = new Map(segments.map(({ id, name }) => [id, name]));
  return (
    <div class="checks">
      {[...new Set([...names.keys(), ...chosen])].map((id) => (
        <CheckField
          key={id}
          label={`Only in ${names.get(id) ?? `segment ${id}, which is missing`}`}
          value={chosen.includes(id)}
          onChange={(on) => change({ segments: on ? [...chosen, id] : chosen.filter((other) => other !== id) })}
        />
      ))}
    </div>
  );
}
