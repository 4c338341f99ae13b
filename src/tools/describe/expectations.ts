import type { Comparison, Model, Term } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { isArray } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { InputWalker } from "./input-walker.js";
import { traitsOf } from "./operators.js";
import { TYPE, typeOf } from "./type-bits.js";
import type { Inferred, Origin, Use } from "./type-inference.js";

/** What the rules take the value at one path of the input to be. */
export interface Expectation {
  steps: readonly string[];
  /** The types that it is computed or compared with. None where it is only read. */
  types: number;
  isTime: boolean;
  /** Some rule can do nothing with a value of another type. */
  isStrict: boolean;
}

class Expectations extends InputWalker {
  readonly found = new Map<string, Expectation>();

  #note(steps: Origin, types = 0, isTime = false, isStrict = false): void {
    if (!steps) return;
    const known = obtain(this.found, canonical(steps), () => ({ steps, types: 0, isTime: false, isStrict: false }));
    // A use that takes several types says nothing of which is meant.
    if (!isTime && types & (types - 1)) return;
    known.types |= isTime ? TYPE.string : types;
    known.isTime ||= isTime;
    known.isStrict ||= isStrict;
  }

  protected override onRead(origin: Origin): void {
    this.#note(origin);
  }

  protected override onList(origin: Origin): Origin {
    this.#note(origin, TYPE.array);
    return origin?.concat("0");
  }

  protected override onUse({ origin }: Inferred, _term: Term, { types, isTime, isStrict }: Use): void {
    this.#note(origin, types, isTime, isStrict);
  }

  protected override onComparison({ op, right, epoch }: Comparison, _at: string, origin: Origin): void {
    const { left, equates } = traitsOf(op);
    const value = fixedValue(right, this.model);
    if (left === "time") this.#note(origin, epoch ? 0 : TYPE.string, !epoch, !epoch);
    else if (left) this.#note(origin, TYPE[left], false, left === "number");
    if (!equates || value === undefined) return;
    const members = equates === "members" && isArray(value) ? value : [value];
    const types = members.reduce<number>((bits, member) => bits | typeOf(member), 0);
    this.#note(left ? origin?.concat("0") : origin, types);
  }
}

/** Each path that the rules read from the input, in the order of the document. "0" stands for any member of a list. */
export function expectationsOf(model: Model): Expectation[] {
  const walker = new Expectations(model);
  walker.walkModel();
  return [...walker.found.values()];
}
