import { copy, isArray, isObject, type Json } from "../../language/values/json.js";
import { lazy } from "../../language/values/maps.js";
import { under } from "../../language/values/pointer.js";
import { faultAt } from "./evaluators.js";
import { compileFlag, type Flag } from "./flag.js";
import { type FlagSet, metadataOf, notFound } from "./outcome.js";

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

/**
 * Reads a flagd file, given as parsed JSON or as JSON text. Throws a RulesetError only if it is not a flagd file at all.
 * Each flag is compiled when it is first asked for.
 */
export function readFlagd(file: unknown): FlagdFlags {
  const document = typeof file === "string" ? parseFlagd(file) : file;
  if (!isObject(document)) throw faultAt("", "schema", "A flagd file must be an object.");

  const written = Object.entries(isObject(document.$evaluators) ? document.$evaluators : {});
  const evaluators = new Map(written.map(([name, logic]) => [name, detach(logic, under("/$evaluators", name))]));
  const metadata = metadataOf(document.metadata);
  const flags = new Map<string, () => Flag>();
  for (const { key, flag, pointer } of listFlags(document.flags)) {
    const read = detach(flag, pointer);
    const compiled = lazy(() => compileFlag(key, read, pointer, { evaluators, metadata }));
    flags.set(key, compiled);
  }

  const keys = Object.freeze([...flags.keys()]);
  const resolve: FlagSet["resolve"] = (key, context, now) =>
    flags.get(key)?.()(context, now) ?? notFound(key, metadata);
  const flagSet: FlagSet = { keys, metadata, needsJson: true, resolve };
  return Object.freeze(Object.defineProperty({ keys }, FLAG_SET, { value: flagSet }));
}
