import { type JSX, render } from "preact";
import { useState } from "preact/hooks";
import type { AnswersView, Case, Status } from "../../tools/workbench/types.js";
import { Chart } from "./chart.js";
import { Checks, Notices, Summary } from "./checks.js";
import { Decision, Effects } from "./decisions.js";
import { InputPanel } from "./input.js";
import { useReply, useStatus } from "./requests.js";

function Bench({ status }: { status: Status }): JSX.Element {
  const { outline, revision } = status;
  const [given, setGiven] = useState<Case>(outline.tests.find(({ example }) => example)?.example ?? { input: {} });
  const [pages, setPages] = useState(new Map<string, number>());
  const { view, error } = useReply<AnswersView>("/answers", { ...given, pages: [...pages] }, revision);
  const remarks = {
    needs: new Set(view?.decisions.flatMap(({ needs }) => needs)),
    objections: new Map(view?.objections),
  };

  /** Each table goes back to the row that has the answer. */
  function change(changed: Case): void {
    setGiven(changed);
    setPages(new Map());
  }

  function tryTest(example: Case): void {
    change(example);
    document.getElementById("input")?.focus();
  }

  return (
    <main>
      <InputPanel status={status} given={given} onGiven={change} remarks={remarks} />
      <div class="results stack">
        {error && (
          <p class="card bad" role="alert">
            {error}
          </p>
        )}
        <div class="decisions">
          {view?.decisions.map((decision) => (
            <Decision
              key={decision.name}
              decision={decision}
              onPage={(page) => setPages(new Map(pages).set(decision.name, page))}
            />
          ))}
          {view?.effects && <Effects effects={view.effects} />}
        </div>
        <Chart status={status} given={given} />
        <Checks outline={outline} onTry={tryTest} />
      </div>
    </main>
  );
}

function App(): JSX.Element | null {
  const { status, isLost } = useStatus();
  if (!status) return null;
  const { outline, refusal } = status;
  document.title = `${outline.title} · ruleloom`;
  return (
    <>
      <header class="stack">
        <div class="row spread">
          <h1>{outline.title}</h1>
          <Summary outline={outline} />
        </div>
        {outline.description && <p class="quiet">{outline.description}</p>}
        {isLost && (
          <p class="card refusal" role="alert">
            The workbench has stopped. Run <code>ruleloom dev</code> again.
          </p>
        )}
        {refusal.length > 0 && (
          <div class="card refusal stack" role="alert">
            <h2>The last save has a fault. These are the last good rules.</h2>
            <Notices all={refusal} />
          </div>
        )}
      </header>
      <Bench status={status} />
    </>
  );
}

render(<App />, document.getElementById("page") as HTMLElement);
