import type { Ruleset } from "../../engine/api.js";
import { expectOptions, givenTime } from "../../engine/evaluate/arguments.js";
import { internalsOf } from "../../engine/ruleset.js";
import type { RuleEvent, Session } from "../../engine/session/types.js";
import { InputError } from "../../language/values/errors.js";
import { expectCounts, expectId } from "./arguments.js";
import { backOff } from "./backoff.js";
import { messageOf, StoreError, sessionNamed } from "./errors.js";
import { guarded } from "./guard.js";
import { storable } from "./once.js";
import { Queue } from "./queue.js";
import { decodeRecord, encodeRecord, type SessionRecord } from "./record.js";
import type { Durable, DurableOptions, SessionStore, TransactResult } from "./types.js";

const CHANGES = ["insert", "insertAll", "update", "retract", "set", "fire"];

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
  } = expectOptions(options, ["attempts", "onceKeys", "queueTimeout"]);
  expectCounts({ attempts, onceKeys, queueTimeout });
  const queue = new Queue(queueTimeout);

  function restore({ id, snapshot }: SessionRecord): Session<Decisions> {
    try {
      return rules.restore(snapshot);
    } catch (cause) {
      const message = `The stored ${sessionNamed(id)} cannot be restored: ${messageOf(cause)}`;
      throw new StoreError("store-incompatible", message, { cause });
    }
  }

  /** Null if another writer saved first. */
  async function attempt<Result>(
    id: string,
    change: (session: Session<Decisions>) => Result | PromiseLike<Result>,
    now: number | undefined,
    key: string | undefined,
  ): Promise<TransactResult<Result> | null> {
    const stored = await sessions.load(id);
    const record = stored && decodeRecord(id, stored.data);
    let once = record?.once ?? [];
    const first = once.find(([known]) => known === key)?.[1];
    if (first) return { result: first.result as Result, events: first.events };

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
    const data = encodeRecord({ id, snapshot: session.snapshot(), once });
    return (await sessions.save(id, stored?.version ?? null, data, session.nextDue)) ? { result, events } : null;
  }

  return {
    async transact(id, change, call) {
      expectId(id);
      if (typeof change !== "function") throw new InputError("A transaction needs a function to call.");
      const { now, once } = expectOptions(call, ["now", "once"]);
      if (once !== undefined && typeof once !== "string") throw new InputError('"once" must be a string.');
      const time = givenTime(now, zone);
      return queue.run(id, async () => {
        for (let tried = 1; ; tried++) {
          const outcome = await attempt(id, change, time, once);
          if (outcome) return outcome;
          if (tried === attempts) break;
          await backOff(tried);
        }
        const message = `Another writer saved ${sessionNamed(id)} first in each of ${attempts} attempt(s), so this transaction saved nothing.`;
        throw new StoreError("store-conflict", message);
      });
    },
    due: async (now) => sessions.due(givenTime(now, zone) ?? Date.now()),
    async remove(id) {
      expectId(id);
      await queue.run(id, () => sessions.remove(id));
    },
  };
}
