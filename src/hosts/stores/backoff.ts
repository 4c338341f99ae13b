const LONGEST_PAUSE = 200;

/** Waits for a random part of a span that doubles with each failure, so that rivals fall out of step. */
export function backOff(failures: number): Promise<void> {
  const span = Math.min(2 ** failures, LONGEST_PAUSE);
  return new Promise((resume) => setTimeout(resume, Math.random() * span));
}
