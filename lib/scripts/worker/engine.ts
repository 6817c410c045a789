import releaseBuild from '@jitl/quickjs-wasmfile-release-sync';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
} from 'quickjs-emscripten-core';
import { OVER_LIMIT, SCRIPT_LIMITS } from '../limits.ts';
import type { Step, StepResult, WorkerSetup } from '../protocol.ts';
import { Stopwatch } from '../stopwatch.ts';
import { SuspendedMemory } from '../suspended-memory.ts';
import { EngineMemory } from './engine-memory.ts';
import { PRELUDE, SCRIPT_FILE } from './prelude.ts';

/**
 * QuickJS, taking one step at a time. Handles made during a step are never disposed: the next rewind takes them all.
 * Every engine starts with the same layout, so a script that one has shelved can be resumed by another.
 */
export class Engine {
  readonly #vm: QuickJSContext;
  readonly #memory: EngineMemory;
  readonly #shelf: SuspendedMemory;
  readonly #threadClock: string | undefined;
  readonly #prelude: QuickJSHandle;
  #result: StepResult = { calls: [], logs: [], usedMs: 0, ticks: 0 };
  #outOfTime = (): boolean => false;

  private constructor(
    vm: QuickJSContext,
    memory: EngineMemory,
    shelf: SuspendedMemory,
    threadClock: string | undefined,
  ) {
    this.#vm = vm;
    this.#memory = memory;
    this.#shelf = shelf;
    this.#threadClock = threadClock;
    vm.runtime.setMaxStackSize(SCRIPT_LIMITS.stackBytes);
    vm.runtime.setInterruptHandler(() => {
      this.#result.ticks++;
      return this.#mustStop();
    });
    const tell = vm.newFunction('tell', (kind, text) => this.#hear(vm.getString(kind), JSON.parse(vm.getString(text))));
    // The engine's own generator would be rewound with everything else, and give each script the same numbers.
    vm.setProp(
      vm.getProp(vm.global, 'Math'),
      'random',
      vm.newFunction('random', () => vm.newNumber(Math.random())),
    );
    const makePrelude = vm.evalCode(PRELUDE, 'guidon', { type: 'global' }).unwrap();
    this.#prelude = vm.callFunction(makePrelude, vm.undefined, tell).unwrap();
    memory.checkpoint((bytes) => vm.newArrayBuffer(new ArrayBuffer(bytes)));
  }

  static async load(setup: WorkerSetup, threadClock: string | undefined): Promise<Engine> {
    const memory = new EngineMemory();
    // The package's types describe its CommonJS form, which has one more `default` around it.
    const build = 'default' in releaseBuild ? releaseBuild.default : releaseBuild;
    const variant = newVariant(build, { wasmModule: setup.engine, wasmMemory: memory.wasm });
    const quickjs = await newQuickJSWASMModuleFromVariant(variant);
    return new Engine(quickjs.newContext(), memory, new SuspendedMemory(setup.shelf), threadClock);
  }

  run(step: Step): StepResult {
    const result: StepResult = { calls: [], logs: [], usedMs: 0, ticks: 0 };
    this.#result = result;
    if (step.kind === 'resume') this.#shelf.restore(step.ticket, this.#memory.bytes);
    const stopwatch = new Stopwatch(this.#threadClock);
    const { maxTicks = Number.POSITIVE_INFINITY, left } = step;
    const endsAt = performance.now() + (left?.ms ?? Number.POSITIVE_INFINITY);
    const isLate = (): boolean => performance.now() > endsAt;
    this.#outOfTime = () => result.ticks > maxTicks || isLate() || stopwatch.exceeds(step.budgetMs);
    try {
      this.#execute(step);
    } catch (error) {
      result.problem = `the script crashed the sandbox: ${error}`;
      result.crashed = true;
    }
    result.usedMs = stopwatch.elapsedMs();

    // A limit decides even if the script caught the error, or had answered already.
    if (this.#memory.exhausted) result.problem = OVER_LIMIT.memory;
    else if (result.usedMs > step.budgetMs) result.problem = OVER_LIMIT.running;
    else if (isLate()) result.problem = left?.problem;
    else result.outOfTicks = result.ticks > maxTicks;

    const waits = step.kind !== 'parse' && result.answer === undefined && result.problem === undefined;
    if (waits && !result.outOfTicks) {
      this.#shelf.discard(step.ticket);
      const isShelved = this.#shelf.put(step.ticket, this.#memory.bytes, this.#memory.changedPages(), step.share);
      if (!isShelved) result.problem = OVER_LIMIT.shelf;
    }
    this.#memory.rewind();
    return result;
  }

  #execute(step: Step): void {
    const vm = this.#vm;
    if (step.kind === 'resume') {
      const { call, reply } = step;
      const body = 'body' in reply ? new TextDecoder().decode(reply.body) : null;
      this.#invoke('resume', vm.newString(JSON.stringify({ call, error: null, ...reply, body })));
    } else {
      const compileOnly = step.kind === 'parse';
      const { error } = vm.evalCode(step.script.toWellFormed(), SCRIPT_FILE, { type: 'global', compileOnly });
      if (error) this.#invoke(compileOnly ? 'refuse' : 'fail', error);
      if (error || step.kind === 'parse') return;
      this.#invoke('start', vm.newString(step.context));
    }
    while (vm.runtime.hasPendingJob() && !this.#mustStop()) {
      const { error } = vm.runtime.executePendingJobs(100);
      if (error) this.#invoke('fail', error);
    }
    this.#invoke('pause', vm.undefined);
  }

  #invoke(name: string, argument: QuickJSHandle): void {
    if (this.#mustStop()) return;
    const { error } = this.#vm.callMethod(this.#prelude, name, [argument]);
    if (error) this.#result.problem ??= 'the script failed with an error that cannot be shown';
  }

  #mustStop(): boolean {
    return this.#memory.exhausted || this.#outOfTime();
  }

  #hear(kind: string, text: string): void {
    const result = this.#result;
    if (kind === 'on' || kind === 'off') result.answer = kind === 'on';
    else if (kind === 'log') result.logs.push(text);
    else if (kind === 'call') result.calls.push(new TextEncoder().encode(text));
    else if (kind === 'line') result.line = Number(text);
    else result.problem ??= text;
  }
}
