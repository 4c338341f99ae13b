import type { Fact } from "../../engine/rete/facts.js";
import type { Model, Test } from "../../language/model/model.js";
import { describe } from "../describe/describe.js";
import type { Calculation } from "./calculator.js";
import type { Trace, Working } from "./types.js";

const MAX_FACTS_SHOWN = 5;

export type Sample = Pick<Trace, "actual" | "expected" | "note" | "help"> & { calculations?: Calculation[] };

function childrenOf(test: Test, model: Model): Test[] {
  if (test.kind === "ref") return [model.conditions[test.name]];
  if (test.kind === "union") return test.branches.map(({ body }) => body);
  if (test.kind === "aggregate") return [test.over];
  if (test.kind === "every") return [...test.where, test.must];
  return "parts" in test ? test.parts : "where" in test ? test.where : "body" in test ? [test.body] : [];
}

/** What has been seen of one condition, over all the times that it was asked. */
export class Probe {
  asked = false;
  holds = false;
  /** Stays undefined if it was asked only after the rule had failed. */
  matches: number | undefined;
  sample: Sample | undefined;
  readonly facts = new Set<Fact>();
  #children: Probe[] | undefined;

  constructor(
    readonly test: Test,
    readonly model: Model,
  ) {}

  /** Made on demand, since named conditions written out can double at each step. */
  get children(): Probe[] {
    this.#children ??= childrenOf(this.test, this.model).map((part) => new Probe(part, this.model));
    return this.#children;
  }

  noteFact(fact: Fact): void {
    if (this.facts.size < MAX_FACTS_SHOWN) this.facts.add(fact);
  }

  trace(counted: boolean, detach: (value: unknown) => unknown, workingOf: (sheets: Calculation[]) => Working[]): Trace {
    const { test, sample = {}, matches } = this;
    const parts = test.kind === "ref" ? (this.#children ?? []) : this.children;
    const children = parts.map((part) => part.trace(counted, detach, workingOf));
    const working = workingOf(sample.calculations ?? []);
    const own = {
      pointer: test.at,
      text: describe(test),
      holds: this.holds,
      ...(test.label !== undefined && { label: test.label }),
      ...(sample.actual !== undefined && { actual: detach(sample.actual) }),
      ...(sample.expected !== undefined && { expected: detach(sample.expected) }),
      ...(sample.note && { note: sample.note }),
      ...(sample.help && { help: sample.help }),
      ...(working.length > 0 && { working }),
      ...(counted && matches !== undefined && { matches }),
      ...(this.facts.size > 0 && { facts: [...this.facts].map(({ value }) => detach(value)) }),
      ...(!this.asked && { skipped: true as const }),
    };
    // A `match` with no name is two parts of the model, and one of the document.
    return test.kind === "exists" && test.body.at === test.at ? { ...children[0], ...own } : { ...own, children };
  }
}
