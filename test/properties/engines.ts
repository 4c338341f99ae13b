import { jit } from "../../src/entries/jit.js";
import { compile } from "../../src/index.js";
import { built } from "../codegen/built.js";

/** Every way to run a document that has sessions. Each is held to the reference. */
export const engines = [
  { name: "closures", compile },
  { name: "jit", compile: (document, options) => jit(compile(document, options)) },
];

/** Those, and the ones that have only decide, resolve and evaluate. */
export const statelessEngines = [...engines, { name: "built modules", compile: built }];
