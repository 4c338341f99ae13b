import type { Program } from "../../engine/evaluate/program.js";
import { misfitFor } from "../../language/compile/calls.js";
import { printTerm, stepsText } from "../../language/formula/print.js";
import { parameterAt } from "../../language/model/functions/signature.js";
import { signatureOf } from "../../language/model/functions/table.js";
import type { Call, Comparison, Path, Pattern, Term } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { lowerCase } from "../../language/model/operators.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { nearest, quote } from "../../language/values/suggest.js";
import { zoneOf } from "../../language/values/zone.js";
import { sourceText } from "../describe/describe.js";
import { InputWalker } from "../describe/input-walker.js";
import { traitsOf } from "../describe/operators.js";
import type { Shape } from "../describe/shapes.js";
import { pathOf } from "../describe/text.js";
import { bitsOf, TYPE, typeNames, typeOf, typesFor } from "../describe/type-bits.js";
import type { Inferred, Origin, Use } from "../describe/type-inference.js";
import { MAX_SUGGESTIONS, shown, warning } from "./warning.js";

/** The first of some values that a shape rules out, or null. */
function misfitOf(given: readonly unknown[], { types, values }: Shape, ignoreCase?: boolean): unknown {
  const key = (value: unknown): Key => keyOf(ignoreCase ? lowerCase(value) : value);
  const allowed = values && new Set(values.map(key));
  return (
    given.find((value) => value !== null && (!(typeOf(value) & types) || allowed?.has(key(value)) === false)) ?? null
  );
}

interface Place {
  at: string;
  position?: number;
}

/** Compares what the rules read with the `input` schema, and what formulas are given with what they need. */
class InputLinter extends InputWalker {
  readonly found: Diagnostic[] = [];
  /** With letter case, and without. */
  readonly #misfits = [0, 1].map(() => new Map<Shape, Map<unknown, unknown>>());
  #lastMisused: unknown;

  #warn(code: string, { at, position }: Place, message: string, help: string): void {
    this.found.push({ ...warning(code, at, message, help), ...(position !== undefined && { offset: position }) });
  }

  /** Warns, and gives false, if the schema lacks the path. */
  protected override onRead(origin: Origin, read: Place & { text: string }): boolean {
    const { gap, listed } = this.shapeOf(origin) ?? {};
    if (!gap || listed) return true;
    const isRoot = origin?.length === 1 || gap.step === read.text;
    const known = [...Object.keys(gap.fields), ...(isRoot ? Object.keys(this.model.formulas) : [])];
    const similar = this.found.length < MAX_SUGGESTIONS ? nearest(gap.step, known) : undefined;
    const { constants, decisions, conditions } = this.model;
    const named = Object.entries({ $const: constants, $decision: decisions, $condition: conditions }).find(
      ([, names]) => read.text.split(/[.[]/)[0] === gap.step && gap.step in names,
    );
    const isCode = isRoot && /^[A-Z]{2,}$/.test(gap.step);
    const meant = named ? named[0] + stepsText([gap.step]) : isCode ? `'${gap.step}'` : similar;
    const help =
      meant === undefined ? `Correct ${quote(gap.step)}, or add it to "input".` : `Did you mean ${quote(meant)}?`;
    this.#warn("unknown-path", read, `The input schema does not list ${quote(read.text)}.`, help);
    return false;
  }

  /** Warns of a key of `with` that the schema lacks because it starts with the member's own name. */
  protected override onWithKey({ steps, at }: Path, { as, source }: Pattern, member: Origin): boolean {
    const { gap, listed } = this.shapeOf(member?.concat(steps)) ?? {};
    if (!gap || listed || steps.length < 2 || steps[0] !== as) return false;
    const list = quote(sourceText(source));
    const message = `The input schema does not list ${quote(pathOf(steps))} in the members of ${list}.`;
    const help = `Keys of "with" are relative to the member. Write ${quote(pathOf(steps.slice(1)))}.`;
    this.#warn("unknown-path", { at }, message, help);
    return true;
  }

  protected override onList(origin: Origin, list: { text: string; at: string; kind: string }): Origin {
    if (!this.onRead(origin, list)) return undefined;
    const types = this.shapeOf(origin)?.types ?? TYPE.array;
    if (types & TYPE.array) return origin?.concat("0");
    this.#wrongType(list, list.text, types, `"${list.kind}" needs an array`);
    return undefined;
  }

  #wrongType(place: Place, text: string, types: number, problem: string): void {
    const message = `The input schema makes ${quote(text)} ${typeNames(types)}, but ${problem}.`;
    this.#warn("wrong-type", place, message, "Nothing is coerced. Correct the test or the schema.");
  }

  protected override onUse({ types, origin }: Inferred, term: Term, use: Use): void {
    // A literal that does not fit beside another value is reported as a fault of that value.
    if (!types || types & use.types || use.name === "??" || term.kind === "literal") return;
    // Of two values that do not fit each other, one is enough.
    const call = `${use.name} ${use.at} ${types | use.types}`;
    if (call === this.#lastMisused) return;
    this.#lastMisused = call;
    const isMember = term.kind === "call" && term.name === use.name && term.position === use.position;
    const text = isMember ? "a member of the list" : quote(printTerm(term));
    const reader = use.name.includes(" ") ? use.name : `"${use.name}"`;
    const problem = `${reader} ${use.isStrict ? "needs" : "compares it with"} ${typeNames(use.types)}`;
    if (origin && !isMember) this.#wrongType(use, printTerm(term), types, problem);
    else
      this.#warn(
        "wrong-type",
        use,
        `Here ${text} is ${typeNames(types)}, but ${problem}.`,
        "Nothing is coerced, so the result is always missing.",
      );
  }

  protected override onCall(call: Call, args: Inferred[]): void {
    const { name, args: terms } = call;
    const { model } = this;
    for (const [index, term] of terms.entries()) {
      const value = term.kind === "path" ? fixedValue(term, model) : undefined;
      if (value === undefined) continue;
      const parameter = parameterAt(signatureOf(call), index);
      const isOfItsType = typeOf(value) & bitsOf(parameter.types);
      const fault = isOfItsType && misfitFor(name, parameter, value, zoneOf(model.zone));
      if (fault) this.#warn("wrong-type", term as Path, fault[0], fault[1] ?? "The result is always missing.");
    }
    if (name !== "==" && name !== "!=" && name !== "in") return;
    for (const [own, other] of name === "in"
      ? [[0, 1]]
      : [
          [0, 1],
          [1, 0],
        ]) {
      const value = fixedValue(terms[other], model);
      const shape = this.shapeOf(args[own].origin);
      if (value === undefined || !shape?.values) continue;
      const given = (name === "in" && isArray(value) ? value : [value]).filter((each) => typeOf(each) & shape.types);
      this.#expectAllowed(call, printTerm(terms[own]), misfitOf(given, shape), shape);
    }
  }

  #expectAllowed(place: Place, text: string, misfit: unknown, shape: Shape): void {
    if (misfit === null) return;
    if (typeOf(misfit) & shape.types) {
      const message = `The input schema does not allow ${quote(text)} to be ${shown(misfit)}.`;
      this.#warn("not-in-enum", place, message, `It allows ${shown(shape.values?.slice(0, 40))}.`);
    } else this.#wrongType(place, text, shape.types, `it is compared with ${shown(misfit)}`);
  }

  protected override onComparison(comparison: Comparison, at: string, origin: Origin): void {
    const { op, left, right, ignoreCase } = comparison;
    const shape = this.model.input === undefined ? undefined : this.shapeOf(origin);
    if (!right || !shape?.listed) return;
    const needed = typesFor(comparison);
    if (!(shape.types & needed)) {
      this.#wrongType({ at }, left.text, shape.types, `"${op}" needs ${typeNames(needed)}`);
      return;
    }
    const value = fixedValue(right, this.model);
    const { equates } = traitsOf(op);
    const many = equates === "members";
    if (value === undefined || !equates) return;
    const ofMembers = needed === TYPE.array;
    const target = (ofMembers && this.shapeOf(origin?.concat("0"))) || shape;
    const given = many && isArray(value) ? value : [value];
    // Many rules may compare one path with one long constant.
    const verdicts = obtain(this.#misfits[+!!ignoreCase], target, () => new Map());
    const misfit = obtain(verdicts, many ? given : keyOf(value), () => misfitOf(given, target, ignoreCase));
    this.#expectAllowed({ at }, ofMembers ? `${left.text}[]` : left.text, misfit, target);
  }
}

/** Paths that the `input` schema lacks, and values that it or a function rules out. */
export function lintInput({ model }: Program): Diagnostic[] {
  if (model.input === undefined && !model.calculates) return [];
  const linter = new InputLinter(model);
  linter.walkModel();
  return linter.found;
}
