import type { Program } from "../../engine/evaluate/program.js";
import type { Validate } from "../../engine/input-schema/admit.js";
import { type Control, controlOf } from "../../tools/ask/control.js";
import { Form } from "../../tools/ask/form.js";
import { interview, type Prompt } from "../../tools/ask/interview.js";
import { type RunRules, type Screening, screen } from "../../tools/ask/screen.js";
import { headingOf } from "../shared/words.js";

export interface Screener {
  program: Program;
  decisions: string[];
  validate: Validate;
  runRules?: RunRules;
  now: number;
}

export interface Question {
  /** The same whenever this is asked. */
  key: string;
  /** The member of a list, or the record, that it is about. */
  context?: string;
  words: string;
  control: Control;
  mayBeNone: boolean;
  /** Why the last answer, to this same question, was of no use. */
  misfit?: string;
  objectTo(value: unknown): string | undefined;
}

/** Where some answers have led: to one more question, to the results, or to a fault. */
export interface Progress {
  answered: Question[];
  next?: Question;
  results?: ReturnType<Screening["result"]>[];
  error?: string;
}

const YES_OR_NO = { record: "Is there one?", first: "Do you want to add one?", another: "Do you want to add another?" };
const isIndex = (key: string): boolean => /^\d+$/.test(key);

function questionOf({ about, steps, field, mayBeNone = false, misfit }: Prompt, form: Form): Question {
  const control = controlOf(field);
  const titleAt = (place: string[]): string =>
    form.fieldAt(place).wording("title") ?? headingOf(place.findLast((key) => !isIndex(key)) ?? "");
  const member = steps.findLastIndex(isIndex);
  const outer = steps.length > 1 ? titleAt(steps.slice(0, -1)) : undefined;
  const context = member > 0 ? `${titleAt(steps.slice(0, member + 1))} ${+steps[member] + 1}` : outer;
  const shared = {
    key: JSON.stringify([about, steps, form.valueAt(steps)]),
    context,
    words: titleAt(steps),
    control,
    mayBeNone,
    misfit: misfit && `That answer cannot be used: this needs a value of the type ${misfit.expected}`,
  };
  if (about === "value") return { ...shared, objectTo: (value) => form.objection(steps, value) };
  const words = YES_OR_NO[about as keyof typeof YES_OR_NO];
  return {
    ...shared,
    context: shared.words,
    words,
    control: { ...control, widget: "boolean" },
    objectTo: () => undefined,
  };
}

/** The interview is played from its start each time, so going back is only a matter of having fewer answers. */
export function progressAfter(answers: unknown[], { program, decisions, validate, runRules, now }: Screener): Progress {
  const form = new Form(program.model, validate);
  const screenAll = (): Screening[] => decisions.map((name) => screen(program, name, form.input, now, runRules));
  const prompts = interview(form, () => {
    const all = screenAll();
    return { needs: all.flatMap(({ needs }) => needs), invalid: all.flatMap(({ invalid }) => invalid) };
  });
  const answered: Question[] = [];
  try {
    for (let step = prompts.next(); !step.done; step = prompts.next(answers[answered.length - 1])) {
      if (step.value.about === "list") continue;
      const question = questionOf(step.value, form);
      if (answered.length === answers.length) return { answered, next: question };
      answered.push(question);
    }
    return { answered, results: screenAll().map(({ result }) => result()) };
  } catch (error) {
    return { answered, error: (error as Error).message };
  }
}
