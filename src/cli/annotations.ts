import { relative, sep } from "node:path";
import { Files } from "../formats/files/files.js";
import type { LocatedDiagnostic } from "../formats/files/source.js";
import type { Diagnostic } from "../language/values/errors.js";
import { printable } from "../tools/describe/text.js";

/** GitHub reads these characters as syntax: the first three anywhere, and the last two in a property. */
const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

/** GitHub looks for a file from the top of the checkout, whatever the working directory of the step. */
function pathInRepository(file: string): string {
  const workspace = process.env.GITHUB_WORKSPACE;
  return workspace
    ? relative(new Files().identityOf(workspace), new Files().identityOf(file)).replaceAll(sep, "/")
    : file;
}

/** A workflow command, which GitHub Actions shows beside the line in a pull request. */
export function formatAnnotation(diagnostic: Diagnostic & Partial<LocatedDiagnostic>): string {
  const { severity, code, message, help, file, line, column } = diagnostic;
  const properties = Object.entries({ file: file && pathInRepository(file), line, col: column, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeProperty(`${value}`)}`);
  return `::${severity} ${properties.join(",")}::${escapeData(help ? `${message}\n${help}` : message)}`;
}
