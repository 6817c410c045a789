import { toDotPath } from 'zod/v4/core';
import type { Code } from '../../codes/index.ts';
import type { Finding, Subject } from '../../finding.ts';
import { clip, quote, Refusal } from '../../refusal.ts';
import { type Places, WHOLE_FILE } from './line-numbers.ts';
import { FileFault, type Path } from './tree.ts';

/** What has been learnt of a file so far, beside its content. */
export interface Reading {
  notation: 'yaml' | 'json';
  /** Gains what is allowed but looks like a mistake. */
  findings: Finding[];
  places: Places;
  /** Takes the fields that the format lacks. Without it they are refused, since they may be misspelt. */
  onUnknownField?(path: Path): void;
}

const LABELS: Partial<Record<Subject['kind'], string>> = { flag: 'Flag', segment: 'Segment', script: 'Script' };

/** A position in a file that is being read, at which something can be refused or warned of. */
export class Cursor {
  constructor(
    readonly reading: Reading,
    /** From the top of the file. */
    readonly path: Path = [],
    readonly subject: Subject = WHOLE_FILE,
    /** How many steps of the path lead to the subject. */
    readonly depth = 0,
  ) {}

  get name(): string {
    return this.path.length > 0 ? clip(toDotPath(this.path), 400) : 'the file';
  }

  into(...steps: Path): Cursor {
    return new Cursor(this.reading, [...this.path, ...steps], this.subject, this.depth);
  }

  /** `problem` follows the name of the field: "must be a list." */
  fault(line: number, problem: string, code: Code = 'invalid_file'): FileFault {
    const about = { subject: this.subject, path: this.#within };
    return new FileFault(line, new Refusal(400, code, `${this.name} ${problem}`, about));
  }

  warn(code: Code, text: string): void {
    const { subject } = this;
    const path = this.#within;
    const label = LABELS[subject.kind];
    const place = label ? `${label} ${quote(subject.name)}, ${path}` : this.name;
    this.reading.findings.push({ code, subject, path, message: `${place}: ${text}` });
  }

  get #within(): string {
    return toDotPath(this.path.slice(this.depth).map((step) => (typeof step === 'string' ? clip(step, 200) : step)));
  }
}
