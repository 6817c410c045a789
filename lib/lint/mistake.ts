import type { MistakeCode } from '../codes/rules.ts';
import type { SetContent } from '../model/content.ts';

/** Something that a rule may say, but that its author is unlikely to mean. */
export interface Mistake {
  code: MistakeCode;
  /** Such as `strategies[0].constraints[1].values`. */
  path: string;
  /** Says how to fix it. It names no position, so that it stays the same when a list is reordered. */
  message: string;
}

/** The set around a flag. What is worked out from a map or an entity is kept, so neither may change in place. */
export type Surroundings = Pick<SetContent, 'flags' | 'segments'>;

/** Puts mistakes that were found in a part of something at that part's path. */
export function under(path: string, mistakes: readonly Mistake[]): Mistake[] {
  return mistakes.map((mistake) => ({ ...mistake, path: `${path}.${mistake.path}` }));
}
