import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Control } from "../../tools/ask/control.js";
import { headingOf, numberIn, typedNumber, wordsFor } from "./words.js";

export interface EntryProps {
  id: string;
  control: Control;
  /** Undefined while there is no answer. */
  value: unknown;
  onValue(value: unknown): void;
  /** The id of what describes it, or objects to its value. */
  describedBy?: string;
  isInvalid?: boolean;
}

export function optionsOf({ widget, options }: Control): { value: unknown; words: string }[] {
  const all: Control["options"] = widget === "boolean" ? [{ value: true }, { value: false }] : options;
  // In "O-" or "18-25", a dash is more than a space.
  const isKey = (value: unknown): value is string => typeof value === "string" && /^\p{L}+([-_]\p{L}+)*$/u.test(value);
  return all.map(({ value, title }) => ({
    value,
    words: title ?? (isKey(value) ? headingOf(value) : wordsFor(value)),
  }));
}

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Radio buttons. Put them in a fieldset whose legend is the question. */
export function Choices({ id, control, value, onValue }: EntryProps): JSX.Element {
  return (
    <div class="choices">
      {optionsOf(control).map((option, index) => (
        <label key={index}>
          <input type="radio" name={id} checked={isSame(option.value, value)} onChange={() => onValue(option.value)} />
          <span>{option.words}</span>
        </label>
      ))}
    </div>
  );
}

/** Where nothing is known of a value, it is what it would be in JSON, or else text. */
function guess(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export const isNumeric = (widget: Control["widget"]): boolean => widget === "number" || widget === "integer";

function valueIn(text: string, widget: Control["widget"]): unknown {
  if (!text) return undefined;
  return isNumeric(widget) ? (numberIn(text) ?? text) : widget === "any" ? guess(text) : text;
}

function textFor(value: unknown, widget: Control["widget"]): string {
  if (value === undefined || value === null) return "";
  if (typeof value === "number" && isNumeric(widget)) return typedNumber(value);
  return typeof value === "string" && valueIn(value, widget) === value ? value : JSON.stringify(value);
}

/** A box to type in. Give it a label by its id. */
export function Box({
  id,
  control: { widget, isPositive },
  value,
  onValue,
  describedBy,
  isInvalid,
}: EntryProps): JSX.Element {
  // What has been typed stays for as long as it means the value, so that "1.0" can go on to "1.05".
  const [typed, setTyped] = useState("");
  const text = isSame(valueIn(typed, widget), value) ? typed : textFor(value, widget);
  return (
    <input
      // A box of the type "number" drops the keys that it dislikes, so that 15000,50 becomes 1500050.
      type={(widget === "date" && !text[10] ? "date" : "text") as "text"}
      inputMode={isNumeric(widget) && isPositive ? "decimal" : undefined}
      id={id}
      value={text}
      autocomplete="off"
      placeholder={widget === "time" ? "2026-03-01T09:00:00Z" : undefined}
      aria-describedby={describedBy}
      aria-invalid={isInvalid}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        onValue(valueIn(currentTarget.value, widget));
      }}
    />
  );
}
