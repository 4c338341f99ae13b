import { indexRules } from "../../engine/plan/rule-index.js";
import type { ReteMatcher } from "../../engine/rete/matcher.js";
import type { Branch, DecisionModel, Expression } from "../../language/model/model.js";
import { writeExpression } from "./expressions.js";
import { writeLoops, writePass } from "./loops.js";
import { block, type Code, json } from "./syntax.js";
import { writeTest } from "./tests.js";
import type { Declared, Unit } from "./unit.js";

/** JavaScript engines do not optimise very long functions. */
const RULES_IN_A_FUNCTION = 32;

/** Writes the statements that try rules. They return the first value, or add all to `collected`. */
class RuleWriter {
  constructor(
    readonly decision: DecisionModel,
    readonly unit: Unit,
  ) {}

  /** The statements, with any error blamed on the rule that was being tried. */
  guarded(branches: Branch[]): Code[] {
    const blamed = this.unit.call("blame", "error", "rule", json(this.decision.name));
    return ["let rule;", `${block("try", this.#list(branches))} ${block("catch (error)", [`throw ${blamed};`])}`];
  }

  #list(branches: Branch[]): Code[] {
    const { unit } = this;
    const enabled = branches.filter((branch) => branch.enabled);
    if (enabled.length <= RULES_IN_A_FUNCTION) return enabled.flatMap((branch) => this.#rule(branch));
    const index = indexRules(
      enabled.map(({ when }) => when),
      unit.program,
    );
    const collected = this.decision.mode === "first" ? "undefined" : "collected";
    const attempt = (call: Code): Code => `if ((value = ${call}) !== undefined) return value;`;
    if (!index) {
      return Array.from({ length: Math.ceil(enabled.length / RULES_IN_A_FUNCTION) }, (_, part) => {
        const some = enabled.slice(part * RULES_IN_A_FUNCTION, (part + 1) * RULES_IN_A_FUNCTION);
        return attempt(unit.invoke(this.#declare(some), collected, "trail"));
      });
    }
    const rules = unit.constant("table", `[${enabled.map((branch) => this.#declare([branch]).name).join(", ")}]`);
    const subjects = index.subjects.map((subject) => {
      const { name } = unit.declare(unit.name("subject"), [], () => [`return ${writeExpression(subject, unit)};`]);
      return `(frame) => ${name}(frame.input, frame)`;
    });
    const tryRule = `(position, frame, collected, trail) => ${rules}[position](frame.input, frame, collected, trail)`;
    const lookUp = unit.lazy("index", unit.call("indexed", unit.data(index.root), `[${subjects.join(", ")}]`, tryRule));
    return [`rule = ${json(enabled[0].id)};`, attempt(`${lookUp}(${unit.frame()}, ${collected}, trail)`)];
  }

  #declare(branches: Branch[]): Declared {
    return this.unit.declare(this.unit.name("rules"), ["collected", "trail"], () => this.guarded(branches));
  }

  #rule(branch: Branch): Code[] {
    const { unit } = this;
    const { name } = this.decision;
    const matcher = unit.program.matcher as ReteMatcher;
    const route = matcher.routes(name).get(branch);
    const loops = route && !branch.children ? matcher.loopsOf(branch, name) : undefined;
    const when = route?.guard ?? branch.when;
    const test = writeTest(when, unit);
    const body = loops
      ? [
          `const pass = ${writePass(`${name}/${branch.id}`, unit)};`,
          ...writeLoops(loops, unit, () => this.#result(branch)),
        ]
      : this.#result(branch);
    // A junction of several parts comes in brackets already.
    const bracketed = (when.kind === "all" || when.kind === "any") && when.parts.length > 1;
    return [`rule = ${json(branch.id)};`, block(bracketed ? `if ${test}` : `if (${test})`, body)];
  }

  #result({ id, result, children = [], needsValue }: Branch): Code[] {
    const { unit } = this;
    if (!result) return this.#list(children);
    const noted = `if (trail) ${unit.call("noteMatch", "trail", json(id), json(result.kind === "split"))};`;
    if (needsValue) {
      return [
        block(`if ((value = ${writeExpression(result as Expression, unit)}) !== null)`, [noted, "return value;"]),
      ];
    }
    if (result.kind !== "split") return [noted, this.#give(result)];
    const scheme = result.scheme ? [json(result.scheme)] : [];
    const variant = unit.call("variantOf", "value", json(result.salt), unit.data(result.weights), ...scheme);
    const end = this.decision.mode === "first" ? "" : " break;";
    const cases = result.values.map((value, index) => `case ${index}: ${this.#give(value)}${end}`);
    const keyed = unit.call("isRolloutKey", `value = ${writeExpression(result.by, unit)}`);
    return [block(`if (${keyed})`, [noted, block(`switch (${variant})`, cases)])];
  }

  #give(result: Expression): Code {
    const value = writeExpression(result, this.unit);
    return this.decision.mode === "first" ? `return ${value};` : `collected.push(${value});`;
  }
}

function writeBody(decision: DecisionModel, unit: Unit): Code[] {
  const { name, mode, distinct, orderBy, offset, limit } = decision;
  const otherwise = `return ${writeExpression(decision.fallback, unit)};`;
  if (!decision.enabled) return ['if (trail) trail.reason = "disabled";', otherwise];
  const rules = new RuleWriter(decision, unit).guarded(decision.branches);
  if (mode === "first") return [...rules, otherwise];
  let result = "collected";
  if (mode === "sum") result = unit.call("sumOf", result);
  else if (distinct || orderBy?.length || offset || limit) {
    const arrange = unit.lazy("arrange", unit.call("arranger", unit.data({ name, distinct, orderBy })));
    const counts = [offset, limit].map((count) => (count ? writeExpression(count, unit) : "null"));
    result = `${arrange}(collected, ${counts.join(", ")})`;
  }
  return ["const collected = [];", ...rules, `if (collected.length) return ${result};`, otherwise];
}

/** Declares a decision whose rules are all trees. Its value may share parts with the document and the input. */
export function declareDecision(decision: DecisionModel, name: Code, unit: Unit): Declared {
  return unit.declare(name, ["trail"], () => writeBody(decision, unit), decision.name);
}
