import type { Ruleset } from "../engine/api.js";
import { compileInputSchema } from "../engine/input-schema/validator.js";
import { internalsOf } from "../engine/internals.js";
import { cellReader } from "../formats/files/csv/cells.js";
import type { CallOptions } from "../language/model/options.js";
import { InputError } from "../language/values/errors.js";
import { textOf } from "../language/values/key.js";
import { type Control, widgetOf } from "../tools/ask/control.js";
import { Form } from "../tools/ask/form.js";
import { interview, type Prompt } from "../tools/ask/interview.js";
import type { Field } from "../tools/describe/field.js";
import { pathOf } from "../tools/describe/text.js";
import { assess } from "../tools/explain/assess.js";
import { explain } from "../tools/explain/decision.js";
import { formatOutcome } from "../tools/explain/format.js";
import { EXIT } from "./report.js";
import { Interrupted, Terminal } from "./terminal.js";

const OR = new Intl.ListFormat("en", { type: "disjunction" });
const DECIMAL_MARK = (0.5).toLocaleString().includes(",") ? "," : ".";
const YES_OR_NO = /^(y|yes|n|no)$/i;
const WANTED: Partial<Record<Control["widget"], string>> = {
  boolean: "yes or no",
  date: "a date such as 2026-03-01",
  time: "a time such as 2026-03-01T09:00:00Z",
  number: "a number",
  integer: "a whole number",
};

/** What a field takes, in words. */
function wantedOf(field: Field): string | undefined {
  const widget = widgetOf(field);
  if (widget === "choice") return OR.format(field.choices.flatMap((choice) => (choice === null ? [] : textOf(choice))));
  return WANTED[widget];
}

/** Puts the prompts of an interview to a terminal. */
class Interviewer {
  constructor(
    readonly form: Form,
    readonly terminal: Terminal,
  ) {}

  async answer({ about, steps, field, mayBeNone = false, misfit }: Prompt): Promise<unknown> {
    if (misfit) this.terminal.say(`  The rules need a value of the type ${misfit.expected} for ${misfit.path}.`);
    if (about === "first" || about === "another") return this.#confirm(about === "first" ? "Add one?" : "Add another?");
    const words = this.#introduce(steps, field);
    if (about === "list") return this.terminal.say(words);
    return about === "record" ? this.#confirm(`${words}: is there one?`) : this.#value(words, steps, field, mayBeNone);
  }

  /** Says what goes before a question, and gives its words. */
  #introduce(steps: string[], field: Field): string {
    const [title, description] = [field.wording("title"), field.wording("description")];
    if (description) this.terminal.say(...description.trim().split("\n"));
    const member = steps.findLastIndex((key) => /^\d+$/.test(key));
    const whose = title && member > 0 ? `${pathOf(steps.slice(0, member))} #${+steps[member] + 1}: ` : "";
    return `${whose}${title ?? pathOf(steps)}`;
  }

  async #confirm(question: string): Promise<boolean> {
    for (;;) {
      const text = await this.terminal.ask(`${question} (yes or no)`);
      if (YES_OR_NO.test(text)) return /^y/i.test(text);
      this.terminal.say("  Answer yes or no.");
    }
  }

  async #value(words: string, steps: string[], field: Field, mayBeNone: boolean): Promise<unknown> {
    const wanted = wantedOf(field);
    // A question for a number needs no hint of that.
    const isNumber = ["number", "integer"].includes(widgetOf(field));
    const hints = [!isNumber && wanted, mayBeNone && "empty for none"].filter(Boolean).join("; ");
    const question = `${words}${hints ? ` (${hints})` : /[?:]$/.test(words) ? "" : ":"}`;
    const read = cellReader(field, { given: DECIMAL_MARK });
    for (;;) {
      const text = await this.terminal.ask(question);
      if (!text && mayBeNone) return null;
      try {
        const value = text && read(text);
        const objection = text ? this.form.objection(steps, value) : "This needs an answer";
        if (!objection) return value;
        this.terminal.say(`  ${wanted && field.choices.length ? `Answer ${wanted}` : objection}.`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.terminal.say(`  ${wanted ? `Answer ${wanted}.` : error.message}`);
      }
    }
  }
}

/** Asks on the terminal until a decision is known, and prints it with its reasons. */
export async function askInTerminal(rules: Ruleset, decision: string, call: CallOptions): Promise<void> {
  const { model } = internalsOf(rules).program;
  const form = new Form(model, compileInputSchema(model.input ?? {}).validate);
  const terminal = new Terminal();
  const interviewer = new Interviewer(form, terminal);
  const prompts = interview(form, () => assess(rules, decision, form.input, call));
  try {
    for (let next = prompts.next(); !next.done; ) next = prompts.next(await interviewer.answer(next.value));
    process.stdout.write(`\n${formatOutcome(explain(rules, decision, form.input, call))}\n`);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    process.exitCode = EXIT.interrupted;
  } finally {
    terminal.close();
  }
}
