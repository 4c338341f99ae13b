const isSpace = (character: string | undefined): boolean => character === " " || /^[\t\r\n]$/.test(character ?? "");

/** How many characters an escape takes in a file, and how many code units it stands for. */
function escapeAt(text: string, at: number): [length: number, units: number] {
  const mark = text[at + 1];
  if (mark === "\n" || mark === "\r") return [1, 0];
  if (mark === "U") return [10, Number.parseInt(text.slice(at + 2, at + 10), 16) > 0xffff ? 2 : 1];
  return [mark === "u" ? 6 : mark === "x" ? 4 : 2, 1];
}

/**
 * Where a code unit of a JSON or YAML string stands in the file. The string is written from `start` to `end`, with any
 * quotes, escapes, folded lines and indentation, so the two are followed side by side.
 */
export function offsetInString(text: string, start: number, end: number, value: string, offset: number): number {
  const style = text[start];
  let at = style === '"' || style === "'" ? start + 1 : start;
  // A block starts on the line after its header.
  if (style === "|" || style === ">") at += text.slice(start, end).search(/[\r\n]|$/);
  const target = Math.min(offset, value.trimEnd().length);
  let index = 0;
  while (at < end) {
    const written = text[at];
    if (style === '"' && written === "\\") {
      const [length, units] = escapeAt(text, at);
      if (units && index >= target) break;
      at += length;
      index += units;
    } else if (isSpace(written) && written !== value[index]) {
      if (index >= target && index >= value.trimEnd().length) break;
      at++;
    } else if (index >= target) break;
    else if (written !== value[index]) index++;
    else {
      at += style === "'" && written === "'" ? 2 : 1;
      index++;
    }
  }
  return at;
}
