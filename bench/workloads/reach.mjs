import { spawnSync } from "node:child_process";
import { list, parsed } from "../support/data.mjs";
import { medianRun, quick, timed } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { at, compile, match } from "../support/ruleloom.mjs";

const NODES = quick ? 200 : 1000;

export const about = `All of the closure of a chain of ${NODES} nodes, in one call, and its count.`;
export const targets = [within("ruleloom", "hand-written", 3), faster("ruleloom", "sqlite", 2)];

const input = parsed({ links: list(NODES - 1, (from) => ({ from, to: from + 1 })) });

const document = {
  rules: [
    { id: "link", when: match("links", "link"), derive: { reach: { from: at("link.from"), to: at("link.to") } } },
    {
      id: "step",
      when: [match("reach", "known"), match("links", "link", { from: at("known.to") })],
      derive: { reach: { from: at("known.from"), to: at("link.to") } },
    },
  ],
  decisions: {
    pairs: { rules: [{ when: { aggregate: "count", over: match("reach", "r"), as: "n" }, value: at("n") }] },
  },
};

function byHand({ links }) {
  const onward = new Map();
  for (const { from, to } of links) onward.set(from, [...(onward.get(from) ?? []), to]);
  const pairs = [];
  for (const [from, first] of onward) {
    const seen = new Set(first);
    for (const to of seen) {
      pairs.push({ from, to });
      for (const next of onward.get(to) ?? []) seen.add(next);
    }
  }
  return pairs.length;
}

const QUERY = `
CREATE TABLE links (a, b);
INSERT INTO links VALUES ${input.links.map(({ from, to }) => `(${from}, ${to})`)};
CREATE INDEX by_start ON links (a, b);
.timer on
WITH RECURSIVE reach (a, b) AS (SELECT a, b FROM links UNION SELECT reach.a, links.b FROM reach JOIN links ON links.a = reach.b)
SELECT count(*) FROM reach;`;

export const contenders = {
  ruleloom() {
    const rules = compile(document);
    return medianRun(5, () => timed(() => rules.decide("pairs", input)));
  },

  "hand-written": () => medianRun(9, () => timed(() => byHand(input))),

  sqlite: () =>
    medianRun(3, () => {
      const { stdout, error } = spawnSync("sqlite3", { input: QUERY, encoding: "utf8" });
      return error ? {} : { answer: Number.parseInt(stdout, 10), ns: 1e9 * /real ([\d.]+)/.exec(stdout)[1] };
    }),
};
