/** The JSON Pointer of a key or index under another pointer. */
export function under(pointer: string, key: string | number): string {
  const escaped = typeof key === "string" && /[~/]/.test(key) ? key.replace(/~/g, "~0").replace(/\//g, "~1") : key;
  return `${pointer}/${escaped}`;
}

/** The keys and indexes that a JSON Pointer goes through. */
export function stepsOf(pointer: string): string[] {
  return pointer
    .split("/")
    .slice(1)
    .map((part) => part.replaceAll("~1", "/").replaceAll("~0", "~"));
}
