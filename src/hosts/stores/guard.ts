import { RuleloomError } from "../../language/values/errors.js";
import { isArray, isObject } from "../../language/values/json.js";
import { messageOf } from "../shared/messages.js";
import { expectMethods } from "./arguments.js";
import { StoreError, sessionNamed } from "./errors.js";
import type { SessionStore } from "./types.js";

const isText = (value: unknown): boolean => typeof value === "string";

const REPLIES = {
  "null or { version, data }, both strings": (reply: unknown) =>
    reply === null || (isObject(reply) && isText(reply.version) && isText(reply.data)),
  "true or false": (reply: unknown) => typeof reply === "boolean",
  "an array of ids": (reply: unknown) => isArray(reply) && reply.every(isText),
};

async function ask<T>(failure: string, call: () => Promise<T>, expected?: keyof typeof REPLIES): Promise<T> {
  let reply: T;
  try {
    reply = await call();
  } catch (cause) {
    if (cause instanceof RuleloomError) throw cause;
    throw new StoreError("store-failed", `${failure}: ${messageOf(cause)}`, { cause });
  }
  if (!expected || REPLIES[expected](reply)) return reply;
  throw new StoreError("store-failed", `${failure}: the store must answer with ${expected}.`);
}

/** The same store, whose failures are errors of ours that name the session, and whose answers are checked. */
export function guarded(store: SessionStore): SessionStore {
  expectMethods(store, "a session store", ["load", "save", "remove", "due"]);
  return {
    load: (id) =>
      ask(`Could not load ${sessionNamed(id)}`, () => store.load(id), "null or { version, data }, both strings"),
    save: (id, ...rest) =>
      ask(
        `The save of ${sessionNamed(id)} may or may not have been made`,
        () => store.save(id, ...rest),
        "true or false",
      ),
    remove: (id) => ask(`Could not remove ${sessionNamed(id)}`, () => store.remove(id)),
    due: (now) => ask("Could not list the due sessions", () => store.due(now), "an array of ids"),
  };
}
