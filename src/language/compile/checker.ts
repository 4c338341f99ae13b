import type { RulesetDocument } from "../model/document.js";
import { type Model, table } from "../model/model.js";
import { operandCache } from "../model/operands.js";
import type { Settings } from "../model/settings.js";
import type { Diagnostic } from "../values/errors.js";
import { quote, suggest } from "../values/suggest.js";
import type { Owner } from "./owner.js";

/** Each suggestion searches all the names, so a large document with many faults gets them only for the first. */
const MAX_NAMES_SEARCHED = 20_000;

export type Fault = [message: string, help?: string];

/** The state of checking one document: the model so far, and the faults. */
export class Checker {
  readonly diagnostics: Diagnostic[] = [];
  readonly model: Model;
  /** The named conditions, decisions and rules, by pointer. */
  readonly owners = new Map<string, Owner>();
  /** The top-level keys that rules change, and where. */
  readonly writes: { verb: "derive" | "insert" | "change" | "assign"; key: string; at: string }[] = [];
  readonly prepare = operandCache();
  /** What is wrong with each use of a constant as an operand, or null. Finding out may cost as much as its size. */
  readonly misfits = new Map<string, Fault | null>();
  /** The keys that are read through `$previous`. */
  readonly previous = new Set<string>();
  /** Whether some JsonLogic or formula computes a path in the input. */
  dynamic = false;
  #namesSearched = 0;

  constructor(
    readonly document: RulesetDocument,
    readonly settings: Settings,
    /** A condition that stands alone has nowhere to list its parameters. */
    readonly anyParams = false,
  ) {
    this.model = {
      constants: table(document.constants),
      formulas: table(),
      conditions: table(),
      decisions: table(),
      collections: table(),
      assigned: [],
      previous: [],
      rules: [],
      machines: [],
      strata: [],
      input: document.input,
    };
  }

  report(code: string, pointer: string, message: string, help?: string, offset?: number): void {
    this.diagnostics.push({
      severity: "error",
      code,
      message,
      pointer,
      ...(help && { help }),
      ...(offset !== undefined && { offset }),
    });
  }

  unknown(code: string, pointer: string, what: string, name: string, known: () => string[]): void {
    const names = this.#namesSearched < MAX_NAMES_SEARCHED ? known() : [];
    this.#namesSearched += names.length;
    this.report(code, pointer, `There is no ${what} ${quote(name)}.`, suggest(name, names));
  }

  /** Reports a name that a section of the document lacks. */
  expectDefined(section: "constants" | "conditions" | "decisions", name: string, pointer: string): boolean {
    const defined = this.document[section] ?? {};
    if (Object.hasOwn(defined, name)) return true;
    if (section === "conditions" && Object.hasOwn(this.document.decisions ?? {}, name)) {
      this.report(
        "unknown-name",
        pointer,
        `${quote(name)} is a decision, not a condition.`,
        "Read it as $decision.NAME.",
      );
    } else this.unknown("unknown-name", pointer, section.slice(0, -1), name, () => Object.keys(defined));
    return false;
  }

  noteCollection(name: string): void {
    this.model.collections[name] ??= {};
  }
}
