import type { Condition } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import type { Conversion } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { Subject } from "./subject.js";

/** What the features of one payload have in common. */
export interface Payload {
  features: Part;
  savedGroups: Part;
  strictTypes: boolean;
  /** Whether an attribute may have this name, so that binding it would hide the attribute. */
  mentions(name: string): boolean;
  /** The saved groups that rules use: lists as constants, and the others as named conditions. */
  constants: Map<string, Json>;
  conditions: Map<string, Condition>;
}

/** The state of converting one feature. */
export class Scope {
  readonly strictTypes: boolean;
  readonly differs: Conversion["differs"];
  /** The saved groups that are being converted. */
  readonly openGroups = new Set<string>();
  readonly #bound = new Set<string>();

  constructor(
    readonly payload: Payload,
    readonly conversion: Conversion,
  ) {
    this.strictTypes = payload.strictTypes;
    this.differs = conversion.differs;
  }

  /** Builds something with a name that is free while it does so. */
  bind<Result>(wish: string, build: (name: string, subject: Subject) => Result): Result {
    let name = wish;
    for (let count = 2; this.#bound.has(name) || this.payload.mentions(name); count++) name = wish + count;
    this.#bound.add(name);
    const result = build(name, new Subject([name]));
    this.#bound.delete(name);
    return result;
  }
}
