import { quote } from "../values/suggest.js";
import type { Checker } from "./checker.js";
import type { Owner } from "./owner.js";

export interface Binding {
  /** Empty for a pattern with no name. */
  name: string;
  /** The collections whose facts it can hold. */
  sources?: string[];
  /** It holds nothing but facts of those collections, so `update` and `retract` can aim at it. */
  onlyFacts?: boolean;
  /** Equal for the members of one array. */
  array?: string;
}

/** The names of one owner, as its conditions are checked from left to right. */
export class Scope {
  /** What is visible, by slot. */
  readonly bindings: Binding[] = [];
  readonly #slots = new Map<string, number>();
  /** What the current rule binds anywhere, and where it reads each key of the input. */
  readonly #bound: string[] = [];
  readonly #read: { name: string; at: string }[] = [];
  readonly #blamed = new Set<string>();
  readonly owner: Owner;

  constructor(
    readonly checker: Checker,
    kind: Owner["kind"],
    name: string,
    at: string,
    params?: readonly string[],
  ) {
    this.owner = { kind, name, at, params: new Set(params), uses: [] };
    checker.owners.set(at, this.owner);
    if (kind === "condition") this.bind({ name: "$params" }, at);
  }

  get names(): string[] {
    return this.bindings.map(({ name }) => name);
  }

  slotOf(name: string): number | undefined {
    return this.#slots.get(name);
  }

  /** The slot of a name among some bindings. One that is not there is reported, and has -1. */
  findBound(name: string, at: string, bindings = this.bindings): number {
    const slot = name ? bindings.findIndex((binding) => binding.name === name) : -1;
    if (slot < 0)
      this.checker.unknown("unbound-name", at, "bound name", name, () => bindings.flatMap((each) => each.name || []));
    return slot;
  }

  bind(binding: Binding, at: string): number {
    const { name } = binding;
    const slot = this.bindings.push(binding) - 1;
    this.expectFree(name, at);
    if (name && !this.#slots.has(name)) {
      this.#slots.set(name, slot);
      this.#bound.push(name);
    }
    return slot;
  }

  /** Reports a new name that would hide a named formula, a bound name or one of `locals`. */
  expectFree(name: string, at: string, locals: readonly string[] = []): void {
    const isFormula = Object.hasOwn(this.checker.document.formulas ?? {}, name);
    if (!isFormula && !this.#slots.has(name) && !locals.includes(name)) return;
    const message = `The name ${quote(name)} is already ${isFormula ? "that of a formula" : "bound"}.`;
    this.checker.report("duplicate-name", at, message, "Choose another.");
  }

  noteRead(name: string, at: string): void {
    this.#read.push({ name, at });
  }

  /** Checks a part whose names stay inside it. */
  inside<T>(check: () => T): T {
    const width = this.bindings.length;
    const result = check();
    this.forget(width);
    return result;
  }

  /** Hides the names from this slot on. */
  forget(slot: number): void {
    for (const { name } of this.bindings.splice(slot)) {
      if ((this.#slots.get(name) as number) >= slot) this.#slots.delete(name);
    }
  }

  /** Checks a rule, which includes the rules that it is nested in but not those beside it. */
  rule<T>(check: () => T): T {
    const bound = this.#bound.length;
    const read = this.#read.length;
    const result = this.inside(check);
    const names = new Set(this.#bound);
    for (const { name, at } of names.size ? this.#read : []) {
      if (!names.has(name) || this.#blamed.has(at + name)) continue;
      this.#blamed.add(at + name);
      this.checker.report(
        "unbound-name",
        at,
        `The name ${quote(name)} is bound elsewhere in this rule, and is not visible here.`,
        names.has("$batch") && at.startsWith(`${this.owner.at}/then`)
          ? "Read it from $batch."
          : "A name is visible after it is bound, and stays inside any, not, exists, every, where and over.",
      );
    }
    this.#bound.length = bound;
    this.#read.length = read;
    return result;
  }
}
