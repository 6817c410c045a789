const TOTAL_WEIGHT = 1000;

/** Keeps the weights that were given, and shares what is left of 1000 among the other variants in whole numbers. */
export function fillWeights<Given extends { weight?: number | undefined }>(
  variants: readonly Given[],
): (Given & { weight: number })[] {
  let left = Math.max(0, TOTAL_WEIGHT - variants.reduce((sum, { weight }) => sum + (weight ?? 0), 0));
  let waiting = variants.filter(({ weight }) => weight === undefined).length;
  return variants.map((variant) => {
    if (variant.weight !== undefined) return { ...variant, weight: variant.weight };
    const weight = Math.ceil(left / waiting--);
    left -= weight;
    return { ...variant, weight };
  });
}
