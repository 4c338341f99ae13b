export { durable } from "../store/durable.js";
export type { StoreError } from "../store/errors.js";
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
