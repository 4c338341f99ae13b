import type { StoreError as StoreErrorClass } from "../store/errors.js";

export { durable } from "../store/durable.js";
export { fileStore } from "../store/files/index.js";
export { type RedisStoreOptions, redisStore } from "../store/redis.js";
export type { RedisStoreClient } from "../store/redis-client.js";
export type {
  Durable,
  DurableOptions,
  SessionStore,
  StoredSession,
  TransactOptions,
  TransactResult,
} from "../store/types.js";

// An alias, since the bundled declarations would offer a re-exported class as a value that is not there.
export type StoreError = StoreErrorClass;
