import type { Fields } from "../../language/values/json.js";
import type { Fact } from "../rete/facts.js";
import type { RuleEvent } from "./types.js";

/** A fact is renewed when an insertion with its key replaces it, whether or not that changes it. */
export type Change = "insert" | "update" | "retract" | "renew";

/** Hears what happens in an engine, as it happens. It must not call back. */
export interface Observer {
  change(change: Change, fact: Fact): void;
  /** A stated or derived fact enters or leaves the network, perhaps only until the derived facts are up to date. */
  count(collection: string, fact: Fact, change: 1 | -1): void;
  /** The derived facts are up to date. */
  settled(): void;
  fire(rule: string, match: Fields): void;
  emit(event: RuleEvent): void;
}
