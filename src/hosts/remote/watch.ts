/** How a request ended. A failure leaves the rules `stale` if there are any, and `absent` if there are none. */
export type Report = [state: "changed" | "unchanged"] | [state: "stale" | "absent", error: Error];

/** Tells a listener how each request ends, until the function that it returns is called. */
export type Watch = (listener: (report: Report) => void) => () => void;

/** The key of a remote ruleset's `Watch`. It is registered, so that one from `require` works with `import`. */
export const WATCH = /* @__PURE__ */ Symbol.for("ruleloom.remote");
