import type { Decision } from "../../../language/model/document.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { isStatic } from "../../flagd/flag.js";
import type { Findings } from "../findings.js";
import type { JsonObject } from "../json.js";
import { rulesOf, withDistinctIds, withoutFallback } from "./rules.js";
import type { Targeting } from "./targeting.js";
import { Variants } from "./variants.js";

const FLAG_KEYS = ["key", "state", "variants", "defaultVariant", "targeting", "metadata"];

export function reportOtherKeys(holder: JsonObject, known: readonly string[], at: string, findings: Findings): void {
  for (const key of Object.keys(holder).filter((key) => !known.includes(key))) {
    findings.warn("differs", under(at, key), `flagd ignores ${quote(key)}, and it is left out.`);
  }
}

/** The decision for a flag that has passed the checks of `compileEnabled`. */
export function decisionOf(
  flag: JsonObject,
  at: string,
  metadata: JsonObject,
  targeting: Targeting,
  findings: Findings,
): Decision {
  const { description, defaultVariant = null, targeting: written = null } = flag;
  const described = typeof description === "string";
  reportOtherKeys(flag, described ? [...FLAG_KEYS, "description"] : FLAG_KEYS, at, findings);

  const variants = new Variants(
    flag.variants as JsonObject,
    { logic: defaultVariant, at: `${at}/defaultVariant` },
    findings,
  );
  const site = { at: `${at}/targeting`, onItem: false };
  const rules = rulesOf(
    { logic: isStatic(written) ? null : targeting.adapt(written, site), at: site.at },
    targeting,
    variants,
  );

  // A disabled decision gives its default, where a disabled flag gives nothing. So its default variant is a rule.
  const disabled = flag.state === "DISABLED";
  const hasDefault = !disabled && !isStatic(written);
  const fallback = hasDefault ? variants.fallback().value : null;
  const unused = variants.unused();
  const meta = { ...(unused.length > 0 && { unusedVariants: Object.fromEntries(unused) }), ...metadata };
  return {
    ...(described && { description }),
    ...(Object.keys(meta).length > 0 && { meta }),
    ...(disabled && { enabled: false }),
    rules: withDistinctIds(hasDefault ? withoutFallback(rules, variants) : rules),
    ...(fallback !== null && { default: fallback }),
  };
}
