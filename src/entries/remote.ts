export type { RemoteOptions } from "../hosts/remote/options.js";
export { type RemoteRuleset, remoteRuleset } from "../hosts/remote/remote.js";
