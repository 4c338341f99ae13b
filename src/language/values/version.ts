import { interned } from "./path.js";

export interface Version {
  major: number;
  minor: number;
  patch: number;
  /** Any further numbers, as in 120.0.6099.109. */
  more: number[] | undefined;
  /** The identifiers of a pre-release, spelt so that text order is their precedence. */
  pre: string[] | undefined;
  /** Whether the text left out the patch, or the minor too. */
  short: boolean;
}

const SUFFIX = /^(?:-([\da-z.-]+))?(?:\+([\da-z.-]+))?$/i;

/** Numbers come before words, and shorter numbers before longer ones. */
const sortable = (name: string): string => (/\D/.test(name) ? name : `${name.length}`.padStart(10) + name);

/** Reads a SemVer version. It may start with `v`, have any number of parts, and pad them with zeros. */
export function parseVersion(text: string): Version | undefined {
  const parts = [0, 0, 0];
  let count = 0;
  let at = text[0] === "v" || text[0] === "V" ? 0 : -1;
  do {
    const start = ++at;
    let part = 0;
    for (; at < text.length; at++) {
      const digit = text.charCodeAt(at) - 48;
      if (digit < 0 || digit > 9) break;
      part = part * 10 + digit;
    }
    if (at === start || !Number.isSafeInteger(part)) return undefined;
    parts[count++] = part;
  } while (at < text.length && text[at] === ".");

  let pre: string[] | undefined;
  if (at < text.length) {
    const suffix = SUFFIX.exec(text.slice(at));
    pre = suffix?.[1]?.split(".");
    // No identifier is empty, and a number in a pre-release has no leading zero.
    if (!suffix || pre?.some((name) => /^(0\d+)?$/.test(name)) || suffix[2]?.split(".").includes("")) return undefined;
  }
  const more = count > 3 ? parts.slice(3) : undefined;
  return { major: parts[0], minor: parts[1], patch: parts[2], more, pre: pre?.map(sortable), short: count < 3 };
}

/** Negative, zero or positive, by SemVer precedence. */
export function compareVersions(a: Version, b: Version): number {
  return (
    a.major - b.major ||
    a.minor - b.minor ||
    a.patch - b.patch ||
    compareMore(a.more, b.more) ||
    comparePreReleases(a.pre, b.pre)
  );
}

function compareMore(a: number[] | undefined, b: number[] | undefined): number {
  let order = 0;
  for (let at = 0; !order && (a?.[at] ?? b?.[at]) !== undefined; at++) order = (a?.[at] ?? 0) - (b?.[at] ?? 0);
  return order;
}

function comparePreReleases(a: string[] | undefined, b: string[] | undefined): number {
  if (!a || !b) return +!a - +!b;
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return a[at] < b[at] ? -1 : 1;
  }
  return a.length - b.length;
}

/** Whether a comparator holds for the result of a comparison; null if it is not a comparator. */
function holds(sign: unknown, order: number): boolean | null {
  switch (sign) {
    case "=":
      return order === 0;
    case "!=":
      return order !== 0;
    case "<":
      return order < 0;
    case "<=":
      return order <= 0;
    case ">":
      return order > 0;
    case ">=":
      return order >= 0;
    default:
      return null;
  }
}

/** Reads comparators such as `>=1.2 <2`, all of which must hold. */
export function parseVersionRange(text: string): ((version: Version) => boolean) | undefined {
  const comparators: { sign: string; bound: Version }[] = [];
  for (const [, sign = "=", operand] of text.trim().matchAll(/([<>]=?|!?=)?\s*(\S+)\s*/g)) {
    const bound = parseVersion(operand);
    // After any other sign, "1.2" could mean 1.2.0 or every 1.2.x.
    if (!bound || (bound.short && sign !== ">=" && sign !== "<")) return undefined;
    comparators.push({ sign: interned(sign), bound });
  }
  if (!comparators.length) return undefined;
  return (version) => {
    for (const { sign, bound } of comparators) if (!holds(sign, compareVersions(version, bound))) return false;
    return true;
  };
}

function flagdVersion(value: unknown): Version | undefined {
  const text = typeof value === "string" || typeof value === "number" ? `${value}` : "";
  const version = parseVersion(text);
  // flagd allows three parts at most, none padded, and a suffix only on a full version.
  const isLoose = version?.more || /^v?(\d+\.)*0\d/i.test(text) || (version?.short && /[+-]/.test(text));
  return isLoose ? undefined : version;
}

/** flagd's `sem_ver`: null if anything is malformed. */
export function flagdSemVer(left: unknown, operator: unknown, right: unknown): boolean | null {
  const a = flagdVersion(left);
  const b = flagdVersion(right);
  if (!a || !b) return null;
  if (operator === "^") return a.major === b.major;
  if (operator === "~") return a.major === b.major && a.minor === b.minor;
  return holds(operator, compareVersions(a, b));
}

/** Any text as GrowthBook orders versions: numbers are padded to five places, and a release follows its previews. */
export function paddedVersion(text: string): string {
  const parts = text.replace(/^v/, "").split("+")[0].split(/[-.]/);
  if (parts.length === 3) parts.push("~");
  return parts.map((part) => (/^\d+$/.test(part) ? part.padStart(5) : part)).join("-");
}
