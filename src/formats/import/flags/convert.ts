// Converts the flags of a file one by one, so that a flag that cannot be carried over costs only itself and those
// that depend on it.

import { validate } from "../../../engine/compile.js";
import { stepsText } from "../../../language/formula/print.js";
import type { Decision, RulesetDocument } from "../../../language/model/document.js";
import type { Diagnostic } from "../../../language/values/errors.js";
import { copy } from "../../../language/values/json.js";
import { appendTo } from "../../../language/values/maps.js";
import { stepsOf } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { faultAt } from "../../flagd/evaluators.js";
import { type Findings, faultsOf, type Imported, importJson } from "../findings.js";
import { Part } from "./part.js";

/** What converting one flag may do. */
export interface Conversion {
  readonly name: string;
  /** The formula that reads another flag. */
  read(name: string, where: Part): string;
  differs(where: Part, message: string): void;
}

export interface SourceFlag {
  name: string;
  source: Part;
  /** Throws a RulesetError for what cannot be carried over. */
  convert(conversion: Conversion): Decision;
}

export interface SourceFile {
  flags: SourceFlag[];
  /** The parts that the flags have come to share. */
  shared(): Pick<RulesetDocument, "constants" | "formulas" | "conditions">;
}

type Fault = Omit<Diagnostic, "severity">;

class Flags {
  readonly #decisions = new Map<string, Decision>();
  readonly #refused = new Set<string>();
  /** For each flag, the flags that read it, and where. */
  readonly #readers = new Map<string, { name: string; pointer: string }[]>();

  constructor(
    private readonly file: SourceFile,
    private readonly findings: Findings,
  ) {}

  document(): RulesetDocument {
    for (const flag of this.file.flags) this.#decisions.set(flag.name, { rules: [] });
    for (const flag of this.file.flags) this.#convert(flag);
    // The checker finds cycles of flags, and whatever is too deep or too large for a document.
    for (;;) {
      const shared = Object.entries(this.file.shared()).filter(([, parts]) => Object.keys(parts).length);
      const document = { ...Object.fromEntries(shared), decisions: Object.fromEntries(this.#decisions) };
      const faults = validate(document);
      // The copy shares no object with another, so that a user can edit one rule alone.
      if (!faults.length) return copy(document) as RulesetDocument;
      const before = this.#refused.size;
      for (const fault of faults) this.#blame(fault);
      if (this.#refused.size === before) throw faultAt("", faults[0].code, faults[0].message);
    }
  }

  #convert({ name, convert }: SourceFlag): void {
    const warnings = new Map<string, [string, string]>();
    const read = (other: string, where: Part): string => {
      if (this.#refused.has(other)) where.refuse(needsRefused(other));
      appendTo(this.#readers, other, { name, pointer: where.at });
      return `$decision${stepsText([other])}`;
    };
    try {
      const differs = ({ at }: Part, message: string): void => void warnings.set(at + message, [at, message]);
      this.#decisions.set(name, convert({ name, read, differs }));
      for (const [at, message] of warnings.values()) this.findings.warn("differs", at, `In ${quote(name)}: ${message}`);
    } catch (error) {
      this.#refuse(name, faultsOf(error)[0]);
    }
  }

  #blame({ code, message, pointer }: Diagnostic): void {
    const [section, name] = stepsOf(pointer);
    const flag = section === "decisions" && this.file.flags.find((each) => each.name === name);
    if (flag) this.#refuse(flag.name, { code, message, pointer: flag.source.at });
  }

  #refuse(first: string, cause: Fault): void {
    const queue: [string, Fault][] = [[first, cause]];
    for (const [name, fault] of queue) {
      if (this.#refused.has(name)) continue;
      this.#refused.add(name);
      this.#decisions.set(name, { rules: [] });
      const message = `${quote(name)} is not carried over, and gives null. ${fault.message}`;
      this.findings.diagnostics.push({ severity: "error", ...fault, message });
      for (const { name: reader, pointer } of this.#readers.get(name) ?? [])
        queue.push([reader, { code: "unsupported", message: needsRefused(name), pointer }]);
    }
  }
}

const needsRefused = (name: string): string => `It depends on ${quote(name)}, which is not carried over.`;

/** A document with a decision for each flag that `read` finds in the source, which may be JSON text. */
export function importFlags(source: unknown, read: (file: Part, findings: Findings) => SourceFile): Imported {
  let parsed = source;
  try {
    if (typeof source === "string") parsed = JSON.parse(source.replace(/^\uFEFF/, ""));
  } catch (error) {
    const message = `The file is not JSON: ${(error as Error).message}`;
    return { document: {}, diagnostics: [{ severity: "error", code: "syntax", message, pointer: "" }] };
  }
  return importJson(parsed, (json, findings) => {
    try {
      return new Flags(read(new Part(json), findings), findings).document();
    } catch (error) {
      findings.diagnostics.push(...faultsOf(error));
      return {};
    }
  });
}
