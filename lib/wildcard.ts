/** Tests text against a pattern in which `*` matches anything and nothing else is special. It never backtracks. */
export function wildcard(pattern: string): (text: string) => boolean {
  if (pattern === '*') return () => true;
  // A run of stars is one, so that the work is bounded by the text, however long the pattern.
  const [first = '', ...middle] = pattern.split(/\*+/);
  const last = middle.pop();
  if (last === undefined) return (text) => text === first;

  return (text) => {
    if (!text.startsWith(first)) return false;
    let position = first.length;
    for (const piece of middle) {
      const found = text.indexOf(piece, position);
      if (found === -1) return false;
      position = found + piece.length;
    }
    return text.length - last.length >= position && text.endsWith(last);
  };
}
