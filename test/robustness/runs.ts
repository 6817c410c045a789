const seed = Number(process.env.GUIDON_FUZZ_SEED ?? 7);
const scale = Number(process.env.GUIDON_FUZZ_SCALE ?? 1);

export const isLongRun = scale > 1;
export const TIME_ALLOWED = 60_000 * Math.max(1, scale);

/** Each property gets a seed of its own, so that routes of one shape do not all meet the same few inputs. */
export function runs(name: string, count: number) {
  const own = [...name].reduce((hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0, seed);
  return {
    seed: own,
    numRuns: Math.ceil(count * scale),
    unbiased: true,
    endOnFailure: true,
    includeErrorInReport: true,
  };
}
