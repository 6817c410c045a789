import jsonPatch, { type GetOperation } from 'fast-json-patch';
import * as z from 'zod';
import { formatBytes, LIMITS } from '../../model/limits.ts';
import { checkNesting } from '../../model/parse.ts';
import { isJsonObject } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';

const MAX_OPERATIONS = 1000;
/** For all that a patch puts anywhere. Without it, thirty copies of a value into itself would make gigabytes. */
const MAX_PLACED_BYTES = 4 * LIMITS.flagBytes;

/** The library sees every key but an array's index behind this mark, so it can never reach an inherited one. */
const MARK = '.';
const INDEX = /^(-|0|[1-9]\d{0,8})$/;

const operationSchema = z.discriminatedUnion('op', [
  z.object({
    op: z.enum(['add', 'replace', 'test']),
    path: z.string(),
    value: z.unknown().refine((value) => value !== undefined, 'is required'),
  }),
  z.object({ op: z.literal('remove'), path: z.string() }),
  z.object({ op: z.enum(['copy', 'move']), path: z.string(), from: z.string() }),
]);

export const patchSchema = z
  .array(operationSchema, 'must be a JSON Patch, such as [{"op": "replace", "path": "/enabled", "value": true}]')
  .max(MAX_OPERATIONS, `must not hold more than ${MAX_OPERATIONS} operations`);

type Patch = z.output<typeof patchSchema>;

/** Applies RFC 6902 to a copy of `original`. A path may leave out its leading slash. */
export function patched(original: object, patch: Patch): unknown {
  let document = withKeys(original, marked);
  let placedBytes = 0;

  const place = (op: 'add' | 'replace', path: string, value: unknown): void => {
    checkNesting(value, 'patched value', LIMITS.nesting + 1 - path.split('/').length);
    placedBytes += Buffer.byteLength(JSON.stringify(value));
    if (placedBytes > MAX_PLACED_BYTES) throw patchTooLarge();
    document = jsonPatch.applyOperation(document, { op, path, value }, true).newDocument;
  };

  // Copy and move are spelt out, because the library's own would clone the whole document to validate each one.
  const apply = (operation: Patch[number]): void => {
    // No document gets this large, so such a value is not worth copying, even to test it.
    if ('value' in operation && JSON.stringify(operation.value).length > 2 * MAX_PLACED_BYTES) throw patchTooLarge();
    const path = pointerOf(operation.path);
    if ('from' in operation) {
      const source: GetOperation<unknown> = { op: '_get', path: pointerOf(operation.from), value: undefined };
      jsonPatch.applyOperation(document, source, true);
      if (operation.op === 'move') apply({ op: 'remove', path: operation.from });
      place('add', path, structuredClone(source.value));
    } else if (operation.op === 'remove') {
      document = jsonPatch.applyOperation(document, { op: 'remove', path }, true).newDocument;
    } else if (operation.op === 'test') {
      jsonPatch.applyOperation(document, { op: 'test', path, value: withKeys(operation.value, marked) }, true);
    } else {
      place(operation.op, path, withKeys(operation.value, marked));
    }
  };

  for (const [index, operation] of patch.entries()) {
    try {
      apply(operation);
    } catch (cause) {
      if (cause instanceof Refusal) throw cause;
      const from = 'from' in operation ? `${quote(operation.from)} to ` : '';
      const problem = operation.op === 'test' ? 'the value is another' : 'there is no such place';
      const message = `Operation ${index + 1} of the patch (${operation.op} ${from}${quote(operation.path)}) failed: ${problem}.`;
      throw new Refusal(400, 'patch_failed', message, { cause });
    }
  }
  return withKeys(document, (key) => (key.startsWith(MARK) ? key.slice(MARK.length) : key));
}

function patchTooLarge(): Refusal {
  const message = `The values that the patch adds, copies and moves are past the limit of ${formatBytes(MAX_PLACED_BYTES)}.`;
  return new Refusal(413, 'patch_size_limit', message);
}

function marked(key: string): string {
  return INDEX.test(key) ? key : MARK + key;
}

function pointerOf(path: string): string {
  if (path === '') return path;
  return `/${path.replace(/^\//, '').split('/').map(marked).join('/')}`;
}

function withKeys(value: unknown, rename: (key: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => withKeys(item, rename));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [rename(key), withKeys(child, rename)]));
}
