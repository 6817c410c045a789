import { textOf } from '../model/parameters.ts';
import { PERCENTAGE_PARAMETERS } from '../model/ramp.ts';
import type { Strategy, Variant } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { type Gap, isAscii, isSafeName, NOT_NODE, ONLY_NODE } from './gaps.ts';
import type { Parameters, SdkRule } from './sdk-rule.ts';
import { isSplit, variantGap } from './sdk-variants.ts';

// Go and Rust take `groupId` and `stickiness` from a strategy's parameters for its rollout and for its variants alike.
// The engine, like the Node SDK, may use other ones for the variants.

/** What the engine hashes for the variants of a strategy without a group. */
const NO_GROUP = 'undefined';

/** The rollouts whose name says what they stick to, which leaves `stickiness` to the variants. */
const ROLLOUT_BY = new Map([
  ['userId', 'gradualRolloutUserId'],
  ['sessionId', 'gradualRolloutSessionId'],
  ['random', 'gradualRolloutRandom'],
]);

/** A rule with the parameters that make SDKs hash as the engine does. The Node SDK may need a copy of its own. */
export function withHashing(plain: SdkRule, strategy: Strategy, variants: Variant[], gaps: Gap[]): SdkRule[] {
  const isGroupless = strategy.parameters.groupId === undefined;
  const splits = isSplit(variants);
  let rule = plain;
  if (variants.length > 0 && isGroupless && !rule.isHashed) rule = withParameters(rule, { groupId: NO_GROUP });
  if (rule.isCustom) return [rule];
  if (splits) {
    const stickiness = variants[0]?.stickiness || textOf(strategy.parameters, 'stickiness') || 'default';
    rule = withStickiness(rule, stickiness.toWellFormed(), gaps);
  }
  if (!rule.isHashed && !splits) {
    const isPasted = PERCENTAGE_PARAMETERS.has(rule.name) && !isSafeName(rule.parameters.groupId ?? '');
    return [safeForRust(isPasted ? withParameters(rule, { groupId: '' }) : rule, gaps)];
  }

  rule = safeForRust(rule, gaps);
  const { groupId = '', ...others } = rule.parameters;
  if (isGroupless && splits && rule.isHashed) {
    const reason = "A rollout with variants has no groupId, so only Unleash's Node SDK picks the same variants.";
    gaps.push(variantGap(['go', 'rust'], reason));
    return withCopyForNode(rule, others);
  }
  if (isAscii(groupId)) return [rule];
  // The Node SDK hashes one byte for each character, so it gets the group's UTF-8 bytes as characters.
  return withCopyForNode(rule, { ...others, groupId: Buffer.from(groupId).toString('latin1') });
}

function withParameters(rule: SdkRule, parameters: Parameters): SdkRule {
  return { ...rule, parameters: { ...rule.parameters, ...parameters } };
}

function withCopyForNode(rule: SdkRule, parameters: Parameters): SdkRule[] {
  return [
    { ...rule, constraints: [...rule.constraints, NOT_NODE] },
    { ...rule, parameters, constraints: [...rule.constraints, ONLY_NODE] },
  ];
}

function withStickiness(rule: SdkRule, stickiness: string, gaps: Gap[]): SdkRule {
  const { rollout = '', stickiness: own = 'default', ...others } = rule.parameters;
  if (own === stickiness) return rule;
  if (rule.name !== 'flexibleRollout') return withParameters(rule, { stickiness });
  // These two are the same for a caller with a user id. Any other is either not let in, or gets a variant by chance.
  const areAlike = [own, stickiness].every((each) => each === 'default' || each === 'userId');
  if (areAlike || rollout === '0') return rule;
  if (own === 'default' && rollout === '100')
    return { ...rule, name: 'default', parameters: { ...others, stickiness } };
  const name = ROLLOUT_BY.get(own);
  if (name) return { ...rule, name, parameters: { ...others, percentage: rollout, stickiness } };
  const what = `A rollout sticks to ${quote(own)} and its variants to ${quote(stickiness)}`;
  gaps.push(variantGap(['go', 'rust'], `${what}, which only Unleash's Node SDK keeps apart. Give both the same.`));
  return rule;
}

/** The Rust evaluator drops a rollout whose percentage has a decimal point, before it gets to a name that would break it. */
function safeForRust(rule: SdkRule, gaps: Gap[]): SdkRule {
  const { name, parameters } = rule;
  const percentage = PERCENTAGE_PARAMETERS.get(name);
  const pasted = [parameters.groupId, name === 'flexibleRollout' ? parameters.stickiness : ''];
  const unsafe = pasted.find((text = '') => !isSafeName(text));
  if (percentage === undefined || unsafe === undefined) return rule;
  const reason = `Unleash's Python and Java SDKs cannot read the quote or backslash in ${quote(unsafe)}.`;
  gaps.push({ effect: 'off', where: ['rust'], reason });
  return withParameters(rule, { [percentage]: `${parameters[percentage]}.0` });
}
