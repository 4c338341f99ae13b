import { type Group, MAX_SIZE, refuse, type Term } from "./parse.js";

/** A node of the automaton. It reads one character if it has an `atom`, and otherwise none. */
export interface Step {
  next: number[];
  /** The bits that must be true of the place. */
  needs: number;
  atom?: RegExp;
}

/** The index of the step at which the pattern has matched. */
export const ACCEPT = 0;

/** Builds a nondeterministic automaton from the end backwards, so the last step is the entry. */
export function buildSteps(pattern: Group, flags: string): Step[] {
  const steps: Step[] = [];
  const atoms = new Map<string, RegExp>();
  let size = 0;

  const add = (next: number[], needs = 0, atom?: RegExp): number => steps.push({ next, needs, atom }) - 1;

  function build(term: Term, next: number): number {
    if (++size > MAX_SIZE) refuse("repeats too much");
    if (typeof term === "number") return add([next], term);
    if (typeof term === "string") {
      if (!atoms.has(term)) atoms.set(term, new RegExp(`^${term}`, flags));
      return add([next], 0, atoms.get(term));
    }
    if (Array.isArray(term)) {
      // Empty alternatives build nothing, yet cost as much to follow.
      size += term.length - 1;
      return add(term.map((terms) => terms.reduceRight((rest: number, last) => build(last, rest), next)));
    }
    let entry = next;
    let copies = term.min;
    if (term.max === Infinity) {
      // The loop is also the last required copy, or nested `+` would double in size at each level.
      const loop = add([next]);
      const body = build(term.term, loop);
      steps[loop].next.push(body);
      entry = copies-- ? body : loop;
    } else {
      for (let count = copies; count < term.max; count++) entry = add([build(term.term, entry), next]);
    }
    while (copies-- > 0) entry = build(term.term, entry);
    return entry;
  }

  build(pattern, add([]));
  return steps;
}

/** The steps that read a character or accept, and can be reached without reading. Empties `pending`. */
export function follow(steps: Step[], pending: number[], place: number): number[] {
  const seen = new Uint8Array(steps.length);
  const reached: number[] = [];
  while (pending.length) {
    const index = pending.pop() as number;
    const { next, needs, atom } = steps[index];
    if (seen[index] || needs & ~place) continue;
    seen[index] = 1;
    if (atom || index === ACCEPT) reached.push(index);
    else for (const target of next) pending.push(target);
  }
  return reached;
}

/** Where the steps that take this character lead, in order, so that equal sets look alike. */
export function advance(steps: Step[], reached: number[], char: string): number[] {
  const targets: number[] = [];
  let tested: RegExp | undefined;
  let fits: boolean | undefined;
  for (const index of reached) {
    const { next, atom } = steps[index];
    // The copies of a repeat share their atom, and one test serves them all.
    if (atom !== tested) fits = atom?.test(char);
    tested = atom;
    if (fits) targets.push(next[0]);
  }
  return targets.sort((a, b) => a - b);
}
