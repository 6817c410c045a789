/** The exit codes. */
export const EXIT = {
  done: 0,
  refused: 1,
  /** The command worked, and the answer is no: drift, a difference, a finding, a flag that is off. */
  negative: 2,
  unavailable: 3,
  conflict: 4,
} as const;

/** Ends the command with one line on stderr. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.refused,
  ) {
    super(message);
  }
}
