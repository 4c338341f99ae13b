import type { Ruleset } from "../../engine/api.js";
import { type FlagdFlags, flagSetOfFlagd } from "../../formats/flagd/file.js";
import type { FlagSet } from "../../formats/flagd/outcome.js";
import { InputError } from "../../language/values/errors.js";
import type { Lifetime } from "../remote/remote.js";
import { WATCH, type Watch } from "../remote/watch.js";
import { decisionsAsFlags } from "./decisions.js";

/** Only `plan` is named, so that a ruleset fits whatever its types of input and decisions. */
type Flags = Pick<Ruleset, "plan"> | FlagdFlags;

interface Remote {
  get(lifetime?: Lifetime): Promise<Flags>;
}

/** A ruleset, a flagd file, a remote ruleset, or a function that gives the current one and may announce its changes. */
export type FlagSource = Flags | Remote | ((() => Flags) & { onChange?(listener: () => void): () => void });

function flagSetOf(flags: unknown): FlagSet {
  const flagd = flagSetOfFlagd(flags);
  if (flagd) return flagd;
  if (typeof (flags as Partial<Ruleset> | null)?.resolve === "function") return decisionsAsFlags(flags as Ruleset);
  throw new InputError(
    "A source must be what compile, readFlagd or remoteRuleset returns, or a function that returns flags at once.",
  );
}

/** The way to hear of a source's requests, if it is a remote ruleset. */
export function watchOf(source: FlagSource): Watch | undefined {
  return (source as { [WATCH]?: Watch } | null | undefined)?.[WATCH];
}

/** Gives the source's current flags: the same object for as long as the source gives the same one. */
export function follow(source: FlagSource): (lifetime?: Lifetime) => FlagSet | Promise<FlagSet> {
  let last: { given: Flags; flags: FlagSet } | undefined;
  const flagsOf = (given: Flags): FlagSet => {
    if (!last || last.given !== given) last = { given, flags: flagSetOf(given) };
    return last.flags;
  };
  if (typeof source === "function") return () => flagsOf(source());
  if (watchOf(source)) return (lifetime) => (source as Remote).get(lifetime).then(flagsOf);
  const fixed = flagSetOf(source);
  return () => fixed;
}
