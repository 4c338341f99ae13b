import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { connect } from "./connect.mjs";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

// The shell stops the server when its input closes, which happens even if this process is killed.
const SUPERVISE = 'redis-server "$@" & exec >&-; read _; kill -9 $!; wait';

async function startServer(clustered, stops, triesLeft = 5) {
  const [port, busPort] = [await freePort(), await freePort()];
  const cwd = mkdtempSync(join(tmpdir(), "ruleloom-redis-"));
  const cluster = ["--cluster-enabled", "yes", "--cluster-port", `${busPort}`, "--cluster-node-timeout", "60000"];
  const args = ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", ...(clustered ? cluster : [])];
  const shell = spawn("sh", ["-c", SUPERVISE, "sh", ...args], { cwd, stdio: ["pipe", "pipe", "ignore"] });
  const exited = once(shell, "exit");
  stops.push(async () => {
    shell.stdin.end();
    await exited;
    rmSync(cwd, { recursive: true, force: true });
  });
  let log = "";
  const started = await new Promise((settle) => {
    shell.stdout.on("end", () => settle(false));
    shell.stdout.on("data", (chunk) => {
      log += chunk;
      if (log.includes("Ready to accept connections")) settle(true);
    });
  });
  if (started) return { port, busPort };
  // Another process may have taken a port since it was found free.
  if (triesLeft) return startServer(clustered, stops, triesLeft - 1);
  throw new Error(`redis-server did not start:\n${log}`);
}

async function formCluster(servers, nodes) {
  const firstSlot = (index) => Math.floor((16_384 * index) / nodes.length);
  for (const [index, node] of nodes.entries()) {
    await node.sendCommand(["CLUSTER", "ADDSLOTSRANGE", `${firstSlot(index)}`, `${firstSlot(index + 1) - 1}`]);
    await node.sendCommand(["CLUSTER", "SET-CONFIG-EPOCH", `${index + 1}`]);
  }
  for (const [index, node] of nodes.entries()) {
    for (const { port, busPort } of servers.slice(0, index))
      await node.sendCommand(["CLUSTER", "MEET", "127.0.0.1", `${port}`, `${busPort}`]);
  }
  for (const node of nodes)
    await vi.waitFor(async () => expect(await node.clusterInfo()).toMatch("cluster_state:ok"), 90_000);
}

/** Starts one server, or a cluster of several. What must be undone goes into `stops`, even if this fails halfway. */
export async function startRedis(count, stops) {
  const servers = [];
  while (servers.length < count) servers.push(await startServer(count > 1, stops));
  const ports = servers.map(({ port }) => port);
  const open = async (to, options, library) => {
    const client = await connect(to, options, library);
    stops.push(() => client.disconnect());
    return client;
  };
  const nodes = await Promise.all(ports.map((port) => open([port])));
  if (count > 1) await formCluster(servers, nodes);
  return { ports, nodes, open, client: await open(ports) };
}
