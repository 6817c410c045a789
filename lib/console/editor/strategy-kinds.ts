import type { JsonObject } from '../../model/schemas.ts';

export interface Parameter {
  name: string;
  label: string;
  form: 'percentage' | 'list' | 'text' | 'stickiness' | 'time' | 'hour' | 'zone' | 'language' | 'code' | 'script';
  hint?: string;
}

/** How the editor shows a strategy. A new one needs a line in `KINDS`; until then it is edited as a custom one. */
interface StrategyKind {
  label: string;
  about: string;
  parameters: Parameter[];
  /** The parameters that a new one starts with. */
  blank?(flag: string): JsonObject;
}

export const SCRIPT_TEMPLATE = `function enabled(context, enabled, disabled, http) {
  return context.plan === 'pro' ? enabled() : disabled();
}
`;

const percentage: Parameter = { name: 'percentage', label: 'Percentage', form: 'percentage' };
const reshuffles = 'Changing it picks other users.';
const group: Parameter = { name: 'groupId', label: 'Group', form: 'text', hint: reshuffles };

function timed(label: string, about: string, ...fields: [name: string, label: string][]): StrategyKind {
  return { label, about, parameters: fields.map(([name, label]) => ({ name, label, form: 'time' })) };
}

function listing(label: string, about: string, name: string, field: string): StrategyKind {
  return { label, about, parameters: [{ name, label: field, form: 'list' }] };
}

function share(label: string, about: string, ...others: Parameter[]): StrategyKind {
  const blank = (flag: string): JsonObject => ({ percentage: 0, ...(others.includes(group) && { groupId: flag }) });
  return { label, about, parameters: [percentage, ...others], blank };
}

const DRAWN = 'A new draw for each request, so users do not keep the feature.';

export const KINDS: ReadonlyMap<string, StrategyKind> = new Map<string, StrategyKind>([
  ['default', { label: 'Everyone', about: 'Add constraints or segments to narrow it to a group.', parameters: [] }],
  [
    'flexibleRollout',
    {
      label: 'Gradual rollout',
      about: 'A share of users, who keep the feature as the share grows.',
      parameters: [
        { ...percentage, name: 'rollout' },
        { name: 'stickiness', label: 'Sticks to', form: 'stickiness' },
        group,
      ],
      blank: (groupId) => ({ rollout: '0', stickiness: 'default', groupId }),
    },
  ],
  ['userWithId', listing('Listed users', 'Only these users.', 'userIds', 'User ids')],
  [
    'remoteAddress',
    listing('IP addresses', 'Callers at these addresses, or in these IPv4 ranges.', 'IPs', 'Addresses'),
  ],
  ['applicationHostname', listing('Host names', 'Applications that run on these hosts.', 'hostNames', 'Hosts')],
  ['releaseDate', timed('Release date', 'From this time on.', ['at', 'From'])],
  ['dateRange', timed('Date range', 'Between two times, both included.', ['from', 'From'], ['to', 'Until'])],
  [
    'hourRange',
    {
      label: 'Hours of the day',
      about: 'Every day between these hours. 22:00 to 6:00 crosses midnight.',
      parameters: [
        { name: 'start', label: 'Start', form: 'hour' },
        { name: 'end', label: 'End', form: 'hour' },
        { name: 'timeZone', label: 'Time zone', form: 'zone' },
      ],
      blank: () => ({ start: '9:00', end: '17:00' }),
    },
  ],
  [
    'script',
    {
      label: 'Script',
      about: 'Code that calls enabled() or disabled().',
      parameters: [
        { name: 'type', label: 'Language', form: 'language' },
        { name: 'script', label: 'Code', form: 'code' },
      ],
      blank: () => ({ type: 'javascript', script: SCRIPT_TEMPLATE }),
    },
  ],
  [
    'globalScript',
    {
      label: 'Global script',
      about: 'A script that several flags share.',
      parameters: [{ name: 'ref', label: 'Script', form: 'script' }],
    },
  ],
  [
    'canary',
    share('Canary', "A share of users, by Feature Flipper's hash.", {
      name: 'salt',
      label: 'Salt',
      form: 'text',
      hint: reshuffles,
    }),
  ],
  ['izanamiPercentage', share('Izanami percentage', "A share of users, by Izanami's hash.")],
  ['gradualRolloutUserId', share('Rollout by user', 'A share of users. Callers without a user id never pass.', group)],
  ['gradualRolloutSessionId', share('Rollout by session', 'A share of sessions.', group)],
  ['gradualRolloutRandom', share('Random share', DRAWN)],
  ['GradualRolloutRandom', share('Random share (old name)', DRAWN)],
  ['ActiveForUserWithId', listing('Listed users (old name)', 'Only these users.', 'userIdList', 'User ids')],
]);

const CUSTOM: StrategyKind = {
  label: 'Custom strategy',
  about: 'Your own SDK code decides. Where Guidon evaluates it, it is off.',
  parameters: [],
};

export function kindOf(name: string): StrategyKind {
  return KINDS.get(name) ?? CUSTOM;
}
