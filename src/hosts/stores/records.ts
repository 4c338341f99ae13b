import { backOff } from "./backoff.js";
import { StoreError, sessionNamed } from "./errors.js";
import { Queue } from "./queue.js";
import { decodeRecord, encodeRecord, type SessionRecord } from "./record.js";
import type { SessionStore } from "./types.js";

/** What a change makes of a record. Without `record`, nothing is saved. */
export type Revision<Outcome> = { outcome: Outcome } & (
  | { record: SessionRecord; nextDue: number | null }
  | { record?: undefined }
);

/** Reads and changes the records of a store, one change at a time for each id. */
export class Records {
  readonly #queue: Queue;

  constructor(
    readonly store: SessionStore,
    readonly attempts: number,
    queueTimeout: number,
  ) {
    this.#queue = new Queue(queueTimeout);
  }

  async read(id: string): Promise<SessionRecord | null> {
    const stored = await this.store.load(id);
    return stored && decodeRecord(id, stored.data);
  }

  /** Starts again from the newer record whenever another writer has saved first. */
  revise<Outcome>(
    id: string,
    change: (record: SessionRecord | null) => Revision<Outcome> | Promise<Revision<Outcome>>,
  ): Promise<Outcome> {
    return this.#queue.run(id, async () => {
      for (let tried = 1; ; tried++) {
        const stored = await this.store.load(id);
        const revision = await change(stored && decodeRecord(id, stored.data));
        if (!revision.record) return revision.outcome;
        const { record, nextDue, outcome } = revision;
        const due = record.outbox ? Math.min(record.outbox.notBefore, nextDue ?? Infinity) : nextDue;
        if (await this.store.save(id, stored?.version ?? null, encodeRecord(record), due)) return outcome;
        if (tried === this.attempts) break;
        await backOff(tried);
      }
      const message = `Another writer saved ${sessionNamed(id)} first in each of ${this.attempts} attempt(s), so this transaction saved nothing.`;
      throw new StoreError("store-conflict", message);
    });
  }

  remove(id: string): Promise<void> {
    return this.#queue.run(id, () => this.store.remove(id));
  }
}
