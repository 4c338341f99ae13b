import { expectOptions } from "../../../engine/evaluate/arguments.js";
import type { Decision } from "../../../language/model/document.js";
import type { Findings, Imported } from "../findings.js";
import { importFlags, type SourceFile } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { asLiteral } from "../json.js";
import { Names } from "../names.js";
import { rulesOf } from "./rules.js";
import { type Payload, Scope } from "./scope.js";

export interface GrowthBookOptions {
  /** Promises that each attribute is missing or has the type that it is compared with. Conditions are then plainer. */
  strictTypes?: boolean;
}

function decisionOf(feature: Part, scope: Scope): Decision {
  const ids = new Names([], " #");
  const rules = feature
    .field("rules")
    .members()
    .flatMap((rule) => rulesOf(rule, ids, scope));
  const { json: fallback = null } = feature.field("defaultValue");
  return { rules, ...(fallback !== null && { default: asLiteral(fallback) }) };
}

function readPayload(file: Part, findings: Findings, strictTypes: boolean): SourceFile {
  for (const key of ["encryptedFeatures", "encryptedSavedGroups"]) {
    const encrypted = file.field(key);
    if (encrypted.json) encrypted.refuse("The payload is encrypted.", "Fetch it from an SDK connection that is not.");
  }
  const features = file.field("features");
  if (features.isMissing) features.expected('"features", as the SDK endpoint of GrowthBook serves them');
  const visual = file.field("experiments");
  if (visual.members().length) findings.warn("differs", visual.at, "Visual and redirect experiments are left out.");

  const words = new Set(JSON.stringify(file.json).match(/\w+/g));
  const payload: Payload = {
    features,
    savedGroups: file.field("savedGroups"),
    strictTypes,
    mentions: (name) => words.has(name),
    constants: new Map(),
    conditions: new Map(),
  };
  return {
    flags: features.fields().map(([name, source]) => ({
      name,
      source,
      convert: (conversion) => decisionOf(source, new Scope(payload, conversion)),
    })),
    shared: () => ({
      constants: Object.fromEntries(payload.constants),
      conditions: Object.fromEntries(payload.conditions),
    }),
  };
}

/** Turns what GrowthBook's SDK endpoint serves into a decision for each feature. The input is the attributes. */
export function fromGrowthBook(payload: unknown, options?: GrowthBookOptions): Imported {
  // As the callback of `map`, it is given an index.
  const { strictTypes = false } = expectOptions(typeof options === "number" ? {} : options, ["strictTypes"]);
  return importFlags(payload, (file, findings) => readPayload(file, findings, strictTypes));
}
