import { expectOptions } from "../../engine/evaluate/arguments.js";
import { InputError } from "../../language/values/errors.js";
import { murmur3 } from "../../language/values/hash.js";
import { expectId } from "./arguments.js";
import { damaged, StoreError } from "./errors.js";
import { type DueEntry, decodeId, encodeId, idsByDueTime } from "./ids.js";
import { type Client, isIoRedis, scriptRunner } from "./redis-client.js";
import type { SessionStore } from "./types.js";

export interface RedisStoreOptions {
  /** What every key starts with. By default, "ruleloom:". */
  prefix?: string;
}

/** Part of the stored format: with another number, sessions would be looked for in the wrong place. */
const SHARDS = 256;
const SHARDS_AT_ONCE = 32;

// Each script answers with a list of strings, which a client's protocol and type mapping can change only into Buffers.
// Redis does not undo a script that fails halfway, so the index, which may be of the wrong type, is touched first.
// It checks its memory only at a script's first write, and lets ZREM pass, so that must not be the first.
const READ_SESSION = `
local kind = redis.call('TYPE', KEYS[1]).ok
local version = ''
if kind ~= 'none' then
  if kind ~= 'hash' then return {'damaged', 'its key holds a ' .. kind .. ', not a hash'} end
  version = redis.call('HGET', KEYS[1], 'version')
  if not version or version == '' or redis.call('HEXISTS', KEYS[1], 'data') == 0 then
    return {'damaged', 'its hash lacks a version or data'}
  end
end`;

const LOAD = `${READ_SESSION}
if kind == 'none' then return {'none'} end
return {'found', version, redis.call('HGET', KEYS[1], 'data')}`;

const SAVE = `${READ_SESSION}
local id, expected, fresh, data, due = unpack(ARGV)
if version == fresh then return {'saved'} end -- A proxy lost the reply and sent the command again.
if KEYS[3] and redis.call('EXISTS', KEYS[3]) == 1 then return {'saved'} end -- The same, and another has saved since.
if version ~= expected then return {'conflict'} end
if due == '' then redis.call('ZSCORE', KEYS[2], id) else redis.call('ZADD', KEYS[2], due, id) end
redis.call('HSET', KEYS[1], 'version', fresh, 'data', data)
if due == '' then redis.call('ZREM', KEYS[2], id) end
if KEYS[3] then redis.call('SET', KEYS[3], '', 'EX', 86400) end
return {'saved'}`;

const FORGET_RECEIPT = "redis.call('DEL', KEYS[1]) return {}";

const REMOVE = `
if KEYS[3] and redis.call('EXISTS', KEYS[3]) == 1 then return {'saved'} end -- It was sent again, and a session may be new.
redis.call('ZREM', KEYS[2], ARGV[1])
redis.call('DEL', KEYS[1])
if KEYS[3] then redis.call('SET', KEYS[3], '', 'EX', 86400) end
return {'saved'}`;

const DUE = "return redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', ARGV[1], 'WITHSCORES')";

/** Keeps sessions in Redis or Redis Cluster. The caller connects the client, and closes it. */
export function redisStore(client: Client, options?: RedisStoreOptions): SessionStore {
  const run = scriptRunner(client);
  const { prefix = "ruleloom:" } = expectOptions(options, ["prefix"]);
  if (typeof prefix !== "string" || /[{}\p{Surrogate}]/u.test(prefix))
    throw new InputError('"prefix" must be well-formed text without braces, which would choose the cluster slot.');

  const indexKey = (shard: number): string => `${prefix}{${shard}}:due`;

  /** A session and its shard's index have one hash tag, and so one node, which lets a script change both. */
  async function runOnSession(script: string, id: string, ...args: string[]): Promise<string[]> {
    expectId(id);
    const name = encodeId(id);
    const shard = murmur3("", name) % SHARDS;
    const sessionKey = `${prefix}{${shard}}:session:${name}`;
    // ioredis sends a command again if its reply is lost. A receipt says that the change has been made already.
    const receipt = script !== LOAD && isIoRedis(client) ? [`${prefix}{${shard}}:saved:${crypto.randomUUID()}`] : [];
    const keys = script === LOAD ? [sessionKey] : [sessionKey, indexKey(shard), ...receipt];
    const reply = await run(script, keys, [name, ...args]);
    if (receipt.length && reply[0] === "saved") await run(FORGET_RECEIPT, receipt, []).catch(() => {});
    if (reply[0] === "damaged") throw damaged(id, reply[1]);
    return reply;
  }

  async function dueInShard(shard: number, now: number): Promise<DueEntry[]> {
    const reply = await run(DUE, [indexKey(shard)], [String(now)]);
    return Array.from({ length: reply.length / 2 }, (_, index): DueEntry => {
      const id = decodeId(reply[2 * index]);
      if (id !== undefined) return [id, Number(reply[2 * index + 1])];
      throw new StoreError("store-damaged", `The index ${indexKey(shard)} has a member that is not a session's id.`);
    });
  }

  return {
    async load(id) {
      const [status, version, data] = await runOnSession(LOAD, id);
      return status === "none" ? null : { version, data };
    },
    async save(id, expectedVersion, data, due) {
      // Times travel as text from end to end, since Lua would round them to 14 digits.
      const [status] = await runOnSession(SAVE, id, expectedVersion ?? "", crypto.randomUUID(), data, `${due ?? ""}`);
      return status === "saved";
    },
    async remove(id) {
      await runOnSession(REMOVE, id);
    },
    async due(now) {
      const shards: DueEntry[][] = [];
      while (shards.length < SHARDS) {
        const batch = Array.from({ length: SHARDS_AT_ONCE }, (_, index) => dueInShard(shards.length + index, now));
        // A client with a short queue refuses some, so a shard that fails is asked once more, alone.
        for (const outcome of await Promise.allSettled(batch))
          shards.push(outcome.status === "fulfilled" ? outcome.value : await dueInShard(shards.length, now));
      }
      return idsByDueTime(shards.flat());
    },
  };
}
