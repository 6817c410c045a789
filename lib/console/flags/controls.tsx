import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { rampOf } from '../../model/ramp.ts';
import { rolloutOf } from '../../rollouts/read-rollout.ts';
import { notifyError } from '../state/notices.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Mark } from '../ui/layout.tsx';
import { Slider } from '../ui/slider.tsx';
import { Switch } from '../ui/switch.tsx';
import { moment } from '../ui/wording.ts';
import { slideTo } from './first-rollout.tsx';
import { switchOff, switchOn } from './switching.tsx';

/** So that a run of arrow keys makes one commit. */
const SETTLE_MS = 450;

interface ControlProps {
  flag: AdminFlag;
  tabIndex?: number;
}

/** Shows what the user asked for at once, and what is stored again once their last request has ended. */
function useWish<T>(): [wish: T | undefined, show: (value: T) => void, until: (request: Promise<void>) => void] {
  const [wish, setWish] = useState<{ value: T }>();
  const latest = useRef(wish);
  function show(value: T): void {
    latest.current = { value };
    setWish(latest.current);
  }
  function until(request: Promise<void>): void {
    const asked = latest.current;
    request.catch(notifyError).then(() => latest.current === asked && setWish(undefined));
  }
  return [wish?.value, show, until];
}

export function FlagSwitch({ flag, tabIndex }: ControlProps): VNode {
  const set = useSet();
  const [wish, show, until] = useWish<boolean>();
  if (!can('write')) return <Mark tone={flag.enabled ? 'good' : 'plain'}>{flag.enabled ? 'on' : 'off'}</Mark>;
  return (
    <Switch
      label={`${flag.name} on`}
      on={wish ?? flag.enabled}
      tabIndex={tabIndex}
      onChange={(on) => {
        show(on);
        until((on ? switchOn : switchOff)(set, flag));
      }}
    />
  );
}

export function RolloutSlider({ flag, tabIndex }: ControlProps): VNode {
  const set = useSet();
  const [wish, show, until] = useWish<number>();
  const timer = useRef<number>(undefined);
  const sent = useRef(0);
  const { percentage, editable, obstacle } = rolloutOf(flag, Date.now());

  function slide(value: number): void {
    clearTimeout(timer.current);
    show(value);
  }
  function release(value: number): void {
    clearTimeout(timer.current);
    const isUnmoved = value === Math.round(percentage) && sent.current === 0;
    timer.current = window.setTimeout(() => {
      sent.current++;
      until((isUnmoved ? Promise.resolve() : slideTo(set, flag, value)).finally(() => sent.current--));
    }, SETTLE_MS);
  }

  return (
    <div class={flag.enabled ? 'rollout' : 'rollout off'}>
      {editable && can('write') ? (
        <Slider
          label={`${flag.name} rollout`}
          value={wish ?? percentage}
          tabIndex={tabIndex}
          onChange={slide}
          onRelease={release}
        />
      ) : (
        <span
          class="meter"
          title={obstacle && (obstacle === 'ramp' ? 'A ramp sets this' : 'The largest of several rollouts')}
          style={{ '--filled': `${percentage}%` }}
        />
      )}
      <span>{wish ?? percentage}%</span>
    </div>
  );
}

export function FlagMarks({ flag }: ControlProps): VNode {
  const ramp = rampOf(flag, Date.now())?.state;
  return (
    <>
      {ramp === 'running' && <Mark tone="good">ramping</Mark>}
      {ramp === 'paused' && <Mark tone="warning">ramp paused</Mark>}
      {flag.expired && (
        <Mark tone="bad" title={`Due for removal since ${moment(flag.expiresAt ?? '')}`}>
          expired
        </Mark>
      )}
      {flag.stale && (
        <Mark tone="warning" title="Marked as no longer needed">
          stale
        </Mark>
      )}
      {!flag.portable && (
        <Mark tone="note" title={flag.portableReason ?? "Unleash's server SDKs may answer otherwise than Guidon"}>
          not portable
        </Mark>
      )}
    </>
  );
}
