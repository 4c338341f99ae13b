import { canonical } from "../../language/values/key.js";

const NOTES = new Set(["at", "position", "text", "label", "otherwise", "as", "names", "lowered"]);

/**
 * Text that is equal for parts of a plan that mean the same, whatever names they use. Paths from the slot `own`
 * lose its number, so that a test of one fact is the same test at any place in a rule.
 */
export function signature(part: unknown, own?: number): string {
  return JSON.stringify(part, (key, value) => {
    if (NOTES.has(key)) return undefined;
    if (key === "literal" || key === "constant") return canonical(value);
    if (key === "group") return value.id;
    return key === "root" && value === own ? -1 : value;
  });
}
