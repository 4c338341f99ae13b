import { obtain } from "../maps.js";
import type { Group, Term } from "./parse.js";

/** A step either reads a character and leads to the step before it, or reads nothing and leads to all of `next`. */
interface Step {
  next: number[];
  /** The bits that must be true of the place. */
  needs: number;
}

/** A set of steps, as 16 bits in each word. The copies of a repeat then move on together, in one shift. */
export type Threads = number[];

/** A nondeterministic automaton. Its last step is the entry, and at its first the pattern has matched. */
export interface Automaton {
  steps: Step[];
  /** For each word: the steps that read nothing. */
  silent: number[];
  /** For each word: the steps that read a character, by the test of that character. */
  readers: Map<RegExp, number>[];
}

export function buildAutomaton(pattern: Group, flags: string): Automaton {
  const steps: Step[] = [];
  const silent: number[] = [];
  const readers: Automaton["readers"] = [];
  const tests = new Map<string, RegExp>();

  function add(next: number[], needs = 0, test?: RegExp): number {
    const index = steps.push({ next, needs }) - 1;
    const [word, bit] = [index >> 4, 1 << (index & 15)];
    readers[word] ??= new Map();
    silent[word] |= test ? 0 : bit;
    if (test) readers[word].set(test, (readers[word].get(test) ?? 0) | bit);
    return index;
  }

  function addReader(atom: string): number {
    const test = obtain(tests, atom, () => new RegExp(`^${atom}`, flags));
    return add([], 0, test);
  }

  /** Builds from the end backwards, and gives the step at which the term starts. */
  function build(term: Term, next: number): number {
    if (typeof term === "number") return add([next], term);
    if (typeof term === "string") {
      if (next < steps.length - 1) add([next]);
      return addReader(term);
    }
    if (Array.isArray(term)) {
      const starts = term.map((terms) => terms.reduceRight((rest: number, last) => build(last, rest), next));
      return starts.length > 1 ? add(starts) : starts[0];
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

  // The step that accepts waits like any reader, for a character that never comes.
  add([build(pattern, addReader("[]"))]);
  return { steps, silent, readers };
}

/** The readers that these steps and the entry lead to, at a place between two characters. */
export function follow({ steps, silent }: Automaton, threads: Threads, place: number): Threads {
  const pending = [steps.length - 1];
  const reached = silent.map((mask, word) => {
    for (let bits = threads[word] & mask; bits; bits &= bits - 1)
      pending.push(word * 16 + 31 - Math.clz32(bits & -bits));
    return threads[word] & ~mask;
  });
  while (pending.length) {
    const index = pending.pop() as number;
    const { next, needs } = steps[index];
    const bit = 1 << (index & 15);
    if (reached[index >> 4] & bit || needs & ~place) continue;
    reached[index >> 4] |= bit;
    for (const target of next) pending.push(target);
  }
  return reached.map((bits, word) => bits & ~silent[word]);
}

/** Where the readers that take this character lead. */
export function advance({ readers }: Automaton, reached: Threads, char: string): Threads {
  const answers = new Map<RegExp, boolean>();
  const taken = reached.map((bits, word) => {
    let fitting = 0;
    if (!bits) return 0;
    for (const [test, mask] of readers[word]) {
      if (bits & mask && obtain(answers, test, () => test.test(char))) fitting |= mask;
    }
    return bits & fitting;
  });
  return taken.map((bits, word) => (bits >> 1) | ((taken[word + 1] & 1) << 15));
}
