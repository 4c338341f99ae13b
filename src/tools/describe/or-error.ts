import { RuleloomError } from "../../language/values/errors.js";

/** The result of some work, or the message of a fault in the rules or the input. Any other error is thrown on. */
export function orError<Result>(work: () => Result): Result | { error: string } {
  try {
    return work();
  } catch (error) {
    if (error instanceof RuleloomError) return { error: error.message };
    throw error;
  }
}
