import { deffacts, runClips } from "../support/clips.mjs";
import { noolsBenchmarkFile, parsed } from "../support/data.mjs";
import { medianRun, quick, timed } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { at, compile, inOrder, insert, match, none, test, update } from "../support/ruleloom.mjs";

const SEATS = quick ? 32 : 128;

export const about =
  `Miss Manners with ${SEATS} guests: the classic eight rules, with the same patterns in the same order on both sides. ` +
  "Timed from parsed facts to the last firing. Each seating is checked; they need not be the same.";
export const targets = [faster("ruleloom", "clips", 7)];

const GUEST = /\(name\s+(\w+)\)\s*\(sex\s+(\w+)\)\s*\(hobby\s+(\w+)\)/g;
const rows = [...noolsBenchmarkFile(`manners/data/manners${SEATS}.dat`).matchAll(GUEST)];
const input = parsed({
  guest: rows.map(([, name, sex, hobby]) => ({ name, sex, hobby })),
  last: [{ seat: SEATS }],
  count: [{ value: 1 }],
  context: [{ state: "start" }],
});

const state = (name) => match("context", "c", { state: name });
const enter = (name) => update("c", { state: name });
const next = (path) => ({ $logic: { "+": [{ var: path }, 1] } });
const id = at("n.value");

const rules = inOrder([
  {
    id: "first-seat",
    when: [state("start"), match("guest", "g"), match("count", "n")],
    then: [
      insert("seating", { id, parent: 0, done: true, seat: 1, name: at("g.name") }),
      insert("path", { id, seat: 1, name: at("g.name") }),
      update("n", { value: next("n.value") }),
      enter("assign"),
    ],
  },
  {
    id: "find-seating",
    when: [
      state("assign"),
      match("seating", "s", { done: true }),
      match("guest", "left", { name: at("s.name") }),
      match("guest", "right", { hobby: at("left.hobby") }, test("right.sex", "ne", at("left.sex"))),
      match("count", "n"),
      none("path", { id: at("s.id"), name: at("right.name") }),
      none("chosen", { id: at("s.id"), name: at("right.name"), hobby: at("left.hobby") }),
    ],
    then: [
      insert("seating", { id, parent: at("s.id"), done: false, seat: next("s.seat"), name: at("right.name") }),
      insert("path", { id, seat: next("s.seat"), name: at("right.name") }),
      insert("chosen", { id: at("s.id"), name: at("right.name"), hobby: at("left.hobby") }),
      update("n", { value: next("n.value") }),
      enter("path"),
    ],
  },
  {
    id: "make-path",
    when: [
      state("path"),
      match("seating", "s", { done: false }),
      match("path", "p", { id: at("s.parent") }),
      none("path", { id: at("s.id"), name: at("p.name") }),
    ],
    then: [insert("path", { id: at("s.id"), seat: at("p.seat"), name: at("p.name") })],
  },
  {
    id: "path-done",
    when: [state("path"), match("seating", "s", { done: false })],
    then: [update("s", { done: true }), enter("check")],
  },
  {
    id: "are-we-done",
    when: [state("check"), match("last", "l"), match("seating", "s", { seat: at("l.seat") })],
    then: [enter("print")],
  },
  { id: "continue", when: [state("check")], then: [enter("assign")] },
  {
    id: "print",
    when: [
      state("print"),
      match("seating", "s"),
      match("last", "l", { seat: at("s.seat") }),
      match("path", "p", { id: at("s.id") }),
    ],
    then: [{ retract: "p" }, { emit: "seat", data: [at("p.seat"), at("p.name")] }],
  },
  { id: "all-done", when: [state("print")], then: [{ halt: true }] },
]);

const CLIPS_RULES = `
(deftemplate guest (slot name) (slot sex) (slot hobby))
(deftemplate last (slot seat))
(deftemplate count (slot value))
(deftemplate context (slot state))
(deftemplate seating (slot id) (slot parent) (slot done) (slot seat) (slot name))
(deftemplate path (slot id) (slot seat) (slot name))
(deftemplate chosen (slot id) (slot name) (slot hobby))
(defrule first-seat
  ?c <- (context (state start)) (guest (name ?g)) ?n <- (count (value ?id))
  => (assert (seating (id ?id) (parent 0) (done yes) (seat 1) (name ?g)) (path (id ?id) (seat 1) (name ?g)))
  (modify ?n (value (+ ?id 1))) (modify ?c (state assign)))
(defrule find-seating
  ?c <- (context (state assign))
  (seating (id ?s) (done yes) (seat ?seat) (name ?left))
  (guest (name ?left) (sex ?sex) (hobby ?hobby))
  (guest (name ?right) (sex ~?sex) (hobby ?hobby))
  ?n <- (count (value ?id))
  (not (path (id ?s) (name ?right)))
  (not (chosen (id ?s) (name ?right) (hobby ?hobby)))
  => (assert (seating (id ?id) (parent ?s) (done no) (seat (+ ?seat 1)) (name ?right))
    (path (id ?id) (seat (+ ?seat 1)) (name ?right)) (chosen (id ?s) (name ?right) (hobby ?hobby)))
  (modify ?n (value (+ ?id 1))) (modify ?c (state path)))
(defrule make-path (declare (salience 1))
  (context (state path)) (seating (id ?s) (parent ?parent) (done no))
  (path (id ?parent) (seat ?seat) (name ?name)) (not (path (id ?s) (name ?name)))
  => (assert (path (id ?s) (seat ?seat) (name ?name))))
(defrule path-done
  ?c <- (context (state path)) ?s <- (seating (done no)) => (modify ?s (done yes)) (modify ?c (state check)))
(defrule are-we-done (declare (salience 1))
  ?c <- (context (state check)) (last (seat ?seat)) (seating (seat ?seat)) => (modify ?c (state print)))
(defrule continue ?c <- (context (state check)) => (modify ?c (state assign)))
(defrule print (declare (salience 1))
  (context (state print)) (seating (id ?s) (seat ?last)) (last (seat ?last))
  ?p <- (path (id ?s) (seat ?seat) (name ?name))
  => (retract ?p) (printout t "answer " ?seat " " ?name crlf))
(defrule all-done (context (state print)) => (halt))`;

/** Throws unless all guests have a seat each, beside guests of the other sex who share a hobby. */
function checkSeating(seats) {
  const names = seats.toSorted(([a], [b]) => a - b).map(([, name]) => name);
  const factsOf = (name) => input.guest.filter((guest) => guest.name === name);
  const suit = (a, b) => factsOf(a).some((x) => factsOf(b).some((y) => x.sex !== y.sex && x.hobby === y.hobby));
  const complete = names.length === SEATS && new Set(names).size === SEATS;
  if (!complete || !names.slice(1).every((name, index) => suit(names[index], name))) {
    throw new Error(`Not a valid seating: ${names.join(" ")}`);
  }
  return names.toSorted();
}

export const contenders = {
  ruleloom() {
    const ruleset = compile({ rules });
    return medianRun(5, async () => {
      const { ns, answer: run } = await timed(() => ruleset.session(input).fire());
      return { ns, answer: checkSeating(run.events.map(({ data }) => data)), note: `${run.fired} firings` };
    });
  },

  clips: () =>
    medianRun(3, () => {
      const { ns, lines } = runClips(CLIPS_RULES + deffacts(input), [{ timed: "(reset) (run)" }]);
      return { ns, answer: checkSeating(lines) };
    }),
};
