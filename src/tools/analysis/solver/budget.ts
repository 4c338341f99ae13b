/** A question is beyond the steps that it may take, or beyond exact arithmetic. */
export class OutOfReach extends Error {}

/** Bounds work by steps and not by the clock, so that results repeat. */
export class Budget {
  constructor(
    public steps: number,
    /** A wider budget, which pays for the same steps. */
    readonly whole?: Budget,
  ) {}

  spend(steps: number): void {
    this.whole?.spend(steps);
    this.steps -= steps;
    if (this.steps < 0) throw new OutOfReach();
  }
}

/** Undefined if the work is out of reach, or too deep for the stack. */
export function withinReach<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof OutOfReach || error instanceof RangeError) return undefined;
    throw error;
  }
}
