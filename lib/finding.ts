import type { Code } from './codes/index.ts';

export const SUBJECT_KINDS = ['flag', 'segment', 'script', 'tagType', 'tag', 'set', 'alias', 'key', 'file'] as const;

/** The thing that a refusal or a warning is about. */
export interface Subject {
  kind: (typeof SUBJECT_KINDS)[number];
  name: string;
}

/** Something to tell the author of an edit. Programs read all but the message, which is for people. */
export interface Finding {
  code: Code;
  subject: Subject;
  /** The field of the subject, such as `strategies[0].parameters.rollout`. Empty for the subject as a whole. */
  path: string;
  message: string;
  /** The status with which a direct write is refused. Without it the finding is only ever a warning. */
  refusal?: 400 | 409;
}

export function flagFinding(code: Code, name: string, message: string, path = ''): Finding {
  return { code, subject: { kind: 'flag', name }, path, message };
}
