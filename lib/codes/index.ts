import type { AccessCode } from './access.ts';
import type { EditCode, ImpactCode, RolloutCode } from './editing.ts';
import type { RequestCode } from './requests.ts';
import type { RuleCode } from './rules.ts';
import type { StoreCode } from './store.ts';
import type { TransferCode } from './transfer.ts';

/** What a refusal or a warning is, for programs. A released code never changes its meaning. */
export type Code = RequestCode | AccessCode | StoreCode | EditCode | RolloutCode | ImpactCode | RuleCode | TransferCode;
