/** About keys, sets and aliases. */
export type AccessCode =
  | 'alias_not_found'
  | 'alias_read_only'
  | 'aliases_size_limit'
  | 'catalog_size_limit'
  | 'default_set'
  | 'invalid_key'
  | 'key_not_found'
  | 'key_required'
  | 'last_admin_key'
  | 'name_reserved'
  | 'outside_own_sets'
  | 'role_too_low'
  | 'secret_taken'
  | 'set_not_found'
  | 'weak_secret';
