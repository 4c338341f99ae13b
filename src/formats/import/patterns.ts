// Other systems' regular expressions, in the syntax of the `regex` operator.

import { compileRegex } from "../../language/values/regex/index.js";
import { quote } from "../../language/values/suggest.js";

interface Pattern {
  source: string;
  /** Why it cannot be used. */
  refusal?: [message: string, help?: string];
  /** How it may match otherwise than it did. */
  caveat?: string;
}

/** Other dialects let any sign be escaped. */
const respell = (written: string, sign: string): string =>
  /^[ !"#%&',:;<=>@_`~-]$/.test(sign) ? `\\x${sign.charCodeAt(0).toString(16)}` : written;

function checked(source: string, written: string): Pattern {
  try {
    compileRegex(source, false);
    return { source };
  } catch (error) {
    return { source, refusal: [`The pattern ${quote(written)} cannot be used.`, (error as Error).message] };
  }
}

/** A pattern that `system` gives to `RegExp` with no `u` flag. */
export function fromJavaScriptPattern(written: string, system: string): Pattern {
  let plainLetters = false;
  const source = written.replace(/\\(u\{|.)/gs, (sequence, sign: string) => {
    plainLetters ||= /^(p|P|u\{)$/.test(sign);
    return respell(sequence, sign);
  });
  if (plainLetters)
    return { source, refusal: [`${system} reads \\p and \\u{ as plain letters, which is hardly what was meant.`] };
  const countsUnits =
    /\\[SWDB]|\\u[dD]|[\u{10000}-\u{10ffff}]/u.test(source) ||
    /(\.|\[\^[^\]]{0,99}\])(?![*+])/.test(source.replace(/\\./gs, "_"));
  const caveat = `An emoji counts as one character in this pattern, and as two in ${system}.`;
  return { ...checked(source, written), ...(countsUnits && { caveat }) };
}

const RE2_SPACES = "\\t\\n\\f\\r ";
/** Where RE2 and JavaScript give the same syntax two meanings, or only JavaScript has it. */
const NOT_SHARED = /^(\\[uck]|\[\^?\]|\[:)$/;

/** A pattern in RE2's syntax, whose `.` and `\s` are narrower or wider than JavaScript's. */
export function fromRe2Pattern(written: string): Pattern {
  let inClass = false;
  let foreign: string | undefined;
  const source = written.replace(/\\.|\[\^?\]|\[:|[[\].]/gs, (token) => {
    if (NOT_SHARED.test(token) || (inClass && token === "\\S")) foreign ??= token;
    if (token === "[" || token === "]") inClass = token === "[";
    if (token === "\\s") return inClass ? RE2_SPACES : `[${RE2_SPACES}]`;
    if (token === "\\S") return `[^${RE2_SPACES}]`;
    return token === "." && !inClass ? "[^\\n]" : respell(token, token.slice(1));
  });
  if (foreign === undefined) return checked(source, written);
  return {
    source,
    refusal: [`The pattern ${quote(written)} cannot be used, since RE2 reads ${foreign} in its own way.`],
  };
}
