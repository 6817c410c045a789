export const RULES = { parameters: { ref: 'guidon:rules' }, activationStrategy: 'GLOBAL_SCRIPT' };

/** An enabled feature in Izanami's form. */
export function feature(id: string, activationStrategy = 'NO_STRATEGY', parameters?: object) {
  return { id, enabled: true, ...(parameters && { parameters }), activationStrategy };
}

/** An enabled flag in the model's form, with one strategy. */
export function flagWith(name: string, strategy: string, parameters: object, others = {}) {
  return { name, enabled: true, strategies: [{ name: strategy, parameters }], ...others };
}

export function pathOf(id: string) {
  return `/api/features/${encodeURIComponent(id)}`;
}

export function lines(...values: object[]) {
  return values.map((value) => JSON.stringify(value)).join('\n');
}

export async function storedFlag(set, name: string) {
  return (await set.stored()).content.flags.get(name);
}

export async function isActive(set, id: string, context = {}, options = {}) {
  return (await set.post(`${pathOf(id)}/check`, context, options)).body.active;
}
