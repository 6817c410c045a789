import * as z from 'zod';
import type { Intent } from '../../../lib/editing/impact.ts';
import type { Call } from '../../../lib/http/call.ts';
import type { OpenSet } from '../../../lib/http/open-set.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { liveFlag } from '../../../lib/model/content.ts';
import type { Flag } from '../../../lib/model/schemas.ts';
import { newRolloutHash } from '../../../lib/rollouts/new-hash.ts';
import { abortRamp, pauseRamp, rampRequestSchema, resumeRamp, startRamp } from '../../../lib/rollouts/ramp.ts';
import {
  type Revised,
  type RolloutPlan,
  type RolloutSetting,
  rolloutPlanSchema,
  rolloutRequestSchema,
  rolloutStateOf,
  rolloutStateSchema,
  setRollout,
} from '../../../lib/rollouts/rollout.ts';
import { ROLLOUT_HASHES } from '../../../lib/store/catalog.ts';
import { PATIENCE_MS, waitAtMost } from '../../../lib/store/replica.ts';
import { showToggles, withToggles } from '../unleash/flag-view.ts';
import { dryRunQuery, forWriters, planEdit } from './planning.ts';

interface Revising {
  call: Call;
  set: OpenSet;
  query: { dryRun: boolean };
}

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
  async ({ body, ...input }) => {
    const setting = await settingOf(input.call, input.set);
    return revise(input, `roll out to ${body.percentage}%`, (flag) => setRollout(flag, body, setting), 'rollout');
  },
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
    response: rolloutStateSchema.extend({
      newRolloutHash: z
        .enum(ROLLOUT_HASHES)
        .optional()
        .describe('The hash that a first rollout would get. Absent in an outage'),
    }),
  },
  async ({ call, set }) => {
    await showToggles(call, set);
    const state = rolloutStateOf(liveFlag(set.content, call.param('name')), call.now);
    const setting =
      call.staleSeconds === undefined ? await waitAtMost(2 * PATIENCE_MS, settingOf(call, set)) : undefined;
    return { ...state, newRolloutHash: setting?.hash };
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
  async ({ body, ...input }) => {
    const setting = await settingOf(input.call, input.set);
    return revise(input, 'schedule a ramp', (flag) => startRamp(flag, body, setting), 'ramp');
  },
);

function rampControl(verb: string, summary: string, change: (flag: Flag, now: number) => Revised): Route {
  const path = `/api/admin/features/{name}/ramp/${verb}`;
  const body = z.strictObject({}).optional();
  return setRoute({ ...revising, method: 'POST', path, body, operation: `${verb}Ramp`, summary }, (input) =>
    revise(input, `${verb} a ramp`, change, 'ramp'),
  );
}

function revise(
  { call, set, query }: Revising,
  action: string,
  change: (flag: Flag, now: number) => Revised,
  intent?: Intent,
): Promise<RolloutPlan> {
  const name = call.param('name');
  return withToggles(call, set, () =>
    planEdit(
      set,
      action,
      (draft, _base, warn) => {
        const { flag, warnings } = change(liveFlag(draft, name), call.now);
        draft.flags.set(name, flag);
        warnings.forEach(warn);
        return rolloutStateOf(flag, call.now);
      },
      { ...query, intent },
    ),
  );
}

async function settingOf(call: Call, { record, content }: OpenSet): Promise<RolloutSetting & { timeZone: string }> {
  const { now, services } = call;
  return { now, timeZone: record.timeZone, hash: await newRolloutHash(services.store.table, record, content, now) };
}

export const rampRoutes: readonly Route[] = [
  putRollout,
  putSwitch,
  getRamp,
  putRamp,
  rampControl('pause', 'Hold a ramp at the percentage that it has reached', pauseRamp),
  rampControl('resume', 'Go on with a paused ramp', resumeRamp),
  rampControl('abort', 'Remove a ramp, and restore the earlier percentage and switch', abortRamp),
];
