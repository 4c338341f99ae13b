import type { Findings } from "../findings.js";

/** Thrown for a part that cannot be carried over, which takes its whole rule or shared condition with it. */
export class Refusal {
  constructor(
    readonly code: Parameters<Findings["error"]>[0],
    readonly at: string,
    readonly message: string,
    readonly help?: string,
  ) {}
}

/** What `convert` gives, or else undefined, with the reason among the findings. */
export function attempt<T>(findings: Findings, convert: () => T): T | undefined {
  try {
    return convert();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    findings.error(refusal.code, refusal.at, refusal.message, refusal.help);
    return undefined;
  }
}
