/** A file of the data folder is not as it was written. The message names the file. */
export class Damage extends Error {
  override readonly name = 'Damage';
}

/** Another server has the data folder. */
export class InUse extends Error {
  override readonly name = 'InUse';
}

/** Whether a failure of the system, or its cause, has this code. */
export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && (('code' in error && error.code === code) || hasCode(error.cause, code));
}

/** For `catch`: a file that should be there and is not is damage. */
export function missingIsDamage(file: string): (error: unknown) => never {
  return (error) => {
    throw hasCode(error, 'ENOENT') ? new Damage(`${file} is missing`) : error;
  };
}
