/** A client for one port on loopback, or a cluster client for several. */
export async function connect(ports, options = {}, library = "redis") {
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
