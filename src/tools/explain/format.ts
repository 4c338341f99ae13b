import { InputError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { counted, printable, shorten, show } from "../describe/text.js";
import { isConditionList } from "./condition-list.js";
import type { Explanation, FactExplanation, Trace, Working } from "./types.js";
import { valueForPeople } from "./working.js";

function workingLines(
  { name, label, formula, withValues, value, note, parts }: Working,
  indent: string,
  lines: string[],
): void {
  // A formula that is not named stands under the line that gives its value.
  const result = name === undefined && withValues !== undefined ? undefined : valueForPeople(value);
  const steps = [name, formula === result ? undefined : formula, withValues, result].filter(
    (text) => text !== undefined,
  );
  const notes = [label, note].filter(Boolean).join("; ");
  lines.push(`${indent}${steps.join(" = ")}${notes && `   (${notes})`}`);
  for (const part of parts) workingLines(part, `${indent}  `, lines);
}

/** The formula that a whole condition is, which its own line shows. */
const ownWorking = ({ working, text }: Trace): Working | undefined =>
  working?.[0].name === undefined && working?.[0].formula === text ? working[0] : undefined;

function detailsOf(trace: Trace): string {
  const { note, help, matches, facts, children } = trace;
  const own = ownWorking(trace);
  // Where both sides are worth showing, the formula with its values shows them.
  const { actual, expected }: Partial<Trace> = own && (trace.expected === undefined || own.parts.length) ? {} : trace;
  const isPlain = actual !== undefined && !facts && !children.length;
  const details = [
    actual === undefined && own?.withValues,
    actual !== undefined && (actual === null && note ? "" : `actual ${show(actual)}`),
    note?.replace("-", " "),
    expected !== undefined && `compared with ${show(expected)}`,
    matches !== undefined && !isPlain && counted(matches, "match", "matches"),
    facts && `facts ${show(facts)}`,
    own?.note,
  ].filter(Boolean);
  return details.length ? `  (${details.join(", ")})${help ? `  ${help}` : ""}` : "";
}

function traceLines(trace: Trace, indent: string, lines: string[]): void {
  const { label, text, holds, skipped, children } = trace;
  const title = label === undefined ? text : children.length ? label : `${label}: ${text}`;
  lines.push(
    `${indent}${skipped ? "-" : holds ? "✓" : "✗"} ${title}${skipped ? "  (not evaluated)" : detailsOf(trace)}`,
  );
  for (const working of ownWorking(trace)?.parts ?? trace.working ?? []) workingLines(working, `${indent}    `, lines);
  for (const child of children) traceLines(child, `${indent}  `, lines);
}

const section = (title: string, items: string[]): string[] =>
  items.length ? ["", title, ...items.map((item) => `  ${item}`)] : [];

function decisionLines({
  decision,
  value,
  rules,
  reason,
  tried,
  nearest,
  unmet,
  missing,
  reasons = [],
  needs = [],
}: Explanation): string[] {
  const source = rules.length ? `${reason}: rule ${rules.join(", ")}` : reason;
  const lines = [`${decision} = ${JSON.stringify(value)}  (${source})`];
  for (const { rule, matched, trace, working = [], incomplete } of tried) {
    // A decision that is one formula has no rules to speak of.
    if (tried.length === 1 && working.length && /^\/decisions\/[^/]*\/when$/.test(trace.pointer)) {
      lines[0] = `${decision} = ${JSON.stringify(value)}`;
      for (const each of working) workingLines(each, "  ", lines);
      continue;
    }
    const near = nearest?.find((row) => row.rule === rule);
    if (nearest && !near && !matched) continue;
    const failed = near?.failed.map(({ column, cell }) => `${column} (${shorten(cell, 40)})`).join(", ");
    lines.push(
      "",
      near ? `Nearest: ${rule}, which fails on ${failed}` : `Rule ${rule}: ${matched ? "matched" : "no match"}`,
    );
    const list = nearest || isConditionList(trace);
    for (const part of list ? trace.children : [trace]) traceLines(part, "  ", lines);
    for (const each of working) workingLines(each, "  ", lines);
    if (incomplete) lines.push(`  The trace stops early: ${incomplete}`);
  }
  // These two are left out where they would only repeat the others.
  const texts = reasons.map(({ text }) => text);
  return lines.concat(
    section("Unmet:", nearest ? [] : unmet),
    section("Missing:", missing),
    section("Needs:", needs.join() === missing.join() ? [] : needs),
    section("Reasons:", texts.join() === unmet.join() ? [] : texts),
  );
}

function factLines({ collection, fact, holds, steps }: FactExplanation): string[] {
  if (!holds) return [`${collection} has no fact ${show(fact)}`];
  return steps.map(({ collection, fact, rule, from, expires, machine }, index) => {
    const grounds = from.length ? ` from ${from.map((place) => `#${place + 1}`).join(", ")}` : "";
    const origin = machine ? `instance of machine ${machine}` : rule === null ? "stated" : `by rule ${rule}${grounds}`;
    // A time beyond the range of dates has no ISO form.
    const end = expires === undefined ? "" : `, expires ${new Date(expires).toJSON() ?? expires}`;
    return `#${index + 1} ${collection} ${show(fact)}: ${origin}${end}`;
  });
}

/** An explanation as plain text. Control characters in it are escaped, so that it is safe to print. */
export function formatExplanation(explanation: Explanation | FactExplanation): string {
  const { tried, steps } = (explanation ?? {}) as Partial<Explanation & FactExplanation>;
  if (!isArray(tried) && !isArray(steps)) throw new InputError("Expected what explain or explainFact gives.");
  const lines = "tried" in explanation ? decisionLines(explanation) : factLines(explanation);
  return lines.map(printable).join("\n");
}

/** What to show the person that an explanation is about: the answer, and its reasons or else its working. */
export function formatOutcome({ decision, value, tried, reasons }: Explanation): string {
  const lines = [`${decision} = ${JSON.stringify(value)}`];
  const isRefusal = !value && reasons.length > 0;
  for (const each of isRefusal ? [] : tried.flatMap(({ working = [] }) => working)) workingLines(each, "  ", lines);
  return [
    ...lines,
    ...section(
      "Reasons:",
      reasons.map(({ text }) => text),
    ),
  ]
    .map(printable)
    .join("\n");
}
