import type { AnyInput, Ruleset } from "../../engine/api.js";
import type { AnyDecisions } from "../../engine/session/types.js";
import { type Download, download, fetchError } from "./download.js";
import { type RemoteOptions, remoteSettingsOf } from "./options.js";
import { type Report, WATCH, type Watch } from "./watch.js";

/** What a serverless host gives a handler, to keep work alive after the response. */
export interface Lifetime {
  waitUntil?(work: Promise<unknown>): void;
}

export interface RemoteRuleset<Input = AnyInput, Decisions = AnyDecisions> {
  /** The rules. It waits only for the first request, and rejects only if there are no rules at all. */
  get(lifetime?: Lifetime): Promise<Ruleset<Input, Decisions>>;
}

/** A request under way. */
interface Attempt {
  deadline: number;
  ended: Promise<void>;
}

/** Rules that are fetched from a URL when they are needed, and kept while that fails. */
export function remoteRuleset<Input = AnyInput, Decisions = AnyDecisions>(
  url: string | URL,
  options?: RemoteOptions,
): RemoteRuleset<Input, Decisions> {
  const settings = remoteSettingsOf(url, options);
  const { maxAge, timeout, fallback } = settings;
  const listeners = new Set<(report: Report) => void>();
  let last: Download | undefined;
  let failure: Error | undefined;
  let checkedAt: number | undefined;
  let pending: Attempt | undefined;

  function end(attempt: Attempt, outcome: Download | Error, time = Date.now()): void {
    if (pending !== attempt) return;
    const before = last?.rules ?? (checkedAt === undefined ? undefined : fallback);
    [pending, checkedAt] = [undefined, time];
    let report: Report;
    if (outcome instanceof Error) {
      failure = outcome;
      settings.onError(outcome);
      report = [last || fallback ? "stale" : "absent", outcome];
    } else {
      last = outcome;
      report = [before && before !== outcome.rules ? "changed" : "unchanged"];
    }
    for (const listener of [...listeners]) listener(report);
  }

  function giveUp(attempt: Attempt): void {
    end(
      attempt,
      fetchError(settings.url, `the request timed out after ${timeout} ms.`),
      Math.min(attempt.deadline, Date.now()),
    );
  }

  /** Each caller has its own timer, since a Worker stops the timers and requests of a handler that has returned. */
  async function untilEnded(attempt: Attempt): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const isLate = new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, Math.min(attempt.deadline - Date.now(), timeout), true);
    });
    if (await Promise.race([attempt.ended, isLate])) giveUp(attempt);
    clearTimeout(timer);
  }

  function start(): Promise<void> {
    const controller = new AbortController();
    const attempt: Attempt = {
      deadline: Date.now() + timeout,
      ended: download(settings, last, controller.signal).then(
        (good) => end(attempt, good),
        (error) => end(attempt, error instanceof Error ? error : fetchError(settings.url, String(error), error)),
      ),
    };
    pending = attempt;
    // This also closes the connection of a reply that was refused unread.
    return untilEnded(attempt).then(() => controller.abort());
  }

  async function get(lifetime?: Lifetime): Promise<Ruleset> {
    const now = Date.now();
    // The host may have frozen or dropped the request, along with its timer.
    if (pending && now > pending.deadline) giveUp(pending);
    const isDue = checkedAt === undefined || now - checkedAt >= maxAge || now < checkedAt;
    const mustWait = !last && (!fallback || checkedAt === undefined);
    const work = pending ? mustWait && untilEnded(pending) : isDue && start();
    if (mustWait) await work;
    else if (work) lifetime?.waitUntil?.(work);
    const rules = last?.rules ?? fallback;
    if (!rules) throw failure;
    return rules;
  }

  const watch: Watch = (listener) => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  };
  return Object.defineProperty({ get }, WATCH, { value: watch }) as RemoteRuleset<Input, Decisions>;
}
