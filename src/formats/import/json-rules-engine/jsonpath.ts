import type { Condition } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { pathOf } from "../../../tools/describe/text.js";
import { asLiteral } from "../json.js";
import { NEAREST } from "./operators.js";

const STEP = /\.([^.[\]'"]+)|\[(\d+)\]|\['([^'"[\]]+)'\]|\["([^'"[\]]+)"\]/y;
/** jsonpath-plus reads these as syntax, even in quotes. */
const NOT_A_KEY = /^[*$]$|^[@`(]|^\?\(|^-?\d*:-?\d*:?\d*$|[,;^~]|#\d|%@|@\w+\(\)/;

/** The plain steps with which a JSONPath begins, and the rest of it. */
export function splitPath(path: string): { steps: string[]; rest: string } {
  let rest = /^\$(?:$|[.[])/.test(path) ? path.slice(1) : `.${path}`;
  const steps: string[] = [];
  for (;;) {
    STEP.lastIndex = 0;
    const [whole, ...groups] = STEP.exec(rest) ?? [];
    const key = groups.find((group) => group !== undefined);
    if (!whole || key === undefined || NOT_A_KEY.test(key)) return { steps, rest };
    steps.push(key);
    rest = rest.slice(whole.length);
  }
}

const SIGNS: Record<string, string> = { "==": "eq", "!=": "ne", "<": "lt", "<=": "lte", ">": "gt", ">=": "gte" };
const FILTER_TEST =
  /^@([\w.]*) *(?:([=!]=|[<>]=?)=? *(?:'([^']*)'|"([^"]*)"|(-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false)))?$/;

/** One test of a filter, or a reminder to write it. */
function filterTest(text: string): Condition | string {
  const [whole, path, sign, single, double, bare] = FILTER_TEST.exec(text.trim()) ?? [];
  if (!whole) return `<a condition for ${text.trim()}>`;
  const fact = `item${path}`;
  if (!sign) return { logic: { var: fact } };
  return { fact, op: SIGNS[sign], value: asLiteral(single ?? double ?? JSON.parse(bare)) };
}

function filterTests(filter: string): unknown[] {
  if (/\(/.test(filter)) return [`<a condition for ${filter}>`];
  const branches = filter.split("||").map((branch) => branch.split("&&").map(filterTest));
  return branches.length > 1 ? [{ any: branches }] : branches[0];
}

/** The test on a list of values that a JSONPath selects. */
export interface SelectionTest {
  operator: string;
  value: Json;
}

/** Spells out the pattern that replaces the wildcard or filter in `rest`, on the array at `list`. */
export function replacementFor(list: readonly string[], rest: string, test?: SelectionTest): string {
  const [selector = "", filter] = /^(?:\[\*\]|\.\*|\[\?\((.*?)\)\])/.exec(rest) ?? [];
  const after = splitPath(`$${rest.slice(selector.length)}`);
  const known = selector !== "" && after.rest === "";
  const fact = pathOf(["item", ...(known ? after.steps : [])]);
  const filters = known ? (filter ? filterTests(filter) : []) : [`<a condition for ${rest}>`];
  const pattern = (...where: unknown[]) => ({ match: pathOf(list), as: "item", ...(where.length > 0 && { where }) });
  const spell = (condition: unknown): string => `Write it with a match: ${JSON.stringify(condition)}`;

  const { operator = "", value = null } = test ?? {};
  if (operator === "contains" || operator === "doesNotContain") {
    const found = pattern(...filters, { fact, op: "eq", value });
    return spell(operator === "contains" ? { exists: found } : { not: found });
  }
  const [, quantifier, inner = ""] = /^(some|every)Fact:(\w+)$/.exec(operator) ?? [];
  const op = NEAREST.get(inner);
  if (op && quantifier === "some") return spell({ exists: pattern(...filters, { fact, op, value }) });
  if (op) {
    const { match, ...filtered } = pattern(...filters);
    return spell({ every: match, ...filtered, must: { fact, op, value } });
  }
  const collect = { aggregate: "collect", of: `{{ ${fact} }}`, over: pattern(...filters), as: "selected" };
  return `${spell(collect)}, and then read "selected".`;
}
