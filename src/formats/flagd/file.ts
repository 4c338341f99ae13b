import type { Diagnostic } from "../../language/values/errors.js";
import { copy, type Fields, isArray, isObject, type Json } from "../../language/values/json.js";
import { appendTo, lazy } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { faultAt } from "./evaluators.js";
import { compileFlag, type Flag } from "./flag.js";
import { unwrapFlagd } from "./kubernetes.js";
import { type FlagdOptions, wantsLegacy } from "./legacy.js";
import { type FlagSet, type Metadata, metadataOf, notFound } from "./outcome.js";

/** A flagd file, ready for `RuleloomProvider` and `ofrepHandler`. It is immutable. */
export interface FlagdFlags {
  /** The keys of its flags. */
  readonly keys: readonly string[];
}

/** A registered symbol, so that flags from `require` work with an entry from `import`. */
const FLAG_SET = /* @__PURE__ */ Symbol.for("ruleloom.flagd");

export function flagSetOfFlagd(flags: unknown): FlagSet | undefined {
  return (flags as Record<symbol, FlagSet> | null | undefined)?.[FLAG_SET];
}

export function parseFlagd(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    const isPath = /^[^{\n]*\.(json|ya?ml)$/i.test(text);
    const reason = isPath ? "give its content, and not its path." : (error as Error).message;
    throw faultAt("", "syntax", `The flagd file is not JSON: ${reason}`);
  }
}

/** Copies a part of the file now. If it cannot be copied, only the flags that read it fail. */
function detach(part: unknown, pointer: string): () => Json {
  try {
    const detached = copy(part);
    return () => detached;
  } catch (error) {
    return () => {
      throw faultAt(pointer, "limit", (error as Error).message);
    };
  }
}

export function listFlags(flags: unknown): { key: string; flag: unknown; pointer: string }[] {
  if (isObject(flags))
    return Object.entries(flags).map(([key, flag]) => ({ key, flag, pointer: under("/flags", key) }));
  if (!isArray(flags)) throw faultAt("/flags", "schema", 'A flagd file needs "flags", as an object or a list.');
  // Nobody could ask for a member that has no key.
  return flags.flatMap((flag, index) =>
    isObject(flag) && typeof flag.key === "string" ? [{ key: flag.key, flag, pointer: under("/flags", index) }] : [],
  );
}

interface Member {
  key: string;
  flagSetId: string;
  flag: () => Flag;
}

/** Of two flags with one key, the later counts. */
function setOf(members: Member[], metadata: Metadata): FlagSet {
  const flags = new Map(members.map(({ key, flag }) => [key, flag]));
  const resolve: FlagSet["resolve"] = (key, context, now) =>
    flags.get(key)?.()(context, now) ?? notFound(key, metadata);
  return { keys: Object.freeze([...flags.keys()]), metadata, needsJson: true, resolve };
}

/** The faults for which flagd-core refuses a whole file. A fault in targeting costs only its own flag. */
export function structuralFaults(file: Fields): Diagnostic[] {
  return listFlags(file.flags).flatMap(({ key, flag, pointer }) => {
    const { state, variants, defaultVariant } = isObject(flag) ? flag : ({} as Fields);
    const fault = (field: string, lack: string): Diagnostic[] =>
      faultAt(under(pointer, field), "bad-value", `The flag ${quote(key)} ${lack}.`).diagnostics;
    if (state !== "ENABLED" && state !== "DISABLED") return fault("state", "needs the state ENABLED or DISABLED");
    if (!isObject(variants)) return fault("variants", 'needs an object of "variants"');
    const hasDefault = (defaultVariant ?? "") === "" || Object.hasOwn(variants, `${defaultVariant}`);
    return hasDefault ? [] : fault("defaultVariant", `has no variant ${quote(`${defaultVariant}`)}`);
  });
}

/**
 * Reads a flagd file, given as parsed JSON or as JSON text. Throws a RulesetError only if it is not a flagd file at all.
 * Each flag is compiled when it is first asked for.
 */
export function readFlagd(file: unknown, options?: FlagdOptions): FlagdFlags {
  const isLegacy = wantsLegacy(options);
  const { document } = unwrapFlagd(typeof file === "string" ? parseFlagd(file) : file, parseFlagd);
  if (!isObject(document)) throw faultAt("", "schema", "A flagd file must be an object.");

  const written = Object.entries(isObject(document.$evaluators) ? document.$evaluators : {});
  const evaluators = new Map(written.map(([name, logic]) => [name, detach(logic, under("/$evaluators", name))]));
  const metadata = metadataOf(document.metadata);
  const flags = listFlags(document.flags).map(({ key, flag, pointer }): Member => {
    const read = detach(flag, pointer);
    const { flagSetId = "" } = { ...metadata, ...metadataOf(step(flag, "metadata")) };
    return {
      key,
      flagSetId: `${flagSetId}`,
      flag: lazy(() => compileFlag(key, read, pointer, { evaluators, metadata, isLegacy })),
    };
  });
  const bySet = new Map<string, Member[]>();
  for (const member of flags) appendTo(bySet, member.flagSetId, member);
  const sets = new Map(
    [...bySet].map(([id, members]) => [id, setOf(members, id ? { ...metadata, flagSetId: id } : metadata)]),
  );
  const flagSet: FlagSet = { ...setOf(flags, metadata), select: (id) => sets.get(id) ?? setOf([], {}) };
  return Object.freeze(Object.defineProperty({ keys: flagSet.keys }, FLAG_SET, { value: flagSet }));
}
