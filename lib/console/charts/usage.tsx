import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { FlagUsage } from '../../usage/views.ts';
import { path } from '../api/request.ts';
import { address, setQuery } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { type Choice, SelectField } from '../ui/fields.tsx';
import { Card, Empty, Loaded } from '../ui/layout.tsx';
import { compact, count, fromNow, shortMoment } from '../ui/wording.ts';
import { Chart } from './chart.tsx';

const VARIANTS_SHOWN = 12;

const PERIODS: Choice<string>[] = [
  ['24', 'Last 24 hours'],
  ['72', 'Last 3 days'],
  ['168', 'Last 7 days'],
];

export function UsageCard({ flag: { name, lastSeenAt } }: { flag: AdminFlag }): VNode {
  const { store } = useSet();
  const hours = useCell(address).query.get('hours') ?? '24';
  const load = useLoad(() => store.get<FlagUsage>(path`/api/admin/usage/${name}?hours=${hours}`), [hours]);
  return (
    <Card
      title="Checks by the hour"
      about={lastSeenAt && `Last reported ${fromNow(lastSeenAt)}.`}
      actions={<SelectField label="Period" choices={PERIODS} value={hours} onChange={(hours) => setQuery({ hours })} />}
    >
      <Loaded load={load}>
        {(usage) =>
          usage.yes + usage.no > 0 ? (
            <>
              <Totals {...usage} />
              <Bars {...usage} />
            </>
          ) : (
            <Empty
              title="No checks were reported"
              about="Counts come from SDKs that send reports, as Unleash's do. Plain lookups are not counted."
            />
          )
        }
      </Loaded>
    </Card>
  );
}

function Totals({ yes, no, variants }: FlagUsage): VNode {
  const given = variants.toSorted((a, b) => b.count - a.count).slice(0, VARIANTS_SHOWN);
  const figures = [
    { label: 'On', amount: yes, shade: 'yes' },
    { label: 'Off', amount: no, shade: 'no' },
    ...given.map(({ name, count }) => ({ label: `Variant ${name}`, amount: count, shade: undefined })),
  ];
  return (
    <dl class="figures">
      {figures.map(({ label, amount, shade }) => (
        <div key={label}>
          <dt class={shade}>{label}</dt>
          <dd>
            {compact(amount)} <small>{Math.round((100 * amount) / (yes + no))}%</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Bars({ byHour, from, yes, no }: FlagUsage): VNode {
  const top = roundUp(Math.max(...byHour.map((hour) => hour.yes + hour.no)));
  const width = 100 / byHour.length;
  const start = Date.parse(from);
  return (
    <Chart
      label={`${count(yes + no, 'check')}, of which ${yes} were on`}
      scale={[compact(top), compact(top / 2), '0']}
      from={start}
      to={start + byHour.length * 3_600_000}
    >
      {byHour.map(({ hour, yes, no }, index) => {
        const bar = { x: (index + 0.12) * width, width: 0.76 * width };
        const [on, off] = [(100 * yes) / top, (100 * no) / top];
        return (
          <g key={hour}>
            <title>{`${shortMoment(hour)}: ${yes} on, ${no} off`}</title>
            <rect class="no" {...bar} y={100 - on - off} height={off} />
            <rect class="yes" {...bar} y={100 - on} height={on} />
          </g>
        );
      })}
    </Chart>
  );
}

/** To a round number whose half is whole too. */
function roundUp(amount: number): number {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(amount / 2)));
  return Math.ceil(amount / step) * step;
}
