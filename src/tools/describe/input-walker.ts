import {
  type Branch,
  type CollectionModel,
  type Comparison,
  type Expression,
  type MachineModel,
  ownRules,
  type Path,
  type Pattern,
  type Test,
} from "../../language/model/model.js";
import { under } from "../../language/values/pointer.js";
import { movesOf } from "./machines.js";
import { pathOf } from "./text.js";
import { type Origin, TypeInference } from "./type-inference.js";

/** Goes through all that a ruleset evaluates, and follows each bound name back to its place in the input. */
export class InputWalker extends TypeInference {
  protected onComparison(_comparison: Comparison, _at: string, _origin: Origin): void {}

  /** Hears of a key of `with`, and gives true if it has said all that there is to say of it. */
  protected onWithKey(_key: Path, _pattern: Pattern, _member: Origin): boolean {
    return false;
  }

  /** Hears of the list that a pattern goes through, and gives the origin of its members. */
  protected onList(origin: Origin, _list: { text: string; at: string; kind: string }): Origin {
    return origin?.concat("0");
  }

  walkModel(): void {
    const { model } = this;
    for (const { term, at } of Object.values(model.formulas)) this.infer(term, { slots: [], locals: [], at });
    for (const body of Object.values(model.conditions)) this.#visit(body, [undefined]);
    for (const { branches, fallback, offset, limit } of Object.values(model.decisions)) {
      this.#branches(branches, []);
      this.#visit([fallback, offset, limit], []);
    }
    for (const { when, derives, actions, batch } of ownRules(model)) {
      const names: Origin[] = [];
      this.#visit(when, names);
      this.#visit([derives, actions], batch ? [undefined] : names);
    }
    for (const machine of model.machines) this.#machine(machine);
    for (const [name, options] of Object.entries(model.collections)) this.#collection(name, options);
  }

  #branches(branches: Branch[], outer: Origin[]): void {
    for (const { when, result, children = [], at } of branches) {
      const names = [...outer];
      this.#visit([when, result], names, at);
      this.#branches(children, names);
    }
  }

  #machine(machine: MachineModel): void {
    const { events, key, states, at } = machine;
    const event = this.#memberOf(events, `${at}/events`, "events", []);
    if (key) this.onRead(event?.concat(key), { text: pathOf(key), at: `${at}/key` });
    // The slots hold the job, the instance and, except in a time-out, the event.
    for (const { entry } of states) this.#visit(entry, [undefined, undefined]);
    for (const { when, actions, wait } of movesOf(machine))
      this.#visit([when, actions], wait === undefined ? [undefined, undefined, event] : [undefined, undefined]);
  }

  #collection(name: string, options: CollectionModel): void {
    if (!this.shapeOf(this.originOf({ root: name, steps: [] }, []))?.listed) return;
    for (const option of ["key", "time"] as const) {
      const steps = options[option];
      if (steps)
        this.onRead([name, "0", ...steps], { text: pathOf(steps), at: `${under("/collections", name)}/${option}` });
    }
  }

  #memberOf(source: Pattern["source"], at: string, kind: string, names: Origin[]): Origin {
    const path = typeof source === "string" ? { root: source, steps: [], text: source } : source;
    if (typeof source !== "string" && source.root === "$formula") return this.ofExpression(source).member().origin;
    return this.onList(this.originOf(path, names), { text: path.text, at, kind });
  }

  /** Visits a part of the model, and adds the names that it binds. `outer` is the pointer of what holds it. */
  #visit(part: unknown, names: Origin[], outer = ""): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Test | Expression;
    const at = "at" in node ? node.at : outer;
    if ("otherwise" in node) this.#visit(node.otherwise, [...names], `${at}/otherwise`);
    switch (node.kind) {
      case "literal":
      case "sequence":
        break;
      case "path":
      case "calculated":
        this.ofExpression(node, names, at);
        break;
      case "formula":
        this.inferTest("a condition", node.term, { slots: names, locals: [], at });
        break;
      case "variable":
        this.onRead(this.originOf(node, names), node);
        this.#visit(node.fallback, names);
        break;
      case "compare": {
        const { origin } = this.ofExpression(node.left, names);
        this.#visit(node.right, names, at);
        if (!node.custom) this.onComparison(node, at, origin);
        break;
      }
      case "let":
        if (node.value.kind === "path") names.push(this.ofExpression(node.value, names).origin);
        else {
          this.#visit(node.value, names, at);
          names.push(undefined);
        }
        break;
      case "match":
      case "every": {
        const member = this.#memberOf(node.source, `${at}/${node.kind}`, node.kind, names);
        for (const test of [...node.where, "must" in node && node.must]) {
          const isWith = test && test.kind === "compare" && test.at.startsWith(`${at}/with/`);
          if (isWith && this.onWithKey(test.left, node, member)) this.#visit(test.right, names, test.at);
          else this.#visit(test, [...names, member]);
        }
        if (node.kind === "match") names.push(member);
        break;
      }
      case "aggregate":
      case "union": {
        const bodies = node.kind === "union" ? node.branches : [[node.over, node.of, node.pick, node.groups]];
        for (const body of bodies) this.#visit(body, [...names], at);
        names.push(...node.names.map(() => undefined));
        break;
      }
      case "any":
      case "not":
      case "exists":
        for (const body of "parts" in node ? node.parts : [node.body]) this.#visit(body, [...names]);
        break;
      case "operation":
        // The checker gives `fractional` two arguments that the author did not write.
        this.#visit(node.name === "fractional" && !node.custom ? node.args.slice(2) : node.args, names);
        break;
      default:
        for (const [key, child] of Object.entries(node)) if (key !== "otherwise") this.#visit(child, names, at);
    }
  }
}
