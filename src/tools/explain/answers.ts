import { type Context, spend } from "../../language/model/functions/context.js";
import { deeper, inexact, stepInto } from "../../language/model/functions/values.js";
import type { Model } from "../../language/model/model.js";
import { Fraction, toNumber } from "../../language/values/fraction.js";
import { held, isKeyed, plain } from "../../language/values/intake.js";
import { type Fields, isArray, isObject, isPrimitive, keysOf, mapMembers } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import { pathOf } from "../describe/text.js";
import {
  among,
  applyTo,
  bare,
  Given,
  lengthOf,
  mayBeMissing,
  type Needs,
  Open,
  type Place,
  type Question,
  waitsFor,
} from "./open.js";
import { wantedIn } from "./questions.js";

/** A value of the input that does not fit what reads it. */
export interface Invalid {
  path: string;
  expected: string;
  help?: string;
}

/** How much of an object must be answered: nothing, what is read there, or also what is read wherever it is copied. */
export type Extent = "present" | "whole" | "copied";

const isIndex = (key: string): boolean => key === "length" || /^\d+$/.test(key);
const isContainer = (value: unknown): value is object => !isPrimitive(value) && !(value instanceof Fraction);

/** Reads the input. If it is `partial`, an absent key is a question, and not a missing value. */
export class Answers {
  readonly #places = new Map<unknown, Place>();
  readonly #questions = new Map<string, Question>();
  /** Lists and objects that have been found to hold nothing from the input, and nothing open. */
  readonly #closed = new Set<unknown>();

  constructor(
    readonly model: Model,
    readonly context: Context,
    readonly input: Fields,
    readonly partial: boolean,
    /** By path. These count as unanswered. */
    readonly invalid = new Map<string, Invalid>(),
  ) {
    if (partial) this.#places.set(input, []);
  }

  question(place: Place): Question {
    const path = pathOf(place);
    return obtain(this.#questions, path, () => ({ path, place, order: this.#questions.size }));
  }

  /** Says that an object stands for the one at a place of the input. */
  locate(object: unknown, place: Place): void {
    if (!this.#places.has(object)) this.#places.set(object, place);
  }

  placesOf(value: unknown): readonly Place[] {
    const place = this.#places.get(value);
    return value instanceof Given ? value.places : place ? [place] : [];
  }

  /** One step along a path, to a value as rules see it. */
  step(from: unknown, key: string): unknown {
    return this.read(this.hold(from, key));
  }

  /** Follows a path, and reads its end in one of the ways of `readings`. */
  follow(start: unknown, steps: readonly string[], reading?: "held"): unknown {
    const end = steps.reduce((from, key) => this.hold(from, key), start) ?? null;
    return reading ? end : this.read(end);
  }

  /** A value as rules see it. What an instance stands for is at the same place of the input. */
  read(value: unknown): unknown {
    if (value instanceof Open || value instanceof Given) return value;
    const content = plain(value);
    const place = content !== value && this.#places.get(value);
    if (!place || content === null) return content;
    if (isPrimitive(content)) return new Given(content, [place]);
    // What a `toJSON` gives is all that there is of it.
    if (isArray(content) || isKeyed(value)) this.locate(content, place);
    return content;
  }

  /** One step along a path, which leaves an instance as it is. */
  hold(from: unknown, key: string): unknown {
    if (from instanceof Open) return this.#stepIntoOpen(from, key);
    const holder = bare(from);
    const found = holder instanceof Fraction ? undefined : step(holder, key);
    const value = found instanceof Open || found instanceof Given ? found : held(found);
    const outer = this.#places.get(holder);
    if (!outer) return value;
    const isList = isArray(holder) || (isIndex(key) && !isObject(plain(holder)));
    if (isList && (key === "length" || value === null)) return value;
    const place = [...outer, isList ? +key : key];
    if (found === undefined || (this.invalid.size && this.invalid.has(pathOf(place)))) {
      return new Open(this.question(place), { place: found === undefined ? place : undefined });
    }
    if (isPrimitive(value)) return value === null ? value : new Given(value, [place]);
    this.locate(value, place);
    return value;
  }

  #stepIntoOpen(from: Open, key: string): unknown {
    const { place, possible, candidates } = from.traits;
    // A list is asked for whole, and an object one field at a time.
    if (place && !isIndex(key)) return new Open(this.question([...place, key]), { place: [...place, key] });
    if (candidates && key === "length") return lengthOf(from);
    return possible ? applyTo([from], ([each]) => plain(stepInto(each, key))) : new Open(from.needs);
  }

  members(list: readonly unknown[]): unknown[] {
    return this.heldMembers(list).map((member) => this.read(member));
  }

  heldMembers(list: readonly unknown[]): unknown[] {
    spend(this.context, list.length);
    return mapMembers(
      list,
      this.#places.has(list)
        ? (_, index) => this.hold(list, `${index}`)
        : (member) => (member instanceof Open || member instanceof Given ? member : held(member)),
    );
  }

  /** Notes that a value has the wrong type. From the input, it is then open. Any other is given back. */
  refuse(value: unknown, expected: string, help?: string): unknown {
    const places = this.placesOf(value);
    for (const path of places.map(pathOf))
      obtain(this.invalid, path, () => ({ path, expected, ...(help && { help }) }));
    return places.length ? new Open(places.map((place) => this.question(place))) : value;
  }

  /** The keys that an object of the input should have, and has not. */
  lacking(object: object, extent: Extent): Question[] {
    const place = this.#places.get(object);
    if (!place || extent === "present" || isArray(object)) return [];
    const { at, loose } = wantedIn(this.model);
    const keys = [...at(place), ...(extent === "copied" ? loose : [])];
    return keys.filter((key) => step(object, key) === undefined).map((key) => this.question([...place, key]));
  }

  /** The plain value, or an open one if anything in it is. */
  settle(value: unknown, extent: Extent = "whole"): unknown {
    if (!this.partial || (value instanceof Open && !value.traits.candidates)) return value;
    const gaps: Needs[] = [];
    const settled = this.#unwrap(value, extent, gaps, 0);
    return gaps.length ? new Open(gaps, { present: !mayBeMissing(value) }) : settled;
  }

  /** The value that `decide` would see now, in which what is open is missing. */
  asItStands(value: unknown): unknown {
    return this.partial ? this.#unwrap(value, "present", [], 0) : value;
  }

  /** Whether a value is plain JSON that no further answer could add to. */
  isClosed(value: unknown): boolean {
    return !(this.settle(value, "present") instanceof Open) && !this.holdsObject(value, true);
  }

  /** Whether there is an object in a value at any depth, or with `fromInput`, one that came from there. */
  holdsObject(value: unknown, fromInput = false, depth = 0): boolean {
    if (!isContainer(bare(value)) || value instanceof Open || (fromInput && this.#closed.has(value))) return false;
    if (!isArray(value) && (!fromInput || this.#places.has(value))) return true;
    const inner = deeper(depth);
    return this.#entries(value as object).some(([, member]) => this.holdsObject(member, fromInput, inner));
  }

  /** As a value leaves formulas. */
  inexact(value: unknown, depth = 0): unknown {
    if (!this.partial) return inexact(this.context, value);
    if (value instanceof Fraction) return toNumber(value);
    if (value instanceof Open) {
      if (value.traits.possible) return applyTo([value], ([each]) => inexact(this.context, each));
      const candidates = value.traits.candidates?.map((each) => ({
        ...each,
        value: this.inexact(each.value, deeper(depth)),
      }));
      return candidates ? new Open(value.needs, { ...value.traits, candidates }) : value;
    }
    if (!isContainer(value) || value instanceof Given || this.#places.has(value)) return value;
    return this.#rebuilt(value, (member) => this.inexact(member, deeper(depth)));
  }

  #entries(container: object): [key: string, member: unknown][] {
    if (isArray(container)) return this.members(container).map((member, index) => [`${index}`, member]);
    const keys = keysOf(container as Fields);
    spend(this.context, keys.length);
    return keys.map((key) => [key, this.step(container, key)]);
  }

  /** The same container, unless a member changes. */
  #rebuilt(container: object, change: (member: unknown) => unknown): unknown {
    const entries = this.#entries(container);
    const changed = entries.map(([key, member]) => [key, change(member)] as const);
    if (this.#places.has(container) || changed.every(([, member], index) => member === entries[index][1]))
      return container;
    return isArray(container) ? changed.map(([, member]) => member) : Object.fromEntries(changed);
  }

  #unwrap(source: unknown, extent: Extent, gaps: Needs[], depth: number): unknown {
    const value = this.read(source);

    if (value instanceof Given) return value.value;
    if (value instanceof Open) {
      gaps.push(value.needs);
      for (const each of value.traits.candidates ?? []) this.#unwrap(each.value, extent, gaps, deeper(depth));
      return null;
    }
    if (!isContainer(value) || this.#closed.has(value)) return value;
    gaps.push(...this.lacking(value, extent));
    let closed = !this.#places.has(value);
    const result = this.#rebuilt(value, (member) => {
      const plain = this.#unwrap(member, extent, gaps, deeper(depth));
      closed &&= plain === member && (!isContainer(member) || this.#closed.has(member));
      return plain;
    });
    if (closed) this.#closed.add(value);
    return result;
  }

  /** One of several values, where the choice waits for `needs`. */
  either(needs: Needs, values: readonly unknown[]): unknown {
    const all = [needs, ...values.map((value) => this.#needsOf(value))];
    const lists = values.map((value) =>
      value instanceof Open ? value.traits.possible : this.isClosed(value) ? [this.settle(value)] : undefined,
    );
    if (lists.every((list) => list !== undefined)) return among(all, lists.flat());
    return new Open(all, { present: !values.some(mayBeMissing) });
  }

  #needsOf(value: unknown): Needs | undefined {
    const settled = this.settle(value, "present");
    return waitsFor(settled);
  }
}
