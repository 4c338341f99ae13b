export const quick = process.env.BENCH_QUICK === "1";

const SAMPLES = quick ? 3 : 11;
const SAMPLE_MS = quick ? 15 : 80;
const WARM_UP_MS = quick ? 60 : 500;

/** Results land here, so that the optimiser cannot drop the calls. */
export const sink = { value: undefined };

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median nanoseconds of one call, given a pass that makes `calls` of them. */
async function timePasses(pass, calls) {
  const sample = async (passes) => {
    const start = performance.now();
    for (let done = 0; done < passes; done++) {
      const pending = pass();
      if (pending) await pending;
    }
    return (performance.now() - start) / passes;
  };
  let passMs = await sample(1);
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end; ) passMs = await sample(1);
  const samples = [];
  while (samples.length < SAMPLES) samples.push(await sample(Math.ceil(SAMPLE_MS / passMs)));
  return (median(samples) * 1e6) / calls;
}

/** Times a short call over the inputs. The answer is the list of its results. */
export async function timeCalls(inputs, call) {
  const answer = inputs.map((input) => call(input));
  const pass = () => {
    let last;
    let truthy = 0;
    for (let index = 0; index < inputs.length; index++) {
      last = call(inputs[index]);
      if (last) truthy++;
    }
    sink.value = [last, truthy];
  };
  return { answer, ns: await timePasses(pass, inputs.length) };
}

/** The same for a peer that answers with a promise. */
export async function timeAsyncCalls(inputs, call) {
  const answer = [];
  const pass = async () => {
    for (const [index, input] of inputs.entries()) answer[index] = await call(input);
  };
  return { answer, ns: await timePasses(pass, inputs.length) };
}

/** Repeats a long run that times itself, and gives the run with the median `ns`. */
export async function medianRun(count, run) {
  const results = [];
  while (results.length < (quick ? 1 : count)) {
    globalThis.gc?.();
    results.push(await run());
  }
  return results.sort((a, b) => a.ns - b.ns)[results.length >> 1];
}

export async function timed(work) {
  const start = performance.now();
  const answer = await work();
  return { answer, ns: (performance.now() - start) * 1e6 };
}

export function liveBytes() {
  if (!globalThis.gc) throw new Error("Measuring memory needs node --expose-gc.");
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
