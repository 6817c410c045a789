export interface Figure {
  measure: string;
  /** What was measured, and what it is compared with. */
  detail: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const shown = (value: number) => Number(value.toPrecision(3)).toLocaleString('en');

export async function millisecondsOf(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median of each measurement. They take turns, so that a change in the machine's load touches all alike. */
export async function inTurns(rounds: number, ...measurements: (() => number | Promise<number>)[]) {
  const samples = measurements.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measurements.entries()) samples[index].push(await measure());
  }
  return samples.map(median);
}

export function rowOf({ measure, detail, value, unit, atLeast, atMost }: Figure) {
  const bound = atLeast ?? atMost;
  const isMet = atLeast === undefined ? value <= atMost : value >= atLeast;
  const target = bound === undefined ? '' : `${atLeast === undefined ? '≤' : '≥'} ${bound}${isMet ? '' : ' MISSED'}`;
  return `| ${measure} | ${detail} | ${shown(value)}${unit} | ${target} |`;
}
