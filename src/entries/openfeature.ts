export { type FlagdFlags, readFlagd } from "../openfeature/flagd.js";
export { type OfrepOptions, ofrepHandler } from "../openfeature/ofrep.js";
export { RuleloomProvider } from "../openfeature/provider.js";
export type { FlagSource } from "../openfeature/source.js";
