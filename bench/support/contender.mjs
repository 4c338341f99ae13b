// Runs one contender of one workload, and sends `{ answer, ns?, note?, ... }` to the parent process.
const [workload, contender] = process.argv.slice(2);
const { contenders } = await import(`../workloads/${workload}.mjs`);
process.send(await contenders[contender](), () => process.exit(0));
