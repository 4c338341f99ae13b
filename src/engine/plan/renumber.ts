import { type Fields, isArray, isPrimitive } from "../../language/values/json.js";

/** A copy of a part of the model, in which each bound name has another slot. */
export function renumbered<Part>(part: Part, slotFor: (slot: number) => number): Part {
  if (isPrimitive(part) || (part as Fields).kind === "literal") return part;
  if (isArray(part)) return part.map((member) => renumbered(member, slotFor)) as Part;
  const result: Fields = {};
  for (const [key, value] of Object.entries(part as Fields)) {
    if (key === "scope" && isArray(value)) {
      const names: unknown[] = [];
      for (const [slot, name] of value.entries()) if (slotFor(slot) >= 0) names[slotFor(slot)] = name;
      result[key] = names;
    } else if (key === "slots") result[key] = (value as number[]).map(slotFor);
    else
      result[key] =
        /^(root|slot)$/.test(key) && typeof value === "number" ? slotFor(value) : renumbered(value, slotFor);
  }
  return result as Part;
}
