import type { Program } from "../../engine/evaluate/program.js";
import { compileInputSchema } from "../../engine/input-schema/validator.js";
import { RulesetError } from "../../language/values/errors.js";
import { copy, type Fields, isObject, type Json, put } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { lazy } from "../../language/values/maps.js";
import { UTC } from "../../language/values/zone.js";
import type { Case } from "./answers.js";
import { SchemaDomain } from "./schema.js";
import { settle } from "./settle.js";
import { Budget, withinReach } from "./solver/budget.js";
import { World } from "./symbolic/world.js";

const STEPS_FOR_AN_INPUT = 500_000;
const MAX_BASES = 4;
const MAX_REMOVALS = 60;

/** A schema that cannot be compiled refuses nothing. */
function validatorOf(schema: Json): (input: Fields) => boolean {
  try {
    const { validate } = compileInputSchema(schema);
    return (input) => validate(copy(input));
  } catch (error) {
    if (error instanceof RulesetError) return () => true;
    throw error;
  }
}

function overlaid(base: Fields, top: Fields): Fields {
  const result = { ...top };
  for (const [key, field] of Object.entries(base)) {
    const own = Object.hasOwn(top, key) ? top[key] : undefined;
    if (own === undefined || (isObject(own) && isObject(field)))
      put(result, key, own ? overlaid(field as Fields, own as Fields) : field);
  }
  return result;
}

/** The same object without one field, at any depth, for each field. */
function* lessened(object: Fields): Generator<Fields> {
  for (const [key, field] of Object.entries(object)) {
    const { [key]: _, ...rest } = object;
    yield rest;
    if (isObject(field)) for (const inner of lessened(field)) yield { ...object, [key]: inner };
  }
}

/** The inputs that some versions of a ruleset are for: those that fit the `input` schema of any that has one. */
export class Inputs {
  readonly domain: SchemaDomain;
  readonly #validators: () => ((input: Fields) => boolean)[];
  /** Inputs that fit, from which the fields that a schema asks for can be taken. */
  readonly #bases: () => Fields[];

  constructor(programs: Program[], tests: Case[]) {
    const schemas = [...new Map(programs.map(({ model }) => [canonical(model.input), model.input])).values()].filter(
      (schema) => schema !== undefined,
    );
    this.domain = new SchemaDomain(schemas, programs[programs.length - 1].zone ?? UTC);
    this.#validators = lazy(() => schemas.map(validatorOf));
    this.#bases = lazy(() => {
      const world = new World(new Budget(STEPS_FOR_AN_INPUT), { time: 0, isFixed: true }, this.domain);
      const least = withinReach(() => settle(world, this.domain.holds(world), (given) => given));
      const cases = least?.kind === "found" ? [least.given, ...tests] : tests;
      return cases
        .map(({ input }) => input)
        .filter((input) => this.fits(input))
        .slice(0, MAX_BASES);
    });
  }

  fits(input: Fields): boolean {
    return !this.#validators().length || this.#validators().some((validate) => validate(input));
  }

  /** The input if it fits, or else with what it lacks added if that helps. */
  completed(input: Fields): Fields | undefined {
    return this.fits(input)
      ? input
      : this.#bases()
          .map((base) => overlaid(base, input))
          .find((each) => this.fits(each));
  }

  /** The input without the fields that neither the schema nor a test needs. */
  trimmed(input: Fields, passes: (input: Fields) => boolean): Fields {
    let [least, left] = [input, MAX_REMOVALS];
    for (let options = lessened(least), next = options.next(); !next.done && left--; next = options.next()) {
      if (!this.fits(next.value) || !passes(next.value)) continue;
      least = next.value;
      options = lessened(least);
    }
    return least;
  }
}
