import { InputError } from "../language/values/errors.js";
import type { Ruleset } from "./api.js";
import type { Frame } from "./evaluate/frame.js";
import type { Decide, Program } from "./evaluate/program.js";
import type { Engine } from "./session/engine.js";

/** What the other entries need of a ruleset. */
export interface Internals {
  program: Program;
  /** A decision, after the rules that it needs. */
  decider(name: string): Decide;
  /** Runs the rules that a decision needs, if it needs any. */
  engineFor(name: string, frame: Frame): Engine | undefined;
  /** Whether a decision's value takes a session. */
  runsEngine(name: string): boolean;
  restore(snapshot: unknown): Engine;
  /** The same rules under other settings. */
  variants: Map<string, Ruleset>;
}

/** A registered symbol, so that a ruleset from `require` works with an entry from `import`. */
export const INTERNALS = /* @__PURE__ */ Symbol.for("ruleloom.internals");

export function internalsOf(rules: unknown): Internals {
  const internals = (rules as Record<symbol, Internals> | null | undefined)?.[INTERNALS];
  if (!internals) throw new InputError("Expected a ruleset, as compile gives.");
  return internals;
}
