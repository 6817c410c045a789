/** Warnings of a rule that cannot be evaluated, or not as it is written. */
export type ProblemCode =
  | 'costly_patterns'
  | 'custom_strategy'
  | 'empty_hours'
  | 'ignored_setting'
  | 'nested_dependency'
  | 'script_language'
  | 'script_missing'
  | 'unusable_segment';

/** Warnings of a rule that works, but is unlikely to be what its author meant. */
export type MistakeCode =
  | 'all_disabled'
  | 'blank_value'
  | 'contradiction'
  | 'duplicate_variant'
  | 'empty_list'
  | 'empty_segment'
  | 'fraction'
  | 'hidden_characters'
  | 'lookalike_name'
  | 'no_group'
  | 'open_default'
  | 'pasted_list'
  | 'payload_type'
  | 'unknown_variant'
  | 'value_type'
  | 'wrong_field'
  | 'zero_weights';

/** A direct write is refused for the first two. */
export type RuleCode = 'invalid_rule' | 'script_syntax' | ProblemCode | MistakeCode;
