import type { JSX } from "preact";
import { isPrimitive } from "../../language/values/json.js";
import { show } from "../../tools/describe/text.js";
import type { AnswersView, DecisionView } from "../../tools/workbench/types.js";
import { Answer, Reasons } from "../shared/answer.js";
import { wordsFor } from "../shared/words.js";
import { Table } from "./table.js";
import { WorkingTree } from "./working.js";

const MAX_POSSIBLE_SHOWN = 6;

function Unknown({ decision: { needs, possible, invalid } }: { decision: DecisionView }): JSX.Element {
  return (
    <>
      <p class="value quiet">Not known yet</p>
      {possible && possible.length <= MAX_POSSIBLE_SHOWN && possible.every(isPrimitive) && (
        <p>It may be: {possible.map(wordsFor).join(" or ")}</p>
      )}
      <p>
        Still needed: <code>{needs.join(", ")}</code>
      </p>
      {invalid.map(({ path, expected }) => (
        <p key={path} class="bad">
          <code>{path}</code> must be of the type {expected}.
        </p>
      ))}
    </>
  );
}

export function Decision({ decision, onPage }: { decision: DecisionView; onPage(page: number): void }): JSX.Element {
  const { name, description, value, isRanked, needs, reasons, tried, untold, table, error } = decision;
  return (
    <article class={`card stack ${table ? "wide" : ""}`} aria-label={name}>
      <h2>{name}</h2>
      {description && <p class="quiet">{description}</p>}
      <div class="stack" role="status">
        {error ? (
          <p class="bad">{error}</p>
        ) : needs.length ? (
          <Unknown decision={decision} />
        ) : (
          <Answer value={value} isRanked={isRanked} />
        )}
        <Reasons unmet={reasons} />
      </div>
      {table && <Table name={name} table={table} onPage={onPage} />}
      {tried.length > 0 && <WorkingTree tried={tried} untold={untold} />}
    </article>
  );
}

export function Effects({ effects }: { effects: NonNullable<AnswersView["effects"]> }): JSX.Element {
  const lines =
    "error" in effects
      ? []
      : [
          ...effects.events.map(({ name, data }) => [`emit ${name}`, data] as const),
          ...Object.entries(effects.facts).map(([key, value]) => [`${key} =`, value] as const),
        ];
  return (
    <article class="card stack wide" aria-labelledby="effects">
      <h2 id="effects">Events and facts</h2>
      {"error" in effects && <p class="bad">{effects.error}</p>}
      <p class="quiet">What the rules do with the input as it stands, where an unanswered value is missing.</p>
      <ul class="plain">
        {lines.slice(0, 200).map(([words, value], index) => (
          <li key={index}>
            <code>
              <strong>{words}</strong> {show(value)}
            </code>
          </li>
        ))}
      </ul>
    </article>
  );
}
