import type { Ruleset } from "../engine/api.js";
import { internalsOf } from "../engine/internals.js";
import { cellReader } from "../formats/files/csv/cells.js";
import type { CallOptions } from "../language/model/options.js";
import { InputError } from "../language/values/errors.js";
import { textOf } from "../language/values/key.js";
import { parsePath } from "../language/values/path.js";
import { Form, isWithin } from "../tools/ask/form.js";
import type { Field } from "../tools/describe/field.js";
import { pathOf } from "../tools/describe/text.js";
import { TYPE } from "../tools/describe/type-bits.js";
import { type Assessment, assess } from "../tools/explain/assess.js";
import { explain } from "../tools/explain/decision.js";
import { formatOutcome } from "../tools/explain/format.js";
import { EXIT } from "./report.js";
import { Interrupted, Terminal } from "./terminal.js";

const OR = new Intl.ListFormat("en", { type: "disjunction" });
const DECIMAL_MARK = (0.5).toLocaleString().includes(",") ? "," : ".";
const YES_OR_NO = /^(y|yes|n|no)$/i;

/** What a field takes, in words. `isObvious`: the question needs no hint of it. */
function expectedOf({
  choices,
  types,
  expectation,
  isTime,
}: Field): { words: string; isObvious?: boolean } | undefined {
  const is = (type: "boolean" | "number"): boolean =>
    types.size ? types.has(type) : expectation?.types === TYPE[type];
  if (choices.length) return { words: OR.format(choices.flatMap((choice) => (choice === null ? [] : textOf(choice)))) };
  if (is("boolean")) return { words: "yes or no" };
  if (isTime || expectation?.isTime) return { words: "a date such as 2026-03-01" };
  if (is("number") || types.has("integer"))
    return { words: is("number") ? "a number" : "a whole number", isObvious: true };
  return undefined;
}

/** Fills in a form, with only the answers that a decision needs. */
class Interview {
  constructor(
    readonly form: Form,
    readonly terminal: Terminal,
    readonly assess: () => Assessment,
  ) {}

  /** Asks until nothing more is needed inside a place. */
  async complete(outer: string[]): Promise<void> {
    for (;;) {
      const { needs, invalid } = this.assess();
      const steps = needs.map((path) => parsePath(path) as string[]).find((each) => isWithin(each, outer));
      if (!steps) return;
      const misfit = invalid.find(({ path }) => path === pathOf(steps));
      if (misfit) this.terminal.say(`  The rules need a value of the type ${misfit.expected} for ${misfit.path}.`);
      const field = this.form.fieldAt(steps);
      if (field.isList || misfit?.expected === "array") await this.#list(steps, field);
      else if (field.isRecord && !misfit) this.form.fill(steps, (await this.#hasRecord(steps, field)) ? {} : null);
      else this.form.fill(steps, await this.#value(steps, field, this.form.mayBeNone(steps)));
    }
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

  async #hasRecord(steps: string[], field: Field): Promise<boolean> {
    return !this.form.mayBeNone(steps) || this.#confirm(`${this.#introduce(steps, field)}: is there one?`);
  }

  async #value(steps: string[], field: Field, mayBeNone: boolean): Promise<unknown> {
    const expected = expectedOf(field);
    const hints = [!expected?.isObvious && expected?.words, mayBeNone && "empty for none"].filter(Boolean).join("; ");
    const words = this.#introduce(steps, field);
    const question = `${words}${hints ? ` (${hints})` : /[?:]$/.test(words) ? "" : ":"}`;
    const read = cellReader(field, { given: DECIMAL_MARK });
    for (;;) {
      const text = await this.terminal.ask(question);
      if (!text && mayBeNone) return null;
      try {
        const value = text && read(text);
        const objection = text ? this.form.objection(steps, value) : "This needs an answer";
        if (!objection) return value;
        this.terminal.say(`  ${expected && field.choices.length ? `Answer ${expected.words}` : objection}.`);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.terminal.say(`  ${expected ? `Answer ${expected.words}.` : error.message}`);
      }
    }
  }

  async #list(steps: string[], field: Field): Promise<void> {
    const { form, terminal } = this;
    terminal.say(this.#introduce(steps, field));
    form.fill(steps, []);
    for (let index = 0; ; index++) {
      const place = [...steps, `${index}`];
      const member = field.child(`${index}`);
      const members = form.valueAt(steps) as unknown[];
      // A list that is too short cannot end, and one that is full cannot go on.
      const mustGrow = form.breaks("minItems", steps, members);
      if (form.breaks("maxItems", steps, [...members, null])) return;
      if (!mustGrow && !(await this.#confirm(index ? "Add another?" : "Add one?"))) return;
      if (member.isList) await this.#list(place, member);
      else form.fill(place, member.isRecord ? {} : await this.#value(place, member, false));
      await this.complete(place);
    }
  }
}

/** Asks on the terminal until a decision is known, and prints it with its reasons. */
export async function interview(rules: Ruleset, decision: string, call: CallOptions): Promise<void> {
  const form = new Form(internalsOf(rules).program.model);
  const terminal = new Terminal();
  try {
    await new Interview(form, terminal, () => assess(rules, decision, form.input, call)).complete([]);
    process.stdout.write(`\n${formatOutcome(explain(rules, decision, form.input, call))}\n`);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    process.exitCode = EXIT.interrupted;
  } finally {
    terminal.close();
  }
}
