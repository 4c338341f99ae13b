import { expect, test } from "vitest";
import { compile, InputError } from "../../../src/index.js";

const rules = compile({
  rules: [{ id: "r", when: { match: "xs", as: "x" }, then: [{ assign: "last", value: "{{ x }}" }] }],
});
const session = rules.session({ xs: [1] }, { now: 0 });
session.fire({ now: 0 });
const saved = session.snapshot();
const timer = [5, "xs", 2, "name"];

test.each([
  [{ facts: [[1, "xs", 1, 2]] }, "facts[0]"],
  [{ facts: [[1, "xs", null]] }, "fact 1"],
  [{ nextId: Number.MAX_SAFE_INTEGER }, "nextId"],
  [{ timers: [timer, timer] }, "a timer"],
  [{ timers: [timer.with(2, null)] }, "a timer"],
  [{ fired: [...saved.fired, ["r", ["x"], []]] }, "fired[1]"],
  [{ context: { xs: [2] } }, "context.xs"],
  [{ context: { $job: 1 } }, "context.$job"],
  [{ context: { $previous: 0 } }, "$previous"],
  [{ given: ["$previous"] }, "$previous is reserved"],
  [{ given: ["last"], context: {} }, '"last" is assigned'],
])("%j is refused, since something would be lost", (damage, reason) => {
  const restore = () => rules.restore({ ...saved, ...damage });
  expect(restore).toThrow(InputError);
  expect(restore).toThrow(reason);
});

test("a getter or a Proxy that throws gives an InputError", () => {
  const cause = new Error("gone");
  const get = () => {
    throw cause;
  };
  const field = Object.defineProperty({}, "key", { get, enumerable: true });
  for (const snapshot of [
    new Proxy({}, { get }),
    { ...saved, context: field },
    { ...saved, facts: [[1, "xs", field]] },
  ]) {
    expect(() => rules.restore(snapshot)).toThrow(expect.objectContaining({ name: "InputError", cause }));
  }
});
