import { LimitError } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";

export function tooManyMatches(rule: string, limit: number): LimitError {
  return new LimitError(`Rule ${quote(rule)} needs over ${limit} partial matches (limits.matches).`);
}

export function tooManyFacts(rule: string, limit: number): LimitError {
  return new LimitError(`Rule ${quote(rule)} went past ${limit} new facts (limits.facts).`);
}

/** How many partial matches a part of a group counts as, since it takes the room of several. */
export const PARTITION_WEIGHT = 4;

/** Counts the partial matches that a working memory holds, against `limits.matches`. */
export class MatchQuota {
  used = 0;
  /** The rule that is named if the limit is passed. */
  rule = "";

  constructor(readonly limit: number) {}

  hold(weight = 1): void {
    this.used += weight;
    if (this.used > this.limit) throw tooManyMatches(this.rule, this.limit);
  }
}
