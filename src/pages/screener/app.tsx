import { type JSX, render } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Program } from "../../engine/evaluate/program.js";
import type { Validate } from "../../engine/input-schema/admit.js";
import type { Model } from "../../language/model/model.js";
import type { RunRules } from "../../tools/ask/screen.js";
import type { ScreenerData } from "../../tools/ask/screener-data.js";
import { revive } from "../../tools/build/helpers.js";
import { Answer, Reasons } from "../shared/answer.js";
import { isSame, optionsOf } from "../shared/entry.js";
import { headingOf, wordsFor } from "../shared/words.js";
import { Asking } from "./asking.js";
import { progressAfter, type Question, type Screener } from "./progress.js";

function Given({
  answered,
  answers,
  onChange,
}: {
  answered: Question[];
  answers: unknown[];
  onChange(index: number): void;
}): JSX.Element {
  return (
    <section class="card stack">
      <h2>Your answers</h2>
      <ul class="given">
        {answered.map(({ context, words, control }, index) => {
          if (answered[index + 1]?.misfit) return null;
          const asked = context ? `${context}: ${words}` : words;
          return (
            <li key={index}>
              <span class="quiet">{asked}</span>
              <span>
                {optionsOf(control).find(({ value }) => isSame(value, answers[index]))?.words ??
                  wordsFor(answers[index])}
              </span>
              <button type="button" class="link" aria-label={`Change: ${asked}`} onClick={() => onChange(index)}>
                Change
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function App({ data, screener }: { data: ScreenerData; screener: Screener }): JSX.Element {
  const [answers, setAnswers] = useState<unknown[]>([]);
  const [remembered] = useState(() => new Map<string, unknown>());
  const { answered, next, results, error } = useMemo(() => progressAfter(answers, screener), [answers]);
  const backTo = (count: number): void => setAnswers(answers.slice(0, count));
  const onBack = answers.length ? (): void => backTo(-1) : undefined;

  // At the start the page is read from its top. After that, the focus follows the question.
  useLayoutEffect(() => {
    const target =
      document.querySelector<HTMLElement>("input:checked") ?? document.querySelector<HTMLElement>("input, [tabindex]");
    if (remembered.size) target?.focus();
  }, [answers]);

  function answer(value: unknown): void {
    remembered.set(next?.key as string, value);
    setAnswers([...answers, value]);
  }

  return (
    <main class="stack">
      <h1>{data.title}</h1>
      {data.description && !answers.length && <p class="quiet">{data.description}</p>}
      {next ? (
        <Asking
          key={answers.length}
          question={next}
          earlier={remembered.get(next.key)}
          onAnswer={answer}
          onBack={onBack}
        />
      ) : (
        <section class="card stack">
          <h2 tabIndex={-1}>{results ? "Your result" : "There is no result"}</h2>
          {error && <p class="bad">{error}</p>}
          {results?.map(({ value, met, reasons }, index) => {
            const { name, description } = data.decisions[index];
            const told = results.slice(0, index).flatMap((earlier) => earlier.reasons);
            return (
              <div key={name} class="stack">
                <h3>{description ?? headingOf(name)}</h3>
                {value === null ? (
                  <p>These rules have no answer for your case.</p>
                ) : (
                  <Answer value={value} isRanked={data.rules.decisions[name].mode === "collect"} />
                )}
                <Reasons met={met} unmet={reasons.filter((text) => !told.includes(text))} />
              </div>
            );
          })}
          {onBack && (
            <div class="row">
              <button type="button" onClick={onBack}>
                Back
              </button>
              <button type="button" onClick={() => location.reload()}>
                Start again
              </button>
            </div>
          )}
        </section>
      )}
      {!next && onBack && <Given answered={answered} answers={answers} onChange={backTo} />}
      <footer class="quiet">Your answers stay in this browser. Nothing is sent or saved.</footer>
    </main>
  );
}

export function show(programOf: (model: Model) => Program, validate: Validate, runRules?: RunRules): void {
  const data: ScreenerData = JSON.parse(document.getElementById("data")?.textContent ?? "");
  const decisions = data.decisions.map(({ name }) => name);
  const screener = { program: programOf(revive(data.rules)), decisions, validate, runRules, now: Date.now() };
  render(<App data={data} screener={screener} />, document.getElementById("page") as HTMLElement);
}
