import { list, parsed, seeded } from "../support/data.mjs";
import { timeCalls } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { at, compile, match, tenfold } from "../support/ruleloom.mjs";

export const about =
  "Is the user's group inside this one? Two recursive derivations over 2,000 groups in the input, one question a call.";
export const targets = [within("ruleloom", "hand-written", 10), within("ruleloom-tenfold", "ruleloom", 13)];

/** Each group is inside one of the eighty before it, so they nest about fifty deep. */
function questions(size) {
  const { below } = seeded(19);
  const groups = list(size, (id) => ({ id: `g${id}`, parent: id ? `g${Math.max(0, id - 1 - below(80))}` : null }));
  return parsed(list(10, () => ({ groups, user: { group: `g${below(size)}` }, resource: { group: `g${below(12)}` } })));
}

const document = {
  rules: [
    { id: "parent", when: match("groups", "g"), derive: { inside: { inner: at("g.id"), outer: at("g.parent") } } },
    {
      id: "ancestor",
      when: [match("inside", "i"), match("groups", "g", { id: at("i.outer") })],
      derive: { inside: { inner: at("i.inner"), outer: at("g.parent") } },
    },
  ],
  decisions: { may: { when: match("inside", undefined, { inner: at("user.group"), outer: at("resource.group") }) } },
};

function timeDecide(size) {
  const rules = compile(document);
  return timeCalls(questions(size), (input) => rules.decide("may", input));
}

export const contenders = {
  ruleloom: () => timeDecide(2000),
  "ruleloom-tenfold": () => tenfold(timeDecide(20_000)),
  "hand-written": () =>
    timeCalls(questions(2000), ({ groups, user, resource }) => {
      const parents = new Map();
      for (const { id, parent } of groups) parents.set(id, parent);
      let group = parents.get(user.group);
      while (group && group !== resource.group) group = parents.get(group);
      return !!group;
    }),
};
