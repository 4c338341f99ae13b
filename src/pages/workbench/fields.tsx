import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";
import { pathOf } from "../../tools/describe/text.js";
import type { FormNode } from "../../tools/workbench/types.js";
import { Box, Choices, type EntryProps, isSame, optionsOf } from "../shared/entry.js";
import { sentenceOf } from "../shared/words.js";

/** What the last answers said of the fields, by path. */
export interface Remarks {
  needs: Set<string>;
  objections: Map<string, string>;
}

interface FieldProps {
  node: FormNode;
  steps: string[];
  label: string;
  value: unknown;
  onValue(value: unknown): void;
  remarks: Remarks;
}

const MAX_RADIOS = 3;
const MAX_MEMBERS_SHOWN = 50;

function Small({
  label,
  isPressed,
  onClick,
  children,
}: {
  label: string;
  isPressed?: boolean;
  onClick(): void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <button type="button" class="small" aria-label={`${children}: ${label}`} aria-pressed={isPressed} onClick={onClick}>
      {children}
    </button>
  );
}

function Menu({ id, control, value, onValue, describedBy }: EntryProps): JSX.Element {
  const options = optionsOf(control);
  return (
    <select
      id={id}
      aria-describedby={describedBy}
      onChange={({ currentTarget }) => onValue(options[currentTarget.selectedIndex - 1]?.value)}
    >
      <option selected={!options.some((option) => isSame(option.value, value))}>Not answered</option>
      {options.map((option, index) => (
        <option key={index} selected={isSame(option.value, value)}>
          {option.words}
        </option>
      ))}
    </select>
  );
}

/** A record whose last answer is taken away has not been answered, unless it is a member of a list. */
export function RecordFields({ node, steps, value, onValue, remarks }: Omit<FieldProps, "label">): JSX.Element {
  function change(key: string, field: unknown): void {
    const entries = Object.entries({ ...(isObject(value) ? value : {}), [key]: field }).filter(
      ([, each]) => each !== undefined,
    );
    onValue(entries.length ? (Object.fromEntries(entries) as Fields) : undefined);
  }
  return (
    <>
      {node.children.map(([key, child]) => (
        <Field
          key={key}
          node={child}
          steps={[...steps, key]}
          label={child.title ?? key}
          value={step(value, key)}
          onValue={(field) => change(key, field)}
          remarks={remarks}
        />
      ))}
    </>
  );
}

function Members({ node, steps, label, value, onValue, remarks }: FieldProps): JSX.Element {
  const [[, member]] = node.children;
  const members = isArray(value) ? value : [];
  const blank = member.widget === "record" ? {} : null;
  return (
    <>
      {members.slice(0, MAX_MEMBERS_SHOWN).map((each, index) => {
        const name = `${member.title ?? label} ${index + 1}`;
        return (
          <div key={index} class="field member">
            <Field
              node={member}
              steps={[...steps, `${index}`]}
              label={name}
              value={each}
              onValue={(changed) => onValue(members.with(index, changed ?? blank))}
              remarks={remarks}
            />
            <div>
              <Small label={name} onClick={() => onValue(members.toSpliced(index, 1))}>
                Remove
              </Small>
            </div>
          </div>
        );
      })}
      {members.length > MAX_MEMBERS_SHOWN && (
        <p class="quiet">The JSON view has {members.length - MAX_MEMBERS_SHOWN} more.</p>
      )}
      <div class="choices">
        <Small label={label} onClick={() => onValue([...members, blank])}>
          Add
        </Small>
        {!members.length && (
          <Small label={label} isPressed={isArray(value)} onClick={() => onValue(isArray(value) ? undefined : [])}>
            Empty
          </Small>
        )}
      </div>
    </>
  );
}

function Field(props: FieldProps): JSX.Element {
  const { node, steps, label, value, onValue, remarks } = props;
  const id = useId();
  const path = pathOf(steps);
  const objection = remarks.objections.get(path);
  const options = optionsOf(node);
  const entry = { id, control: node, value, onValue, describedBy: `${id}-hint`, isInvalid: !!objection };
  const heading = (
    <>
      {label}
      {remarks.needs.has(path) && (
        <span class="needed" aria-hidden>
          needed
        </span>
      )}
    </>
  );
  const hint = (node.description || objection) && (
    <p id={entry.describedBy} class={objection ? "bad" : "quiet"}>
      {objection ? sentenceOf(objection) : node.description}
    </p>
  );
  const none = !node.isRequired && (
    <Small label={label} isPressed={value === null} onClick={() => onValue(value === null ? undefined : null)}>
      None
    </Small>
  );

  if (node.widget === "record" || node.widget === "list") {
    return (
      <fieldset class="field">
        <legend>{heading}</legend>
        {hint}
        <div class="group stack">
          {node.widget === "list" ? <Members {...props} /> : <RecordFields {...props} />}
          {none && node.widget === "record" && !isObject(value) && <div>{none}</div>}
        </div>
      </fieldset>
    );
  }
  if (options.length && options.length <= MAX_RADIOS) {
    return (
      <fieldset class="field">
        <legend>{heading}</legend>
        <div class="row">
          <Choices {...entry} />
          {value !== undefined && value !== null ? (
            <Small label={label} onClick={() => onValue(undefined)}>
              Clear
            </Small>
          ) : (
            none
          )}
        </div>
        {hint}
      </fieldset>
    );
  }
  return (
    <div class="field">
      <label for={id}>{heading}</label>
      <div class="row">
        {options.length ? <Menu {...entry} /> : <Box {...entry} />}
        {none}
      </div>
      {hint}
    </div>
  );
}
