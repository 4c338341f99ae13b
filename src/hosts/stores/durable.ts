import type { Ruleset } from "../../engine/api.js";
import { expectOption, expectOptions, givenTime } from "../../engine/evaluate/arguments.js";
import { internalsOf } from "../../engine/internals.js";
import type { RuleEvent, Session } from "../../engine/session/types.js";
import { InputError } from "../../language/values/errors.js";
import { messageOf } from "../shared/messages.js";
import { expectCounts, expectId } from "./arguments.js";
import { StoreError, sessionNamed } from "./errors.js";
import { guarded } from "./guard.js";
import { storable } from "./once.js";
import { Delivery, timersDue, withEvents } from "./outbox.js";
import type { SessionRecord } from "./record.js";
import { Records, type Revision } from "./records.js";
import type { Durable, DurableOptions, SessionStore, TransactResult } from "./types.js";

const CHANGES = ["insert", "insertAll", "update", "retract", "set", "fire", "use", "reset"];

/** A change that comes after its transaction, as from a forgotten `await`, could never be saved. */
function close(session: object): void {
  const refuse = (): never => {
    throw new InputError("The transaction is over, so this change would be lost. Await it inside the transaction.");
  };
  Object.assign(session, Object.fromEntries(CHANGES.map((method) => [method, refuse])));
}

/** Keeps the sessions of a ruleset in a store, which any number of processes may share. */
export function durable<Input, Decisions>(
  rules: Ruleset<Input, Decisions>,
  store: SessionStore,
  options?: DurableOptions,
): Durable<Decisions> {
  const { zone } = internalsOf(rules).program;
  const sessions = guarded(store);
  const {
    attempts = 200,
    onceKeys = 1000,
    queueTimeout = 60_000,
    outbox: keepsEvents = false,
    lease = 30_000,
  } = expectOptions(options, ["attempts", "onceKeys", "queueTimeout", "outbox", "lease"]);
  expectCounts({ attempts, onceKeys, queueTimeout, lease });
  expectOption(typeof keepsEvents === "boolean", "outbox", "true or false");
  const records = new Records(sessions, attempts, queueTimeout);

  function restore({ id, snapshot }: SessionRecord): Session<Decisions> {
    try {
      return rules.restore(snapshot);
    } catch (cause) {
      const message = `The stored ${sessionNamed(id)} cannot be restored: ${messageOf(cause)}`;
      throw new StoreError("store-incompatible", message, { cause });
    }
  }

  async function attempt<Result>(
    id: string,
    record: SessionRecord | null,
    change: (session: Session<Decisions>) => Result | PromiseLike<Result>,
    now: number | undefined,
    key: string | undefined,
  ): Promise<Revision<TransactResult<Result>>> {
    let once = record?.once ?? [];
    const first = once.find(([known]) => known === key)?.[1];
    if (first) return { outcome: { result: first.result as Result, events: first.events } };

    const session = record ? restore(record) : rules.session({}, { now });
    // Listening also catches the events of any `fire` that `change` calls itself.
    const events: RuleEvent[] = [];
    const stopListening = session.on("emit", (event) => events.push(event));
    const returned = await change(session);
    const result = key === undefined ? returned : storable<Result>(returned);
    session.fire({ now });
    stopListening();
    close(session);

    if (key !== undefined) once = once.concat([[key, { result, events }]]).slice(-onceKeys);
    const { nextDue } = session;
    // Events that another process saved are kept, even where this one saves none.
    const outbox = withEvents(record?.outbox, keepsEvents ? events : [], nextDue);
    return { record: { id, snapshot: session.snapshot(), once, outbox }, nextDue, outcome: { result, events } };
  }

  return {
    async transact(id, change, call) {
      expectId(id);
      if (typeof change !== "function") throw new InputError("A transaction needs a function to call.");
      const { now, once } = expectOptions(call, ["now", "once"]);
      if (once !== undefined && typeof once !== "string") throw new InputError('"once" must be a string.');
      const time = givenTime(now, zone);
      return records.revise(id, (record) => attempt(id, record, change, time, once));
    },
    async due(now) {
      const time = givenTime(now, zone) ?? Date.now();
      return keepsEvents ? timersDue(records, time) : sessions.due(time);
    },
    async deliver(handler, call) {
      if (!keepsEvents) throw new InputError("Events are saved for delivery only with { outbox: true }.");
      if (typeof handler !== "function") throw new InputError("Delivery needs a function to call.");
      const time = givenTime(expectOptions(call, ["now"]).now, zone);
      return new Delivery(records, handler, time, lease).run();
    },
    async remove(id) {
      expectId(id);
      await records.remove(id);
    },
  };
}
