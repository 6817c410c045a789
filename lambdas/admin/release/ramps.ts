import * as z from 'zod';
import type { Call } from '../../../lib/http/call.ts';
import type { OpenSet } from '../../../lib/http/open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { flagNotFound, type SetContent } from '../../../lib/model/content.ts';
import type { Flag } from '../../../lib/model/schemas.ts';
import { abortRamp, pauseRamp, rampRequestSchema, resumeRamp, startRamp } from '../../../lib/rollouts/ramp.ts';
import {
  type Revised,
  type RolloutPlan,
  rolloutPlanSchema,
  rolloutRequestSchema,
  rolloutStateOf,
  rolloutStateSchema,
  setRollout,
} from '../../../lib/rollouts/rollout.ts';
import { showToggles, withToggles } from '../unleash/flag-view.ts';
import { dryRunQuery, forWriters, planEdit } from './planning.ts';

const revising = { ...forWriters, query: dryRunQuery, response: rolloutPlanSchema };

const putRollout = setRoute(
  {
    ...revising,
    method: 'PUT',
    path: '/api/admin/features/{name}/rollout',
    operation: 'setRollout',
    summary: "Set a flag's percentage now, keeping its hash and its other rules",
    body: rolloutRequestSchema,
  },
  (input) => revise(input, `roll out to ${input.body.percentage}%`, (flag, now) => setRollout(flag, input.body, now)),
);

const putSwitch = setRoute(
  {
    ...revising,
    method: 'PUT',
    path: '/api/admin/features/{name}/enabled',
    operation: 'switchFlag',
    summary: 'Switch a flag on or off, and answer with who gains or loses it and the flags that depend on it',
    body: z.strictObject({ enabled: z.boolean() }),
  },
  (input) => {
    const { enabled } = input.body;
    return revise(input, `turn a flag ${enabled ? 'on' : 'off'}`, (flag) => ({
      flag: { ...flag, enabled },
      warnings: [],
    }));
  },
);

const getRamp = setRoute(
  {
    method: 'GET',
    path: '/api/admin/features/{name}/ramp',
    operation: 'getRamp',
    summary: "Read a flag's percentage, and its ramp if it has one",
    group: 'guidon',
    role: 'read',
    response: rolloutStateSchema,
  },
  async ({ call, set }) => {
    await showToggles(call, set);
    return rolloutStateOf(liveFlag(set.content, call.param('name')), call.now);
  },
);

const putRamp = setRoute(
  {
    ...revising,
    method: 'PUT',
    path: '/api/admin/features/{name}/ramp',
    operation: 'startRamp',
    summary: "Schedule steps by which a flag's percentage grows, in place of any still to come",
    body: rampRequestSchema,
  },
  (input) =>
    revise(input, 'schedule a ramp', (flag, now) => startRamp(flag, input.body, input.set.record.timeZone, now)),
);

function rampControl(verb: string, summary: string, change: (flag: Flag, now: number) => Revised): Route {
  const path = `/api/admin/features/{name}/ramp/${verb}`;
  const body = z.strictObject({}).optional();
  return setRoute({ ...revising, method: 'POST', path, body, operation: `${verb}Ramp`, summary }, (input) =>
    revise(input, `${verb} a ramp`, change),
  );
}

function revise(
  { call, set, query }: { call: Call; set: OpenSet; query: { dryRun: boolean } },
  action: string,
  change: (flag: Flag, now: number) => Revised,
): Promise<RolloutPlan> {
  const name = call.param('name');
  return withToggles(call, set, () =>
    planEdit(
      set,
      action,
      (draft) => {
        const { flag, warnings } = change(liveFlag(draft, name), call.now);
        draft.flags.set(name, flag);
        return { ...rolloutStateOf(flag, call.now), warnings };
      },
      query,
    ),
  );
}

function liveFlag(content: SetContent, name: string): Flag {
  const flag = content.flags.get(name);
  if (!flag || flag.archived) throw flagNotFound(name, flag && 'outside the archive. Revive it first');
  return flag;
}

export const rampRoutes: readonly Route[] = [
  putRollout,
  putSwitch,
  getRamp,
  putRamp,
  rampControl('pause', 'Hold a ramp at the percentage that it has reached', pauseRamp),
  rampControl('resume', 'Go on with a paused ramp', resumeRamp),
  rampControl('abort', 'Remove a ramp, and go back to the percentage that it began from', abortRamp),
];
