import type { VNode } from 'preact';

/** Strokes on a grid of 24. */
const SHAPES = {
  flag: 'M5 21V4h15l-4 5 4 5H5',
  segment: 'M12 3a9 9 0 1 0 9 9h-9zM16 3.5V8h4.5A9 9 0 0 0 16 3.5',
  script: 'm8 8-4 4 4 4m8-8 4 4-4 4m-2.5-11-3 14',
  history: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18m0 4.5V12l3 2',
  promote: 'm6 12 6-6 6 6M6 18l6-6 6 6',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14m5 12 4.5 4.5',
  explain: 'M4 5h16v11H11l-4 4v-4H4zm4.5 5.5 2.5 2.5 4.5-4.5',
  link: 'M10 7H8a5 5 0 0 0 0 10h2m4-10h2a5 5 0 0 1 0 10h-2m-5-5h6',
  archive: 'M3 5h18v4H3zm2 4v10h14V9m-9 4h4',
  settings: 'M4 7h9m4 0h3M4 17h3m4 0h9M17 7a2 2 0 1 0-4 0 2 2 0 0 0 4 0m-6 10a2 2 0 1 0-4 0 2 2 0 0 0 4 0',
  sets: 'm12 4 9 4.5-9 4.5-9-4.5zm-9 9.5 9 4.5 9-4.5',
  key: 'M12 12a4.5 4.5 0 1 0-9 0 4.5 4.5 0 0 0 9 0h9v4m-4-4v3',
  theme: 'M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5',
  leave: 'M10 4H5v16h5m5-12 4 4-4 4m4-4H9',
  menu: 'M4 7h16M4 12h16M4 17h16',
  plus: 'M12 5v14M5 12h14',
  cross: 'm6 6 12 12M18 6 6 18',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  dash: 'M7 12h10',
  alert: 'M12 5v9m0 4.5v.5',
  up: 'm6 14 6-6 6 6',
  down: 'm6 10 6 6 6-6',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
} as const;

export type IconName = keyof typeof SHAPES;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={SHAPES[name]} />
    </svg>
  );
}

export function Pennant(): VNode {
  return (
    <svg class="pennant" viewBox="0 0 32 32" aria-hidden="true">
      <path class="pennant-top" d="M7 4h23l-7 7.5H7z" />
      <path class="pennant-bottom" d="M7 11.5h16l7 7.5H7z" />
      <rect x="4" y="2" width="2.5" height="28" rx="1.25" />
    </svg>
  );
}
