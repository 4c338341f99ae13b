import { parsePath } from "../../language/values/path.js";
import type { Field } from "../describe/field.js";
import { pathOf } from "../describe/text.js";
import type { Invalid } from "../explain/answers.js";
import { type Form, isWithin } from "./form.js";

/** One step of an interview, about one place of the input. */
export interface Prompt {
  /**
   * "value" is answered with the value, or null for none. "record" asks whether there is one, and "first" and "another"
   * whether to add a member to a list. "list" only says that a list starts, and has no answer.
   */
  about: "value" | "record" | "list" | "first" | "another";
  steps: string[];
  field: Field;
  mayBeNone?: boolean;
  /** An earlier answer here was of no use to the rules. */
  misfit?: Invalid;
}

type Prompts = Generator<Prompt, void, unknown>;

/** The outermost record around a place that has no answer yet, and need not be there. */
const optionalHolderOf = (steps: string[], form: Form): string[] | undefined =>
  steps
    .map((_, length) => steps.slice(0, length))
    .find((outer) => form.valueAt(outer) === undefined && form.mayBeNone(outer));

/** Fills in a form with only the answers that are needed. Each prompt is resumed with its answer. */
export function interview(form: Form, assess: () => { needs: string[]; invalid: Invalid[] }): Prompts {
  /** Asks until nothing more is needed inside a place. */
  function* complete(outer: string[]): Prompts {
    for (;;) {
      const { needs, invalid } = assess();
      const steps = needs.map((path) => parsePath(path) as string[]).find((each) => isWithin(each, outer));
      if (!steps) return;
      const misfit = invalid.find(({ path }) => path === pathOf(steps));
      const field = form.fieldAt(steps);
      const mayBeNone = form.mayBeNone(steps);
      // What a record must have is not asked of someone who may have no such record.
      const holder = mayBeNone ? undefined : optionalHolderOf(steps, form);
      if (holder)
        form.fill(holder, (yield { about: "record", steps: holder, field: form.fieldAt(holder) }) ? {} : null);
      else if (field.isList || misfit?.expected === "array") yield* list(steps, field, misfit);
      else if (field.isRecord && !misfit)
        form.fill(steps, !mayBeNone || (yield { about: "record", steps, field }) ? {} : null);
      else form.fill(steps, yield { about: "value", steps, field, mayBeNone, misfit });
    }
  }

  function* list(steps: string[], field: Field, misfit?: Invalid): Prompts {
    yield { about: "list", steps, field, misfit };
    form.fill(steps, []);
    for (let index = 0; ; index++) {
      const place = [...steps, `${index}`];
      const member = field.child(`${index}`);
      const members = form.valueAt(steps) as unknown[];
      // A list that is too short cannot end, and one that is full cannot go on.
      const mustGrow = form.breaks("minItems", steps, members);
      if (form.breaks("maxItems", steps, [...members, null])) return;
      if (!mustGrow && !(yield { about: index ? "another" : "first", steps, field })) return;
      if (member.isList) yield* list(place, member);
      else form.fill(place, member.isRecord ? {} : yield { about: "value", steps: place, field: member });
      yield* complete(place);
    }
  }

  return complete([]);
}
