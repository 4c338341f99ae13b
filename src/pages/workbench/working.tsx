import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { show } from "../../tools/describe/text.js";
import { isConditionList } from "../../tools/explain/condition-list.js";
import type { Trace, TriedRule, Working } from "../../tools/explain/types.js";
import { Mark } from "../shared/answer.js";

interface TwigProps {
  line: ComponentChildren;
  /** Called only while it is open, since a tree can be large. Absent for a leaf. */
  inside?: () => ComponentChildren;
  startsOpen?: boolean;
}

function Twig({ line, inside, startsOpen = false }: TwigProps): JSX.Element {
  const [isOpen, setOpen] = useState(startsOpen);
  if (!inside) return <li class="leaf">{line}</li>;
  return (
    <li>
      <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>{line}</summary>
        {isOpen && <ul>{inside()}</ul>}
      </details>
    </li>
  );
}

const valueText = (value: unknown): string => (value === null ? "missing" : show(value));

function Calculations({ all = [], startsOpen }: { all?: Working[]; startsOpen?: boolean }): JSX.Element {
  return (
    <>
      {all.map(({ name, label, formula, withValues, value, note, parts }, index) => {
        const steps = [name && formula, withValues].filter((text) => text && text !== valueText(value));
        const notes = [label, note].filter(Boolean).join("; ");
        const line = (
          <>
            <code>
              {name ?? formula} = <strong>{valueText(value)}</strong>
            </code>{" "}
            {notes && <span class="quiet">({notes})</span>}
          </>
        );
        const inside = (): JSX.Element => (
          <>
            {steps.map((text) => (
              <Twig key={text} line={<code class="quiet">= {text}</code>} />
            ))}
            <Calculations all={parts} />
          </>
        );
        return (
          <Twig
            key={name ?? index}
            line={line}
            inside={steps.length + parts.length ? inside : undefined}
            startsOpen={startsOpen}
          />
        );
      })}
    </>
  );
}

function Condition({ trace }: { trace: Trace }): JSX.Element {
  const { text, label, holds, skipped, actual, expected, note, help, matches, children, working } = trace;
  const details = [
    skipped && "not evaluated",
    actual !== undefined && !note && `is ${valueText(actual)}`,
    note?.replace("-", " "),
    expected !== undefined && `against ${valueText(expected)}`,
    matches !== undefined && children.length > 0 && `matches: ${matches}`,
    help,
  ].filter(Boolean);
  const line = (
    <>
      {!skipped && <Mark holds={holds} />}
      {label ?? <code>{text}</code>} {details.length > 0 && <span class="quiet">({details.join(", ")})</span>}
    </>
  );
  return <Twig line={line} inside={children.length || working ? () => <Parts trace={trace} /> : undefined} />;
}

function Parts({ trace: { working, children } }: { trace: Trace }): JSX.Element {
  return (
    <>
      <Calculations all={working} startsOpen />
      {children.map((child, index) => (
        <Condition key={index} trace={child} />
      ))}
    </>
  );
}

function Body({ rule: { trace, working, incomplete } }: { rule: TriedRule }): JSX.Element {
  return (
    <>
      {isConditionList(trace) ? <Parts trace={trace} /> : trace.text !== "always" && <Condition trace={trace} />}
      <Calculations all={working} startsOpen />
      {incomplete && <Twig line={`The trace stops early: ${incomplete}`} />}
    </>
  );
}

/** The rules that were tried, and their formulas, as a tree to open. */
export function WorkingTree({ tried, untold }: { tried: TriedRule[]; untold: number }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const named = (rule: TriedRule): JSX.Element => (
    <Twig
      key={rule.rule}
      line={
        <>
          <Mark holds={rule.matched} /> Rule <code>{rule.rule}</code>
        </>
      }
      inside={() => <Body rule={rule} />}
      startsOpen={rule.matched}
    />
  );
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Working</summary>
      {isOpen && (
        <ul class="tree">
          {tried.length === 1 && tried[0].rule === "0" ? <Body rule={tried[0]} /> : tried.map(named)}
          {untold > 0 && <Twig line={`and ${untold} more rules`} />}
        </ul>
      )}
    </details>
  );
}
