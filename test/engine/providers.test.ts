import { describe, expect, test } from "vitest";
import { decideAsync, EvaluationError, InputError } from "../../src/index.js";
import { engines } from "../properties/engines.js";

const is = (fact, value) => ({ fact, op: "eq", value });
const tiers = Array.from({ length: 20 }, (_, tier) => ({
  id: `tier-${tier}`,
  when: is("account.tier", tier),
  value: tier,
}));
const document = {
  decisions: {
    d: {
      rules: [
        { when: is("user", "staff"), value: "staff" },
        ...tiers,
        { id: "buyer", when: { match: "orders", with: { user: "{{ user }}" } }, value: "buyer" },
      ],
    },
    derived: { when: { match: "big" } },
  },
  rules: [{ id: "big", when: { match: "orders", as: "o" }, derive: { big: "{{ o }}" } }],
};

describe.each(engines)("$name", ({ compile }) => {
  const rules = compile(document);

  test.each([
    ["d", { user: "staff" }, "staff", []],
    ["d", { user: "ada" }, 3, ["account"]],
    ["d", { user: "bo" }, "buyer", ["account", "orders"]],
    ["d", { user: "bo", account: { tier: 1 } }, 1, []],
    ["derived", { user: "bo" }, true, ["orders"]],
  ])("%s of %j is %j, after asking for %j", async (name, input, value, expected) => {
    const asked = [];
    const provider = (key, give) => async (given) => {
      asked.push(key);
      return give(given);
    };
    const providers = {
      account: provider("account", ({ user }) => (user === "ada" ? { tier: 3 } : undefined)),
      orders: provider("orders", ({ user }) => [{ user }]),
      unread: provider("unread", () => 1),
    };
    expect([await decideAsync(rules, name, Object.freeze(input), { providers }), asked]).toEqual([value, expected]);
  });

  test("overlapping calls share nothing", async () => {
    const account = ({ user }) => new Promise((resolve) => setTimeout(resolve, 20 - user, { tier: user }));
    const users = [1, 7, 19];
    expect(
      await Promise.all(users.map((user) => decideAsync(rules, "d", { user }, { providers: { account } }))),
    ).toEqual(users);
  });

  test("a provider that fails is named, with the rule and the cause", async () => {
    const cause = new Error("timed out");
    const error = await decideAsync(rules, "d", {}, { providers: { orders: () => Promise.reject(cause) } }).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(EvaluationError);
    expect(error).toMatchObject({ rule: "buyer", cause, message: expect.stringMatching(/"orders".*timed out/) });
    await expect(decideAsync(rules, "d", {}, { providers: { orders: [] } })).rejects.toThrow(InputError);
  });
});
