import { expect, test } from "vitest";
import { fromDrawio } from "../../../src/formats/import/drawio/index.js";
import { compile } from "../../../src/index.js";
import { built } from "../../arbitraries/dice.js";
import { forAll } from "../../properties/harness.js";
import { arrow, asHtml, compress, drawing, model, mxfile, page, shape, svg } from "./drawings.js";

const TEXTS = ["pro", "a AND b", "{{ age }}", "<é&>", ""];
const RESULTS = [
  ["Yes", "Yes"],
  ["12.5", 12.5],
  ["false", false],
  ['{"$a": ["{{ age }}"]}', { $a: ["{{ age }}"] }],
  ["“5”", "5"],
  ["007", "007"],
];
const same = (left, right) => left === right;
const differ = (left, right) => left !== undefined && left !== right;
const numeric = (holds) => (left, right) => typeof left === "number" && holds(left, right);
const [atMost, atLeast] = [numeric((a, b) => a <= b), numeric((a, b) => a >= b)];
const SIGNS = {
  "=": same,
  "==": same,
  "!=": differ,
  "≠": differ,
  "<": numeric((a, b) => a < b),
  ">": numeric((a, b) => a > b),
  "<=": atMost,
  "≤": atMost,
  ">=": atLeast,
  "≥": atLeast,
};

function comparison(dice) {
  const [fact, sign, gap] = [dice.pick(["age", "plan"]), dice.pick(Object.keys(SIGNS)), dice.pick([" ", ""])];
  const value = dice.pick([0, 1.5, -2, ...([same, differ].includes(SIGNS[sign]) ? [...TEXTS, true, false] : [])]);
  const [open, close] = typeof value === "string" ? dice.pick(['""', "''", "“”", "‘’"]) : ["", ""];
  return {
    words: [`user.${fact}${gap}${sign}${gap}${open}${value}${close}`],
    holds: (user) => SIGNS[sign](user[fact], value),
  };
}

const joined = (parts, word, quantifier) => ({
  words: parts.flatMap(({ words }) => [word, ...words]).slice(1),
  holds: (user) => parts[quantifier](({ holds }) => holds(user)),
});

function formula(dice, depth) {
  const term = (dice) => {
    if (!depth || !dice.chance(15)) return comparison(dice);
    const { words, holds } = formula(dice, depth - 1);
    return { words: ["(", ...words, ")"], holds };
  };
  const conjunction = (dice) => joined(dice.list(1, 2, term), dice.pick(["AND", "and"]), "every");
  return joined(dice.list(1, 2, conjunction), dice.pick(["OR", "or"]), "some");
}

/** Draws a tree in which some subtrees are shared, and gives its cells and a plain walk of it. */
function tree(dice) {
  const cells = [];
  const finished = [];
  let serial = 0;
  function join(dice, from, to, words) {
    const id = `e${serial++}`;
    const isHtml = dice.chance(60);
    const gap = dice.pick(isHtml ? [" ", "&nbsp;", "<br>", "</div><div>", "<b> </b>"] : [" ", "\n"]);
    const label = isHtml ? `<div>${words.map(asHtml).join(gap)}</div>` : words.join(gap);
    const style = `html=${+isHtml};`;
    const wrapper = dice.pick([undefined, "object", "UserObject"]);
    if (dice.chance(40))
      cells.push(
        shape(`${id}-label`, label, { style: `edgeLabel;${style}`, parent: id, wrapper }),
        arrow(from, to, "", { id }),
      );
    else if (dice.chance(20))
      cells.push(arrow(to, from, label, { id, style: `${style}startArrow=classic;endArrow=none;` }));
    else cells.push(arrow(from, to, label, { id, style, wrapper }));
  }
  function node(dice, depth) {
    if (finished.length && dice.chance(15)) return dice.pick(finished);
    const id = `n${serial++}`;
    const made = { id };
    if (depth === 0 || (depth < 3 && dice.chance(40))) {
      const [text, value] = dice.pick(RESULTS);
      cells.push(shape(id, text));
      made.walk = () => value;
    } else {
      cells.push(shape(id, "Which?"));
      const ways = dice.list(1, 3, (dice) => ({ ...formula(dice, 1), to: node(dice, depth - 1) }));
      const otherwise = dice.chance(50) && { words: [dice.pick(["else", "Else"])], to: node(dice, depth - 1) };
      for (const way of otherwise ? ways.toSpliced(dice.below(ways.length + 1), 0, otherwise) : ways)
        join(dice, id, way.to.id, way.words);
      made.walk = (user) => (ways.find(({ holds }) => holds(user)) ?? otherwise).to?.walk(user) ?? null;
    }
    finished.push(made);
    return made;
  }
  const { walk } = node(dice, 3);
  if (dice.chance(30))
    cells.push(
      shape("title", "Prices", { style: "text;html=1;" }),
      shape("note", "Ask first", { style: "shape=note;" }),
      arrow("note", "n0", ""),
    );
  return { cells, walk };
}

const cases = built((dice) => {
  const trees = dice.list(1, 2, tree);
  const file = mxfile(
    ...trees.map(({ cells }, index) => page(`p<${index}>`, dice.pick([String, compress])(model(cells)))),
  );
  const inBase64 = (text) => svg(Buffer.from(text).toString("base64"));
  const text = dice.pick([String, String, svg, (text) => svg(encodeURIComponent(text)), inBase64])(file);
  const values = [undefined, -3, -2, 0, 1, 1.5, 2, true, false, "0", ...TEXTS];
  const users = dice.list(15, 15, (dice) => ({ age: dice.pick(values), plan: dice.pick(values) }));
  return {
    text,
    users,
    expected: users.map((user) => Object.fromEntries(trees.map(({ walk }, index) => [`p<${index}>`, walk(user)]))),
  };
});

test("an imported drawing answers as a walk of it does", () => {
  forAll(cases, 150, ({ text, users, expected }) => {
    const { document, diagnostics } = fromDrawio(text);
    expect(diagnostics.filter(({ message }) => !message.includes("can both hold"))).toEqual([]);
    const rules = compile(document);
    expect(users.map((user) => rules.evaluate({ user }).decisions)).toEqual(expected);
  });
}, 60_000);

const [a, b, c] = ["a", "b", "c"].map((id) => shape(id));

test("a bare model gives readable nested rules", () => {
  const cells = [a, b, c, arrow("a", "c", "else"), arrow("a", "b", "age < 50")];
  const rules = [{ when: { fact: "age", op: "lt", value: 50 }, value: "b" }, { value: "c" }];
  expect(fromDrawio(`\ufeff\n<?xml version="1.0"?>${model(cells)}`)).toEqual({
    document: { decisions: { "Page-1": { description: "a", rules } } },
    diagnostics: [],
  });
});

test.each([
  ["cycle", "b-a", '"x < 0" is part of a cycle', [a, b, arrow("a", "b", "x > 1"), arrow("b", "a", "x < 0")]],
  ["schema", "c", '"c", so it is a second root', [a, b, c, arrow("a", "b", "x > 1"), arrow("c", "b", "x > 1")]],
  ["schema", "a-gone", '"x > 1" ends at no shape', [a, b, arrow("a", "b", "x < 1"), arrow("a", "gone", "x > 1")]],
  ["schema", "a-c", 'second "else"', [a, b, c, arrow("a", "b", "else"), arrow("a", "c", "else")]],
  ["syntax", "a-c", "has no label", [a, b, c, arrow("a", "b", "x > 1"), arrow("a", "c", "")]],
  ["schema", "b", "no result", [a, shape("b", ""), arrow("a", "b", "x > 1")]],
  ["schema", "b", "same id", [a, b, b, arrow("a", "b", "x > 1")]],
  ...[
    "Maybe",
    "x == pro",
    "x < 'a'",
    "x > 1 AND",
    "(x > 1",
    "1 < x < 3",
    "x > 1,000",
    "x = 007",
    "$now > 1",
    "x => 1",
    'x = "a',
  ].map((label) => ["syntax", "a-b", `${JSON.stringify(label)} cannot be read`, [a, b, arrow("a", "b", label)]]),
])("%s at %s: %s", (code, id, words, cells) => {
  const { document, diagnostics } = fromDrawio(drawing(...cells));
  expect(diagnostics).toMatchObject([{ severity: "error", code, pointer: `/pages/0/cells/${id}` }]);
  expect(diagnostics[0].message).toContain(`Page "tree", cell "${id}": `);
  expect(diagnostics[0].message).toContain(words);
  expect(compile(document).decide("tree", { x: 2 })).toBe(null);
});

test.each([
  ["can both hold", [a, b, c, arrow("a", "b", "x < 2"), arrow("a", "c", "x > 1")]],
  ["joined to nothing", [a, b, c, arrow("a", "b", "x < 2")]],
  ["joined to nothing", [a, b, arrow("a", "b", ""), shape("t", "x < 2", { style: "text;" })]],
  ["is hidden", [a, b, c, arrow("a", "b", "x < 2"), arrow("a", "c", "x > 2"), arrow("c", "a", "", { visible: 0 })]],
])("warns: %s", (words, cells) => {
  expect(fromDrawio(drawing(...cells)).diagnostics).toMatchObject([
    { severity: "warning", message: expect.stringContaining(words) },
  ]);
});

test("pages keep their names, and a damaged one spoils no other", () => {
  const good = model([a, shape("box"), shape("b", "%rate%", { parent: "box" }), arrow("a", "b", "")]);
  const pages = [
    page("__proto__", good),
    page("__proto__", good),
    page("cut", compress(good).slice(0, 80)),
    page("empty", ""),
  ];
  const { document, diagnostics } = fromDrawio(mxfile(...pages));
  expect(Object.entries(compile(document).evaluate({}).decisions)).toEqual([
    ["__proto__", "%rate%"],
    ["__proto__-2", "%rate%"],
    ["cut", null],
  ]);
  expect(diagnostics.map(({ code, pointer }) => `${code} ${pointer}`)).toEqual([
    "differs /pages/1",
    "syntax /pages/2",
    "differs /pages/3",
  ]);
});

function chain(length, labels) {
  const level = (_, at) => [
    shape(`${at}.`),
    ...labels.map((label) => arrow(`${at}.`, `${at + 1}.`, label, { id: at + label })),
  ];
  return drawing(...Array.from({ length }, level).flat(), shape(`${length}.`));
}

test.each([
  ["schema", "no string", () => 5],
  ["syntax", "nothing", () => ""],
  ["syntax", "a file cut off", () => drawing(a).slice(0, -20)],
  ["syntax", "an entity of its own", () => '<!DOCTYPE mxfile [<!ENTITY e "x">]><mxfile>&e;</mxfile>'],
  ["schema", "other XML", () => "<html/>"],
  ["schema", "a plain SVG", () => "<svg/>"],
  ["limit", "deep XML", () => "<a>".repeat(100_000)],
  ["limit", "a page that inflates too far", () => mxfile(page("p", compress("a".repeat(2 ** 26 + 1))))],
  ["limit", "deep HTML", () => drawing(shape("a", "<b>".repeat(600), { style: "html=1" }))],
  [
    "limit",
    "placeholders that multiply",
    () => model([`<object id="a" placeholders="1" x="${"x".repeat(50_000)}" label="${"%x%".repeat(50_000)}"/>`]),
  ],
  ["syntax", "a flood of open quotes", () => chain(1, [`x = ${"„".repeat(300_000)}`])],
  ["syntax", "a reserved root in brackets", () => chain(1, ['["$now"] = 1'])],
  ["limit", "a long chain", () => chain(5000, ["x > 1"])],
  ["limit", "shared subtrees that double", () => chain(60, ["x > 1", "else"])],
])(
  "%s error for %s",
  (code, _, make) => {
    expect(fromDrawio(make()).diagnostics).toMatchObject([{ severity: "error", code }]);
  },
  30_000,
);

test("a condition in a shape takes Yes and No, and a missing value takes neither", () => {
  const cells = [shape("q", "Is age >= 18 and plan == 'pro'?"), shape("in"), shape("out")];
  const { document, diagnostics } = fromDrawio(drawing(...cells, arrow("q", "in", "Yes"), arrow("q", "out", "no")));
  expect([diagnostics, document.input]).toEqual([[], undefined]);
  const inputs = [{ age: 18, plan: "pro" }, { age: 17 }, { plan: "free" }, { age: 30 }];
  expect(inputs.map((input) => compile(document).decide("tree", input))).toEqual(["in", "out", "out", null]);
});

test("a question in prose becomes an input with that title", () => {
  const shapes = [shape("a", "Kettle\nswitched on?"), shape("b", "Sure?"), shape("c", "Sure?"), shape("d", "cups > 0")];
  const arrows = [arrow("a", "b", "Yes"), arrow("a", "no", "No"), arrow("b", "c", "Yes"), arrow("c", "d", "Yes")];
  const { document, diagnostics } = fromDrawio(
    drawing(...shapes, shape("no"), shape("tea"), ...arrows, arrow("d", "tea", "Yes")),
  );
  expect(diagnostics).toEqual([]);
  expect(document.input.properties).toEqual({
    kettleSwitchedOn: { type: "boolean", title: "Kettle switched on?" },
    sure: { type: "boolean", title: "Sure?" },
    sure2: { type: "boolean", title: "Sure?" },
    cups: { type: "number" },
  });
  expect(compile(document).decide("tree", { kettleSwitchedOn: true, sure: true, sure2: true, cups: 1 })).toBe("tea");
});

test("a shape with no text is named by its id", () => {
  const { diagnostics } = fromDrawio(
    drawing(shape("q", ""), shape("a"), shape("b"), arrow("q", "a", ""), arrow("q", "b", "Yes")),
  );
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('An arrow from the unlabelled cell "q" has no label.'),
    expect.stringContaining("has no question written in it"),
  ]);
});
