const MAX_SHOWN = 120;

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** A value as JSON, cut short if it is long. */
export function show(value: unknown): string {
  return shorten(JSON.stringify(value) ?? "null", MAX_SHOWN);
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** Control characters, and the first character of what GitHub Actions takes for a command in a log. */
const COMMANDING = /\p{Cc}|:(?=:[\w-]+(?: .{0,999})?::)(?<=^\s*:)|#(?=#\[)/gu;

/** Text with those spelt out, so that users' keys and file names cannot steer a terminal or a workflow. */
export function printable(text: string): string {
  return text.replace(COMMANDING, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A character as JSON and JavaScript escape it. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Spells a path, safe inside `{{ }}` too. A first step that starts with `$` is still a reserved root. */
export function pathOf(steps: readonly (string | number)[]): string {
  const spell = (step: string, index: number): string => {
    if (index && /^\d+$/.test(step)) return `[${step}]`;
    if (/^[\p{L}\p{N}_$-]+$/u.test(step)) return index ? `.${step}` : step;
    return `[${JSON.stringify(step).replace(/\}/g, unicodeEscape)}]`;
  };
  return steps.map(String).map(spell).join("");
}
