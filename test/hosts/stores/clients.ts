// Only type-checked, by package.test.ts.

import { Cluster, Redis } from "ioredis";
import { Pool } from "pg";
import { createClient, createCluster, RESP_TYPES } from "redis";
import { postgresStore, redisStore } from "../../../src/entries/store.js";

redisStore(createClient());
redisStore(createClient({ RESP: 3 }).withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer }));
redisStore(createCluster({ rootNodes: [] }));
// @ts-expect-error The client must be awaited.
redisStore(createClient().connect());
redisStore(new Redis());
redisStore(new Cluster([]));
postgresStore(new Pool());
