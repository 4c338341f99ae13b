import { InputError } from "../../language/values/errors.js";
import { messageOf } from "../shared/messages.js";
import { expectMethods } from "./arguments.js";
import { backOff } from "./backoff.js";

/** What is needed of a connected node-redis client or cluster. */
export interface RedisStoreClient {
  eval(script: string, options: { keys: string[]; arguments: string[] }): Promise<unknown>;
}

/** What is needed of an ioredis client or cluster. */
export interface IoRedisStoreClient {
  eval(script: string, keyCount: number, ...keysAndArguments: string[]): Promise<unknown>;
  defineCommand: unknown;
}

export type Client = RedisStoreClient | IoRedisStoreClient;

/** These have a method `eval` too, which takes other arguments or gives no answer. */
const UNUSABLE: [name: string, isIt: (client: Record<string, unknown>) => unknown][] = [
  ["@upstash/redis", (client) => client.createScript && client.autoPipeline],
  ["an ioredis pipeline", (client) => client.defineCommand && !client.connect],
  ["a node-redis transaction", (client) => client.execAsPipeline],
  ["node-redis 3 or earlier", (client) => client.internal_send_command],
  [
    "node-redis in legacy mode",
    (client) =>
      (client.options as { legacyMode?: boolean })?.legacyMode || client.constructor?.name === "RedisLegacyClient",
  ],
];

export const isIoRedis = (client: Client): client is IoRedisStoreClient => "defineCommand" in client;

interface ClusterOfVersion4 extends RedisStoreClient {
  sendCommand(firstKey: string, isReadonly: boolean, command: string[]): Promise<unknown>;
}

type RunScript = (script: string, keys: string[], args: string[]) => Promise<string[]>;

const ATTEMPTS_WHILE_RESHARDING = 50;

function isClusterOfVersion4(client: RedisStoreClient): client is ClusterOfVersion4 {
  return "getSlotMaster" in client && !("withTypeMapping" in client);
}

/**
 * Scripts go to the primary of their first key, never to a replica that may be behind. `eval` does that, and applies
 * the client's `keyPrefix`, except on a cluster of node-redis 4, which overlooks the keys and picks any node.
 */
function send(client: Client, script: string, keys: string[], args: string[]): Promise<unknown> {
  if (isIoRedis(client)) return client.eval(script, keys.length, ...keys, ...args);
  return isClusterOfVersion4(client)
    ? client.sendCommand(keys[0], false, ["EVAL", script, `${keys.length}`, ...keys, ...args])
    : client.eval(script, { keys, arguments: args });
}

/** Runs scripts that answer with a list of strings. */
export function scriptRunner(client: Client): RunScript {
  const wanted = "a node-redis or ioredis client or cluster";
  expectMethods(client, wanted, ["eval"]);
  const [name] = UNUSABLE.find(([, isIt]) => isIt(client as unknown as Record<string, unknown>)) ?? [];
  if (name) throw new InputError(`Expected ${wanted}, but this is ${name}.`);
  return async (script, keys, args) => {
    for (let tried = 1; ; tried++) {
      try {
        return ((await send(client, script, keys, args)) as unknown[]).map(String);
      } catch (error) {
        // TRYAGAIN says that a slot is moving and nothing ran. After any other error the script may have run.
        if (tried === ATTEMPTS_WHILE_RESHARDING || !messageOf(error).startsWith("TRYAGAIN")) throw error;
        await backOff(tried);
      }
    }
  };
}
