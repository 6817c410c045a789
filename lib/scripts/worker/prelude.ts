import { SCRIPT_LIMITS } from '../limits.ts';

export const SCRIPT_FILE = 'script.js';

/**
 * Runs inside the engine before any script, and gives it `console`, `http` and its two callbacks. `tell(kind, text)` is
 * the only way out. Built-ins that guard a limit are captured first, because a script can replace them.
 */
export const PRELUDE = String.raw`(tell) => {
  'use strict';
  const { parse, stringify } = JSON;
  const toText = String;
  const cut = Function.prototype.call.bind(String.prototype.slice);
  const callbacks = { __proto__: null };
  let callCount = 0;
  let openCalls = 0;
  let logCount = 0;
  let answered = false;

  // As JSON, since a plain string would end at its first NUL on the way out.
  const say = (kind, text, limit = ${SCRIPT_LIMITS.lineChars}) => tell(kind, stringify(cut(text, 0, limit)));

  const show = (value) => {
    try {
      const isData = typeof value === 'object' && !(value instanceof Error);
      return (isData && stringify(value)) || toText(value);
    } catch {
      return '[unprintable]';
    }
  };

  const lineOf = (error) => /${SCRIPT_FILE}:(\d+)/.exec(error?.stack)?.[1];

  const fail = (error) => {
    const line = lineOf(error);
    say('problem', 'the script failed' + (line ? ' at line ' + line : '') + ': ' + show(error));
  };

  const attempt = (action) => {
    try {
      const result = action();
      if (result instanceof Promise) result.catch(fail);
    } catch (error) {
      fail(error);
    }
  };

  const answer = (kind) => () => {
    if (!answered) say(kind, '');
    answered = true;
  };

  const log = (...values) => {
    if (logCount++ < ${SCRIPT_LIMITS.logLines}) say('log', values.map(show).join(' '));
  };
  globalThis.console = { log, debug: log, info: log, warn: log, error: log };

  const call = (options, callback) => {
    if (callback === undefined) {
      return new Promise((resolve, reject) => {
        call(options, (error, body) => (error === null ? resolve(body) : reject(new Error(error))));
      });
    }
    if (typeof callback !== 'function') throw new TypeError('the second argument of http.call must be a function');
    const json = stringify(options) ?? 'null';
    // One call and one character too many get through, for the other side to refuse.
    if (callCount > ${SCRIPT_LIMITS.calls}) return;
    callbacks[callCount++] = callback;
    openCalls++;
    say('call', json, ${SCRIPT_LIMITS.callBytes + 1});
  };

  return {
    start(context) {
      if (typeof enabled !== 'function') {
        return say('problem', 'the script does not define the function enabled(context, enabled, disabled, http)');
      }
      attempt(() => enabled(parse(context), answer('on'), answer('off'), { call }));
    },
    resume(json) {
      const { call, error, body, status } = parse(json);
      const callback = callbacks[call];
      openCalls--;
      attempt(() => callback(error, body, status));
    },
    pause() {
      if (!answered && openCalls === 0) say('problem', 'the script called neither enabled() nor disabled()');
    },
    fail,
    refuse(error) {
      say('line', lineOf(error) ?? '1');
      say('problem', error?.message ?? show(error));
    },
  };
}`;
