/** About files, and about what apply, import, promote and restore do with them. */
export type TransferCode = TransferRefusalCode | TransferWarningCode | NoteCode;

type TransferRefusalCode =
  | 'duplicate'
  | 'duplicate_id'
  | 'duplicate_name'
  | 'environment_required'
  | 'invalid_file'
  | 'same_set'
  | 'stale_preview'
  | 'unknown_format'
  | 'upload_limit';

type TransferWarningCode =
  | 'archived_but_enabled'
  | 'archived_skipped'
  | 'blank_field'
  | 'field_left_out'
  | 'flags_removed'
  | 'list_cut'
  | 'misspelt_field'
  | 'no_strategies'
  | 'parent_differs'
  | 'parent_promoted'
  | 'restored_with_flag'
  | 'row_left_out'
  | 'rules_kept'
  | 'segment_assumed'
  | 'shared_changes'
  | 'shared_kept'
  | 'zone_kept';

/** Notes say how a file was read. They are listed with the warnings, but are no mistake, so `strict` allows them. */
export const NOTE_CODES = ['section_left_out', 'segment_borrowed', 'segment_renumbered', 'zone_used'] as const;

type NoteCode = (typeof NOTE_CODES)[number];

export function isNote({ code }: { code: string }): boolean {
  return NOTE_CODES.some((note) => note === code);
}
