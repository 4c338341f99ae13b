import type { Answer } from "../analysis/answers.js";
import { counted, unicodeEscape } from "../describe/text.js";
import { type Change, changesDefault } from "./changes.js";
import { type Diff, type Effect, isProvedSame } from "./index.js";
import { isComparable } from "./subjects.js";

/** What a comment on GitHub holds. Few read that far, and the JSON report has the rest. */
const MAX_LENGTH = 65_536;

/** How many changes and effects are shown, and how many characters of an input. */
interface Detail {
  changes: number;
  effects: number;
  input: number;
}

/** The first that fits is used. The last always does. */
const DETAILS: Detail[] = [
  { changes: 40, effects: 20, input: 1000 },
  { changes: 40, effects: 20, input: 200 },
  { changes: 20, effects: 10, input: 100 },
  { changes: 10, effects: 3, input: 100 },
  { changes: 1, effects: 1, input: 100 },
];
const MAX_ROWS = 8;
const MAX_TEXT = 300;

const DEFAULT_NOTE =
  "**A default changed.** Where inputs are validated, those that lack the value may get another answer. That was not compared.";

/** One line, with nothing that could steer a terminal or reverse the text. */
function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]|#(?=#\[)/gu, unicodeEscape);
}

function clip(text: string, from = 0, length = MAX_TEXT): string {
  return (from ? "…" : "") + text.slice(from, from + length) + (text.length > from + length ? "…" : "");
}

/** Clips two texts around the first place where they differ. */
function clipBoth(before: string, after: string): string[] {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const from = same > MAX_TEXT - 60 ? same - 60 : 0;
  return [clip(before, from), clip(after, from)];
}

/** A code span, in which HTML, links and mentions are only text. */
function code(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = "`".repeat(longest + 1);
  const pad = longest || !text ? " " : "";
  return fence + pad + visible(text) + pad + fence;
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function rest(total: number, shown: number, noun: string): string[] {
  return total > shown ? [`And ${counted(total - shown, `more ${noun}`)}; see \`--json\`.`] : [];
}

function changeBlock({ kind, name, rule, state, change, before, after, cells, parts }: Change): string {
  const [noun, member] = state === undefined ? ["rule", rule] : ["state", state];
  const what = `${member === undefined ? "" : `${noun} ${code(clip(member))} of `}${kind} ${code(clip(name))}`;
  const title = `- ${change[0].toUpperCase()}${change.slice(1)} ${what}`;
  if (change === "moved") return title;
  if (change === "renamed") return `${title}, from ${code(clip(before ?? ""))}`;
  if (cells) {
    const shown = cells.slice(0, MAX_ROWS).map((cell) => {
      const [was, is] = clipBoth(cell.before, cell.after).map((text) => (text ? code(text) : "empty"));
      return `${code(clip(cell.column))} from ${was} to ${is}`;
    });
    return `${title}: ${[...shown, ...rest(cells.length, MAX_ROWS, "cell")].join(", ")}`;
  }
  const lines = (parts ?? [{ path: "", before, after }]).slice(0, MAX_ROWS).flatMap((part) => {
    const [was, is] = clipBoth(part.before ?? "", part.after ?? "").map(
      (text) => text && visible(part.path ? `${clip(part.path)}: ${text}` : text),
    );
    return [was && `- ${was}`, is && `+ ${is}`];
  });
  // Each line starts with a sign, so none can close the fence.
  return [title, "```diff", ...lines, "```", ...rest(parts?.length ?? 0, MAX_ROWS, "part")]
    .filter(Boolean)
    .join("\n  ");
}

function answerCells({ before, after }: { before: Answer; after: Answer }): string[] {
  const text = (answer: Answer): string =>
    "error" in answer ? `error: ${answer.error}` : JSON.stringify(answer.value);
  return clipBoth(text(before), text(after)).map(code);
}

const json = (value: unknown, { input }: Detail): string => code(clip(JSON.stringify(value), 0, input));

function verdictText({ verdict, tried, condition }: Effect, { now, isClockFixed }: Diff): string {
  if (verdict === "same")
    return `**The same**, proved for every input${now ? (isClockFixed ? " at this clock" : " and every clock") : ""}.`;
  if (verdict === "unknown")
    return `**Unknown.** Found no input that tells the versions apart, in ${counted(tried, "attempt")}. That is not proof that none exists: try real records, with \`--inputs\`.`;
  return `**Differs**${condition === "true" ? " for every input" : condition ? ` exactly where ${code(condition)}` : ""}.`;
}

function exampleBlocks({ examples }: Effect, detail: Detail): string[] {
  if (!examples.length) return [];
  const rows = examples.map(({ input, params, now, ...answers }) => [
    json(input, detail) + (params ? ` with params ${json(params, detail)}` : "") + (now ? ` at ${now}` : ""),
    ...answerCells(answers),
  ]);
  return [table(["Input", "Before", "After"], rows)];
}

function amountsText({ winners = 0, losers = 0, totalChange }: Effect): string {
  if (totalChange === undefined) return "";
  const total = totalChange?.toLocaleString("en", { signDisplay: "exceptZero", maximumFractionDigits: 10 });
  return ` ${counted(winners, "winner")} and ${counted(losers, "loser")}${total ? `, and a total change of ${total}` : ""}. A winner is one whose amount rises.`;
}

function recordBlocks(effect: Effect, total: number, detail: Detail): string[] {
  const { changed = 0, transitions = [] } = effect;
  if (!changed) return ["No record changes answer.", ...exampleBlocks(effect, detail)];
  const shown = transitions.slice(0, MAX_ROWS);
  const rows = shown.map(({ count: records, examples: [{ line, input }], ...answers }) => [
    records.toLocaleString("en"),
    ...answerCells(answers),
    `line ${line}: ${json(input, detail)}`,
  ]);
  const listed = shown.reduce((sum, transition) => sum + transition.count, 0);
  return [
    `${share(changed, total)}.${amountsText(effect)}`,
    table(["Records", "Before", "After", "Example"], rows),
    ...rest(changed, listed, "record"),
  ];
}

function share(changed: number, total: number): string {
  const percent = total ? Number(((100 * changed) / total).toPrecision(3)) : 0;
  return `${changed.toLocaleString("en")} of ${counted(total, "record")} (${percent}%) ${changed === 1 ? "changes" : "change"} answer`;
}

function effectBlocks(effect: Effect, diff: Diff, detail: Detail): string[] {
  const { records } = diff;
  const { kind, name, status, through } = effect;
  const title = `### ${kind === "decision" ? `Decision ${code(clip(name))}` : kind === "events" ? "Events" : "Facts that rules write"}`;
  if (status === "added") return [title, "New, so there is no earlier answer to compare."];
  if (status === "removed") return [title, "Removed. Callers that still ask for it will get an error."];
  const parts = through
    .slice(0, MAX_ROWS)
    .map((id) => `${id.split(":", 1)} ${code(clip(id.slice(id.indexOf(":") + 1)))}`);
  const more = through.length > MAX_ROWS ? ` and ${through.length - MAX_ROWS} more` : "";
  const cause = parts.length ? [`Affected through ${parts.join(", ")}${more}.`] : [];
  return [
    title,
    ...cause,
    verdictText(effect, diff),
    ...(records ? recordBlocks(effect, records.total, detail) : exampleBlocks(effect, detail)),
  ];
}

const hasEvidence = (effect: Effect): boolean => isComparable(effect) && effect.verdict === "differs";

function summary(diff: Diff): string {
  const { changes, effects, records } = diff;
  const edits = `${counted(changes.length, "change")}.`;
  if (records) return `${edits} **${share(records.changed, records.total)}.**`;
  if (effects.some(hasEvidence)) return `${edits} **Some inputs get a different answer.**`;
  if (!isProvedSame(diff)) return edits;
  return `${edits} ${effects.length ? "**Every answer is proved to be the same.**" : "No decision or rule depends on what changed."}`;
}

function reportOf(diff: Diff, detail: Detail): string {
  const { changes, now, records } = diff;
  if (!changes.length) return "No decision, rule, machine, collection, condition, formula or constant changed.\n";
  const effects = [...diff.effects].sort((a, b) => +hasEvidence(b) - +hasEvidence(a));
  const blocks = [
    "## Rule changes",
    summary(diff),
    ...(changes.some(changesDefault) ? [DEFAULT_NOTE] : []),
    changes.slice(0, detail.changes).map(changeBlock).join("\n"),
    ...rest(changes.length, detail.changes, "change"),
    ...effects.slice(0, detail.effects).flatMap((effect) => effectBlocks(effect, diff, detail)),
    ...rest(effects.length, detail.effects, "decision"),
    ...(records?.failed ? [`${counted(records.failed, "record")} could not be read or answered.`] : []),
    ...(now ? [`The clock was set to ${now}.`] : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** The report as a comment for a pull request. */
export function toMarkdown(diff: Diff): string {
  const reports = DETAILS.map((detail) => reportOf(diff, detail));
  return reports.find((report) => report.length <= MAX_LENGTH) ?? reports[reports.length - 1];
}
