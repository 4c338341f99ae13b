// Only type-checked, by package.test.ts.
import { createClient, createCluster, RESP_TYPES } from "redis";
import { redisStore } from "../../../src/entries/store.js";

redisStore(createClient());
redisStore(createClient({ RESP: 3 }).withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer }));
redisStore(createCluster({ rootNodes: [] }));
// @ts-expect-error The client must be awaited.
redisStore(createClient().connect());
