import { answer, resolution } from "../../engine/evaluate/answers.js";
import { startCall } from "../../engine/evaluate/arguments.js";
import { clockOf, type Frame, frameOf } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import { internalsOf } from "../../engine/internals.js";
import type { Engine } from "../../engine/session/engine.js";
import type { LiveSession } from "../../engine/session/session.js";
import type { Resolution, Session } from "../../engine/session/types.js";
import type { CallOptions } from "../../language/model/options.js";
import { type Fields, put } from "../../language/values/json.js";

/** The part of a ruleset that is asked about, and what it is asked on: an input, or a session as it stands. */
export interface Subject {
  program: Program;
  /** The input as it was given, or the context and the stated facts of a session. */
  frame: Frame;
  session?: Engine;
  /** What `resolve` gives, with the errors that it gives. */
  resolve(name: string): Resolution;
  /** Decides on another input in its place. Absent for a session. */
  decideOn?(name: string, input: Fields): unknown;
  /** The input with the defaults of its schema, where the ruleset validates. */
  start(): Frame;
}

/** Asked of the session's own class, which may come from the other of `import` and `require`. */
export function engineOf(session: unknown): Engine | undefined {
  return ((session as object | undefined)?.constructor as typeof LiveSession | undefined)?.engineOf?.(
    session as LiveSession,
  );
}

function ofSession(session: Session, engine: Engine, call: CallOptions | undefined): Subject {
  const { program, store } = engine;
  const { params } = startCall({}, call);
  // Reading brings the derived facts up to date.
  session.facts("");
  const input: Fields = {};
  for (const key of Object.keys(store.input)) {
    const stated = store.collections.has(key) && store.stated(key).map(({ value }) => value);
    if (!stated) put(input, key, store.input[key]);
    else if (stated.length || store.collections.get(key)?.given) put(input, key, stated);
  }
  return {
    program,
    session: engine,
    frame: frameOf(input, params, engine.clock),
    resolve: (name) => session.resolve(name, call),
    start: () => engine.frame(params),
  };
}

/** With `partial`, a ruleset that validates lets the input lack any key. */
export function subjectOf(source: unknown, input: unknown, call: CallOptions | undefined, partial: boolean): Subject {
  const engine = engineOf(source);
  if (engine) return ofSession(source as Session, engine, input as CallOptions | undefined);
  const { program, decider } = internalsOf(source);
  const { admit } = program.settings;
  const frame = startCall(input, call, program.context());
  const now = clockOf(frame);
  const admitted = admit ? admit(frame.input, partial ? () => true : undefined) : frame.input;
  const start = (given = admitted): Frame => frameOf(given, frame.params, now, program.context());
  return {
    program,
    frame,
    start,
    resolve: (name) => resolution(name, decider(name), start()),
    decideOn: (name, other) => answer(name, decider(name), start(other)),
  };
}
