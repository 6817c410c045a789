import type { Command } from 'commander';
import type { KeyView, SetView } from '../access/views.ts';
import { quote } from '../refusal.ts';
import { Api } from './api.ts';
import { EXIT, Failure } from './failure.ts';
import type { Terminal } from './terminal.ts';

interface GlobalOptions {
  url?: string;
  set?: string;
  json?: boolean;
}

/** One run of the command: where it connects, how it shows a result, and how it ends. */
export class Session {
  exitCode: number = EXIT.done;
  #api: Api | undefined;

  constructor(
    readonly program: Command,
    readonly env: NodeJS.ProcessEnv,
    readonly terminal: Terminal,
  ) {}

  get wantsJson(): boolean {
    return this.program.opts<GlobalOptions>().json === true;
  }

  get url(): string | undefined {
    return (this.program.opts<GlobalOptions>().url ?? this.env.GUIDON_URL)?.trim();
  }

  get api(): Api {
    this.#api ??= new Api({ url: this.url, key: this.env.GUIDON_KEY?.trim(), set: this.#namedSet }, this.terminal);
    return this.#api;
  }

  /** An empty name is kept, and refused: `--set "$TYPO"` must not mean the default set. */
  get #namedSet(): string | undefined {
    return (this.program.opts<GlobalOptions>().set ?? (this.env.GUIDON_SET || undefined))?.trim();
  }

  /** For routes that have the set in their path. It is chosen as the server would choose it. */
  async setName(): Promise<string> {
    if (this.#namedSet !== undefined) return this.#namedSet;
    if (!this.api.hasKey) return 'default';
    const { sets } = await this.api.send<KeyView>('GET', '/api/admin/me', { expect: 'sets' });
    const [only = '*', ...others] = sets;
    return others.length === 0 && !only.includes('*') ? only : 'default';
  }

  async sets(): Promise<SetView[]> {
    return (await this.api.send<{ sets: SetView[] }>('GET', '/api/admin/sets', { expect: 'sets' })).sets;
  }

  async timeZone(): Promise<string> {
    const [name, sets] = await Promise.all([this.setName(), this.sets()]);
    const set = sets.find((each) => each.name === name);
    if (!set) throw new Failure(`There is no set ${quote(name)} that this key covers.`);
    return set.timeZone;
  }

  /** Shows `value` to a program, or `lines` to a person. */
  show(value: unknown, lines: () => string[]): void {
    if (this.wantsJson) this.terminal.printJson(value);
    else this.terminal.print(lines());
  }

  warn(warnings: readonly string[]): void {
    this.terminal.remark(warnings.map((warning) => `warning: ${warning}`));
  }

  /** Ends with exit code 2 if the answer is no. */
  answerNoIf(isNo: boolean | undefined): void {
    if (isNo) this.exitCode = EXIT.negative;
  }
}
