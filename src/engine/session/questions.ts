import { checkQuery } from "../../language/compile/index.js";
import type { Test } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields } from "../../language/values/json.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { equal } from "../../language/values/order.js";
import { quote } from "../../language/values/suggest.js";
import { answer } from "../evaluate/answers.js";
import { closures } from "../evaluate/index.js";
import { Program } from "../evaluate/program.js";
import type { ReteMatcher } from "../rete/matcher.js";
import { namedValues } from "./actions.js";
import type { Engine } from "./engine.js";
import { shown } from "./stored.js";

/** A decision or a condition, as it is put to one engine. */
export interface Question {
  subject: string | Test;
  ask(params: Fields | undefined): unknown;
  /** What a watcher is told, or false if the answer is the same. */
  news(previous: unknown, value: unknown): object | false;
}

export function decisionQuestion(name: string, engine: Engine): Question {
  const decide = engine.program.decision(name);
  return {
    subject: name,
    ask: (params) => answer(name, decide, engine.frame(params)),
    news: (previous, value) => !equal(value, previous) && { value: copy(value), previous },
  };
}

/** Equal matches may be several, so each of `others` takes away only one. */
function without(matches: unknown, others: unknown): unknown[] {
  const counts = new Map<Key, number>();
  const count = (match: unknown, change: number): number => {
    const key = keyOf(match);
    return counts.set(key, (counts.get(key) ?? 0) + change).get(key) as number;
  };
  for (const other of others as unknown[]) count(other, -1);
  return copy((matches as unknown[]).filter((match) => count(match, 1) > 0)) as unknown[];
}

export function conditionQuestion(condition: unknown, engine: Engine): Question {
  const { settings, matcher } = engine.program;
  const { model, when, names } = checkQuery(condition, engine.program.model, settings);
  // A program remembers what it compiles, so each condition has one that can go with it.
  const program = new Program(model, settings, closures, () => matcher);
  const find = (matcher as ReteMatcher).apart([when], "query", program);
  return {
    subject: when,
    ask(params) {
      // The members of a list in the context have no ids, so nothing says whether another fact came before them.
      for (const name of model.sequenced ?? []) {
        if (name in engine.store.input && !engine.store.isCollection(name))
          throw new InputError(`"after" needs ${quote(name)} in "collections".`);
      }
      return answer("query", (frame) => find(frame)[0].map((match) => shown(namedValues(names, match))), {
        ...engine.frame(params),
        context: program.context(),
      });
    },
    news(previous, value) {
      const [added, removed] = [without(value, previous), without(previous, value)];
      return added.length + removed.length > 0 && { added, removed };
    },
  };
}
