import type { JSX } from "preact";
import { isArray, isObject } from "../../language/values/json.js";
import { headingOf, wordsFor } from "./words.js";

function Fields({ entries }: { entries: [string, unknown][] }): JSX.Element {
  return (
    <dl class="fields">
      {entries.map(([key, value]) => (
        <div key={key}>
          <dt>{headingOf(key)}</dt>
          <dd>{wordsFor(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The key that has the most text in a list of objects. That is the advice, and the other fields are notes on it. */
function mainKeyOf(items: readonly unknown[]): string | undefined {
  const lengths = new Map<string, number>();
  for (const [key, value] of items.filter(isObject).flatMap(Object.entries))
    if (typeof value === "string") lengths.set(key, (lengths.get(key) ?? 0) + value.length);
  return [...lengths].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function Advice({ item, mainKey }: { item: unknown; mainKey?: string }): JSX.Element {
  if (!isObject(item)) return <p>{wordsFor(item)}</p>;
  const entries = Object.entries(item);
  const main = entries.find(([key]) => key === mainKey);
  const notes = entries.filter((entry) => entry !== main);
  return (
    <>
      {main && <p>{wordsFor(main[1])}</p>}
      {notes.length > 0 && <Fields entries={notes} />}
    </>
  );
}

const MAX_RANKED = 200;

/** The value of a decision. */
export function Answer({ value, isRanked }: { value: unknown; isRanked: boolean }): JSX.Element {
  if (isRanked && isArray(value) && value.length) {
    const mainKey = mainKeyOf(value);
    return (
      <>
        <ol class="ranked">
          {value.slice(0, MAX_RANKED).map((item, index) => (
            <li key={index}>
              <Advice item={item} mainKey={mainKey} />
            </li>
          ))}
        </ol>
        {value.length > MAX_RANKED && <p class="quiet">and {value.length - MAX_RANKED} more</p>}
      </>
    );
  }
  if (isObject(value)) return <Fields entries={Object.entries(value)} />;
  const words = wordsFor(value);
  return (
    <p class={`value ${value === true ? "good" : value === false ? "bad" : ""} ${words.length > 30 ? "long" : ""}`}>
      {words}
    </p>
  );
}

/** A tick or a cross, which is also said in words. */
export function Mark({ holds, words = holds ? "Met" : "Not met" }: { holds: boolean; words?: string }): JSX.Element {
  return (
    <span class={`mark ${holds ? "good" : "bad"}`} role="img" aria-label={words}>
      {holds ? "✓" : "✕"}
    </span>
  );
}

export function Reasons({ met = [], unmet }: { met?: string[]; unmet: string[] }): JSX.Element | null {
  const all = [...unmet, ...met];
  return all.length ? (
    <ul class="marked">
      {all.map((text, index) => (
        <li key={index}>
          <Mark holds={index >= unmet.length} />
          <span>{text}</span>
        </li>
      ))}
    </ul>
  ) : null;
}
