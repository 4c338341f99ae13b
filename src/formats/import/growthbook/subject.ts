import { inputText, stepsText } from "../../../language/formula/print.js";
import type { Condition } from "../../../language/model/document.js";
import type { Json } from "../../../language/values/json.js";
import { pathOf } from "../../../tools/describe/text.js";
import { nullAsText } from "../../flagd/spellings.js";

/** The value that a condition is about, spelt for each of the languages that may test it. */
export class Subject {
  /** The first step is a key of the input, a bound name or `$decision`. */
  constructor(readonly steps: readonly string[]) {}

  get fact(): string {
    return pathOf(this.steps);
  }

  get formula(): string {
    const [root, ...rest] = this.steps;
    return root === "$decision" ? root + stepsText(rest) : inputText(this.steps);
  }

  get logic(): Json {
    return { var: this.steps.join(".") };
  }

  /** JsonLogic for `String(value)`. */
  textLogic(keepsNull: boolean): Json {
    return { cat: [keepsNull ? nullAsText(this.logic) : this.logic] };
  }

  at(...steps: string[]): Subject {
    return new Subject([...this.steps, ...steps]);
  }

  test(op: string, value?: Json, ignoreCase = false): Condition {
    return { fact: this.fact, op, ...(value !== undefined && { value }), ...(ignoreCase && { ignoreCase }) };
  }

  isOfType(type: string): Condition {
    return `type(${this.formula}) == "${type}"`;
  }
}
