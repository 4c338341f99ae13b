import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { vi } from "vitest";
import { freePort } from "./servers.js";

const programs = spawnSync("pg_config", ["--bindir"], { encoding: "utf8" }).stdout?.trim() ?? "";

export const hasPostgres = existsSync(join(programs, "postgres"));

// The shell stops the server when its input closes, which happens even if this process is killed.
const SUPERVISE = '"$0" "$@" & read _; kill -QUIT $!; wait';

/** PostgreSQL will not run as root. */
function owner() {
  const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : {};
}

/** Starts a server on loopback. What must be undone goes into `stops`, even if this fails halfway. */
export async function startPostgres(stops) {
  const options = { cwd: mkdtempSync(join(tmpdir(), "ruleloom-postgres-")), ...owner() };
  stops.push(() => rmSync(options.cwd, { recursive: true, force: true }));
  if (options.uid) chownSync(options.cwd, options.uid, options.gid);
  const setUp = ["-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale", "C", "--no-sync"];
  execFileSync(join(programs, "initdb"), setUp, options);
  const port = await freePort();
  const args = ["-D", "data", "-h", "127.0.0.1", "-p", `${port}`, "-k", "", "-F"];
  const shell = spawn("sh", ["-c", SUPERVISE, join(programs, "postgres"), ...args], {
    ...options,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const exited = once(shell, "exit");
  stops.push(() => shell.stdin.end() && exited);
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const open = (settings) => {
    const pool = new pg.Pool({ connectionString: url, ...settings }).on("error", () => {});
    stops.push(() => pool.end());
    return pool;
  };
  const pool = open();
  await vi.waitFor(() => pool.query("SELECT 1"), 60_000);
  return { url, open, pool };
}
