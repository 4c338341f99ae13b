import { deffacts, runClips } from "../support/clips.mjs";
import { liveBytes, medianRun, quick, sink, timed } from "../support/measure.mjs";
import { atMostBytes, faster, within } from "../support/report.mjs";
import { at, compile, match, test } from "../support/ruleloom.mjs";
import { shop, spent } from "../support/shop.mjs";

const SIZE = quick ? 1000 : 10_000;
const GOLD = 120_000;

export const about =
  `${SIZE} customers, ${SIZE * 10} orders and ${SIZE} refunds: who has spent enough on orders that they kept. ` +
  "Timed from parsed facts to the list of answers: `decide` in ruleloom; `reset`, `run` and a query in CLIPS.";
export const targets = [
  faster("ruleloom", "clips", 5),
  within("ruleloom", "hand-written", 4),
  within("ruleloom", "ruleloom-tenth", 15),
  atMostBytes("ruleloom-session", 400, "a live session, for each fact, beyond the fact"),
];

const when = [match("customers", "customer"), spent, test("spent", "gte", GOLD)];
const document = {
  decisions: { gold: { mode: "collect", rules: [{ when, value: [at("customer.id"), at("spent")] }] } },
};

// CLIPS has no aggregates. Its totals are instances that no pattern watches, so adding to one costs no matching.
const CLIPS_RULES = `
(deftemplate customer (slot id))
(deftemplate order (slot id) (slot customer) (slot total))
(deftemplate refund (slot order))
(defclass TOTAL (is-a USER) (pattern-match non-reactive) (slot spent (default 0)))
(defmessage-handler TOTAL add (?amount) (bind ?self:spent (+ ?self:spent ?amount)))
(defglobal ?*gold* = (create$))
(defrule open (declare (salience 1)) (customer (id ?c)) => (make-instance ?c of TOTAL))
(defrule kept
  (customer (id ?c)) (order (id ?o) (customer ?c) (total ?t)) (not (refund (order ?o)))
  => (send (symbol-to-instance-name ?c) add ?t))`;

function byHand({ customers, orders, refunds }) {
  const refunded = new Set(refunds.map((refund) => refund.order));
  const totals = new Map(customers.map((customer) => [customer.id, 0]));
  for (const { id, customer, total } of orders) {
    if (!refunded.has(id)) totals.set(customer, totals.get(customer) + total);
  }
  return [...totals].filter(([, total]) => total >= GOLD);
}

function timeDecide(size, runs) {
  const [rules, input] = [compile(document), shop(size)];
  return medianRun(runs, () => timed(() => rules.decide("gold", input)));
}

/** The bytes that stay alive while the result of `make` is held. */
function bytesHeld(make) {
  sink.value = undefined;
  const before = liveBytes();
  sink.value = make();
  return liveBytes() - before;
}

export const contenders = {
  ruleloom: () => timeDecide(SIZE, 9),

  async "ruleloom-tenth"() {
    const { answer, ns } = await timeDecide(SIZE / 10, 41);
    if (JSON.stringify(answer) !== JSON.stringify(byHand(shop(SIZE / 10))))
      throw new Error("Wrong answer for a tenth.");
    return { ns, note: "a tenth of the facts" };
  },

  "ruleloom-session"() {
    const rules = compile(document);
    const facts = bytesHeld(() => shop(SIZE));
    // The session has its own copy of each fact, and the caller's is dropped.
    const held = bytesHeld(() => {
      const session = rules.session(shop(SIZE));
      session.fire();
      session.decide("gold");
      return session;
    });
    return { answer: sink.value.decide("gold"), bytes: (held - facts) / (SIZE * 12) };
  },

  "hand-written"() {
    const input = shop(SIZE);
    return medianRun(21, () => timed(() => byHand(input)));
  },

  clips() {
    const { customers, orders, refunds } = shop(SIZE);
    const constructs = CLIPS_RULES + deffacts({ refund: refunds, order: orders, customer: customers });
    const step = {
      timed: `(reset) (run) (bind ?*gold* (find-all-instances ((?t TOTAL)) (>= ?t:spent ${GOLD})))`,
      after: `(progn$ (?t ?*gold*) (printout t "answer " (instance-name-to-symbol ?t) " " (send ?t get-spent) crlf))`,
    };
    return medianRun(3, () => {
      const { ns, lines } = runClips(constructs, [step]);
      const answer = lines.map(([id, total]) => [id, Number(total)]);
      return { ns, answer: answer.sort(([a], [b]) => a.slice(1) - b.slice(1)) };
    });
  },
};
