import type { ErrorCode, EvaluationContext, JsonValue, Provider, ResolutionDetails } from "@openfeature/server-sdk";
import { type FlagSet, failure, type Outcome } from "../../formats/flagd/outcome.js";
import { copy, type Fields } from "../../language/values/json.js";
import type { Report } from "../remote/watch.js";
import { Emitter, type ProviderEvents } from "./emitter.js";
import { type FlagSource, follow, watchOf } from "./source.js";

type Answer<T> = Promise<ResolutionDetails<T>>;

function detailsOf<T>(key: string, type: string, fallback: T, outcome: Outcome): ResolutionDetails<T> {
  const flagMetadata = { ...outcome.metadata };
  const refuse = (code: `${ErrorCode}`, errorMessage: string): ResolutionDetails<T> => {
    return { value: fallback, reason: "ERROR", errorCode: code as ErrorCode, errorMessage, flagMetadata };
  };
  if (outcome.reason === "ERROR") {
    return refuse(outcome.code, outcome.error instanceof Error ? outcome.error.message : "The source failed.");
  }
  const { value, reason, variant } = outcome;
  if (value === undefined) return { value: fallback, reason, variant, flagMetadata };
  if (typeof value === type) return { value: value as T, reason, variant, flagMetadata };
  return refuse("TYPE_MISMATCH", `Flag ${JSON.stringify(key)} is of type ${typeof value}, not ${type}.`);
}

/** A provider for OpenFeature's server SDK. It has no `initialize`, so it is ready as soon as it is set. */
export class RuleloomProvider implements Provider {
  readonly metadata = { name: "ruleloom" } as const;
  readonly runsOn = "server";
  readonly events: ProviderEvents;
  readonly #emitter = new Emitter(() => this.#subscribe());
  readonly #source: FlagSource;
  readonly #current: () => FlagSet | Promise<FlagSet>;
  #seen: FlagSet | undefined;
  #status = "PROVIDER_READY";
  #listening = false;
  #unsubscribe: (() => void) | undefined;

  constructor(source: FlagSource) {
    this.events = this.#emitter;
    this.#source = source;
    this.#current = follow(source);
  }

  resolveBooleanEvaluation(key: string, fallback: boolean, context?: EvaluationContext): Answer<boolean> {
    return this.#resolve(key, "boolean", fallback, context);
  }

  resolveStringEvaluation(key: string, fallback: string, context?: EvaluationContext): Answer<string> {
    return this.#resolve(key, "string", fallback, context);
  }

  resolveNumberEvaluation(key: string, fallback: number, context?: EvaluationContext): Answer<number> {
    return this.#resolve(key, "number", fallback, context);
  }

  resolveObjectEvaluation<T extends JsonValue>(key: string, fallback: T, context?: EvaluationContext): Answer<T> {
    return this.#resolve(key, "object", fallback, context);
  }

  /** Stops listening to the source, and leaves it open: it is the caller's. */
  async onClose(): Promise<void> {
    this.#unsubscribe?.();
    this.#unsubscribe = undefined;
    this.#listening = false;
  }

  async #resolve<T>(key: string, type: string, fallback: T, context?: EvaluationContext): Answer<T> {
    try {
      const current = this.#look();
      const flags = current instanceof Promise ? await current : current;
      const given = context ?? {};
      const outcome = flags.resolve(key, flags.needsJson ? (copy(given) as Fields) : given, Date.now());
      return detailsOf(key, type, fallback, outcome);
    } catch (error) {
      return detailsOf(key, type, fallback, failure("GENERAL", error));
    }
  }

  /** The current flags. Each change is announced once, whether the source or an evaluation brings it to light. */
  #look(): FlagSet | Promise<FlagSet> {
    const [before, flags] = [this.#seen, this.#current()];
    // A remote ruleset reports its own changes.
    if (flags instanceof Promise) return flags;
    this.#seen = flags;
    if (before && before !== flags) this.#emitter.emit("PROVIDER_CONFIGURATION_CHANGED", {});
    return flags;
  }

  #announce([state, error]: Report): void {
    const status = state === "stale" ? "PROVIDER_STALE" : state === "absent" ? "PROVIDER_ERROR" : "PROVIDER_READY";
    if (status !== this.#status) {
      this.#status = status;
      this.#emitter.emit(status, error ? { message: error.message } : {});
    }
    if (state === "changed") this.#emitter.emit("PROVIDER_CONFIGURATION_CHANGED", {});
  }

  /** Waits for the SDK's first handler, so that a provider that is never set holds on to nothing. */
  #subscribe(): void {
    if (this.#listening) return;
    this.#listening = true;
    const watch = watchOf(this.#source);
    // No request is made yet, since a Worker may not fetch while it starts.
    if (watch) {
      this.#unsubscribe = watch((report) => this.#announce(report));
      return;
    }
    const look = (): void => {
      try {
        this.#look();
      } catch {
        // Evaluations report a source that fails.
      }
    };
    look();
    if (typeof this.#source === "function") this.#unsubscribe = this.#source.onChange?.(look);
  }
}
