import { jit } from "../../src/entries/jit.js";
import { compile } from "../../src/index.js";
import { built } from "../tools/build/built.js";

/** Every way to run a document that has sessions. Each is held to the reference. */
export const engines = [
  { name: "closures", compile, cases: 500 },
  { name: "jit", compile: (document, options) => jit(compile(document, options)), cases: 200 },
];

/** Those, and the ones that have only decide, resolve and evaluate. */
export const statelessEngines = [...engines, { name: "built modules", compile: built, cases: 80 }];
