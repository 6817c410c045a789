import type { ComponentChildren, VNode } from 'preact';
import { shortMoment } from '../ui/wording.ts';

interface ChartProps {
  /** What it shows, in words. */
  label: string;
  /** The labels of the top, the middle and the bottom. */
  scale: [string, string, string];
  from: number;
  to: number;
  /** SVG shapes on a square of 100, which is stretched to fit. */
  children: ComponentChildren;
}

/** Its labels are HTML, so they keep their size at any width. */
export function Chart({ label, scale, from, to, children }: ChartProps): VNode {
  return (
    <figure class="chart">
      <div class="scale" aria-hidden="true">
        {scale.map((text, index) => (
          <small key={index}>{text}</small>
        ))}
      </div>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img" aria-label={label}>
        <path class="grid" d="M0 0H100M0 50H100M0 100H100" />
        {children}
      </svg>
      <div class="times" aria-hidden="true">
        {[from, (from + to) / 2, to].map((time) => (
          <small key={time}>{shortMoment(time)}</small>
        ))}
      </div>
    </figure>
  );
}
