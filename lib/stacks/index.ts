export { Guidon } from './guidon.ts';
export type { GuidonDomain, GuidonProps } from './props.ts';
export { GuidonTable } from './table.ts';
