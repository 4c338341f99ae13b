import { expectOptions } from "../../engine/evaluate/arguments.js";
import { InputError } from "../../language/values/errors.js";
import { expectId, expectMethods } from "./arguments.js";
import { StoreError } from "./errors.js";
import { decodeId, encodeId } from "./ids.js";
import type { SessionStore } from "./types.js";

/** What is needed of a `pg` pool. */
export interface PostgresStorePool {
  query(text: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[]; rowCount: number | null }>;
}

export interface PostgresStoreOptions {
  /** The table, perhaps after its schema and a dot. By default, "ruleloom_sessions". */
  table?: string;
}

/** PostgreSQL cuts a longer name short, and two stores could then share a table. */
const TABLE = /^(\w{1,63}\.)?\w{1,59}$/;
/** An id may be longer than an index allows, so rows are found by its hash. */
const KEY = "sha256(convert_to($1, 'UTF8'))";
/** Under a stricter isolation level than the default, this is how the loser of a race hears that it changed nothing. */
const SERIALIZATION_FAILURE = "40001";

/** Keeps sessions in one table of PostgreSQL, which it makes if it is not there. The caller ends the pool. */
export function postgresStore(pool: PostgresStorePool, options?: PostgresStoreOptions): SessionStore {
  expectMethods(pool, "a pool of the package pg", ["query"]);
  const { table: name = "ruleloom_sessions" } = expectOptions(options, ["table"]);
  if (typeof name !== "string" || !TABLE.test(name))
    throw new InputError('"table" must be up to 59 letters, digits and underscores, perhaps after a schema and a dot.');
  const table = name.replace(/\w+/g, '"$&"');
  let ready: Promise<unknown> | undefined;

  /** It looks first, since a role that may not make tables is refused even where there is nothing to make. */
  async function makeTable(): Promise<void> {
    const { rowCount } = await pool.query("SELECT 1 WHERE to_regclass($1) IS NOT NULL", [table]);
    if (rowCount) return;
    // Statements that are sent together are one transaction. The lock keeps two processes from making it at once.
    await pool.query(`
      SELECT pg_advisory_xact_lock(hashtext('ruleloom'));
      CREATE TABLE IF NOT EXISTS ${table} (
        key bytea PRIMARY KEY, id text NOT NULL, version text NOT NULL, data text NOT NULL, due double precision
      );
      CREATE INDEX IF NOT EXISTS "${name.split(".").at(-1)} due" ON ${table} (due) WHERE due IS NOT NULL`);
  }

  async function query(text: string, ...values: unknown[]): ReturnType<PostgresStorePool["query"]> {
    ready ??= makeTable().catch((error) => {
      ready = undefined;
      throw error;
    });
    await ready;
    return pool.query(text, values);
  }

  function onSession(text: string, id: string, ...values: unknown[]): ReturnType<typeof query> {
    expectId(id);
    return query(text, encodeId(id), ...values);
  }

  /** Undefined if a rival's change made the statement fail. */
  const unlessBeaten = (error: { code?: unknown }): undefined => {
    if (error?.code !== SERIALIZATION_FAILURE) throw error;
  };

  return {
    async load(id) {
      const [row] = (await onSession(`SELECT version, data FROM ${table} WHERE key = ${KEY}`, id)).rows;
      return row ? { version: row.version as string, data: row.data as string } : null;
    },
    async save(id, expectedVersion, data, due) {
      const values = [crypto.randomUUID(), data, due];
      const saving =
        expectedVersion === null
          ? onSession(
              `INSERT INTO ${table} (key, id, version, data, due) VALUES (${KEY}, $1, $2, $3, $4) ON CONFLICT DO NOTHING`,
              id,
              ...values,
            )
          : onSession(
              `UPDATE ${table} SET version = $2, data = $3, due = $4 WHERE key = ${KEY} AND version = $5`,
              id,
              ...values,
              expectedVersion,
            );
      return (await saving.catch(unlessBeaten))?.rowCount === 1;
    },
    async remove(id) {
      while (!(await onSession(`DELETE FROM ${table} WHERE key = ${KEY}`, id).catch(unlessBeaten)));
    },
    async due(now) {
      const { rows } = await query(`SELECT id FROM ${table} WHERE due <= $1 ORDER BY due`, now);
      return rows.map((row) => {
        const id = decodeId(row.id as string);
        if (id !== undefined) return id;
        throw new StoreError("store-damaged", `The table ${table} has a row whose id is not a JSON string.`);
      });
    },
  };
}
