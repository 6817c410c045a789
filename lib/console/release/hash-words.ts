import type { RolloutHash } from '../../store/catalog.ts';

/** The kind of strategy that each hash makes, as the editor calls it. */
export const HASH_WORDS: Record<RolloutHash, string> = {
  unleash: "Gradual rollout, which Unleash's server SDKs can run",
  canary: "Canary, which Unleash's server SDKs cannot run",
};
