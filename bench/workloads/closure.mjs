import { deffacts, runClips } from "../support/clips.mjs";
import { list, parsed } from "../support/data.mjs";
import { medianRun, quick, timed } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { at, compile, match } from "../support/ruleloom.mjs";

const NODES = quick ? 200 : 1000;
const CUT = NODES / 2;

export const about =
  `Reachability in a chain of ${NODES} nodes, then the middle link retracted. ` +
  "Timed: stating the links, deriving, and withdrawing. Counting the derived facts is not.";
export const targets = [faster("ruleloom", "clips", 2)];

const links = parsed(list(NODES - 1, (from) => ({ from, to: from + 1 })));

const document = {
  rules: [
    { id: "link", when: match("links", "link"), derive: { reach: { from: at("link.from"), to: at("link.to") } } },
    {
      id: "step",
      when: [match("reach", "known"), match("links", "link", { from: at("known.to") })],
      derive: { reach: { from: at("known.from"), to: at("link.to") } },
    },
  ],
  decisions: { connected: { when: match("reach", undefined, { from: 0, to: NODES - 1 }) } },
};

const CLIPS_RULES = `
(deftemplate link (slot from) (slot to))
(deftemplate reach (slot from) (slot to))
(defrule link (logical (link (from ?a) (to ?b))) => (assert (reach (from ?a) (to ?b))))
(defrule step (logical (reach (from ?a) (to ?b)) (link (from ?b) (to ?c))) => (assert (reach (from ?a) (to ?c))))`;

export const contenders = {
  ruleloom() {
    const rules = compile(document);
    return medianRun(3, async () => {
      const session = rules.session();
      // Reading a decision makes sure that the work is done within the timed part.
      const step = async (change) => {
        const { ns } = await timed(() => [change(), session.fire(), session.decide("connected")]);
        return { ns, count: session.facts("reach").length };
      };
      const derived = await step(() => session.insertAll("links", links));
      const { id } = session.entries("links")[CUT];
      const withdrawn = await step(() => session.retract(id));
      const note = `${Math.round(withdrawn.ns / 1e6)} ms of it to withdraw`;
      return { ns: derived.ns + withdrawn.ns, answer: [derived.count, withdrawn.count], note };
    });
  },

  clips() {
    const after = `(printout t "answer " (length$ (find-all-facts ((?r reach)) TRUE)) crlf)`;
    const steps = [
      { timed: "(reset) (run)", after },
      { timed: `(do-for-fact ((?l link)) (= ?l:from ${CUT}) (retract ?l)) (run)`, after },
    ];
    return medianRun(3, () => {
      const { ns, lines } = runClips(CLIPS_RULES + deffacts({ link: links }), steps);
      return { ns, answer: lines.map(([count]) => Number(count)) };
    });
  },
};
