import type { Subject } from '../finding.ts';

/** The exit codes. */
export const EXIT = {
  done: 0,
  refused: 1,
  /** The command worked, and the answer is no: drift, a difference, a finding, a flag that is off. */
  negative: 2,
  unavailable: 3,
  conflict: 4,
} as const;

/** The parts of an error body that are for programs. */
export interface Refused {
  code?: string;
  subject?: Subject;
  path?: string;
}

/** Ends the command with one line on stderr. */
export class Failure extends Error {
  readonly code: string | undefined;
  readonly subject: Subject | undefined;
  readonly path: string | undefined;

  /** `refused` is the server's own account, if it gave one. */
  constructor(
    message: string,
    readonly exitCode: number = EXIT.refused,
    refused: Refused = {},
  ) {
    super(message);
    this.code = refused.code;
    this.subject = refused.subject;
    this.path = refused.path;
  }
}
