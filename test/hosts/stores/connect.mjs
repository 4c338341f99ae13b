async function connectIoRedis(ports, options) {
  const { Cluster, Redis } = await import("ioredis");
  const nodes = ports.map((port) => ({ host: "127.0.0.1", port }));
  const settings = { lazyConnect: true, retryStrategy: null, ...options };
  const client = nodes.length > 1 ? new Cluster(nodes, settings) : new Redis({ ...nodes[0], ...settings });
  await client.on("error", () => {}).connect();
  return client;
}

/** A client for one port on loopback, or a cluster client for several. */
export async function connect(ports, options = {}, library = "redis") {
  if (library === "ioredis") return connectIoRedis(ports, options);
  const { createClient, createCluster } = await import(library);
  const nodes = ports.map((port) => ({
    socket: { host: "127.0.0.1", port, connectTimeout: 60_000, reconnectStrategy: false },
  }));
  const client =
    nodes.length > 1
      ? createCluster({ rootNodes: nodes, defaults: { socket: { connectTimeout: 60_000 } }, ...options })
      : createClient({ ...nodes[0], ...options });
  // A command that is cut short rejects, which is where the tests look.
  client.on("error", () => {});
  await client.connect();
  return client;
}
