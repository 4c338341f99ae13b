export { type LocatedDiagnostic, loadDocument, loadRuleset } from "../node/load.js";
