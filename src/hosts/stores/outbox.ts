import type { RuleEvent } from "../../engine/session/types.js";
import { copy } from "../../language/values/json.js";
import { MAX_TIME } from "../../language/values/zone.js";
import { type DueEntry, idsByDueTime } from "./ids.js";
import type { Outbox } from "./record.js";
import type { Records } from "./records.js";
import type { DeliverResult, OutboxEvent } from "./types.js";

/** The earliest time that there is, so that new events are delivered whatever clock a worker has. */
const AT_ONCE = -MAX_TIME;
const FIRST_BACK_OFF = 1000;
const LONGEST_BACK_OFF = 3_600_000;
const SESSIONS_AT_ONCE = 32;

/** The outbox after a transaction. New events wait behind one that has failed, or that a worker has. */
export function withEvents(
  outbox: Outbox | undefined,
  events: RuleEvent[],
  nextDue: number | null,
): Outbox | undefined {
  const added = events.map((event) => ({ id: crypto.randomUUID(), ...event }));
  const all = [...(outbox?.events ?? []), ...added];
  return all.length ? { failures: 0, notBefore: AT_ONCE, ...outbox, events: all, nextDue } : undefined;
}

async function inParallel(ids: string[], work: (id: string) => Promise<void>): Promise<void> {
  const waiting = ids.values();
  const worker = async (): Promise<void> => {
    for (const id of waiting) await work(id);
  };
  await Promise.all(Array.from({ length: SESSIONS_AT_ONCE }, worker));
}

/** The ids whose timers or expiries have come. The store's own list also has those that only wait for delivery. */
export async function timersDue(records: Records, now: number): Promise<string[]> {
  const ids = await records.store.due(now);
  // A record that cannot be read stays in the list, for the transaction on it to report.
  const times = new Map<string, number | null | undefined>();
  await inParallel(ids, async (id) => {
    times.set(id, (await records.read(id).catch(() => null))?.outbox?.nextDue);
  });
  // Only a record with an outbox says its time. The others keep their order, ahead of those.
  const entries = ids.map((id): DueEntry => [id, times.get(id) === undefined ? AT_ONCE : (times.get(id) ?? Infinity)]);
  return idsByDueTime(entries.filter(([, due]) => due <= now));
}

/** One call of `deliver`. It leases each outbox before it starts on it, so that other workers keep away. */
export class Delivery {
  readonly #started = Date.now();
  readonly #holder = crypto.randomUUID();
  readonly #result: DeliverResult = { delivered: 0, failed: [] };

  constructor(
    readonly records: Records,
    readonly handler: (event: OutboxEvent) => unknown,
    /** By default, the wall clock. */
    readonly now: number | undefined,
    readonly lease: number,
  ) {}

  #clock(): number {
    return this.now ?? Date.now();
  }

  /** Handlers take real time, whatever time the caller has given. */
  #leaseEnd(): number {
    return (this.now ?? this.#started) + Date.now() - this.#started + this.lease;
  }

  async run(): Promise<DeliverResult> {
    await inParallel(await this.records.store.due(this.#clock()), (session) =>
      this.#drain(session).catch((error) => void this.#result.failed.push({ session, error })),
    );
    return this.#result;
  }

  /** Gives the outbox as it was saved, if this worker then has its lease. An undefined change saves nothing. */
  #amend(session: string, change: (outbox: Outbox) => Partial<Outbox> | undefined): Promise<Outbox | undefined> {
    return this.records.revise(session, (record) => {
      const changes = record?.outbox && change(record.outbox);
      if (!record || !changes) return { outcome: undefined };
      const changed = { ...(record.outbox as Outbox), ...changes };
      const outbox = changed.events.length ? changed : undefined;
      const outcome = outbox?.holder === this.#holder ? outbox : undefined;
      return { record: { ...record, outbox }, nextDue: changed.nextDue, outcome };
    });
  }

  /** Delivers the events that wait now. Later ones are left for the next call, so that this one ends. */
  async #drain(session: string): Promise<void> {
    const leased = (): Partial<Outbox> => ({ holder: this.#holder, notBefore: this.#leaseEnd() });
    const released = (notBefore: number): Partial<Outbox> => ({ holder: undefined, notBefore });
    let outbox = await this.#amend(session, ({ notBefore }) => (notBefore <= this.#clock() ? leased() : undefined));
    for (let left = outbox?.events.length ?? 0; outbox; ) {
      const [{ id, name, data, rule }] = outbox.events;
      try {
        await this.handler({ id, session, name, data: copy(data), rule });
      } catch (error) {
        this.#result.failed.push({ session, id, error });
        await this.#amend(session, ({ holder, failures }) => {
          const wait = Math.min(FIRST_BACK_OFF * 2 ** failures, LONGEST_BACK_OFF);
          return holder === this.#holder ? { ...released(this.#clock() + wait), failures: failures + 1 } : undefined;
        });
        return;
      }
      this.#result.delivered++;
      left--;
      outbox = await this.#amend(session, ({ events, holder }) => {
        // After a lease has run out, another worker may have done this event and gone on, or may be at it.
        const done = events[0].id === id ? { events: events.slice(1), failures: 0 } : undefined;
        if (holder === this.#holder) return { ...done, ...(left ? leased() : released(AT_ONCE)) };
        // If that worker failed at it, its back-off is over.
        return done && (holder ? done : { ...done, notBefore: AT_ONCE });
      });
    }
  }
}
