import type { Diagnostic } from "../values/errors.js";
import { type Fields, isArray, type Json, MAX_CONTAINERS, MAX_DEPTH, mapMembers, put } from "../values/json.js";
import { under } from "../values/pointer.js";

/** Copies a document, so that the caller cannot change it later, and reports whatever in it is not JSON. */
export function detach(document: unknown, diagnostics: Diagnostic[]): Json {
  const trail: (string | number)[] = [];
  let containers = 0;
  let stopped = false;

  function refuse(code: string, message: string): null {
    diagnostics.push({ severity: "error", code, message, pointer: trail.reduce(under, "") });
    stopped = code === "limit";
    return null;
  }

  const refuseKind = (kind: unknown): null => refuse("schema", `A document is JSON, which cannot hold this (${kind}).`);

  function child(value: unknown, key: string | number): Json {
    trail.push(key);
    const result = visit(value);
    trail.pop();
    return result;
  }

  function visit(value: unknown): Json {
    if (value === null || stopped) return null;
    if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value as Json;
    if (value instanceof Date) return value.toJSON() ?? refuseKind("an invalid Date");
    if (typeof value !== "object") return refuseKind(typeof value === "number" ? value : typeof value);
    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (kind === "Module") return refuseKind("a module, whose default export you may mean");
    if (kind !== "Object" && !isArray(value)) return refuseKind(kind);
    if (trail.length >= MAX_DEPTH) return refuse("limit", `The document is cyclic, or over ${MAX_DEPTH} levels deep.`);
    if (++containers > MAX_CONTAINERS)
      return refuse("limit", `The document has over ${MAX_CONTAINERS} arrays and objects.`);
    if (isArray(value)) return mapMembers(value, child);
    const result: Fields = {};
    for (const key of Object.keys(value)) {
      const field = (value as Fields)[key];
      if (field !== undefined) put(result, key, child(field, key));
    }
    return result as Json;
  }

  try {
    return visit(document);
  } catch (error) {
    return refuse("schema", `This cannot be read: ${error instanceof Error ? error.message : "it throws"}.`);
  }
}
