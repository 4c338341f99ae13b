// A process that delivers the ledger's events until it is killed. It appends each to a file that all couriers share.
import { appendFileSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { ledgerAt } from "./places.mjs";

const { place, file, lease } = JSON.parse(process.argv[2]);
const sessions = await ledgerAt(place, { outbox: true, lease });

async function handle(event) {
  await sleep(1);
  appendFileSync(file, `${JSON.stringify(event)}\n`);
}

writeSync(1, "{}\n");
for (;;) {
  const { failed } = await sessions.deliver(handle);
  if (failed.length) throw failed[0].error;
  await sleep(2);
}
