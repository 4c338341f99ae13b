// In Kubernetes, flagd's flags are kept in the resources of the OpenFeature Operator, or in a ConfigMap.
import { type Fields, isArray, isObject, put } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { faultAt } from "./evaluators.js";

/** A flagd file, and the way from a pointer into it to one into what held it. */
export interface Unwrapped {
  document: unknown;
  pointerOf(pointer: string): string;
}

interface Embedded {
  file: Fields;
  at: string;
}

type Parse = (text: string) => unknown;

export function isManifest(value: unknown): value is Fields {
  return isObject(value) && typeof value.apiVersion === "string" && typeof value.kind === "string" && !value.flags;
}

function filesIn(resource: unknown, at: string, parse: Parse): Embedded[] {
  if (!isObject(resource)) return [];
  const { kind, items, spec, data } = resource;
  if (isArray(items)) return items.flatMap((item, index) => filesIn(item, `${at}/items/${index}`, parse));
  const [field, holder] = kind === "ConfigMap" ? ["data", data] : ["spec", /^FeatureFlag/.test(`${kind}`) && spec];
  return Object.entries(isObject(holder) ? holder : {}).flatMap(([key, content]) => {
    const here = under(`${at}/${field}`, key);
    try {
      const file = typeof content === "string" && /"flags"\s*:|^flags:/m.test(content) ? parse(content) : content;
      return isObject(file) && typeof file.flags === "object" ? [{ file, at: here }] : [];
    } catch (error) {
      throw faultAt(here, "syntax", `The flags in ${quote(key)} cannot be read. ${(error as Error).message}`);
    }
  });
}

/** Several resources make one file, as long as they do not disagree. */
function merged(files: Embedded[]): Unwrapped {
  const document: Record<string, Fields> = { flags: {}, $evaluators: {} };
  const origins = new Map<string, string>();
  for (const { file, at } of files) {
    if (isArray(file.flags)) throw faultAt(at, "schema", "Flags in a list cannot be merged with other resources.");
    for (const [section, members] of Object.entries(document)) {
      for (const [name, written] of Object.entries(file[section] ?? {})) {
        const [pointer, inherits] = [under(`/${section}`, name), section === "flags" && file.metadata];
        const member = inherits ? { ...written, metadata: { ...inherits, ...written?.metadata } } : written;
        if (origins.has(pointer) && !equal(members[name], member))
          throw faultAt(at + pointer, "duplicate-name", `Two resources define ${quote(name)}. Give them a file each.`);
        origins.set(pointer, at);
        put(members, name, member);
      }
    }
  }
  return { document, pointerOf: (pointer) => (origins.get(pointer.split("/", 3).join("/")) ?? "") + pointer };
}

/** Takes the flags out of a manifest, and leaves anything else as it is. Throws a RulesetError if it has none. */
export function unwrapFlagd(value: unknown, parse: Parse): Unwrapped {
  if (!isManifest(value)) return { document: value, pointerOf: (pointer) => pointer };
  const files = filesIn(value, "", parse);
  if (files.length === 1) return { document: files[0].file, pointerOf: (pointer) => files[0].at + pointer };
  if (files.length) return merged(files);
  throw faultAt("", "schema", "This Kubernetes manifest has no FeatureFlag, and no ConfigMap with a flagd file.");
}
