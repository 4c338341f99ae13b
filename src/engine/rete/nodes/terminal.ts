import type { Frame } from "../../evaluate/frame.js";
import type { NodeBehaviour } from "../beta-memory.js";
import type { Token } from "../tokens.js";

/** Whoever takes the matches of a rule. */
export interface Sink {
  /** Called again for a match when something that the node watches has changed. */
  add(match: Token, frame: Frame): void;
  delete(match: Token): void;
}

/** The end of a rule. Its state is a sink, if anybody needs more than its tokens. */
export const terminal: NodeBehaviour = {
  visit: (memory, token, frame) => (memory.state as Sink | null)?.add(token, frame),
  drop: (memory, token) => (memory.state as Sink | null)?.delete(token),
};
