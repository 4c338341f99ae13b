import { at, inOrder, insert, match, none, test, update } from "./ruleloom.mjs";

/** Points are written as 100x + y. */
const direction = (from, to) => Math.atan2((to % 100) - (from % 100), Math.floor(to / 100) - Math.floor(from / 100));

/** Names a junction of three lines. Its middle line, `p2`, is the one nearest to both others. */
function junctionOf(base, a, b, c) {
  const angle = (p, q) => {
    const turn = Math.abs(direction(base, p) - direction(base, q));
    return Math.min(turn, 2 * Math.PI - turn);
  };
  const [{ span, ...ends }] = [
    [a, c, b],
    [a, b, c],
    [b, a, c],
  ]
    .map(([p1, p2, p3]) => ({ p1, p2, p3, span: angle(p1, p2) + angle(p2, p3) }))
    .sort((x, y) => x.span - y.span);
  const name = Math.abs(span - Math.PI) < 0.001 ? "tee" : span > Math.PI ? "fork" : "arrow";
  return { base, type: "3j", name, visited: "no", ...ends };
}

const stage = (value) => match("stage", "s", { value });
const enter = (value) => update("s", { value });
const junction = (fields) => match("junction", "j", fields);
const visited = (value, name = "j") => update(name, { visited: value });
const base = at("j.base");
const end = (arm) => at(`j.p${arm}`);
const armsOf = (count) => [1, 2, 3].slice(0, count);
const label = (arm, name, id) => insert("edgeLabel", { p1: base, p2: end(arm), name, id });
const differs = (edge, ...others) => others.map((other) => test(`${edge}.p2`, "ne", at(`${other}.p2`)));
const looseEdge = (name, ...others) =>
  match("edge", name, { p1: at("e1.p1"), joined: false }, differs(name, ...others));
const firstEdge = match("edge", "e1", { joined: false });
const join = (count) => armsOf(count).map((arm) => update(`e${arm}`, { joined: true, type: `${count}j` }));

/** The outermost junction lies on the boundary, which gives its labels. */
const boundary = (prefix, from, beyond, to) =>
  [
    ["L", { type: "2j" }, ["B", "B"], "1"],
    ["arrow", { type: "3j", name: "arrow" }, ["B", "+", "B"], "14"],
  ].map(([shape, fields, names, id]) => ({
    id: `${prefix}_boundary_junction_${shape}`,
    when: [
      stage(from),
      junction(fields),
      ...armsOf(names.length).map((arm) => match("edge", `e${arm}`, { p1: base, p2: end(arm) })),
      { not: match("junction", "other", undefined, test("other.base", beyond, base)) },
    ],
    then: [visited("yes"), ...names.map((name, index) => label(index + 1, name, id)), enter(to)],
  }));

/** One rule for each set of neighbours that have no labels yet; the others must agree. */
function visit(count) {
  const arms = armsOf(count);
  const start = {
    id: `start_visit_${count}_junction`,
    when: [stage("LABELING"), junction({ type: `${count}j`, visited: "no" })],
    then: [enter(`VISITING_${count}J`), visited("now")],
  };
  const cases = Array.from({ length: 2 ** count }, (_, unlabelled) => ({
    id: `visit_${count}j_${unlabelled}`,
    when: [
      stage(`VISITING_${count}J`),
      junction({ visited: "now" }),
      match("label", "l", { name: at("j.name") }),
      ...arms.map((arm) =>
        unlabelled & (1 << (arm - 1))
          ? none("edgeLabel", { p1: end(arm), p2: base })
          : match("edgeLabel", `el${arm}`, { p1: end(arm), p2: base, name: at(`l.n${arm}`) }),
      ),
      none("edgeLabel", { p1: base, id: at("l.id") }),
    ],
    then: arms.map((arm) => label(arm, at(`l.n${arm}`), at("l.id"))),
  }));
  return [start, ...cases];
}

const removeLabel = (id, count) => ({
  id,
  when: [
    stage("REMOVE_LABEL"),
    match("illegal", "i"),
    junction({ type: `${count}j`, base: at("i.base") }),
    ...armsOf(count).map((arm) => match("edgeLabel", `el${arm}`, { p1: base, p2: end(arm), id: at("i.id") })),
  ],
  then: [enter("CHECKING"), { retract: "i" }, ...armsOf(count).map((arm) => ({ retract: `el${arm}` }))],
});

export const functions = { junctionOf };

/** The ids are the classic names, by which nools's rules get the same priorities. */
export const rules = inOrder([
  {
    id: "reverse_edges",
    when: [stage("DUPLICATE"), match("line", "l")],
    then: [
      insert("edge", { p1: at("l.p1"), p2: at("l.p2"), joined: false }),
      insert("edge", { p1: at("l.p2"), p2: at("l.p1"), joined: false }),
      { retract: "l" },
    ],
  },
  { id: "done_reversing", when: [stage("DUPLICATE"), none("line")], then: [enter("DETECT_JUNCTIONS")] },
  {
    id: "make_3_junction",
    when: [stage("DETECT_JUNCTIONS"), firstEdge, looseEdge("e2", "e1"), looseEdge("e3", "e1", "e2")],
    then: [
      insert("junction", {
        $logic: { junctionOf: ["e1.p1", "e1.p2", "e2.p2", "e3.p2"].map((path) => ({ var: path })) },
      }),
      ...join(3),
    ],
  },
  {
    id: "make_L",
    when: [
      stage("DETECT_JUNCTIONS"),
      firstEdge,
      looseEdge("e2", "e1"),
      { not: match("edge", "e3", { p1: at("e1.p1") }, differs("e3", "e1", "e2")) },
    ],
    then: [
      insert("junction", { base: at("e1.p1"), type: "2j", name: "L", visited: "no", p1: at("e1.p2"), p2: at("e2.p2") }),
      ...join(2),
    ],
  },
  {
    id: "done_detecting",
    when: [stage("DETECT_JUNCTIONS"), none("edge", { joined: false })],
    then: [enter("FIND_INITIAL_BOUNDARY")],
  },
  ...boundary("initial", "FIND_INITIAL_BOUNDARY", "gt", "FIND_SECOND_BOUNDARY"),
  ...boundary("second", "FIND_SECOND_BOUNDARY", "lt", "LABELING"),
  ...visit(3),
  ...visit(2),
  {
    id: "end_visit",
    when: [
      match("stage", "s", undefined, test("s.value", "in", ["VISITING_3J", "VISITING_2J"])),
      junction({ visited: "now" }),
    ],
    then: [enter("MARKING")],
  },
  {
    id: "marking",
    when: [
      stage("MARKING"),
      junction({ visited: "now" }),
      match("edge", "e", { p2: base }),
      match("junction", "other", { base: at("e.p1"), visited: "yes" }),
    ],
    then: [visited("check", "other")],
  },
  { id: "stop_marking", when: [stage("MARKING"), junction({ visited: "now" })], then: [visited("yes")] },
  { id: "start_checking", when: [stage("MARKING")], then: [enter("CHECKING")] },
  {
    id: "checking",
    when: [
      stage("CHECKING"),
      junction({ visited: "check" }),
      match("edgeLabel", "el", { p1: base }),
      match("junction", "other", { base: at("el.p2"), visited: "yes" }),
      none("edgeLabel", { p1: at("el.p2"), p2: base, name: at("el.name") }),
    ],
    then: [enter("REMOVE_LABEL"), insert("illegal", { base, id: at("el.id") })],
  },
  removeLabel("remove_label_3j", 3),
  removeLabel("remove_edge_2j", 2),
  { id: "checking2", when: [stage("CHECKING"), junction({ visited: "check" })], then: [visited("yes")] },
  { id: "stop_checking", when: [stage("CHECKING")], then: [enter("LABELING")] },
  { id: "done_labeling", when: [stage("LABELING")], then: [enter("PRINTING")] },
  { id: "done", when: [stage("PRINTING")], then: [{ halt: true }] },
]);
