import type { Condition } from "../../../language/model/document.js";
import { parseAddressRange } from "../../../language/values/address.js";
import { quote } from "../../../language/values/suggest.js";
import { parseTime } from "../../../language/values/time.js";
import { flagdSemVer } from "../../../language/values/version.js";
import { allOf, anyOf, not, onAny } from "../flags/combine.js";
import type { Conversion } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { asLiteral } from "../json.js";
import { fromRe2Pattern } from "../patterns.js";
import type { Context } from "./context.js";

type Operator = (constraint: Part, context: Context) => Condition;

const nameIn = (constraint: Part): string => constraint.field("contextName").text();
const ignoresCase = (constraint: Part): boolean => !!constraint.field("caseInsensitive").json;

function valuesIn(constraint: Part): string[] {
  const given = constraint
    .field("values")
    .members()
    .filter(({ json }) => json);
  return given.map((value) => value.text().trim());
}

const isListed: Operator = (constraint, context) =>
  onAny(context.field(nameIn(constraint)), "in", valuesIn(constraint));

const onText =
  (op: string): Operator =>
  (constraint, context) =>
    onAny(context.field(nameIn(constraint)), op, valuesIn(constraint), ignoresCase(constraint));

/** JsonLogic reads a text as a number just as Unleash does, with spaces or zeros in front. */
const onNumber =
  (sign: string): Operator =>
  (constraint, context) => {
    const written = constraint.field("value");
    if (written.json && typeof written.json === "object") written.expected("a number");
    const bound = Number(written.json);
    if (Number.isNaN(bound)) return false;
    if (!Number.isFinite(bound)) written.expected("a finite number");
    const fact = context.field(nameIn(constraint));
    const test = { logic: { [sign]: [{ var: fact }, bound] } };
    return { label: `${nameIn(constraint)} ${sign} ${bound}`, all: [{ fact, op: "exists" }, test] };
  };

/** It is always `currentTime` that is compared, whichever field the constraint names. */
const onDate =
  (op: string): Operator =>
  (constraint, context) => {
    const written = constraint.field("value");
    const value = written.text("");
    if (Number.isNaN(Date.parse(value))) return false;
    if (parseTime(value) === undefined) written.expected("an ISO 8601 time");
    return { fact: context.time(), op, value };
  };

const onVersion =
  (sign: string): Operator =>
  (constraint, context) => {
    const version = constraint.field("value").text("").trim();
    const isWhole = /^v?\d+\.\d+\.\d/.test(version) && flagdSemVer(version, "=", version);
    return !!isWhole && { fact: context.version(nameIn(constraint)), op: "semver", value: sign + version };
  };

const matches: Operator = (constraint, context) => {
  const written = constraint.field("value");
  const pattern = written.text();
  const foldsCase = pattern.startsWith("(?i)");
  const { source, refusal } = fromRe2Pattern(pattern.slice(foldsCase ? 4 : 0));
  if (refusal) written.refuse(...refusal);
  const ignoreCase = foldsCase || ignoresCase(constraint);
  const fact = context.field(nameIn(constraint));
  return { fact, op: "regex", value: asLiteral(source), ...(ignoreCase && { ignoreCase }) };
};

/** Ranges that do not parse match nobody. Unlike `cidr`, Unleash finds no IPv4-mapped address in an IPv4 range. */
export function inRanges(fact: string, written: readonly string[]): Condition {
  const ranges = written.filter(parseAddressRange);
  const hasColon = { fact, op: "contains", value: ":" };
  const family = (isSix: boolean): Condition =>
    allOf([
      onAny(
        fact,
        "cidr",
        ranges.filter((range) => range.includes(":") === isSix),
      ),
      isSix ? hasColon : not(hasColon),
    ]);
  return anyOf([family(false), family(true)]);
}

const OPERATORS: Record<string, Operator> = {
  IN: isListed,
  NOT_IN: (constraint, context) => not(isListed(constraint, context)),
  STR_STARTS_WITH: onText("startsWith"),
  STR_ENDS_WITH: onText("endsWith"),
  STR_CONTAINS: onText("contains"),
  NUM_EQ: onNumber("=="),
  NUM_LT: onNumber("<"),
  NUM_LTE: onNumber("<="),
  NUM_GT: onNumber(">"),
  NUM_GTE: onNumber(">="),
  DATE_BEFORE: onDate("before"),
  DATE_AFTER: onDate("after"),
  SEMVER_EQ: onVersion("="),
  SEMVER_LT: onVersion("<"),
  SEMVER_LTE: onVersion("<="),
  SEMVER_GT: onVersion(">"),
  SEMVER_GTE: onVersion(">="),
  REGEX: matches,
  IN_CIDR: (constraint, context) => inRanges(context.field(nameIn(constraint)), valuesIn(constraint)),
};

/** Holds where all the `constraints` of a strategy or a segment do. */
export function constraintsOf(holder: Part, context: Context, { differs }: Conversion): Condition {
  const convert = (constraint: Part): Condition => {
    const operator = constraint.field("operator");
    const name = operator.text();
    if (!Object.hasOwn(OPERATORS, name)) {
      differs(operator, `The operator ${quote(name)} is unknown, so this constraint never holds, as in Unleash.`);
      return false;
    }
    const test = OPERATORS[name](constraint, context);
    return constraint.field("inverted").json ? not(test) : test;
  };
  return allOf(holder.field("constraints").members().map(convert));
}
