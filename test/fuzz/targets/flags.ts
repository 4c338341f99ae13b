import fc from "fast-check";
import { fromGrowthBook, fromUnleash } from "../../../src/entries/import.js";
import { built } from "../../arbitraries/dice.js";
import { payloadOf, user } from "../../arbitraries/growthbook.js";
import { contextOf, stateOf } from "../../arbitraries/unleash.js";
import { mutateJson, placesIn, renameWord } from "../mutate.js";
import { checkImport } from "../outcomes.js";

const sample = (random, build) => fc.sample(built(build), { seed: random.below(2 ** 31), numRuns: 1 })[0];

/** The property tests compare valid files with the SDKs. These files are damaged. */
const damaged = (convert, fileOf, inputOf) => ({
  quick: 200,
  generate(random) {
    const file = mutateJson(random, sample(random, fileOf), placesIn(sample(random, fileOf)));
    return {
      file: random.chance(20) ? renameWord(random, file) : file,
      input: sample(random, inputOf),
      strictTypes: random.chance(30),
    };
  },
  check: ({ file, input, strictTypes }) => checkImport(() => convert(file, strictTypes), input),
});

export const growthbook = damaged((file, strictTypes) => fromGrowthBook(file, { strictTypes }), payloadOf, user);
export const unleash = damaged((file) => fromUnleash(file), stateOf, contextOf);
