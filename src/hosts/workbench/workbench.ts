import { basename, relative, resolve } from "node:path";
import type { Ruleset } from "../../engine/api.js";
import type { Validate } from "../../engine/input-schema/admit.js";
import { compileInputSchema } from "../../engine/input-schema/validator.js";
import { addTest } from "../../formats/files/add-test.js";
import { Committed } from "../../formats/files/committed.js";
import {
  compileSource,
  type LoadedSource,
  type LocatedDiagnostic,
  loadSource,
  withPlaces,
} from "../../formats/files/load.js";
import type { RulesetDocument } from "../../language/model/document.js";
import type { CompileOptions } from "../../language/model/options.js";
import { InputError, RulesetError } from "../../language/values/errors.js";
import { equal } from "../../language/values/order.js";
import { orError } from "../../tools/describe/or-error.js";
import { answersOf, testOf } from "../../tools/workbench/answers.js";
import { curveOf } from "../../tools/workbench/curve.js";
import { noticeOf, outlineOf } from "../../tools/workbench/outline.js";
import type {
  AnswersRequest,
  AnswersView,
  ChartRequest,
  ChartView,
  KeepRequest,
  Notice,
  Outline,
  Status,
} from "../../tools/workbench/types.js";
import { type Watched, watchSource } from "../server/watch.js";

interface Version {
  rules: Ruleset;
  document: RulesetDocument;
  validate: Validate;
  outline: Outline;
}

/** A request for news is answered after this long even if there is none, well before anything times it out. */
const LONGEST_WAIT_MS = 20_000;

/** The rules at a path, kept up to date, and all that the page can ask of them. */
export class Workbench {
  readonly #current: Watched<Version>;
  readonly #waiting = new Set<() => void>();
  #revision = crypto.randomUUID();
  #refusal: Notice[] = [];
  #committed?: { commit: string; rules: Ruleset | { error: string } | undefined };

  constructor(
    readonly path: string,
    readonly options: CompileOptions | undefined,
  ) {
    const listeners = {
      onChange: () => this.#announce([]),
      onError: (error: Error) => this.#announce(this.#noticesOf(error)),
    };
    // An edit of a comment moves the lines that the page shows.
    this.#current = watchSource(path, (source) => this.#versionOf(source), listeners, {
      followsLayout: true,
      onRevert: listeners.onChange,
    });
  }

  close(): void {
    this.#current.close();
    for (const wake of this.#waiting) wake();
  }

  #versionOf(source: LoadedSource): Version {
    const rules = compileSource(source, this.options);
    const document = source.document as RulesetDocument;
    const { validate } = withPlaces(source, () => compileInputSchema(document.input ?? {}));
    const locate: LoadedSource["locate"] = (diagnostic) => near(source.locate(diagnostic));
    return { rules, document, validate, outline: outlineOf(rules, document, basename(resolve(this.path)), locate) };
  }

  #noticesOf(error: Error): Notice[] {
    if (!(error instanceof RulesetError)) return [{ severity: "error", message: error.message }];
    return (error.diagnostics as LocatedDiagnostic[]).map((fault) => noticeOf(near(fault)));
  }

  #announce(refusal: Notice[]): void {
    this.#revision = crypto.randomUUID();
    this.#refusal = refusal;
    for (const wake of this.#waiting) wake();
  }

  /** Waits for news if the page has seen this revision already. */
  async status(seen: string | null): Promise<Status> {
    if (seen === this.#revision) {
      await new Promise<void>((resume) => {
        const wake = (): void => {
          clearTimeout(timer);
          this.#waiting.delete(wake);
          resume();
        };
        const timer = setTimeout(wake, LONGEST_WAIT_MS);
        this.#waiting.add(wake);
      });
    }
    return { revision: this.#revision, outline: this.#current().outline, refusal: this.#refusal };
  }

  answers(request: AnswersRequest): AnswersView {
    const { rules, document, validate } = this.#current();
    return answersOf(rules, document, validate, request);
  }

  chart({ now = Date.now(), ...rest }: ChartRequest): ChartView {
    const request = { ...rest, now };
    const current = curveOf(this.#current().rules, request);
    const before = this.#lastCommit();
    const key = request.key ?? current.keys[0];
    return {
      current,
      committed: !before || "error" in before ? before : orError(() => curveOf(before, { ...request, key })),
    };
  }

  #lastCommit(): Ruleset | { error: string } | undefined {
    const files = Committed.around(this.path);
    if (!files) return undefined;
    if (this.#committed?.commit !== files.commit) {
      const rules = files.kindOf(this.path) && orError(() => compileSource(loadSource(this.path, files), this.options));
      this.#committed = { commit: files.commit, rules };
    }
    return this.#committed.rules;
  }

  /** Only answers that the person has seen are kept, so the files must be those that gave them. */
  keep(request: KeepRequest): { file: string } {
    const { rules, document } = this.#current();
    if (this.#refusal.length) throw new InputError("The rule file has a fault. Mend that first.");
    if (request.revision !== this.#revision || !equal(loadSource(this.path).document, document))
      throw new InputError("The rules have just changed. Look at the answers, and try again.");
    if (typeof request.name !== "string" || !request.name.trim()) throw new InputError("Give the test a name.");
    return { file: near({ file: addTest(this.path, testOf(rules, request)) }).file };
  }
}

/** Files are named from where the command was run. */
function near<Placed extends { file: string }>(placed: Placed): Placed {
  return { ...placed, file: relative(".", placed.file) };
}
