import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { isArray } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";
import { pathOf } from "../../tools/describe/text.js";
import type {
  Case,
  ChartRequest,
  ChartView,
  Curve,
  FormNode,
  Point,
  Status,
  TestView,
} from "../../tools/workbench/types.js";
import { Box, isNumeric } from "../shared/entry.js";
import { wordsFor } from "../shared/words.js";
import { axisFor, Plot } from "./plot.js";
import { useReply } from "./requests.js";

interface Numeric {
  steps: string[];
  node: FormNode;
  value: unknown;
}

/** The fields that take a number, and those of no known type that hold one. */
function numbersIn(node: FormNode, value: unknown, steps: string[]): Numeric[] {
  if (isNumeric(node.widget) || (node.widget === "any" && typeof value === "number")) return [{ steps, node, value }];
  const members = isArray(value) && node.widget === "list" ? value.slice(0, 20) : [];
  const children =
    node.widget === "list" ? members.map((_, index) => [`${index}`, node.children[0][1]] as const) : node.children;
  return children.flatMap(([key, child]) => numbersIn(child, step(value, key), [...steps, key]));
}

/** From the schema, or else from 0 to a round number well past the value. Without one, the tests give its size. */
function rangeOf(
  { node: { minimum, maximum, widget }, steps, value }: Numeric,
  tests: TestView[],
): { from: number; to: number } {
  const others = tests
    .map(({ example }) => steps.reduce(step, example?.input))
    .filter((each) => typeof each === "number");
  const now = (typeof value === "number" && value) || Math.max(0, ...others);
  const reach = 2 * Math.abs(now) || (widget === "integer" ? 10 : 1000);
  const unit = 10 ** Math.floor(Math.log10(reach));
  const round = Math.max(Math.ceil(reach / unit) * unit, widget === "integer" ? 10 : 0);
  const from = minimum ?? Math.min(now < 0 ? -round : 0, (maximum ?? Infinity) - round);
  return { from, to: maximum ?? Math.max(from + round / 2, round) };
}

function Picker({
  label,
  options,
  index,
  onPick,
}: {
  label: string;
  options: string[];
  index: number;
  onPick(index: number): void;
}): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} onChange={({ currentTarget }) => onPick(currentTarget.selectedIndex)}>
        {options.map((option, at) => (
          <option key={at} selected={at === index}>
            {option}
          </option>
        ))}
      </select>
    </div>
  );
}

function End({ label, value, onValue }: { label: string; value: unknown; onValue(value: unknown): void }): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <Box id={id} control={{ widget: "number", options: [] }} value={value} onValue={onValue} />
    </div>
  );
}

const answerAt = ({ y }: Point): string => (y === undefined ? "not known" : wordsFor(y));

function Cliffs({ curve: { points, cliffs }, path }: { curve: Curve; path: string }): JSX.Element {
  if (points.every(({ y }) => y === undefined))
    return <p class="quiet">The answer is not known in this range. Fill in what is needed.</p>;
  if (!cliffs.length) return <p class="quiet">No jump was found.</p>;
  return (
    <ul class="plain quiet">
      {cliffs.map(([before, after]) => (
        <li key={after.x}>
          At {path} {wordsFor(after.x)}, it jumps from {answerAt(before)} to {answerAt(after)}.
        </li>
      ))}
    </ul>
  );
}

interface Drawn extends Pick<ChartRequest, "answer" | "key" | "steps"> {
  range?: { from?: number; to?: number };
}

function Drawing({
  status: { outline, revision },
  given,
  numbers,
}: {
  status: Status;
  given: Case;
  numbers: Numeric[];
}): JSX.Element {
  const { charted } = outline;
  const [chosen, choose] = useState<Partial<Drawn>>({});
  // The last decision tends to be the amount, and the largest input the income.
  const answer =
    charted.find(({ kind, name }) => kind === chosen.answer?.kind && name === chosen.answer.name) ??
    charted.findLast(({ kind }) => kind === "decision") ??
    charted[0];
  const [largest] = useState(() =>
    pathOf(numbers.toSorted((a, b) => Number(b.value ?? 0) - Number(a.value ?? 0))[0].steps),
  );
  const against =
    numbers.find(({ steps }) => pathOf(steps) === (chosen.steps ? pathOf(chosen.steps) : largest)) ?? numbers[0];
  const range = { ...rangeOf(against, outline.tests), ...chosen.range };
  const request = {
    ...given,
    ...range,
    answer,
    key: chosen.key,
    steps: against.steps,
    isWhole: against.node.widget === "integer",
  };
  const { view, error } = useReply<ChartView>("/chart", request, revision);
  const path = pathOf(against.steps);
  const keys = view?.current.keys ?? [];
  const versions = Object.entries({ Now: view?.current, "Last commit": view?.committed });
  const axis = axisFor(versions.flatMap(([, curve]) => (curve && "points" in curve ? curve.points : [])));
  const setEnd = (end: "from" | "to") => (value: unknown) => choose({ ...chosen, range: { ...range, [end]: value } });
  return (
    <section class="card stack" aria-labelledby="chart">
      <h2 id="chart">Chart</h2>
      <div class="row axes">
        <Picker
          label="Answer"
          options={charted.map(({ kind, name }) => (kind === "formula" ? `${name} (formula)` : name))}
          index={charted.indexOf(answer)}
          onPick={(index) => choose({ ...chosen, answer: charted[index], key: undefined })}
        />
        {keys.length > 1 && (
          <Picker
            label="Its field"
            options={keys}
            index={keys.indexOf(chosen.key ?? keys[0])}
            onPick={(index) => choose({ ...chosen, key: keys[index] })}
          />
        )}
        <Picker
          label="Against"
          options={numbers.map(({ steps }) => pathOf(steps))}
          index={numbers.indexOf(against)}
          onPick={(index) => choose({ ...chosen, steps: numbers[index].steps, range: undefined })}
        />
        <End label="From" value={range.from} onValue={setEnd("from")} />
        <End label="To" value={range.to} onValue={setEnd("to")} />
      </div>
      {error && <p class="bad">{error}</p>}
      <div class="charts">
        {versions.map(
          ([caption, curve], index) =>
            curve && (
              <figure key={caption} class="field">
                <figcaption>{caption}</figcaption>
                {"error" in curve ? (
                  <p class="quiet">{curve.error}</p>
                ) : (
                  <div>
                    <Plot
                      points={curve.points}
                      axis={axis}
                      names={[path, answer.name]}
                      mark={against.value}
                      isFaint={index > 0}
                    />
                    <Cliffs curve={curve} path={path} />
                  </div>
                )}
              </figure>
            ),
        )}
      </div>
    </section>
  );
}

/** One answer against one number of the input, with the rest held fixed. */
export function Chart({ status, given }: { status: Status; given: Case }): JSX.Element | null {
  const numbers = numbersIn(status.outline.form, given.input, []);
  return numbers.length && status.outline.charted.length ? (
    <Drawing status={status} given={given} numbers={numbers} />
  ) : null;
}
