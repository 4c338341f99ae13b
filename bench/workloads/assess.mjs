import { timeCalls } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { assess, compile } from "../support/ruleloom.mjs";
import { call, households, snap } from "../support/snap.mjs";

export const about =
  "`assess` beside `decide` on the households of `benefit`: with all answers, and with the first few.";
export const targets = [within("assess", "decide", 100), within("assess-partial", "decide", 100)];

const halfFilled = households.map((household, index) =>
  Object.fromEntries(Object.entries(household).slice(0, index % 11)),
);

export const contenders = {
  decide() {
    const rules = compile(snap);
    return timeCalls(households, (household) => rules.decide("benefit", household, call));
  },
  assess() {
    const rules = compile(snap);
    return timeCalls(households, (household) => assess(rules, "benefit", household, call).value);
  },
  async "assess-partial"() {
    const rules = compile(snap);
    // Its answers are to other questions, so they are not compared.
    const { answer: _, ...result } = await timeCalls(
      halfFilled,
      (household) => assess(rules, "benefit", household, call).known,
    );
    return result;
  },
};
