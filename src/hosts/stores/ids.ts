/** An id as text that survives UTF-8 and any store: JSON escapes NUL and lone surrogates. */
export const encodeId = (id: string): string => JSON.stringify(id);

/** Undefined unless the text is an encoded id. */
export function decodeId(text: string): string | undefined {
  try {
    const id: unknown = JSON.parse(text);
    return typeof id === "string" ? id : undefined;
  } catch {
    return undefined;
  }
}

export type DueEntry = [id: string, due: number];

export function idsByDueTime(entries: Iterable<DueEntry>): string[] {
  return [...entries].sort((a, b) => a[1] - b[1]).map(([id]) => id);
}
