import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import { type Fields, isObject } from "../../language/values/json.js";
import type { Case, FormNode, KeepRequest, Status } from "../../tools/workbench/types.js";
import { isSame } from "../shared/entry.js";
import { sentenceOf } from "../shared/words.js";
import { RecordFields, type Remarks } from "./fields.js";
import { post, type Reply } from "./requests.js";

function parsed(text: string): Fields | string {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : "The input must be an object.";
  } catch (error) {
    return (error as Error).message;
  }
}

/** Text that is not JSON yet stays in the box, and the answers stay those of the last that was. */
function JsonView({ input, onInput }: { input: Fields; onInput(input: Fields): void }): JSX.Element {
  const id = useId();
  const [draft, setDraft] = useState<{ text: string; input: Fields }>();
  const text = draft && isSame(draft.input, input) ? draft.text : JSON.stringify(input, null, 2);
  const fault = parsed(text);
  return (
    <div class="field">
      <label for={id}>Input as JSON</label>
      <textarea
        id={id}
        rows={16}
        spellcheck={false}
        value={text}
        onInput={({ currentTarget: { value } }) => {
          const typed = parsed(value);
          setDraft({ text: value, input: isObject(typed) ? typed : input });
          if (isObject(typed)) onInput(typed);
        }}
      />
      <p class="bad" role="status">
        {typeof fault === "string" && fault}
      </p>
    </div>
  );
}

function Keep({ given, revision }: { given: Case; revision: string }): JSX.Element {
  const id = useId();
  const [name, setName] = useState("");
  const [{ view, error }, setReply] = useState<Reply<{ file: string }>>({});
  async function keep(event: Event): Promise<void> {
    event.preventDefault();
    const request: KeepRequest = { ...given, name: name.trim() || "kept from the workbench", revision };
    const reply = await post<{ file: string }>("/tests", JSON.stringify(request));
    setReply(reply);
    if (reply.view) setName("");
  }
  return (
    <form class="keep field" onSubmit={keep}>
      <label for={id}>Name of a new test</label>
      <div class="row">
        <input id={id} value={name} autocomplete="off" onInput={({ currentTarget }) => setName(currentTarget.value)} />
        <button type="submit" class="primary">
          Keep as a test
        </button>
      </div>
      <p role="status" class={error ? "bad" : "good"}>
        {error ?? (view && `Added to ${view.file}.`)}
      </p>
    </form>
  );
}

const leaf = (title: string, widget: FormNode["widget"], description?: string): FormNode => ({
  widget,
  title,
  description,
  isRequired: true,
  options: [],
  children: [],
});

/** The clock and the parameters are filled in as the input is. */
function callForm({ readsClock, params }: Status["outline"]): FormNode {
  const clock = leaf("Clock", "time", "The present, if it is empty.");
  const given: FormNode = {
    ...leaf("Parameters", "record"),
    children: params.map((name) => [name, leaf(name, "any")]),
  };
  const children: FormNode["children"] = [
    ["now", clock],
    ["params", given],
  ];
  return { ...leaf("", "record"), children: children.filter((_, index) => (index ? params.length : readsClock)) };
}

interface InputProps {
  status: Status;
  given: Case;
  onGiven(given: Case): void;
  remarks: Remarks;
}

const NO_REMARKS: Remarks = { needs: new Set(), objections: new Map() };

export function InputPanel({ status: { outline, revision }, given, onGiven, remarks }: InputProps): JSX.Element {
  const [isJson, setJson] = useState(false);
  const { input, ...call } = given;
  const objection = remarks.objections.get("");
  const onInput = (changed: unknown = {}): void => onGiven({ ...call, input: changed as Fields });
  return (
    <section class="card stack" aria-labelledby="input">
      <div class="row spread">
        <h2 id="input" tabIndex={-1}>
          Input
        </h2>
        <div class="choices">
          <button type="button" class="small" aria-pressed={isJson} onClick={() => setJson(!isJson)}>
            JSON
          </button>
          <button type="button" class="small" onClick={() => onInput()}>
            Clear all
          </button>
        </div>
      </div>
      {isJson ? (
        <JsonView input={input} onInput={onInput} />
      ) : (
        <RecordFields node={outline.form} steps={[]} value={input} onValue={onInput} remarks={remarks} />
      )}
      {objection && <p class="bad">{sentenceOf(objection)}</p>}
      <RecordFields
        node={callForm(outline)}
        steps={[]}
        value={call}
        onValue={(changed) => onGiven({ ...(changed as object), input })}
        remarks={NO_REMARKS}
      />
      <Keep given={given} revision={revision} />
    </section>
  );
}
