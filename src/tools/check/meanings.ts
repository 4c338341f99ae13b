import type { Program } from "../../engine/evaluate/program.js";
import { allOf, conjuncts } from "../../engine/plan/patterns.js";
import { bindsNames } from "../../engine/plan/planner.js";
import { signature } from "../../engine/plan/signature.js";
import type { Comparison, Path, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { operators } from "../../language/model/operators.js";
import { isRolloutKey } from "../../language/model/rollouts.js";
import { isArray } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { testOfLeft, traitsOf } from "../describe/operators.js";
import { ANY_TYPE, TYPE, typesFor } from "../describe/type-bits.js";
import type { Atom } from "./claims.js";
import type { Proposition } from "./prover.js";

/** A larger named condition is not looked into, since references can double its size at each step. */
const MAX_INLINED_SIZE = 400;
const MAX_EDGES = 32;

/** What is certain when a condition has a match, and what is certain when it has none. */
export interface Meaning {
  holds: Proposition;
  fails: Proposition;
}

/** For each slot, a word that stands for its value. */
type Names = readonly string[];

const opposite = ({ holds, fails }: Meaning): Meaning => ({ holds: fails, fails: holds });

function both(parts: Meaning[]): Meaning {
  if (parts.length === 1) return parts[0];
  return {
    holds: { kind: "all", parts: parts.map(({ holds }) => holds) },
    fails: { kind: "any", parts: parts.map(({ fails }) => fails) },
  };
}

const either = (parts: Meaning[]): Meaning => opposite(both(parts.map(opposite)));

function ofAtom(atom: Atom): Meaning {
  return { holds: { kind: "claim", atom, holds: true }, fails: { kind: "claim", atom, holds: false } };
}

/** Turns conditions into propositions. What it cannot see into is an atom, equal only to the same condition. */
export class Meanings {
  readonly #ids = new Map<string, number>();
  readonly #subjects = new Map<string, string>();
  readonly #comparisons = new Map<string, Map<string, Meaning>>();
  readonly #named = new Map<string, Meaning>();
  #witnesses = 0;

  constructor(readonly program: Program) {}

  /** The meaning of tests that must all hold. */
  of(tests: Test[], names: Names = []): Meaning {
    const parts = conjuncts(tests.length === 1 ? tests[0] : allOf(tests));
    const first = parts.findIndex(bindsNames);
    const plain = (first < 0 ? parts : parts.slice(0, first)).map((part) => this.#single(part, names));
    return both(first < 0 ? plain : [...plain, this.#binding(parts.slice(first), names)]);
  }

  /** A match gives each name a value that passes the tests. Having no match says nothing about any one value. */
  #binding(parts: Test[], outer: Names): Meaning {
    const whole = this.#opaque(parts, outer);
    const names = [...outer];
    const known = [whole.holds];
    for (const part of parts) {
      if (!bindsNames(part)) known.push(this.#single(part, names).holds);
      else for (const _ of "names" in part ? part.names : [part]) names.push(`witness${this.#witnesses++}`);
      if (part.kind === "match" && !part.optional) known.push(this.of(part.where, names).holds);
    }
    return { holds: { kind: "all", parts: known }, fails: whole.fails };
  }

  #single(test: Test, names: Names): Meaning {
    const { model, reads } = this.program;
    switch (test.kind) {
      case "constant":
        return test.holds ? both([]) : either([]);
      case "any":
        return either(test.parts.map((part) => this.of([part], names)));
      case "not":
        return opposite(this.of([test.body], names));
      case "exists":
        return this.of([test.body], names);
      case "compare":
        return test.custom ? this.#opaque(test, names) : this.#comparison(test, names);
      case "rollout": {
        const subject = this.#subjectOf(test.by, names);
        const keyed = ofAtom({ subject, key: "key", types: TYPE.string | TYPE.number, test: isRolloutKey });
        return (fixedValue(test.percent, model) as number) >= 100 ? keyed : both([keyed, this.#opaque(test, names)]);
      }
      case "ref": {
        const body = model.conditions[test.name];
        const call = `call${this.#idOf(signature([test.name, test.params]) + names)}`;
        return obtain(this.#named, call, () =>
          reads(body).size > MAX_INLINED_SIZE ? this.#opaque(test, names) : this.of([body], [call]),
        );
      }
      default:
        return this.#opaque(test, names);
    }
  }

  /** Tables repeat a few tests many times over, so equal comparisons share one atom. */
  #comparison(comparison: Comparison & Test, names: Names): Meaning {
    const { op, left, right, ignoreCase, epoch } = comparison;
    const subject = this.#subjectOf(left, names);
    if (op === "exists" || op === "missing") {
      const exists = ofAtom({ subject, key: "exists", types: ANY_TYPE, total: true });
      return op === "exists" ? exists : opposite(exists);
    }
    // An atom that is looked into has a right side, and holds only for a value that is present.
    if (!right || operators[op].ifMissing) return this.#opaque(comparison, names);
    const value = fixedValue(right, this.program.model);
    // A constant goes by its path, so that a long list is not spelt out for each rule that uses it.
    const operand =
      right.kind === "literal" ? canonical(value) : `=${signature(right)}${value === undefined ? names : ""}`;
    const key = `${op} ${!!ignoreCase} ${epoch} ${operand}`;
    const known = obtain(this.#comparisons, subject, () => new Map());
    return obtain(known, key, () =>
      ofAtom(this.#describe({ subject, key, types: typesFor(comparison) }, comparison, value)),
    );
  }

  /** Adds what a fixed operand makes certain. */
  #describe(atom: Atom, comparison: Comparison, value: unknown): Atom {
    const { op, ignoreCase } = comparison;
    const operator = operators[op];
    if (value === undefined || operator.timely) return atom;
    atom.test = testOfLeft(comparison, this.program.prepare(operator, value, comparison), 0);
    const { left, equates, selects, orders } = traitsOf(op);
    const listed = isArray(value) && equates !== "value" ? value : [value];
    if (selects && !ignoreCase) atom.values = listed;
    if (listed.length <= MAX_EDGES && (orders || (equates && !left))) {
      atom.edges = listed.filter((member) => typeof member === "number");
    }
    return atom;
  }

  #subjectOf({ root, steps, text }: Path, names: Names): string {
    if (typeof root === "number") return names[root] + canonical(steps);
    return obtain(this.#subjects, text, () => canonical([root, ...steps]));
  }

  #opaque(part: Test | Test[], names: Names): Meaning {
    return ofAtom({ subject: `test${this.#idOf(signature(part) + names)}`, key: "" });
  }

  #idOf(text: string): number {
    return obtain(this.#ids, text, () => this.#ids.size);
  }
}
