export { type FlagdFlags, readFlagd } from "../formats/flagd/file.js";
export type { FlagdOptions } from "../formats/flagd/legacy.js";
export { type OfrepOptions, ofrepHandler } from "../hosts/openfeature/ofrep.js";
export { RuleloomProvider } from "../hosts/openfeature/provider.js";
export type { FlagSource } from "../hosts/openfeature/source.js";
