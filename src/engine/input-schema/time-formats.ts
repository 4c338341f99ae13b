import { parseTime } from "../../language/values/time.js";

/** What each format asks of a time's spelling. Whether it is a time at all is for `parseTime` to say. */
const SPELLINGS = { date: /^.{10}$/, "date-time": /^.{16}:[\d.]+[z+-]/is, "iso-date-time": /^.{16}:/s };

/** Takes the formats of ajv-formats, and gives those for times with the rules' own reader in place of theirs. */
export function timeFormats(theirs: Record<string, unknown>): Record<string, { validate(text: string): boolean }> {
  return Object.fromEntries(
    Object.entries(SPELLINGS).map(([name, spelling]) => [
      name,
      { ...(theirs[name] as object), validate: (text: string) => spelling.test(text) && parseTime(text) !== undefined },
    ]),
  );
}
