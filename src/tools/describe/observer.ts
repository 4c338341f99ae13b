import type { Observer } from "../../engine/session/observer.js";

const ignore = (): void => {};

/** An observer that hears only some things. */
export function observing(some: Partial<Observer>): Observer {
  return { change: ignore, count: ignore, settled: ignore, fire: ignore, emit: ignore, ...some };
}
