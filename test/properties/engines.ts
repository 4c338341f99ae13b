import { compile } from "../../src/index.js";

/** Every way to run a document. Each is held to the reference. */
export const engines = [{ name: "closures", compile }];
