import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { emptySet } from '../../lib/model/content.ts';
import { flagSchema, segmentSchema } from '../../lib/model/schemas.ts';

export const NOW = Date.parse('2030-06-15T12:00:00Z');

export const noScripts = () => Promise.reject(new Error('no script should run'));

/** Flags are enabled and named `f` unless they say otherwise. */
export function contentOf(flags, { segments = [], scripts = [] } = {}) {
  const content = emptySet();
  for (const given of flags) {
    const flag = flagSchema.parse({ name: 'f', enabled: true, ...given });
    content.flags.set(flag.name, flag);
  }
  for (const segment of segments)
    content.segments.set(String(segment.id), segmentSchema.parse({ name: 's', ...segment }));
  for (const script of scripts) content.scripts.set(script.id, script);
  return content;
}

export function setOf(flags, { timeZone = 'UTC', ...rest } = {}) {
  return compileSet(contentOf(flags, rest), timeZone);
}

export function verdictOf(set, context = {}, { name = 'f', runScript = noScripts, ...question } = {}) {
  return evaluate(set, [set.get(name)], { context, now: NOW, ...question }, runScript)[0];
}

export const using = (name, parameters = {}, rest = {}) => ({ strategies: [{ name, parameters, ...rest }] });

export const constrained = (...constraints) => using('default', {}, { constraints });
