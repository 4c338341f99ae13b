import type { StoreError as StoreErrorClass } from "../hosts/stores/errors.js";

export { durable } from "../hosts/stores/durable.js";
export { fileStore } from "../hosts/stores/files/index.js";
export { type PostgresStoreOptions, type PostgresStorePool, postgresStore } from "../hosts/stores/postgres.js";
export { type RedisStoreOptions, redisStore } from "../hosts/stores/redis.js";
export type { IoRedisStoreClient, RedisStoreClient } from "../hosts/stores/redis-client.js";
export type {
  DeliverResult,
  Durable,
  DurableOptions,
  OutboxEvent,
  SessionStore,
  StoredSession,
  TransactOptions,
  TransactResult,
} from "../hosts/stores/types.js";

// An alias, since the bundled declarations would offer a re-exported class as a value that is not there.
export type StoreError = StoreErrorClass;
