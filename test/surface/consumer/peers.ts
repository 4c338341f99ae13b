// A user who has the optional peers. scripts/check-package.mjs compiles it against the tarball.
import { OpenFeature, type Provider, ProviderEvents } from "@openfeature/server-sdk";
import { Cluster, Redis } from "ioredis";
import { Pool } from "pg";
import { createClient, createCluster } from "redis";
import { compile } from "ruleloom";
import { watchRuleset } from "ruleloom/node";
import { RuleloomProvider, readFlagd } from "ruleloom/openfeature";
import { durable, type OutboxEvent, postgresStore, redisStore } from "ruleloom/store";

interface Input {
  targetingKey: string;
}
const rules = compile<Input, { banner: boolean }>({ decisions: { banner: { when: true } } });

export const provider = new RuleloomProvider(rules);
export const providers: Provider[] = [provider, new RuleloomProvider(readFlagd({ flags: {} }))];
OpenFeature.setProvider(provider);
provider.events.addHandler(ProviderEvents.ConfigurationChanged, () => {});

export async function start(): Promise<boolean> {
  await OpenFeature.setProviderAndWait("watched", new RuleloomProvider(watchRuleset("flags.json")));
  await durable(rules, redisStore(await createClient().connect(), { prefix: "app:" })).remove("ann");
  await durable(rules, redisStore(createCluster({ rootNodes: [] }))).due();
  await durable(rules, redisStore(new Redis())).due();
  await durable(rules, redisStore(new Cluster([]))).due();
  const orders = durable(rules, postgresStore(new Pool(), { table: "orders" }), { outbox: true, lease: 5000 });
  (await orders.deliver(async ({ id, session }: OutboxEvent) => [id, session], { now: 0 })).delivered satisfies number;
  const details = await provider.resolveBooleanEvaluation("banner", false, { targetingKey: "ann" });
  // @ts-expect-error The SDK's types are in force where it is installed.
  details.value satisfies string;
  return details.value;
}

// @ts-expect-error A path is not a source.
new RuleloomProvider("flags.json");
// @ts-expect-error The client must be awaited.
redisStore(createClient().connect());
