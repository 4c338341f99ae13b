import { deepStrictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { jit } from "../../../src/entries/jit.js";
import { compile } from "../../../src/index.js";
import { ruleCases, treeCases } from "../../arbitraries/index.js";
import { statelessEngines } from "../../properties/engines.js";
import { answers, engineOptions, forAll } from "../../properties/harness.js";
import { root } from "../../support/command.js";
import { runs } from "../../support/runs.js";
import { built, sourceOf } from "./built.js";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const is = (fact, value, op = "eq") => ({ fact, op, value });

function outcome(run) {
  try {
    return run();
  } catch ({ name, code, message, rule }) {
    return { name, code, message, rule };
  }
}

const PIECES = [
  '"',
  "'",
  "`",
  "\\",
  "\n",
  "\r",
  "\u2028",
  "\u2029",
  "*/",
  "/*",
  "//",
  "</script>",
  "<!--",
  "$&",
  "\ud800",
];
const WORDS = ["__proto__", "constructor", "toString", "input", "0", ");throw 1;(", `\${process.exit(1)}`];
const nasty = fc
  .array(fc.constantFrom(...PIECES, ...WORDS), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join(""));

function documentWith(name, text, patterns) {
  const path = `data[${JSON.stringify(name)}]`;
  const when = { all: [{ ref: name }, is(path, [text, name], "in"), is(path, text, "startsWith")] };
  return {
    conditions: { [name]: is(path, text) },
    decisions: {
      [name]: { rules: [{ id: text, when, value: { [name]: [text] } }], default: text },
      ...(patterns && { network: { when: { match: "items", as: "item" } } }),
    },
  };
}

describe.each(statelessEngines.slice(1))("$name", ({ compile: generate }) => {
  function expectSame(document, inputs, options) {
    const [expected, actual] = [compile(document, options), generate(document, options)];
    for (const input of inputs) {
      for (const name of Object.keys(document.decisions)) {
        for (const method of ["decide", "resolve"]) {
          deepStrictEqual(
            outcome(() => actual[method](name, input)),
            outcome(() => expected[method](name, input)),
          );
        }
      }
    }
  }

  test("keep names and strings as text", () => {
    const property = fc.property(nasty, nasty, fc.boolean(), (name, text, patterns) => {
      const document = documentWith(name, text, patterns);
      fc.pre(outcome(() => compile(document)).decide !== undefined);
      expectSame(document, [{ data: { [name]: text } }, { data: {} }]);
      expect(sourceOf(document)).not.toMatch(/<\/script|<!--|[\u2028\u2029]/);
    });
    fc.assert(property, runs(100));
  });

  test("read odd values as closures do", () => {
    const date = new Date(0);
    const tests = ["a.b", "a.length", "a.name", "a.constructor", "a.0"].flatMap((path) => [
      ...["eq", "ne"].flatMap((op) => [1, "x", true, date.toJSON()].map((value) => is(path, value, op))),
      ...["in", "notIn"].map((op) => is(path, [1, date.toJSON()], op)),
      ...["exists", "missing"].map((op) => ({ fact: path, op })),
      is(path, -1, "gt"),
      is(path, [0, 2], "between"),
      { logic: { "==": [{ var: path }, 1] } },
      { logic: { var: [path, 1] } },
    ]);
    const values = [undefined, null, NaN, Infinity, 0, 1, "1", "x", true, date, new Date(NaN), () => 1, [1], {}, 1n];
    const inputs = values.flatMap((value) => [{ a: value }, { a: { b: value } }]);
    expectSame({ decisions: Object.fromEntries(tests.map((when, index) => [`d${index}`, { when }])) }, inputs);
  });

  test("blame the rule that failed, and refuse a bad input", () => {
    const fail = () => {
      throw new Error("no");
    };
    const rules = [{ id: "first", when: is("a", 1, "fail"), value: 1 }];
    expectSame({ decisions: { d: { rules } } }, [{ a: 1 }, {}, null, []], { operators: { fail } });
  });

  test("suggest a name for an unknown one", () => {
    // A module with fewer decisions lists them all.
    const document = {
      decisions: Object.fromEntries(["beta", "c", "d", "e", "f"].map((name) => [name, { when: is("a", 1) }])),
    };
    for (const name of ["btea", "toString", 1]) {
      expect(outcome(() => generate(document).decide(name, {}))).toEqual(
        outcome(() => compile(document).decide(name, {})),
      );
    }
  });

  test("give results that share nothing", () => {
    const rules = generate({ decisions: { d: { rules: [{ value: { list: [1] } }] } } });
    rules.decide("d", {}).list.push(2);
    expect(rules.decide("d", {})).toEqual({ list: [1] });
  });

  test("take 500 levels", () => {
    const nest = (times, wrap, core) => range(times, () => 0).reduce(wrap, core);
    const decisions = {
      negated: { when: nest(500, (not) => ({ not }), is("a", 1)) },
      joined: { when: nest(245, (inner) => ({ any: [is("a", 2), inner] }), is("a", 1)) },
      logic: { when: { logic: nest(500, (inner) => ({ "!": inner }), { var: "a" }) } },
      nested: { rules: [nest(245, (inner) => ({ when: is("a", 1), rules: [inner] }), { value: 1 })] },
    };
    expectSame({ decisions }, [{ a: 1 }, { a: 0 }]);
  });

  test("take 10,000 rules, with an index and without", () => {
    const indexed = range(10_000, (n) => ({ when: { all: [is("a", n % 100), is("b", n % 97)] }, value: n }));
    const scanned = range(300, (n) => ({ when: is("c", `${n}`, "endsWith"), value: n }));
    const decisions = {
      all: { mode: "collect", rules: indexed },
      first: { rules: indexed.slice(0, 500) },
      scanned: { rules: scanned.reverse() },
    };
    expectSame({ decisions }, [{ a: 5, b: 5, c: "17" }, { a: 99, b: 2, c: "299" }, {}]);
  });

  test("take named conditions that double", () => {
    const conditions = Object.fromEntries(
      range(60, (n) => [`c${n}`, n ? { all: [{ ref: `c${n - 1}` }, { ref: `c${n - 1}` }] } : is("a", 1)]),
    );
    expectSame({ conditions, decisions: { d: { when: { ref: "c59" } } } }, [{ a: 1 }, { a: 2 }]);
  });
});

test("jit gives the same answers with no options to the call", () => {
  vi.setSystemTime("2026-03-01T12:00:00Z");
  onTestFinished(() => void vi.useRealTimers());
  forAll(treeCases, 100, ({ document, inputs }) => {
    const rules = compile(document, engineOptions);
    const generated = jit(rules);
    for (const name of Object.keys(document.decisions)) {
      for (const input of inputs) deepStrictEqual(generated.decide(name, input), rules.decide(name, input));
    }
  });
});

test("built modules run rules", () =>
  forAll(ruleCases, 20, (each) => {
    const [actual, expected] = [built, compile].map((make) =>
      outcome(() => answers(make(each.document, engineOptions), each)),
    );
    deepStrictEqual(actual, expected);
  }));

test("a built tree has only the helpers that it uses", () => {
  const source = sourceOf({ decisions: { d: { when: is("version", ">=1.2", "semver") } } });
  expect(source).toContain("parseVersion");
  expect(source).not.toMatch(/parseAddress|createRuleset|json-logic|^import /m);
});

test("jit says so where code generation is forbidden", () => {
  const program = 'require("ruleloom/jit").jit(require("ruleloom").compile({}))';
  const { stderr } = spawnSync(process.execPath, ["--disallow-code-generation-from-strings", "-e", program], {
    cwd: root,
  });
  expect(`${stderr}`).toContain("RuleloomError: jit needs code generation");
});
