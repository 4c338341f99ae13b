export { type LocatedDiagnostic, loadDocument, loadRuleset } from "../node/load.js";
export { type Watched, type WatchOptions, watchRuleset } from "../node/watch.js";
