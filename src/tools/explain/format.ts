import { InputError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { counted, printable, show } from "../describe/text.js";
import type { Explanation, FactExplanation, Trace } from "./types.js";

function detailsOf({ actual, expected, note, matches, facts, children }: Trace): string {
  const isPlain = actual !== undefined && !facts && !children.length;
  const details = [
    actual !== undefined && (actual === null && note ? "" : `actual ${show(actual)}`),
    note?.replace("-", " "),
    expected !== undefined && `compared with ${show(expected)}`,
    matches !== undefined && !isPlain && counted(matches, "match", "matches"),
    facts && `facts ${show(facts)}`,
  ].filter(Boolean);
  return details.length ? `  (${details.join(", ")})` : "";
}

function traceLines(trace: Trace, indent: string, lines: string[]): void {
  const { label, text, holds, skipped, children } = trace;
  const title = label === undefined ? text : children.length ? label : `${label}: ${text}`;
  lines.push(
    `${indent}${skipped ? "-" : holds ? "✓" : "✗"} ${title}${skipped ? "  (not evaluated)" : detailsOf(trace)}`,
  );
  for (const child of children) traceLines(child, `${indent}  `, lines);
}

function decisionLines({ decision, value, rules, reason, tried, unmet, missing }: Explanation): string[] {
  const source = rules.length ? `${reason}: rule ${rules.join(", ")}` : reason;
  const lines = [`${decision} = ${JSON.stringify(value)}  (${source})`];
  for (const { rule, matched, trace, incomplete } of tried) {
    lines.push("", `Rule ${rule}: ${matched ? "matched" : "no match"}`);
    // A rule's list of conditions needs no line that repeats them all.
    const list = trace.label === undefined && /\/when(\/all)?\/0$/.test(trace.children[0]?.pointer);
    for (const part of list ? trace.children : [trace]) traceLines(part, "  ", lines);
    if (incomplete) lines.push(`  The trace stops early: ${incomplete}`);
  }
  const section = (title: string, items: string[]): string[] =>
    items.length ? ["", title, ...items.map((item) => `  ${item}`)] : [];
  return lines.concat(section("Unmet:", unmet), section("Missing:", missing));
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
