import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Box, Choices, isNumeric, optionsOf } from "../shared/entry.js";
import { sentenceOf, wordsFor } from "../shared/words.js";
import type { Question } from "./progress.js";

interface AskingProps {
  question: Question;
  /** What was answered before going back. */
  earlier: unknown;
  onAnswer(value: unknown): void;
  onBack?(): void;
}

/** One question. */
export function Asking({ question, earlier, onAnswer, onBack }: AskingProps): JSX.Element {
  const { context, words, control, mayBeNone, misfit, objectTo } = question;
  const [value, setValue] = useState(earlier ?? undefined);
  const [objection, setObjection] = useState(misfit && sentenceOf(misfit));
  const isChoice = optionsOf(control).length > 0;
  const entry = {
    id: "answer",
    control,
    value,
    onValue: setValue,
    describedBy: "hint objection",
    isInvalid: !!objection,
  };
  const hint = control.description && (
    <p id="hint" class="quiet">
      {control.description}
    </p>
  );

  function submit(event: Event): void {
    event.preventDefault();
    const isUnread = isNumeric(control.widget) && typeof value === "string";
    const found =
      value === undefined
        ? "This needs an answer"
        : isUnread
          ? `Write a number, such as ${wordsFor(control.widget === "number" ? 1250.5 : 12)}`
          : objectTo(value);
    if (found) setObjection(sentenceOf(found));
    else onAnswer(value);
  }

  return (
    <form class="card stack" onSubmit={submit} noValidate>
      {context && <p class="quiet">{context}</p>}
      {isChoice ? (
        <fieldset class="stack" aria-describedby={entry.describedBy}>
          <legend>
            <h2>{words}</h2>
          </legend>
          {hint}
          <Choices {...entry} />
        </fieldset>
      ) : (
        <>
          <h2>
            <label for="answer">{words}</label>
          </h2>
          {hint}
          <Box {...entry} />
        </>
      )}
      {objection && (
        <p id="objection" class="bad" role="alert">
          {objection}
        </p>
      )}
      <div class="row">
        <button type="submit" class="primary">
          Next
        </button>
        {mayBeNone && (
          <button type="button" onClick={() => onAnswer(null)}>
            Does not apply
          </button>
        )}
        {onBack && (
          <button type="button" onClick={onBack}>
            Back
          </button>
        )}
      </div>
    </form>
  );
}
