import type { Comparison } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { operators } from "../../language/model/operators.js";
import { isArray, isPrimitive } from "../../language/values/json.js";
import { traitsOf } from "../describe/operators.js";
import { writeExpression, writeRaw } from "./expressions.js";
import { type Code, json, member } from "./syntax.js";
import type { Unit } from "./unit.js";

/** Beyond this, a set is faster than a row of comparisons. */
const SHORT_LIST = 8;

/** The common operators on literals, as JavaScript's own. Undefined for all the rest. */
function inline(op: string, raw: Code, fixed: unknown, unit: Unit): Code | undefined {
  if (op === "exists" || op === "missing") return `${unit.call("plain", raw)} ${op === "exists" ? "!==" : "==="} null`;
  const { orders, sign } = traitsOf(op);
  if (orders && sign && typeof fixed === "number") return `${unit.call("asNumber", raw)} ${sign} ${json(fixed)}`;
  if (op === "between" && isArray(fixed)) {
    return `((value = ${unit.call("asNumber", raw)}) >= ${json(fixed[0])} && value <= ${json(fixed[1])})`;
  }
  const members = op === "eq" || op === "ne" ? [fixed] : op === "in" || op === "notIn" ? fixed : undefined;
  if (!isArray(members) || !members.length || members.length > SHORT_LIST) return undefined;
  if (!members.every((each) => isPrimitive(each) && each !== null && each !== undefined)) return undefined;
  if (op === "ne" || op === "notIn") {
    return `((value = ${unit.call("plain", raw)}) !== null && ${members.map((each) => `value !== ${json(each)}`).join(" && ")})`;
  }
  const left = unit.call("plain", raw);
  if (members.length === 1) return `${left} === ${json(members[0])}`;
  return `((value = ${left}) === ${members.map(json).join(" || value === ")})`;
}

export function writeComparison(comparison: Comparison, unit: Unit): Code {
  const { op, right, custom, ignoreCase, epoch, zone } = comparison;
  const raw = writeRaw(comparison.left, unit);
  const operator = custom ? undefined : operators[op];
  const cased = (code: Code): Code =>
    ignoreCase && (custom || operator?.textual) ? unit.call("lowerCase", code) : code;
  const given = (holds: Code): Code =>
    `((value = ${cased(unit.call(comparison.left.reading ?? "plain", raw))}) ${operator?.ifMissing ? "=== null ||" : "!== null &&"} ${holds})`;
  if (!operator) {
    const other = right ? cased(writeExpression(right, unit)) : "undefined";
    return given(unit.call("holdsCustom", member(`${unit.settings()}.operators`, op), "value", other));
  }

  const fixed = fixedValue(right, unit.program.model);
  if (fixed !== undefined && unit.program.prepare(operator, fixed, comparison) === undefined) return given("false");
  const quick = ignoreCase ? undefined : inline(op, raw, fixed, unit);
  if (quick) return quick;
  const entry = unit.entry("operators", op);
  const now = operator.timely ? unit.call("clockOf", unit.frame()) : "0";
  if (right && fixed === undefined) {
    return given(
      unit.call("holdsFor", entry, "value", writeExpression(right, unit), unit.data({ ignoreCase, epoch, zone }), now),
    );
  }
  const operand = right ? unit.operand(comparison, fixed) : unit.lazy("operand", `${entry}.operand(undefined, {})`);
  return given(`${entry}.holds(value, ${operand}, ${json(epoch)}, ${now})`);
}
