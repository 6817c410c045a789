/** Who is asking. */
export interface Context {
  userId?: string;
  sessionId?: string;
  remoteAddress?: string;
  environment?: string;
  appName?: string;
  properties?: Record<string, unknown>;
}

export interface Variant {
  readonly name: string;
  readonly payload?: { readonly type: string; readonly value: string };
}

/** A flag that is on. */
export interface Feature {
  readonly name: string;
  readonly version?: number;
  readonly variant?: Variant;
}

/** What each flag is while there is no answer: off, on, or on with a version or a variant. */
export type Defaults = Readonly<Record<string, boolean | Omit<Feature, 'name'>>>;

/** `status` and `code` are there if the server answered. */
export interface LookupError extends Error {
  status?: number;
  code?: string;
}

/** The flags of one context at one moment. It never changes. */
export interface Flags {
  isOn(name: string): boolean;
  variant(name: string): Variant | undefined;
  /** For a flag that is on and takes part in Knora's toggle header. */
  version(name: string): number | undefined;
  /** The flags that are on. */
  readonly features: readonly Feature[];
  /** `fresh` is within `maxAgeMs` of the server's word; `stale` is the latest answer, while Guidon or its table is out. */
  readonly source: 'fresh' | 'stale' | 'defaults';
  /** Why the answer is not fresh. */
  readonly error?: LookupError;
  /** The server's `X-Knora-Feature-Toggles` header. */
  readonly toggles?: string;
}

export function flagsOf(facts: Pick<Flags, 'features' | 'source' | 'error' | 'toggles'>): Flags {
  const byName = new Map(facts.features.map((feature) => [feature.name, feature]));
  return {
    ...facts,
    isOn: (name) => byName.has(name),
    variant: (name) => byName.get(name)?.variant,
    version: (name) => byName.get(name)?.version,
  };
}

export function featuresOf(defaults: Defaults): Feature[] {
  return Object.entries(defaults).flatMap(([name, on]) => (on ? [{ ...(on === true ? {} : on), name }] : []));
}
