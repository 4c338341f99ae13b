export { type LocatedDiagnostic, loadDocument, loadRuleset } from "../formats/files/load.js";
export { type Watched, type WatchOptions, watchRuleset } from "../hosts/server/watch.js";
