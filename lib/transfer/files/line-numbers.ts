import type { ShownImpact } from '../../editing/plan-schema.ts';
import type { Subject } from '../../finding.ts';
import { Refusal } from '../../refusal.ts';
import { FileFault, fieldsOf, type Path, type Tree } from './tree.ts';

/** The subject of what is about no one flag, segment or script. Its paths start at the top of the file. */
export const WHOLE_FILE: Subject = { kind: 'file', name: '' };

/** What a warning or a refusal is about. */
interface About {
  subject?: Subject | undefined;
  path?: string | undefined;
}

/** Where a file has each of its flags, segments and scripts. The checks of an edit know no lines, but name these. */
export class Places {
  readonly #places = new Map<string, Tree | number>();
  readonly #children = new Map<Tree, ReadonlyMap<string, Tree>>();

  /** In a file of one line, a line number tells nobody anything. */
  constructor(readonly isOneLine = false) {}

  /** A place is a value or only a line. `within` is for a part that lies apart from the rest, such as `strategies[1]`. */
  add(subject: Subject, place: Tree | number, within: Path = []): void {
    this.#places.set(keyOf(subject, within), place);
  }

  lineOf({ subject, path = '' }: About): number | undefined {
    if (!subject || this.isOneLine) return undefined;
    const steps = parsePath(path);
    for (let length = steps.length; length >= 0; length--) {
      const place = this.#places.get(keyOf(subject, steps.slice(0, length)));
      if (place) return typeof place === 'number' ? place : this.lineIn(place, steps.slice(length));
    }
    return undefined;
  }

  /** The line of the value at `path`, or of the nearest thing around it that the file has. */
  lineIn(tree: Tree, [step, ...rest]: Path): number {
    const child = step === undefined ? undefined : this.#childrenOf(tree).get(String(step));
    return child ? this.lineIn(child, rest) : tree.line;
  }

  /** Remembered, since a thousand warnings may be about one long list. */
  #childrenOf(tree: Tree): ReadonlyMap<string, Tree> {
    const children =
      this.#children.get(tree) ??
      new Map(
        tree.kind === 'list'
          ? tree.items.map((item, index) => [String(index), item])
          : [...fieldsOf(tree)].map(([name, { value }]) => [name, value]),
      );
    this.#children.set(tree, children);
    return children;
  }
}

/** Starts each warning that is about a part of the file with its line. */
export function withLineNumbers<T extends Pick<ShownImpact, 'warnings' | 'findings'>>(shown: T, places: Places): T {
  const warnings = shown.warnings.map((warning, index) => {
    const line = places.lineOf(shown.findings[index] ?? {});
    return line === undefined ? warning : `Line ${line}: ${warning}`;
  });
  return { ...shown, warnings };
}

/** What was thrown, with its line if it is a refusal of a part of the file. */
export function withLineNumber(error: unknown, places: Places): unknown {
  if (!(error instanceof Refusal) || error instanceof FileFault) return error;
  const line = places.lineOf(error);
  return line === undefined ? error : new FileFault(line, error);
}

/** Runs `work`, and names the line in any refusal. */
export function atLine<T>(line: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal && !(error instanceof FileFault) ? new FileFault(line, error) : error;
  }
}

function keyOf({ kind, name }: Subject, within: Path): string {
  return `${kind} ${within.join('.')} ${name}`;
}

/** The steps of `strategies[0].parameters["user ids"]`. */
function parsePath(path: string): string[] {
  return [...path.matchAll(/\[("(?:[^"\\]|\\.)*")\]|[^.[\]]+/g)].map(([step, quoted]) =>
    quoted ? JSON.parse(quoted) : step,
  );
}
