import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { AnyInput, Ruleset } from "../../engine/api.js";
import { expectObject } from "../../engine/evaluate/arguments.js";
import type { AnyDecisions } from "../../engine/session/types.js";
import { Footprint } from "../../formats/files/footprint.js";
import { unlessTooDeep } from "../../formats/files/json.js";
import { compileSource, type LoadedSource, loadSource } from "../../formats/files/load.js";
import { expectPath } from "../../formats/files/source.js";
import type { CompileOptions } from "../../language/model/options.js";
import { InputError } from "../../language/values/errors.js";
import { harmless } from "../shared/listeners.js";

// Polling, since fs.watch stays with an inode that a rename or a link has replaced, and can miss mounted volumes.
const POLL_MS = 200;
/** Half a YAML file can be valid, so files must stay as they are for this many polls before they count. */
const QUIET_POLLS = 3;
/** The pause grows to this many times as long as a look at the files, so that a large tree costs little. */
const REST_FACTOR = 50;
const LONGEST_PAUSE_MS = 5000;

export interface WatchListeners<Value> {
  /** Called after each swap. */
  onChange?: (current: Value) => void;
  /** Told why an edit was refused, and of a listener that threw. By default that is a process warning. */
  onError?: (error: Error) => void;
}

/** Call it for the last good version. */
export interface Watched<Value> {
  (): Value;
  /** Returns a function that stops the listener. */
  onChange(listener: (current: Value) => void): () => void;
  /** Stops watching. The last version stays available. */
  close(): void;
}

export type WatchOptions<Input = AnyInput, Decisions = AnyDecisions> = CompileOptions &
  WatchListeners<Ruleset<Input, Decisions>>;

/** Undefined if the document is too deep to write out. It then counts as changed, and `build` says what is wrong. */
function digestOf({ document }: LoadedSource): string | undefined {
  const text = unlessTooDeep(() => JSON.stringify(document));
  return text && createHash("sha256").update(text).digest("hex");
}

function warn(error: Error): void {
  process.emitWarning(error.message, "RuleloomWarning");
}

function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}

function expectListener(listener: unknown, name: string): void {
  if (typeof listener !== "function") throw new InputError(`${name} must be given a function.`);
}

interface Following {
  /** Called when the files go back from a refused version to the one in use. */
  onRevert?: () => void;
  /** An edit makes a new version even if it leaves the document the same. */
  followsLayout?: boolean;
}

class Watcher<Value> {
  current: Value;
  readonly listeners = new Set<(current: Value) => void>();
  private digest: string | undefined;
  private footprint = new Footprint();
  private state: string;
  /** Starts at 0, to read once more: a write just after the first load may leave the same times and size. */
  private quietPolls = 0;
  private lastFault?: string;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly path: string,
    private readonly build: (source: LoadedSource) => Value,
    private readonly onError: (error: Error) => void,
    private readonly following: Following,
  ) {
    const source = loadSource(path, this.footprint);
    this.current = build(source);
    this.digest = this.digestOf(source);
    this.state = this.footprint.asLoaded();
    this.pollIn(POLL_MS);
  }

  close(): void {
    clearTimeout(this.timer);
    this.listeners.clear();
  }

  private digestOf(source: LoadedSource): string | undefined {
    return this.following.followsLayout ? this.footprint.asLoaded() : digestOf(source);
  }

  private pollIn(delay: number): void {
    this.timer = setTimeout(() => this.poll(), delay).unref();
  }

  private poll(): void {
    const start = performance.now();
    const state = this.footprint.asNow();
    // Before any listener runs, so that one can close the watcher.
    this.pollIn(Math.min(Math.max(POLL_MS, REST_FACTOR * (performance.now() - start)), LONGEST_PAUSE_MS));
    if (state !== this.state) this.waitForQuiet(state);
    else if (++this.quietPolls === QUIET_POLLS) this.reload();
  }

  private waitForQuiet(state: string): void {
    this.state = state;
    this.quietPolls = 0;
  }

  private reload(): void {
    const loaded = this.load();
    const state = this.footprint.asNow();
    // The load may have met a write, or reached files that have not been seen to settle.
    if (state !== this.state || state !== this.footprint.asLoaded()) this.waitForQuiet(state);
    else if (loaded instanceof Error) this.refuse(loaded);
    else if (this.adopt(loaded)) this.announce();
  }

  /** A load that fails leaves a footprint too, which is how a missing include is noticed when it appears. */
  private load(): LoadedSource | Error {
    this.footprint = new Footprint();
    try {
      return loadSource(this.path, this.footprint);
    } catch (error) {
      return asError(error);
    }
  }

  private adopt(source: LoadedSource): boolean {
    try {
      const digest = this.digestOf(source);
      const differs = !digest || digest !== this.digest;
      if (differs) this.current = this.build(source);
      else if (this.lastFault !== undefined) this.following.onRevert?.();
      this.digest = digest;
      this.lastFault = undefined;
      return differs;
    } catch (error) {
      this.refuse(asError(error));
      return false;
    }
  }

  private announce(): void {
    for (const listener of [...this.listeners]) {
      if (this.listeners.has(listener)) harmless(listener, (thrown) => this.report(asError(thrown)))(this.current);
    }
  }

  private refuse(error: Error): void {
    if (error.message !== this.lastFault) this.report(error);
    this.lastFault = error.message;
  }

  private report(error: Error): void {
    harmless(this.onError, (thrown) => warn(asError(thrown)))(error);
  }
}

/** Keeps whatever `build` makes of the files at a path up to date. To refuse a version, `build` throws. */
export function watchSource<Value>(
  path: string | URL,
  build: (source: LoadedSource) => Value,
  { onChange: firstListener, onError = warn }: WatchListeners<Value>,
  following: Following = {},
): Watched<Value> {
  expectListener(onError, "onError");
  if (firstListener !== undefined) expectListener(firstListener, "onChange");
  // Resolved now, since the working directory can change.
  const watcher = new Watcher(resolve(expectPath(path)), build, onError, following);
  function onChange(listener: (current: Value) => void): () => void {
    expectListener(listener, "onChange");
    // Wrapped, so that a function added twice is two subscriptions.
    const subscription = (current: Value): void => listener(current);
    watcher.listeners.add(subscription);
    return () => void watcher.listeners.delete(subscription);
  }
  if (firstListener) onChange(firstListener);
  return Object.assign(() => watcher.current, { onChange, close: () => watcher.close() });
}

/** Like `loadRuleset`, but follows edits. It throws only for the first load; later, the last good version stays. */
export function watchRuleset<Input = AnyInput, Decisions = AnyDecisions>(
  path: string | URL,
  options: WatchOptions<Input, Decisions> = {},
): Watched<Ruleset<Input, Decisions>> {
  expectObject(options, "The options");
  const { onChange, onError, ...compileOptions } = options;
  const build = (source: LoadedSource): Ruleset<Input, Decisions> =>
    compileSource(source, compileOptions) as Ruleset<Input, Decisions>;
  return watchSource(path, build, { onChange, onError });
}
