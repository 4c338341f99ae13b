import { givenTime } from "../../engine/evaluate/arguments.js";
import { LiveSession } from "../../engine/session/session.js";
import type { RuleEvent, Session } from "../../engine/session/types.js";
import type { EmbeddedTest, Expectation, SessionTest, TestStep } from "../../language/model/document.js";
import { parseDuration } from "../../language/values/duration.js";
import { InputError, RuleloomError } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { step as field } from "../../language/values/path.js";
import { quote } from "../../language/values/suggest.js";
import { DAY } from "../../language/values/zone.js";
import { show } from "../describe/text.js";

export function expectationsOf(test: EmbeddedTest): Expectation[] {
  return "steps" in test ? test.steps.flatMap(({ expect }) => expect ?? []) : [test.expect];
}

function timeOf({ now, wait }: TestStep, session: Session): number {
  const { clock, program } = LiveSession.engineOf(session as LiveSession);
  if (wait === undefined) {
    const time = givenTime(now, program.zone) ?? clock;
    if (time < clock) throw new InputError(`The clock is at ${new Date(clock).toJSON()}, and cannot go back.`);
    return time;
  }
  if (now !== undefined) throw new InputError('It has both "now" and "wait". Keep one.');
  const span = parseDuration(wait);
  if (!span || span.months)
    throw new InputError(`"wait" needs a duration without years or months, such as "PT5M", not ${quote(wait)}.`);
  return clock + span.days * DAY + span.milliseconds;
}

/** The stated facts that have all the fields of an object, or that are equal to anything else. */
function idsOf(session: Session, collection: string, wanted: unknown): number[] {
  const fits = (fact: unknown): boolean =>
    isObject(wanted)
      ? Object.entries(wanted).every(([key, value]) => equal(field(fact, key) ?? null, value))
      : equal(fact, wanted);
  const ids = session.entries(collection).flatMap(({ id, fact }) => (fits(fact) ? id : []));
  if (!ids.length) throw new InputError(`No fact of ${quote(collection)} fits ${show(wanted)}.`);
  return ids;
}

function take(step: TestStep, session: Session): RuleEvent[] {
  const now = timeOf(step, session);
  for (const [key, value] of Object.entries(step.set ?? {})) session.set(key, value);
  for (const [collection, wanted] of Object.entries(step.retract ?? {}))
    for (const id of idsOf(session, collection, wanted)) session.retract(id);
  for (const [collection, change] of Object.entries(step.update ?? {})) {
    if (!isObject(change) || Object.keys(change).sort().join() !== "set,with")
      throw new InputError(`The update of ${quote(collection)} needs "with" and "set", and nothing else.`);
    for (const id of idsOf(session, collection, change.with)) session.update(id, change.set);
  }
  for (const [collection, facts] of Object.entries(step.insert ?? {})) session.insertAll(collection, facts);
  return session.fire({ now }).events;
}

/** When a test's session starts. One that gives no time of its own starts at its first step's. */
export function startOf({ now, steps }: SessionTest, clock: number | string | Date | undefined): typeof clock {
  return now ?? steps[0]?.now ?? clock;
}

/** Takes each step in a session, and then calls `check` with the events of its fire. */
export function play(
  { steps }: SessionTest,
  session: Session,
  check: (expect: Expectation, events: RuleEvent[], index: number) => void,
): void {
  for (const [index, step] of steps.entries()) {
    try {
      check(step.expect ?? {}, take(step, session), index);
    } catch (cause) {
      throw cause instanceof RuleloomError ? new InputError(`steps[${index}]: ${cause.message}`, { cause }) : cause;
    }
  }
}
