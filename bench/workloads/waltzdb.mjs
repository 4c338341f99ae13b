import { noolsBenchmarkFile, parsed } from "../support/data.mjs";
import { medianRun, timed } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { compile } from "../support/ruleloom.mjs";
import { functions, rules } from "../support/waltz-rules.mjs";

export const about =
  "WaltzDB with 4 regions, from parsed facts to the last firing. nools runs the rules that it ships, with two slips " +
  "mended, no logging, and the same priorities as ruleloom, so that both find the same junctions and labels.";
export const targets = [faster("ruleloom", "nools", 10)];

const data = noolsBenchmarkFile("waltzDb/data/waltzdb4.dat");
const read = (type) =>
  [...data.matchAll(new RegExp(`\\(make ${type} (.*)\\)`, "g"))].map(([, text]) => {
    const fields = [...text.matchAll(/\^(\w+)\s+(\S+)/g)];
    return Object.fromEntries(fields.map(([, key, value]) => [key, type === "line" ? Number(value) : value]));
  });
const input = parsed({ label: read("label"), line: read("line"), stage: [{ value: "DUPLICATE" }] });

function noolsRules() {
  const priorities = new Map(rules.map(({ id, priority }) => [id, priority]));
  return (
    noolsBenchmarkFile("waltzDb/waltzDb.nools")
      // Without the quotes `marking` never fires, and no label is ever checked or removed.
      .replace("j.visited == now", "j.visited == 'now'")
      // The classic rule looks for the outermost junction of any type.
      .replace("j.type == '2j' && j.basePoint > basePoint", "j.basePoint > basePoint")
      .replace(/console\.log\(.*\);/g, "")
      .replace(/^\s*rule (\w+)\s*\{/gm, (head, id) => `${head} salience: ${priorities.get(id)};`)
  );
}

const summarise = (junctions, labels, fired) => ({
  answer: { junctions: junctions.map(String).sort(), labels: labels.map(String).sort() },
  note: `${fired} firings, ${junctions.length} junctions, ${labels.length} labels`,
});

export const contenders = {
  ruleloom() {
    const ruleset = compile({ rules }, { functions });
    return medianRun(9, async () => {
      let session;
      const { ns, answer: run } = await timed(() => {
        session = ruleset.session(input);
        return session.fire();
      });
      const junctions = session.facts("junction").map((j) => [j.base, j.name, j.p1, j.p2, j.p3 ?? 0]);
      const labels = session.facts("edgeLabel").map((l) => [l.p1, l.p2, l.name, l.id]);
      return { ns, ...summarise(junctions, labels, run.fired) };
    });
  },

  async nools() {
    const { default: nools } = await import("nools");
    const flow = nools.compile(noolsRules(), { name: "waltzdb" });
    flow.conflictResolution(["salience", "factRecency", "activationRecency"]);
    return medianRun(3, async () => {
      const facts = Object.entries(input).flatMap(([type, members]) =>
        members.map((fact) => new (flow.getDefined(type))(fact)),
      );
      let session;
      let fired = 0;
      const { ns } = await timed(() => {
        session = flow.getSession(...facts);
        session.on("fire", () => fired++);
        return session.match();
      });
      const factsOf = (type) => session.getFacts(flow.getDefined(type));
      const junctions = factsOf("Junction").map((j) => [j.basePoint, j.name, j.p1, j.p2, j.p3]);
      const labels = factsOf("EdgeLabel").map((l) => [l.p1, l.p2, l.labelName, l.labelId]);
      session.dispose();
      return { ns, ...summarise(junctions, labels, fired) };
    });
  },
};
