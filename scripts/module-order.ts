import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

/** Has each entry name the modules of module-order.json first, which puts them into one chunk in that order. */
export function inModuleOrder(entries: string[]): Plugin {
  const modules: string[] = JSON.parse(readFileSync("scripts/module-order.json", "utf8"));
  const mentions = modules.filter(existsSync).map((path) => `export {} from ${JSON.stringify(resolve(path))};`);
  const paths = entries.map((entry) => resolve(entry));
  return {
    name: "module-order",
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        paths.includes(path) ? { contents: mentions.join("") + readFileSync(path, "utf8"), loader: "ts" } : undefined,
      );
    },
  };
}
