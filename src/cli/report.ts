import { CommanderError } from "commander";
import picocolors from "picocolors";
import { type LocatedDiagnostic, reasonOf } from "../formats/files/source.js";
import { messageOf } from "../hosts/shared/messages.js";
import { type Diagnostic, RuleloomError, RulesetError } from "../language/values/errors.js";
import { printable, unicodeEscape } from "../tools/describe/text.js";

export const EXIT = { success: 0, fault: 1, usage: 2, interrupted: 130 } as const;

export function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  return picocolors.createColors(Boolean(stream.isTTY) && !process.env.NO_COLOR);
}

const colors = colorsFor(process.stderr);

/** JSON and a line end. It also escapes what terminals and GitHub Actions would obey. */
export function jsonText(value: unknown, indent = 2): string {
  return `${JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]|#(?=#\[)/g, unicodeEscape)}\n`;
}

/** The place and the message, the offending line with a caret under it, and the suggestion. */
export function formatDiagnostic(diagnostic: Diagnostic & Partial<LocatedDiagnostic>): string {
  const { file, line, column, severity, code, message, pointer, help, excerpt } = diagnostic;
  const place = file === undefined ? "" : `${printable(file)}:${line}:${column}: `;
  const paint = severity === "error" ? colors.red : colors.yellow;
  const lines = [`${place}${paint(severity)}: ${printable(message)} ${colors.dim(`[${code}]`)}`];
  if (excerpt?.text) {
    const shown = (text: string): string => printable(text.replaceAll("\t", "  "));
    const indent = " ".repeat([...shown(excerpt.text.slice(0, excerpt.offset))].length);
    lines.push(`  ${line} | ${shown(excerpt.text)}`, `  ${" ".repeat(`${line}`.length)} | ${indent}${paint("^")}`);
  }
  if (pointer) lines.push(`  at ${printable(pointer)}`);
  if (help) lines.push(`  ${printable(help)}`);
  return lines.join("\n");
}

function formatError(error: unknown): string {
  if (error instanceof RulesetError) return error.diagnostics.map(formatDiagnostic).join("\n");
  const label = error instanceof RuleloomError ? "error" : "unexpected error";
  return `${colors.red(label)}: ${printable(messageOf(error))}`;
}

/** Says why one record of a file has no answer. The command goes on, and fails at its end. */
export function reportRecord(file: string, line: number, reason: string): void {
  process.exitCode = EXIT.fault;
  process.stderr.write(`${printable(file)}:${line}: ${colors.red("error")}: ${printable(reason)}\n`);
}

/** Says what ended a command, and gives the exit code for it. */
export function report(error: unknown): number {
  // Commander has printed its own message by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  process.stderr.write(`${formatError(error)}\n`);
  return EXIT.fault;
}

/** A reader that leaves early, as `head` does, is no fault. A full disk is. */
export function exitOnOutputError(): void {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") process.exit();
    process.exit(report(new RuleloomError(`Cannot write the output: ${reasonOf(error)}.`)));
  });
  // With standard error gone, the exit code is all that is left to tell.
  process.stderr.on("error", () => {});
}
