/** The bytes that a value takes in a Lambda result, where its JSON is itself inside a JSON string. */
export function escapedBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(value)));
}
