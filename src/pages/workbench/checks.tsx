import type { JSX } from "preact";
import { counted } from "../../tools/describe/text.js";
import type { Case, Notice, Outline } from "../../tools/workbench/types.js";
import { Mark } from "../shared/answer.js";

const MAX_LISTED = 50;

export function Notices({ all }: { all: Notice[] }): JSX.Element {
  return (
    <ul class="plain stack">
      {all.slice(0, MAX_LISTED).map(({ severity, message, help, location, excerpt }, index) => (
        <li key={index}>
          {location && <code class={severity === "error" ? "bad" : "warning"}>{location}</code>} {message} {help}
          {excerpt && (
            <pre>
              {excerpt.text.slice(0, excerpt.offset)}
              <mark>{excerpt.text[excerpt.offset] ?? " "}</mark>
              {excerpt.text.slice(excerpt.offset + 1)}
            </pre>
          )}
        </li>
      ))}
      {all.length > MAX_LISTED && <li>and {all.length - MAX_LISTED} more</li>}
    </ul>
  );
}

export function Summary({ outline: { tests, warnings } }: { outline: Outline }): JSX.Element {
  const failed = tests.filter(({ problems }) => problems.length).length;
  const errors = warnings.filter(({ severity }) => severity === "error").length;
  const words = failed
    ? `${failed} of ${counted(tests.length, "test")} failing`
    : tests.length
      ? `${counted(tests.length, "test")} passing`
      : "No tests";
  return (
    <div class="row" role="status">
      <a href="#checks" class={`pill ${failed ? "bad" : tests.length ? "good" : ""}`}>
        {words}
      </a>
      {warnings.length > 0 && (
        <a href="#checks" class={`pill ${errors ? "bad" : ""}`}>
          {errors ? counted(errors, "error") : counted(warnings.length, "warning")}
        </a>
      )}
    </div>
  );
}

export function Checks({
  outline: { tests, warnings },
  onTry,
}: {
  outline: Outline;
  onTry(example: Case): void;
}): JSX.Element {
  // Of many tests, those that fail come first.
  const listed =
    tests.length > MAX_LISTED
      ? tests.toSorted((a, b) => b.problems.length - a.problems.length).slice(0, MAX_LISTED)
      : tests;
  return (
    <section class="card stack" aria-labelledby="checks">
      <h2 id="checks">Tests and warnings</h2>
      {warnings.length ? <Notices all={warnings} /> : <p class="quiet">There are no warnings.</p>}
      <ul class="marked">
        {listed.map(({ name, location, problems, example }, index) => (
          <li key={index}>
            <Mark holds={!problems.length} words={problems.length ? "Fails" : "Passes"} />
            <div>
              {name}{" "}
              {example && (
                <button type="button" class="link" aria-label={`Try: ${name}`} onClick={() => onTry(example)}>
                  Try
                </button>
              )}
              {problems.length > 0 && <pre class="bad">{[location, ...problems].join("\n")}</pre>}
            </div>
          </li>
        ))}
      </ul>
      {tests.length > listed.length && <p class="quiet">and {tests.length - listed.length} more</p>}
    </section>
  );
}
