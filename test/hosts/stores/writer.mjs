// A process that writes to the ledger through the built package, and prints each write once it is acknowledged.
import { readFileSync, writeSync } from "node:fs";
import { compile } from "ruleloom";
import { durable, fileStore, redisStore } from "ruleloom/store";

const { place, name, ids, count = Infinity, forget = false } = JSON.parse(process.argv[2]);
const rules = compile(JSON.parse(readFileSync(new URL("ledger.json", import.meta.url), "utf8")));
const store = place.directory
  ? fileStore(place.directory)
  : redisStore(await (await import("./connect.mjs")).connect(place.ports), { prefix: place.prefix });
const sessions = durable(rules, store);

process.on("disconnect", () => process.exit(1));
await new Promise((start) => process.once("message", start).send("ready"));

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
