import { literalText, printTerm, stepsText } from "../../language/formula/print.js";
import { isName } from "../../language/formula/syntax.js";
import { BRACKETS, bracketOf, ceilingOf, DATED, periodOf, type Scale } from "../../language/model/functions/lookups.js";
import { signatureOf } from "../../language/model/functions/table.js";
import { type Moment, momentOf, present } from "../../language/model/functions/times.js";
import type { Call, Path, Term } from "../../language/model/model.js";
import { type Exact, isExact } from "../../language/values/fraction.js";
import { isPrimitive } from "../../language/values/json.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { shorten } from "../describe/text.js";
import { type Calculation, calculate } from "./calculator.js";
import type { Working } from "./types.js";
import type { Values } from "./values.js";

const MAX_TEXT = 240;
const MAX_DEPTH = 100;
const NUMBERS = /* @__PURE__ */ lazy(() => new Intl.NumberFormat("en", { maximumSignificantDigits: 15 }));

/** A value for people, with its thousands grouped. */
export function valueForPeople(value: unknown): string {
  if (typeof value === "number") return NUMBERS().format(value);
  return value === null ? "missing" : shorten(literalText(value), 60);
}

const isLookup = (term: Term): boolean =>
  term.kind === "call" && signatureOf(term).gives === "member" && !signatureOf(term).parameters[0].members;

/** Turns calculations into workings. Each named formula is worked in full only the first time. */
export class Workings {
  readonly #shown = new Set<unknown>();

  constructor(
    readonly values: Values,
    readonly detach: (value: unknown) => unknown,
  ) {}

  readonly of = (sheets: Calculation[]): Working[] =>
    sheets.flatMap((sheet) => {
      const working = this.#working(sheet, 0);
      // A formula that is just a name adds nothing to the working of that name.
      return sheet.term.kind === "path" || sheet.term.kind === "condition" ? working.parts : working;
    });

  #working(sheet: Calculation, depth: number): Working {
    const formula = shorten(printTerm(sheet.term), MAX_TEXT);
    const withValues = this.#withValues(sheet);
    const value = this.detach(sheet.value);
    const note = [
      ...new Set([...sheet.values.keys()].filter(isLookup).flatMap((call) => this.#keyOf(call as Call, sheet))),
    ].join(", ");
    const parts = new Map<string, Working>();
    for (const term of depth < MAX_DEPTH ? sheet.values.keys() : []) {
      const name = this.#nameOf(term);
      if (name !== undefined) obtain(parts, name, () => ({ name, ...this.#named(term, sheet, depth + 1) }));
    }
    const tells = withValues !== formula && withValues !== valueForPeople(value);
    return { formula, ...(tells && { withValues }), value, ...(note && { note }), parts: [...parts.values()] };
  }

  #nameOf(term: Term): string | undefined {
    if (term.kind === "invoke" || term.kind === "condition") return shorten(printTerm(term), MAX_TEXT);
    if (term.kind !== "path") return undefined;
    return term.root === "$formula"
      ? term.steps[0]
      : term.root === "$decision"
        ? `$decision${stepsText(term.steps.slice(0, 1))}`
        : undefined;
  }

  #named(term: Term, sheet: Calculation, depth: number): Working {
    const { values } = this;
    const { formulas, conditions, decisions } = values.program.model;
    const name = "name" in term ? term.name : (term as Path).steps[0];
    const decision = term.kind === "path" && term.root === "$decision" ? decisions[name] : undefined;
    const label = decision ? undefined : (term.kind === "condition" ? conditions : formulas)[name].label;
    const [only] = decision?.enabled ? decision.branches : [];
    const result = only?.needsValue && only.result?.kind === "calculated" ? only.result.term : undefined;
    const inner = result
      ? values.quietly(() => values.apart(() => calculate(result, [], values)))
      : sheet.named.get(term);
    const value = this.detach(
      decision ? values.sources.decision(name) : term.kind === "path" ? inner?.value : sheet.values.get(term),
    );
    const isNew = inner && !this.#shown.has(decision ?? inner) && this.#shown.add(decision ?? inner);
    return { ...(label !== undefined && { label }), ...(isNew ? this.#working(inner, depth) : { parts: [] }), value };
  }

  #withValues({ term: whole, values }: Calculation): string {
    let top = whole;
    while (top.kind === "if") {
      const taken = top.args.findLast(
        (arg, index) =>
          values.has(arg) && (index % 2 || index === (top as typeof whole & { args: Term[] }).args.length - 1),
      );
      if (!taken) break;
      top = taken;
    }
    const text = printTerm(top, (term) => {
      const isWord = term.kind === "call" && isName(term.name);
      const isOperand =
        isLookup(term) ||
        (term !== top && isWord) ||
        !(term.kind === "call" || term.kind === "literal" || /^(and|or|chain|\?\?|array|object)$/.test(term.kind));
      if (!isOperand || !values.has(term)) return undefined;
      const value = this.detach(values.get(term));
      // A table or a long list says less than its name.
      return term !== top && !isPrimitive(value) && literalText(value).length > 40 && "steps" in term
        ? undefined
        : valueForPeople(value);
    });
    return shorten(text, MAX_TEXT);
  }

  #keyOf({ name, args }: Call, { values }: Calculation): string[] {
    const [table, key] = args.map((arg) => values.get(arg));
    const { context } = this.values.answers;
    if (name === "[]")
      return "steps" in args[1] && key !== null ? [`${args[1].text} ${valueForPeople(this.detach(key))}`] : [];
    const scale = table === null || key === null ? null : (name === "asOf" ? DATED : BRACKETS).read(table, context);
    const time = name === "asOf" && (key === undefined ? present(context) : momentOf(key, context));
    if (!scale || !(time || (name !== "asOf" && isExact(key)))) return [];
    const place = time
      ? periodOf(scale as Scale<Moment>, time)
      : (name === "upTo" ? ceilingOf : bracketOf)(scale as Scale<number>, key as Exact);
    return place in scale.keys ? [`${name === "upTo" ? "up to" : "from"} ${scale.keys[place]}`] : [];
  }
}
