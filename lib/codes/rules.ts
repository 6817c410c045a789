/** About a rule that cannot be evaluated, or is likely a mistake. */
export type RuleCode = 'invalid_rule' | 'script_language' | 'script_syntax' | 'unusable_rule';
