import type { Program } from "../../engine/evaluate/program.js";
import type { Test } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { UTC } from "../../language/values/zone.js";
import type { Case } from "./answers.js";
import { looseDomain } from "./schema.js";
import { type Finding, mayHold, settle } from "./settle.js";
import { type Box, boxMaker } from "./solver/boxes.js";
import { Budget, withinReach } from "./solver/budget.js";
import type { Proposition } from "./solver/linear.js";
import { type Scope, TOP, Translator } from "./symbolic/translator.js";
import { World } from "./symbolic/world.js";

/** Examples are set near this time, and not today, so that they repeat. */
export const USUAL_TIME = Date.UTC(2026, 0, 1);

const STEPS_AT_THE_START = 8_000_000;
/** Each question adds this to what is left, so that a few hard ones leave enough for all the easy ones. */
const STEPS_EARNED = 2000;
const STEPS_FOR_A_QUESTION = 1_000_000;

/** Answers many small questions about one ruleset, for any clock, and for inputs whose values fit its schema or are missing. */
export class Prover {
  readonly world: World;
  readonly translator: Translator;
  readonly boxOf: (proposition: Proposition) => Box;
  readonly #answers = new Map<Proposition, boolean>();
  #steps = STEPS_AT_THE_START;

  constructor(
    readonly program: Program,
    schema: unknown,
  ) {
    this.world = new World(
      new Budget(Infinity),
      { time: USUAL_TIME, isFixed: false },
      looseDomain(schema, program.zone ?? UTC),
    );
    this.translator = new Translator(program, this.world);
    this.boxOf = boxMaker(this.world);
  }

  /** Undefined if the work is out of reach. */
  attempt<Result>(work: () => Result): Result | undefined {
    this.#steps += STEPS_EARNED;
    const allowed = Math.min(this.#steps, STEPS_FOR_A_QUESTION);
    const budget = new Budget(allowed);
    this.world.budget = budget;
    const result = withinReach(work);
    this.#steps -= allowed - Math.max(budget.steps, 0);
    return result;
  }

  /** A scope in which some names are bound to anything. */
  scopeWith(names: string[]): Scope {
    return {
      ...TOP,
      hasParams: true,
      slots: names.map((name) => this.world.valueOfPart(this.world.unknown(`name ${name}`))),
    };
  }

  /** Where some conditions have a match. */
  where(tests: Test[], scope: Scope = this.scopeWith([])): Proposition {
    return (
      this.attempt(() => this.translator.match(tests, scope).when) ?? -this.world.bounded(this.world.variable(true), 0)
    );
  }

  /** True only with a proof. */
  isImpossible(...parts: Proposition[]): boolean {
    const question = this.world.all(parts);
    return obtain(this.#answers, question, () => this.attempt(() => !mayHold(this.world, question)) ?? false);
  }

  find(question: Proposition, confirm: (given: Case) => boolean): Finding {
    return (
      this.attempt(() => settle(this.world, question, (given) => (confirm(given) ? given : undefined))) ?? {
        kind: "unknown",
      }
    );
  }
}
