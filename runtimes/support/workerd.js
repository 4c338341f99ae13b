import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import workerd from "workerd";
import { bundle, TIMEOUT, tool } from "./project.js";

/** The header whose JSON becomes `request.cf`. */
export const CF_HEADER = "cf-blob";

/** The Worker can reach no network. With an `origin`, all its requests go to that address. */
const configFor = (script, origin) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "main.js", esModule = embed "${script}")],
      compatibilityDate = "${workerd.compatibilityDate}",
    )),
    (name = "internet", ${origin ? `external = (address = "${origin}", http = ())` : "network = (allow = [])"}),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (cfBlobHeader = "${CF_HEADER}"), service = "main")],
);`;

async function portOf(child) {
  for await (const line of createInterface({ input: child.stdio[3] })) {
    const { event, port } = JSON.parse(line);
    if (event === "listen") return port;
  }
  throw new Error("workerd ended before it listened");
}

/** Serves the Worker while `use` runs, and gives `use` a function that fetches a path from it. */
export async function withWorker(project, entry, use, origin) {
  writeFileSync(join(project, "workerd.capnp"), configFor(bundle(project, entry), origin));
  const child = spawn(tool("workerd"), ["serve", "workerd.capnp", "--control-fd=3"], {
    cwd: project,
    stdio: ["ignore", "ignore", "inherit", "pipe"],
    timeout: TIMEOUT,
    killSignal: "SIGKILL",
  });
  await once(child, "spawn");
  try {
    const port = await portOf(child);
    return await use((path, options) => fetch(`http://127.0.0.1:${port}${path}`, options));
  } finally {
    child.kill("SIGKILL");
  }
}
