import * as published from "../../dist/index.js";
import * as publishedJit from "../../dist/jit.js";
import { jit } from "../../src/entries/jit.js";
import { compile } from "../../src/index.js";
import { built } from "../tools/build/built.js";

/** Every way to run a document that has sessions. Each is held to the reference. */
export const engines = [
  { name: "closures", compile, cases: 500 },
  { name: "jit", compile: (document, options) => jit(compile(document, options)), cases: 200 },
];

/** The same two after the build, which renames and folds the code. */
export const publishedEngines = [
  { name: "the published build", compile: published.compile, cases: 100 },
  { name: "the published jit", compile: (...args) => publishedJit.jit(published.compile(...args)), cases: 100 },
];

/** Those, and the ones that have only decide, resolve and evaluate. */
export const statelessEngines = [...engines, ...publishedEngines, { name: "built modules", compile: built, cases: 80 }];
