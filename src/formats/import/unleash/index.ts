import { quote } from "../../../language/values/suggest.js";
import type { Findings, Imported } from "../findings.js";
import { importFlags, type SourceFile, type SourceFlag } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { isRecord } from "../json.js";
import { Features, hasVariants, variantDecision } from "./features.js";

/** Of two flags with one name, the later counts. */
function byName(list: Part, findings: Findings): Map<string, Part> {
  if (list.isMissing) list.expected('"features", as the client API of Unleash serves them');
  const features = new Map<string, Part>();
  for (const feature of list.members()) {
    const name = isRecord(feature.json) ? feature.json.name : undefined;
    if (typeof name !== "string") {
      findings.error("schema", feature.at, 'This flag has no "name", and is left out.');
      continue;
    }
    const earlier = features.get(name);
    if (earlier)
      findings.warn("differs", earlier.at, `This flag is left out, since a later one is ${quote(name)} too.`);
    features.set(name, feature);
  }
  return features;
}

function readState(file: Part, findings: Findings): SourceFile {
  const sources = byName(file.field("features"), findings);
  const exported = file.field("featureStrategies");
  if (exported.json) exported.refuse("This is an export for another Unleash server.", "Fetch /api/client/features.");
  const segments = file.field("segments").members();
  const features = new Features(sources, new Map(segments.map((segment) => [segment.field("id").json, segment])));

  const flags: SourceFlag[] = [];
  for (const [name, source] of sources) {
    flags.push({ name, source, convert: (conversion) => features.enabled(source, conversion) });
    if (!hasVariants(source)) continue;
    const variant = variantDecision(name);
    if (sources.has(variant)) {
      const message = `The variants of ${quote(name)} are left out, since another flag is called ${quote(variant)}.`;
      findings.error("unsupported", source.at, message);
    } else flags.push({ name: variant, source, convert: (conversion) => features.variant(name, source, conversion) });
  }
  const shared: SourceFile["shared"] = () => ({
    formulas: features.context.formulas,
    conditions: Object.fromEntries(features.conditions),
  });
  return { flags, shared };
}

/** Turns what Unleash's client API serves into decisions. The input is an Unleash context. */
export function fromUnleash(state: unknown): Imported {
  return importFlags(state, readState);
}
