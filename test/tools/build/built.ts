import { internalsOf } from "../../../src/engine/internals.js";
import { compile } from "../../../src/index.js";
import { writeModule } from "../../../src/tools/build/module.js";

export const sourceOf = (document, options) =>
  writeModule(internalsOf(compile(document, options)).program, { optionsFrom: options && "./options.js" });

/** What a built module exports. It is run as a function, since an import is slow and is never collected. */
export function built(document, options) {
  const body = sourceOf(document, options).replace(/^import options .*|^export /gm, "");
  return new Function("options", `"use strict";\n${body}\nreturn { decide, resolve, evaluate };`)(options);
}
