import { test } from "vitest";
import { createRandom } from "./random.js";
import { targets } from "./targets/index.js";

test.each(Object.entries(targets))("%s", (_, { quick, generate, check }) => {
  for (let number = 0; number < quick; number++) {
    const sample = generate(createRandom(`1/${number}`));
    try {
      check(sample);
    } catch (cause) {
      throw new Error(`Case ${number} fails: ${JSON.stringify(sample)}`, { cause });
    }
  }
});
