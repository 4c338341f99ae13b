import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../support/command.js";
import { blocksOf } from "../../support/examples.js";

const blocks = blocksOf(readFileSync(join(root, "docs/stores.md"), "utf8"));
const { text } = blocks.find(({ file }) => file === "memory-store.js");

/** The store that the manual shows, taken from its page. */
export const { memoryStore } = await import(`data:text/javascript,${encodeURIComponent(text)}`);
