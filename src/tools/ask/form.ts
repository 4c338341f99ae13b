import type { ErrorObject } from "ajv";
import { describeFault, type Validate } from "../../engine/input-schema/admit.js";
import type { Model } from "../../language/model/model.js";
import type { Fields } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { step } from "../../language/values/path.js";
import { stepsOf } from "../../language/values/pointer.js";
import { Field } from "../describe/field.js";
import { type Steps, withAnswer } from "./answers.js";

export const isWithin = (steps: Steps, outer: Steps): boolean => outer.every((key, index) => steps[index] === key);

/** A fault of one field, for a place that shows which. */
export const objectionTo = (fault: ErrorObject): string => describeFault({ ...fault, instancePath: "It" });

/** An input that is being filled in, and what its schema allows there. */
export class Form {
  input: Fields = {};
  readonly #fields: Field;
  readonly #faultsOf: (input: Fields) => ErrorObject[];

  constructor(model: Model, validate: Validate) {
    this.#fields = new Field(model.input);
    this.#fields.learn(model);
    this.#faultsOf = (input) => (validate(input) ? [] : (validate.errors ?? []));
  }

  fieldAt(steps: Steps): Field {
    return this.#fields.at(steps);
  }

  fill(steps: Steps, value: unknown): void {
    this.input = withAnswer(this.input, steps, value);
  }

  valueAt(steps: Steps): unknown {
    return steps.reduce(step, this.input);
  }

  #faultsAt(steps: Steps, value: unknown): ErrorObject[] {
    return this.#faultsOf(withAnswer(this.input, steps, value)).filter(({ instancePath }) =>
      equal(stepsOf(instancePath), steps),
    );
  }

  /** Whether a value at a place would break one keyword of the schema. */
  breaks(keyword: string, steps: Steps, value: unknown): boolean {
    return this.#faultsAt(steps, value).some((fault) => fault.keyword === keyword);
  }

  /** Why the schema refuses a scalar at a place. */
  objection(steps: Steps, value: unknown): string | undefined {
    const [fault] = this.#faultsAt(steps, value);
    return fault && objectionTo(fault);
  }

  /** Whether the schema lets the value at a place be null or absent, given the other answers. */
  mayBeNone(steps: Steps): boolean {
    const isRequired = ({ instancePath, params }: ErrorObject): boolean =>
      equal([...stepsOf(instancePath), params.missingProperty], steps);
    return !this.objection(steps, null) || !this.#faultsOf(withAnswer(this.input, steps, undefined)).some(isRequired);
  }
}
