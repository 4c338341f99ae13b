/** Edits that turn one word into the other, with a swap of neighbours counted as one. */
function distance(from: string, to: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= from.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= to.length; j++) {
      row[j] = i ? Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + +(from[i - 1] !== to[j - 1])) : j;
      if (i > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[from.length][to.length];
}

/** The known word that `word` is most likely a slip for. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = word.length > 100 ? 0 : Math.max(2, word.length / 3 + 1);
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** Help for an unknown word: the nearest known one, or else the choices if they are few. */
export function suggest(word: string, known: Iterable<string>): string | undefined {
  const choices = [...known];
  const best = nearest(word, choices);
  if (best !== undefined) return `Did you mean ${quote(best)}?`;
  return choices.length && choices.length < 30 ? `Use one of: ${choices.join(", ")}.` : undefined;
}

export function shorten(text: string): string {
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

/** Users' text for a message: quoted, on one line and not too long. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}
