import { quote, Refusal } from '../../refusal.ts';
import { childOf, lineOf, type Tree } from './tree.ts';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const ABOUT_ENTITY = new RegExp(`^(?:The |Invalid |Global )*(flag|segment|script) (${QUOTED})(?:, (\\S+):)?`, 'i');
const ABOUT_PATH = /^(?:Invalid file\. (?=\w+[:[])|(?=\w+\[))([\w.[\]]+)/;
const ABOUT_EVERY = /^Guidon has no place for "([\w.[\]]+)"/;
const UNKNOWN_FIELD = /^[^;]*?Unrecognized keys?: "([^"]*)"/;

const LISTS = new Map([
  ['flag', ['features', 'name']],
  ['segment', ['segments', 'name']],
  ['script', ['scripts', 'id']],
]);

/** The checks of an edit know no lines, but each message starts with the entity or the path that it is about. */
export function lineFinder(tree: Tree): (message: string) => string {
  const entities = new Map<string, Tree>();
  for (const [kind, [field = '', key = '']] of LISTS) {
    const list = childOf(tree, field);
    for (const entity of list?.kind === 'list' ? list.items : []) {
      const name = childOf(entity, key);
      if (name?.kind === 'scalar') entities.set(`${kind} ${quote(name.text)}`, entity);
    }
  }
  return (message) => {
    const [, kind, name, within] = ABOUT_ENTITY.exec(message) ?? [];
    const entity = entities.get(`${kind?.toLowerCase()} ${name}`);
    if (entity) return `Line ${lineOf(entity, stepsOf(within))}: ${message}`;
    const pattern = ABOUT_EVERY.exec(message)?.[1];
    const first = pattern && firstAt(tree, stepsOf(pattern));
    if (first) return `Line ${first.line}: ${message}`;
    const path = [...stepsOf(ABOUT_PATH.exec(message)?.[1]), ...(UNKNOWN_FIELD.exec(message)?.slice(1) ?? [])];
    return path.length > 0 ? `Line ${lineOf(tree, path)}: ${message}` : message;
  };
}

/** Runs work on a file's content, and names the line in any refusal that is about a part of it. */
export async function withLines<T>(tree: Tree, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.status, error.code, lineFinder(tree)(error.message), { cause: error.cause });
  }
}

/** The first value at a path that leaves out the places in lists. */
function firstAt(tree: Tree | undefined, path: readonly string[]): Tree | undefined {
  const [step, ...rest] = path;
  if (!tree || step === undefined) return tree;
  if (tree.kind !== 'list') return firstAt(childOf(tree, step), rest);
  return firstAt(
    tree.items.find((item) => firstAt(item, path)),
    path,
  );
}

function stepsOf(path = ''): string[] {
  return path.match(/\w+/g) ?? [];
}
