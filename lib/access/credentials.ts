export interface Credentials {
  secret: string;
  /** Izanami's clients also name their key, and the name must then be right. */
  name?: string;
}

/** Reads a key in each dialect's form. Generated SDKs send a header that is not set as an empty one. */
export function readCredentials(header: (name: string) => string | undefined): Credentials | undefined {
  const secret = fromAuthorization(header('authorization') ?? '') || header('x-api-key');
  if (secret) return { secret };
  const izanamiSecret = header('izanami-client-secret');
  return izanamiSecret ? { secret: izanamiSecret, name: header('izanami-client-id') ?? '' } : undefined;
}

function fromAuthorization(value: string): string {
  const [, scheme, token = ''] = /^(bearer|basic)(?: +(.*))?$/is.exec(value) ?? [];
  if (!scheme) return value;
  if (scheme.toLowerCase() === 'bearer') return token;
  const userAndPassword = Buffer.from(token, 'base64').toString();
  return userAndPassword.slice(userAndPassword.indexOf(':') + 1);
}
