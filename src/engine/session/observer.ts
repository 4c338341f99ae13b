import type { Fields } from "../../language/values/json.js";
import type { Fact } from "../rete/facts.js";
import type { Change } from "./fact-store.js";
import type { RuleEvent } from "./types.js";

/** Hears what happens in an engine, as it happens. It must not call back. */
export interface Observer {
  change(change: Change, fact: Fact): void;
  fire(rule: string, match: Fields): void;
  emit(event: RuleEvent): void;
}
