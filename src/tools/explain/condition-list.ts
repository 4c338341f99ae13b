import type { Trace } from "./types.js";

/** Whether a trace is just the conditions of a rule or a row, which need no line that repeats them all. */
export const isConditionList = ({ label, children }: Trace): boolean =>
  label === undefined && /(\/when(\/all)?|\/rows\/\d+)\/\d+$/.test(children[0]?.pointer);
