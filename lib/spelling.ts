/** The known word that `word` is most likely a slip for. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const slips = (candidate: string): number => distance(word.toLowerCase(), candidate.toLowerCase());
  const alike = known.filter(({ length }) => Math.abs(length - word.length) <= 2);
  return alike.sort((a, b) => slips(a) - slips(b)).find((near) => slips(near) <= (near.length > 3 ? 2 : 0));
}

/** Levenshtein's. */
function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min((row[j] ?? 0) + 1, (above[j + 1] ?? 0) + 1, (above[j] ?? 0) + Number(a[i] !== b[j])));
    }
    above = row;
  }
  return above[b.length] ?? 0;
}
