import { type Exact, isExact } from "../../values/fraction.js";
import { plain } from "../../values/intake.js";
import { type Fields, isArray } from "../../values/json.js";
import { safeInteger } from "../../values/rounding.js";
import type { Parameter } from "./signature.js";
import { isRecord, type TypeName, visit } from "./values.js";

// The parameters that functions of every kind share.

const MAX_PLACES = 15;

function ofType<Value>(type: TypeName): Parameter<Value> {
  return { wanted: type, types: [type], read: (value) => (typeof value === type ? (value as Value) : null) };
}

export const ANY: Parameter = { wanted: "value", read: (value) => value };
export const BOOLEAN = /* @__PURE__ */ ofType<boolean>("boolean");
export const STRING = /* @__PURE__ */ ofType<string>("string");

export const NUMBER: Parameter<Exact> = {
  wanted: "number",
  types: ["number"],
  read: (value) => (isExact(value) ? value : null),
};

export const WHOLE: Parameter<number> = { wanted: "whole number", types: ["number"], read: safeInteger };

export const PLACES: Parameter<number> = {
  wanted: "whole number from -15 to 15",
  types: ["number"],
  read(value) {
    const places = safeInteger(value);
    return places !== null && Math.abs(places) <= MAX_PLACES ? places : null;
  },
};

export const OBJECT: Parameter<Fields> = {
  wanted: "object",
  types: ["object"],
  read: (value) => (isRecord(value) ? value : null),
};

export const LIST: Parameter<readonly unknown[]> = {
  wanted: "array",
  types: ["array"],
  read: (value) => (isArray(value) ? value : null),
};

/** A list whose members all fit. */
export function listOf<Member>(members: Parameter<Member>): Parameter<Member[]> {
  return {
    wanted: "array",
    types: ["array"],
    members,
    read(value, context) {
      const list = visit(context, value);
      if (!list) return null;
      const found = new Array<Member>(list.length);
      for (let index = 0; index < list.length; index++) {
        const given = plain(list[index]);
        const member = given === null ? null : members.read(given, context);
        if (member === null) return null;
        found[index] = member;
      }
      return found;
    },
  };
}

export function oneOf<Word extends string>(words: readonly Word[], what = "unit"): Parameter<Word> {
  return {
    wanted: `${what} (${words.map((word) => `"${word}"`).join(", ")})`,
    types: ["string"],
    read: (value) => (words.includes(value as Word) ? (value as Word) : null),
  };
}

/** A parameter that gives back what it has read before, so that reading is all that there is to prepare. */
export function preparable<Value>(parameter: Parameter<Value>): Parameter<Value> {
  return { ...parameter, prepare: parameter.read };
}
