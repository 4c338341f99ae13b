// A process that writes to the ledger through the built package, and prints each write once it is acknowledged.
import { writeSync } from "node:fs";
import { ledgerAt } from "./places.mjs";

const { place, name, ids, count = Infinity, forget = false, outbox = false } = JSON.parse(process.argv[2]);
const sessions = await ledgerAt(place, { outbox });

for (let index = 0; index < count; index++) {
  const write = { id: ids[index % ids.length].replace("#", `${name}-${index}`), name: `${name}-${index}` };
  const change = (session) => {
    const log = session.entries("log");
    if (forget) for (const { id } of log) session.retract(id);
    session.insert("writes", write);
    return { position: log.length, previous: log.at(-1)?.fact.name };
  };
  const { result, events } = await sessions.transact(write.id, change, { now: 0 });
  writeSync(1, `${JSON.stringify({ ...write, ...result, emitted: events.map(({ data }) => data) })}\n`);
}
process.exit(0);
