import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject, Strategy } from '../../model/schemas.ts';

import { percentageIn, stepTime } from '../release/long-ramp.ts';
import { useSet } from '../state/set-store.ts';
import { CheckField, type Choice, SelectField, TextField } from '../ui/fields.tsx';
import { Mark } from '../ui/layout.tsx';
import { moment } from '../ui/wording.ts';
import type { Editing } from '../writing/draft-form.tsx';
import { Constraints } from './constraints.tsx';
import { FreeParameters, ParameterField, without } from './parameters.tsx';
import { KINDS, kindOf } from './strategy-kinds.ts';
import { Variants } from './variants.tsx';

const CUSTOM = 'custom';

/** The server's own note on a ramp's rollout, which is kept and not shown. */
const RAMP_NOTE = 'offAtBeforeRamp';

const KIND_CHOICES = [...KINDS.keys(), CUSTOM].map((name): Choice<string> => [name, kindOf(name).label]);

interface StrategyProps extends Editing<Strategy> {
  flag: string;
  place: number;
  /** A ramp grows it. With another kind, or disabled, it would leave the steps behind, still letting users in. */
  isRamped: boolean;
  actions: ComponentChildren;
}

/** A step takes its rules from its rollout, and its percentage and time from the Ramp tab. */
export function StepSummary({ step, place }: { step: Strategy; place: number }): VNode {
  return (
    <p class="marks muted">
      {place}. {step.title}: {percentageIn(step)}% from {moment(stepTime(step) ?? '')}
      {step.disabled && <Mark tone="warning">paused</Mark>}
    </p>
  );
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

function StrategyFields({ value: strategy, change, flag, isRamped }: StrategyProps): VNode {
  const { name, title = '', disabled = false, parameters, constraints, variants } = strategy;
  // A custom name may pass through a known one as it is typed.
  const [typedName, setTypedName] = useState<string>();
  const isCustom = !KINDS.has(name) || typedName === name;
  const kind = kindOf(isCustom ? CUSTOM : name);
  const known = [...kind.parameters.map((parameter) => parameter.name), RAMP_NOTE];
  const editParameters = { values: parameters, onChange: (parameters: JsonObject) => change({ parameters }) };
  const hasOthers = Object.keys(without(parameters, known)).length > 0;

  function changeKind(next: string): void {
    const shared = kindOf(next).parameters.map((parameter) => parameter.name);
    const dropped = known.filter((each) => !shared.includes(each));
    setTypedName(undefined);
    change({ name: next, parameters: { ...kindOf(next).blank?.(flag), ...without(parameters, dropped) } });
  }

  return (
    <div class="stack">
      <div class="fields">
        <SelectField
          label="Kind"
          hint={isRamped ? 'Its ramp grows it from this percentage, among the users chosen here.' : kind.about}
          wide
          choices={KIND_CHOICES.filter(([each]) => !isRamped || each === name)}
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
          <ParameterField key={parameter.name} parameter={parameter} {...editParameters} />
        ))}
        {(isCustom || hasOthers) && <FreeParameters known={known} {...editParameters} />}
      </div>
      <Segments value={strategy} change={change} />
      <Constraints items={constraints} onChange={(constraints) => change({ constraints })} />
      <details>
        <summary>Title, variants{variants.length > 0 && ` (${variants.length})`} and more</summary>
        <div class="stack">
          <TextField label="Title" value={title} onChange={(text) => change({ title: text || undefined })} />
          {!isRamped && (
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
