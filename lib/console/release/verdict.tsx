import type { ComponentChildren, VNode } from 'preact';
import type { Explanations } from '../../explain/explain-paging.ts';
import type { Check } from '../../model/explain-schema.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { Mark, type MarkTone } from '../ui/layout.tsx';

const OUTCOMES: Record<Check['outcome'], [IconName, MarkTone]> = {
  pass: ['check', 'good'],
  fail: ['cross', 'bad'],
  unknown: ['segment', 'note'],
  skipped: ['dash', 'plain'],
  problem: ['alert', 'warning'],
};

/** One flag's verdict, which opens to the steps that led to it. */
export function Verdict({
  explanation,
  open,
}: {
  explanation: Explanations['features'][number];
  open: boolean;
}): VNode {
  const { name, on, summary, variant, problem, steps, cut } = explanation;
  const varies = !on && steps.some(({ outcome }) => outcome === 'unknown');
  return (
    <li class="item">
      <details class="verdict" open={open}>
        <summary>
          <span class="item-title">
            {name}
            {varies ? (
              <Mark tone="note">depends on the user</Mark>
            ) : (
              <Mark tone={on ? 'good' : 'plain'}>{on ? 'on' : 'off'}</Mark>
            )}
            {variant && <span class="tag">{variant.name}</span>}
            {problem && <Mark tone="warning">problem</Mark>}
          </span>
          {summary}
        </summary>
        <ol>
          {steps.map((step, index) => (
            <Line key={index} {...step}>
              <ol>
                {step.checks.map((check, index) => (
                  <Line key={index} {...check}>
                    {check.logs?.length ? <pre>{check.logs.join('\n')}</pre> : null}
                  </Line>
                ))}
              </ol>
            </Line>
          ))}
        </ol>
        {variant?.payload && <pre>Payload: {variant.payload.value}</pre>}
        {cut && <small>Some steps are left out for want of room.</small>}
      </details>
    </li>
  );
}

function Line({
  outcome,
  message,
  children,
}: Pick<Check, 'outcome' | 'message'> & { children: ComponentChildren }): VNode {
  const [icon, tone] = OUTCOMES[outcome];
  return (
    <li class="line">
      <span class={`outcome ${tone}`} role="img" aria-label={outcome} title={outcome}>
        <Icon name={icon} />
      </span>
      <div>
        {message}
        {children}
      </div>
    </li>
  );
}
