import { advance, buildAutomaton, follow, type Threads } from "./automaton.js";
import { BOUNDARY, END, type Group, NO_BOUNDARY, parsePattern, START } from "./parse.js";

/** A state of the deterministic automaton. A move leads to another state, or straight to the answer. */
interface State {
  /** The steps that the text so far has led to. */
  threads: Threads;
  afterWord: boolean;
  /** Moves by ASCII code, then the move at the end of the text. */
  ascii: (State | boolean | undefined)[];
  wide: Map<number, State | boolean>;
}

const END_OF_TEXT = 128;

/** Roughly how many machine words of states one pattern keeps before it starts afresh. */
const CACHE_SIZE = 200_000;

type Matcher = (text: string) => boolean;

/**
 * Compiles a JavaScript pattern to a test that takes linear time.
 * Throws a SyntaxError for a pattern that is malformed, too large, or needs backtracking.
 */
export function compileRegex(pattern: string, ignoreCase: boolean): Matcher {
  const parsed = parsePattern(pattern);
  // A short pattern can have thousands of steps, so they are not built until it is used.
  let matches: Matcher | undefined;
  return (text) => {
    matches ??= matcherOf(parsed, ignoreCase ? "iu" : "u");
    return matches(text);
  };
}

/** States are made when a text first needs them. */
function matcherOf(pattern: Group, flags: string): Matcher {
  const automaton = buildAutomaton(pattern, flags);
  const anchored = !follow(automaton, [], ~START).some(Boolean);
  const word = new RegExp("\\w", flags);
  const states = new Map<string, State>();
  let cached = 0;

  const newState = (threads: Threads, afterWord: boolean): State => {
    cached += END_OF_TEXT + threads.length;
    return { threads, afterWord, ascii: new Array(END_OF_TEXT + 1), wide: new Map() };
  };
  let start = newState([], false);

  /** Works out the move on a character, or on "" for the end of the text. */
  function move(from: State, char: string): State | boolean {
    const isWord = word.test(char);
    const place =
      (from === start ? START : 0) | (char ? 0 : END) | (isWord === from.afterWord ? NO_BOUNDARY : BOUNDARY);
    const reached = follow(automaton, from.threads, place);
    // The first step is the one that accepts.
    if (reached[0] & 1) return true;
    const threads = advance(automaton, reached, char);
    if (!char || (anchored && !threads.some(Boolean))) return false;
    // Words of no steps at the end would only fill the cache.
    while (threads.at(-1) === 0) threads.pop();
    const key = String.fromCharCode(+isWord, ...threads);
    if (!states.has(key)) states.set(key, newState(threads, isWord));
    return states.get(key) as State;
  }

  /** Works out a move that is not known yet, and keeps it. */
  function learn(from: State, code: number): State | boolean {
    const isFirst = from === start;
    cached += 4;
    if (cached > CACHE_SIZE) {
      cached = 0;
      states.clear();
      start = newState([], false);
    }
    const to = move(isFirst ? start : from, String.fromCodePoint(code));
    if (code < END_OF_TEXT) from.ascii[code] = to;
    else from.wide.set(code, to);
    return to;
  }

  return (text) => {
    let state = start;
    for (let at = 0; at < text.length; at++) {
      let code = text.charCodeAt(at);
      if (code >= 0xd800) {
        code = text.codePointAt(at) as number;
        if (code > 0xffff) at++;
      }
      const to = (code < END_OF_TEXT ? state.ascii[code] : state.wide.get(code)) ?? learn(state, code);
      if (typeof to === "boolean") return to;
      state = to;
    }
    state.ascii[END_OF_TEXT] ??= move(state, "");
    return state.ascii[END_OF_TEXT] === true;
  };
}
