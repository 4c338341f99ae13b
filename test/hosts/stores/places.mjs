import { readFileSync } from "node:fs";
import { compile } from "ruleloom";
import { durable, fileStore, postgresStore, redisStore } from "ruleloom/store";

async function storeAt({ directory, url, table, ports, prefix }) {
  if (directory) return fileStore(directory);
  if (url) return postgresStore(new (await import("pg")).default.Pool({ connectionString: url }), { table });
  return redisStore(await (await import("./connect.mjs")).connect(ports), { prefix });
}

/** The ledger's sessions through the built package, once the parent process says to start. */
export async function ledgerAt(place, options) {
  const rules = compile(JSON.parse(readFileSync(new URL("ledger.json", import.meta.url), "utf8")));
  const sessions = durable(rules, await storeAt(place), options);
  process.on("disconnect", () => process.exit(1));
  await new Promise((start) => process.once("message", start).send("ready"));
  return sessions;
}
