/** About files, and about what apply, import, promote and restore do with them. */
export type TransferCode =
  | 'duplicate'
  | 'duplicate_id'
  | 'duplicate_name'
  | 'environment_required'
  | 'invalid_file'
  | 'not_transferred'
  | 'same_set'
  | 'stale_preview'
  | 'unknown_format'
  | 'upload_limit';
