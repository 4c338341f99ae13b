import { detach } from "../../../language/compile/detach.js";
import type { Condition, Decision, RulesetDocument } from "../../../language/model/document.js";
import type { Diagnostic } from "../../../language/values/errors.js";
import { isArray, isObject, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { faultAt } from "../../flagd/evaluators.js";
import { listFlags, parseFlagd } from "../../flagd/file.js";
import { compileEnabled } from "../../flagd/flag.js";
import { unwrapFlagd } from "../../flagd/kubernetes.js";
import { type FlagdOptions, wantsLegacy } from "../../flagd/legacy.js";
import { type Findings, faultsOf, type Imported, importJson } from "../findings.js";
import { isRecord, type JsonObject } from "../json.js";
import { decisionOf, reportOtherKeys } from "./flag.js";
import { Targeting } from "./targeting.js";

/** Inlined evaluators and repeated variants may make the document this many times its source, plus the allowance. */
const MAX_GROWTH = 50;
const ALLOWANCE = 1_000_000;

const fieldsOf = (json: Json | undefined): JsonObject => (isRecord(json) ? json : {});

/** About the length of its JSON text, which may be too long to make. */
function sizeOf(part: unknown): number {
  if (typeof part !== "object" || !part) return String(part).length;
  return Object.entries(part).reduce((size, [key, member]) => size + key.length + sizeOf(member), 2);
}

function flagsOf(file: JsonObject, findings: Findings): Map<string, { flag: Json; pointer: string }> {
  const flags = new Map<string, { flag: Json; pointer: string }>();
  for (const { key, flag, pointer } of listFlags(file.flags)) flags.set(key, { flag: flag as Json, pointer });
  const kept = new Set([...flags.values()].map(({ pointer }) => pointer));
  for (const index of isArray(file.flags) ? file.flags.keys() : []) {
    const message = 'This flag is left out: it has no "key", or a later flag has the same one.';
    if (!kept.has(`/flags/${index}`)) findings.warn("differs", `/flags/${index}`, message);
  }
  return flags;
}

function documentOf(source: Json, findings: Findings, isLegacy: boolean): RulesetDocument {
  if (!isObject(source)) throw faultAt("", "schema", "A flagd file must be an object.");
  const file = fieldsOf(source);
  const flags = flagsOf(file, findings);
  reportOtherKeys(file, ["$schema", "flags", "$evaluators", "metadata"], "", findings);
  const evaluators = new Map(Object.entries(fieldsOf(file.$evaluators)).map(([name, logic]) => [name, () => logic]));
  const unused = new Set(evaluators.keys());
  const conditions = new Map<string, Condition>();
  let room = sizeOf(file) * MAX_GROWTH + ALLOWANCE;

  function convert(key: string, flag: Json, pointer: string): Decision {
    if (!isObject(flag)) throw faultAt(pointer, "schema", "A flag must be an object.");
    // Only for its checks, which also bound how far evaluators expand.
    compileEnabled(key, flag, pointer, { evaluators, metadata: {} });
    const targeting = new Targeting(key, evaluators, findings, isLegacy);
    const metadata = { ...fieldsOf(file.metadata), ...fieldsOf(fieldsOf(flag).metadata) };
    const decision = decisionOf(fieldsOf(flag), pointer, metadata, targeting, findings);
    targeting.expectBucketsKept();
    const added = [...targeting.conditions].filter(([name]) => !conditions.has(name));
    const part = { conditions: Object.fromEntries(added), decisions: { decision } };
    const size = sizeOf(part);
    if (size > room) throw faultAt(pointer, "limit", "Repeated evaluators or variants make the document too large.");
    const faults: Diagnostic[] = [];
    // The copy shares no object with another, so that a user can edit one rule alone.
    const copy = detach(part, faults) as unknown as typeof part;
    if (faults.length) throw faultAt(pointer, "limit", faults[0].message);

    room -= size;
    for (const [name, condition] of Object.entries(copy.conditions)) conditions.set(name, condition);
    for (const name of targeting.used) unused.delete(name);
    return copy.decisions.decision;
  }

  const decisions = [...flags].map(([key, { flag, pointer }]): [string, Decision] => {
    try {
      return [key, convert(key, flag, pointer)];
    } catch (error) {
      const help = `Until this is mended, ${quote(key)} gives null, which leaves callers with their own default.`;
      for (const fault of faultsOf(error)) findings.diagnostics.push({ help, ...fault });
      return [key, { rules: [] }];
    }
  });
  for (const name of unused) {
    findings.warn("differs", under("/$evaluators", name), `No imported rule needs ${quote(name)}, so it is left out.`);
  }
  return {
    ...(file.metadata !== undefined && { meta: file.metadata }),
    ...(conditions.size > 0 && { conditions: Object.fromEntries(conditions) }),
    decisions: Object.fromEntries(decisions),
  };
}

/** `fromFlagd`, with a choice of how the text in a ConfigMap is parsed. */
export function readFlagdFile(file: unknown, options?: FlagdOptions, parse = parseFlagd): Imported {
  const isLegacy = wantsLegacy(options);
  try {
    const unwrapped = unwrapFlagd(typeof file === "string" ? parseFlagd(file) : file, parse);
    const { document, diagnostics } = importJson(unwrapped.document, (json, findings) =>
      documentOf(json, findings, isLegacy),
    );
    // An evaluator is read again at each use.
    const distinct = new Map(diagnostics.map((found) => [`${found.pointer} ${found.message}`, found]));
    return {
      document,
      diagnostics: [...distinct.values()].map((found) => ({ ...found, pointer: unwrapped.pointerOf(found.pointer) })),
    };
  } catch (error) {
    return { document: {}, diagnostics: faultsOf(error) };
  }
}

/** Turns a flagd file, given as parsed JSON or as JSON text, into a decision for each flag. */
export function fromFlagd(file: unknown, options?: FlagdOptions): Imported {
  return readFlagdFile(file, options);
}
