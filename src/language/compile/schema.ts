import type { Diagnostic } from "../values/errors.js";
import { type Fields, isArray } from "../values/json.js";
import { obtain } from "../values/maps.js";
import { under } from "../values/pointer.js";
import { nearest, quote, suggest } from "../values/suggest.js";
import { NAME_PATTERN, type Shape, shapes } from "./shapes.generated.js";

type Report = (pointer: string, message: string, help?: string) => void;

/** One way to write an object. Where there are several, the first key of each names its kind. */
interface Form {
  keys: string[];
  required: string[];
  /** It has exactly one of these, if there are any. */
  choices: string[];
}

/** Words that people bring from json-rules-engine and the like, and the keys that they may be after. */
const HABITS: Record<string, string[]> = {
  path: ["fact"],
  field: ["fact"],
  conditions: ["when"],
  condition: ["when", "ref"],
  if: ["when"],
  event: ["then"],
  then: ["value"],
  name: ["id", "label"],
  value: ["fact", "data"],
  and: ["all"],
  or: ["any"],
};

/** The key that was probably meant: by habit, by a slip, or spelt out, as `operator` is for `op`. */
function guess(key: string, known: string[]): string | undefined {
  const habit = Object.hasOwn(HABITS, key) && HABITS[key].find((meant) => known.includes(meant));
  return habit || nearest(key, known) || known.find((meant) => key.startsWith(meant));
}

const NAME = "a name with no leading $ and no dot, bracket, brace or white space";

/** Checks all the keys of an object at once, and so can tell a misspelt key from a missing one. */
function keyChecker(report: Report, noun: string, spelling: string): (object: Fields, pointer: string) => boolean {
  const forms = spelling.split(",").map(
    (form): Form => ({
      keys: form.match(/[$a-z]+/gi) ?? [],
      required: form.match(/\w+(?=!)/g) ?? [],
      choices: form.match(/\w+(?=\?)/g) ?? [],
    }),
  );
  const kinds = forms.map((form) => form.keys[0]);
  const formWith = (key: string): Form | undefined => forms.find((form) => form.keys.includes(key));

  /** The kind that a misspelt key stands for, among those that fit the other keys. */
  const guessKind = (keys: string[]): string | undefined => {
    const known = keys.filter(formWith);
    const fitting = kinds.filter((_, index) => known.every((key) => forms[index].keys.includes(key)));
    return keys.map((key) => (formWith(key) ? undefined : guess(key, fitting))).find(Boolean);
  };

  return (object, pointer) => {
    const keys = Object.keys(object);
    const present = kinds.filter((kind) => kind in object);
    // The key of one kind may be a part of another, as "formula" is of a "let".
    const [written, rival] = present.filter(
      (kind) => !present.some((other) => other !== kind && forms[kinds.indexOf(other)].keys.includes(kind)),
    );
    if (rival) {
      report(pointer, `${noun} cannot have both "${written}" and "${rival}".`, "Keep one, or write two objects.");
      return false;
    }
    const kind = kinds[1] ? (written ?? guessKind(keys)) : kinds[0];
    if (!kind) {
      report(pointer, `${noun} needs one of these keys: ${kinds.join(", ")}.`);
      return false;
    }

    const form = forms[kinds.indexOf(kind)];
    const strays = keys.filter((key) => !form.keys.includes(key));
    const meant = strays.map((key) => {
      const unused = form.keys.filter((known) => !(known in object));
      const best = guess(key, unused);
      const home = formWith(key)?.keys[0];
      let help = suggest(best ?? key, best ? [best] : form.keys);
      if (home && !best) help = `It goes with "${home}".`;
      if (key === "path" && written === "fact") help = 'Write the whole path in "fact", such as "user.age".';
      report(
        under(pointer, key),
        `${noun}${written && kinds[1] ? ` with "${kind}"` : ""} cannot have ${quote(key)}.`,
        help,
      );
      return best;
    });
    for (const key of form.required) {
      if (!(key in object || meant.includes(key))) report(pointer, `${noun} needs "${key}".`);
    }
    const chosen = form.choices.filter((key) => key in object || meant.includes(key));
    if (form.choices.length && chosen.length !== 1) {
      report(pointer, `${noun} needs ${chosen.length ? "just one of " : ""}"${form.choices.join('" or "')}".`);
    }
    return !strays.length;
  };
}

/** The faults in the shape of a document, one for each mistake. It must be plain JSON of bounded depth. */
export function checkSchema(document: unknown, shape = 0): Diagnostic[] {
  const found: Diagnostic[] = [];
  const report: Report = (pointer, message, help) => {
    found.push({ severity: "error", code: "schema", message, pointer, ...(help && { help }) });
  };

  const expected = (pointer: string, words: string): void => report(pointer, `Expected ${words}.`);
  const checkers = new Map<Shape, (object: Fields, pointer: string) => void>();

  function objectChecker({ noun = "", forms = "" }: Shape): (object: Fields, pointer: string) => void {
    const checkKeys = keyChecker(report, noun, forms);
    const fields = [...forms.matchAll(/([$a-z]+)[!?*]?(\d+)/gi)];
    const collectOnly = forms.match(/\w+(?=\*)/g);
    return (object, pointer) => {
      const misplaced = checkKeys(object, pointer) && collectOnly?.find((key) => key in object);
      // A misspelt mode is reported as that alone.
      if (misplaced && [undefined, "first", "sum"].includes(object.mode as string))
        expected(under(pointer, misplaced), '"mode": "collect" beside this key');
      for (const [, key, place] of fields) if (key in object) check(object[key], `${pointer}/${key}`, shapes[+place]);
    };
  }

  function check(value: unknown, pointer: string, shape: Shape): void {
    const { types = "", choices, minimum = -Infinity, maximum = Infinity, named, members, forms } = shape;
    const type = value === null ? "null" : isArray(value) ? "array" : typeof value;
    const fits = choices?.includes(value) ?? (types === "integer" ? Number.isInteger(value) : types.includes(type));
    if (!fits) expected(pointer, shape.wanted);
    else if (typeof value === "number") {
      if (value < minimum) expected(pointer, `${minimum} or more`);
      if (value > maximum) expected(pointer, `${maximum} or less`);
    } else if (typeof value !== "object") {
      if (named && !NAME_PATTERN.test(value as string)) expected(pointer, NAME);
    } else if (forms && type === "object")
      obtain(checkers, shape, () => objectChecker(shape))(value as Fields, pointer);
    else if (members || named) {
      for (const key in value) {
        if (named && !NAME_PATTERN.test(key)) expected(under(pointer, key), NAME);
        else if (members) check((value as Fields)[key], under(pointer, key), shapes[members]);
      }
    }
  }

  check(document, "", shapes[shape]);
  return found;
}
