import type { Ruleset } from "../../engine/api.js";
import { type FlagdFlags, flagSetOfFlagd } from "../../formats/flagd/file.js";
import type { FlagSet } from "../../formats/flagd/outcome.js";
import { InputError } from "../../language/values/errors.js";
import { decisionsAsFlags } from "./decisions.js";

/** Only `plan` is named, so that a ruleset fits whatever its types of input and decisions. */
type Flags = Pick<Ruleset, "plan"> | FlagdFlags;

/** A ruleset, a flagd file, or a function that gives the current one and may announce its changes. */
export type FlagSource = Flags | ((() => Flags) & { onChange?(listener: () => void): () => void });

function flagSetOf(flags: unknown): FlagSet {
  const flagd = flagSetOfFlagd(flags);
  if (flagd) return flagd;
  if (typeof (flags as Partial<Ruleset> | null)?.resolve === "function") return decisionsAsFlags(flags as Ruleset);
  throw new InputError("A source must be what compile or readFlagd returns, or a function that returns it at once.");
}

/** Gives the source's current flags: the same object for as long as the source gives the same one. */
export function follow(source: FlagSource): () => FlagSet {
  if (typeof source !== "function") {
    const fixed = flagSetOf(source);
    return () => fixed;
  }
  let last: { given: Flags; flags: FlagSet } | undefined;
  return () => {
    const given = source();
    if (!last || last.given !== given) last = { given, flags: flagSetOf(given) };
    return last.flags;
  };
}
