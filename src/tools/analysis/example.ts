// Turns a solution into an input.

import { dayText, instantText } from "../../language/model/functions/times.js";
import { toNumber } from "../../language/values/fraction.js";
import { type Fields, isArray, put } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import type { Zone } from "../../language/values/zone.js";
import { blends, numberOfKey, rolloutKeys } from "./search/values.js";
import type { Assignment } from "./solver/assignment.js";
import { type Linear, single } from "./solver/linear.js";
import type { Solution } from "./symbolic/symbols.js";
import { dayAt, type Part } from "./symbolic/unknowns.js";
import { type Moment, READINGS, type Shape, type Text, TYPES, type Value } from "./symbolic/values.js";
import type { World } from "./symbolic/world.js";

const MAX_LENGTH = 1000;

export class Example implements Solution {
  readonly #values = new Map<Part, unknown>();
  readonly #texts = new Map<Part, string>();
  /** The text that was chosen for each code that no literal has. */
  readonly #spellings = new Map<number, string>();
  /** The codes that existed when the solution was found. */
  readonly #literals: number;

  constructor(
    readonly world: World,
    readonly assignment: Assignment,
    /** It makes no values up, since learning of those would never end. */
    readonly isForProof = false,
  ) {
    this.#literals = world.texts.length;
  }

  #numberOf(sum: Linear): number {
    return toNumber(this.assignment.sum(sum)) as number;
  }

  get now(): number {
    return this.world.readsClock ? this.#numberOf(this.world.now) : this.world.clock.time;
  }

  #spell({ reading, during }: Moment, zone: Zone): string | null {
    const [kind, instant] = [this.#numberOf(reading), this.#numberOf(during)];
    if (kind === READINGS.date) return dayText(dayAt(instant, zone));
    if (kind === READINGS.timeOfDay) return instantText(instant * 1000)?.slice(11, instant % 60 ? 19 : 16) ?? null;
    return kind === READINGS.instant ? instantText(instant) : null;
  }

  /** The first of some values that agrees with what the solution says of each test of a part. */
  #agreeing<Kind>(part: Part, usual: Kind, fits: (value: unknown) => boolean, keyOf?: (key: string) => unknown): Kind {
    const { assignment, world } = this;
    const probes = part.probes
      .filter(({ variable }) => assignment.atoms.has(variable))
      .map((probe) => ({ ...probe, isAlike: assignment.alike(probe.variable) }));
    const agrees = (value: unknown): boolean => {
      world.budget.spend(probes.length);
      return fits(value) && probes.every(({ measure, isAlike }) => isAlike(measure(value)));
    };
    if (agrees(usual)) return usual;
    const offers = probes.flatMap((probe) => [...probe.offers()]);
    const wanted = probes.flatMap(({ variable, measure, offers, isHash }) =>
      !isHash && assignment.of(variable) !== 0 ? [...offers()].filter(measure).slice(0, 1) : [],
    );
    for (const value of [...offers, ...blends(offers, wanted)]) if (agrees(value)) return value as Kind;
    if (!keyOf || !probes.some(({ isHash }) => isHash)) return usual;
    const affixes = ["", ...wanted.filter((value) => typeof value === "string")];
    const shapes = affixes.flatMap((affix) => [
      (key: string) => keyOf(key + affix),
      (key: string) => keyOf(affix + key),
    ]);
    const shape = shapes.find(
      (make) =>
        fits(make("user-1")) &&
        probes.every(({ isHash, measure, isAlike }) => isHash || isAlike(measure(make("user-1")))),
    );
    if (shape) for (const key of rolloutKeys(1)) if (agrees(shape(key))) return shape(key) as Kind;
    return usual;
  }

  #literalOf({ code }: Text): string | undefined {
    const place = this.#numberOf(code) / 2 - 1;
    return place < this.#literals ? this.world.texts[place] : undefined;
  }

  /** Whether the solution leaves a shape no other value. */
  #isForced(shape: Shape): boolean {
    if (shape.kind === "text") return !shape.clock && this.#literalOf(shape) !== undefined;
    if (shape.kind !== "number") return shape.kind === "known";
    return shape.sum.terms.every(([variable]) => {
      const [value, isAlike] = [this.#numberOf(single(variable)), this.assignment.alike(variable)];
      const step = variable.isInteger ? 1 : 1e-6;
      return !isAlike(value + step) && !isAlike(value - step);
    });
  }

  #textOf({ of, clock, moment }: Text): string {
    if (clock) return this.#spell(moment(clock.zone), clock.zone) ?? "";
    const part = of as Part;
    return obtain(this.#texts, part, () => {
      const code = this.#numberOf(part.text.code);
      const literal = this.#literalOf(part.text);
      if (literal !== undefined) return literal;
      // Texts that nothing compares need not be equal, though their codes are.
      const isCompared = this.assignment.atoms.get(part.code)?.length === 0;
      if (isCompared && this.#spellings.has(code)) return this.#spellings.get(code) as string;
      const [first] = part.moments;
      const time = first && this.#spell(first[1], first[0])?.replace(".000Z", "Z");
      const isFree = (value: unknown): boolean => {
        const own = this.world.findCode(value as string);
        const isTaken = own !== undefined && !this.assignment.alike(part.code)(own);
        return typeof value === "string" && !isTaken && !(isCompared && [...this.#spellings.values()].includes(value));
      };
      let other = "other";
      for (let count = 2; !isFree(other); count++) other = `other ${count}`;
      const text = time ?? this.#agreeing(part, other, isFree, String);
      if (isCompared) this.#spellings.set(code, text);
      return text;
    });
  }

  #arrayOf(part: Part): unknown[] {
    const length = part.children.get("length");
    const list = [...this.#agreeing<unknown[]>(part, [], isArray)];
    for (const [key, child] of part.children)
      if (/^\d{1,3}$/.test(key) && this.valueOf(child) !== undefined) list[+key] = this.valueOf(child);
    const size =
      length && this.assignment.atoms.has(length.amount) ? Math.min(this.#numberOf(length.number), MAX_LENGTH) : 0;
    return Array.from(
      { length: Math.max(size, list.length) },
      (_, index) => list[index] ?? (index < list.length ? null : index + 1),
    );
  }

  /** Undefined if it is absent. */
  valueOf(part: Part): unknown {
    return obtain(this.#values, part, () => {
      const type = Math.min(Math.max(this.assignment.of(part.type) as number, TYPES.absent), TYPES.object);
      if (type <= TYPES.true && part.steps?.length !== 0) return [undefined, null, false, true][type];
      if (type === TYPES.number) {
        const isAlike = this.assignment.alike(part.amount);
        return this.#agreeing(
          part,
          this.#numberOf(part.number),
          (value) => typeof value === "number" && isAlike(value),
          numberOfKey,
        );
      }
      if (type === TYPES.array) return this.#arrayOf(part);
      if (type === TYPES.string) {
        const length = part.children.get("length");
        const isMeasured = length && this.assignment.atoms.has(length.amount) && !this.assignment.atoms.has(part.code);
        return isMeasured ? "a".repeat(Math.min(this.#numberOf(length.number), MAX_LENGTH)) : this.#textOf(part.text);
      }
      const object: Fields = {};
      for (const [key, child] of part.children)
        if (this.valueOf(child) !== undefined) put(object, key, this.valueOf(child));
      return object;
    });
  }

  #concreteShape(shape: Shape): unknown {
    switch (shape.kind) {
      case "known":
        return shape.value;
      case "number":
        return this.assignment.sum(shape.sum);
      case "text":
        return this.#textOf(shape);
      case "list":
        return shape.members.flatMap(([isThere, member]) =>
          this.assignment.holds(isThere) ? [this.concrete(member)] : [],
        );
      case "record":
        return Object.fromEntries([...shape.fields].map(([key, field]) => [key, this.concrete(field)]));
      case "container":
        return shape.isArray ? this.#arrayOf(shape.of as Part) : {};
    }
  }

  readonly concrete = (value: Value): unknown => {
    const found = value.find(({ when }) => this.assignment.holds(when));
    if (found && this.isForProof && !this.#isForced(found.shape)) return undefined;
    return found ? this.#concreteShape(found.shape) : null;
  };
}
