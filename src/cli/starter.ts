import { name } from "../../package.json";

const RULES = `{
  "$schema": "./node_modules/${name}/schema/ruleset.json",
  "input": {
    "type": "object",
    "properties": {
      "user": {
        "type": "object",
        "properties": { "age": { "type": "integer" }, "plan": { "enum": ["free", "pro"] } }
      }
    }
  },
  "decisions": {
    "newCheckout": {
      "description": "Adults on the pro plan get the new checkout.",
      "when": "user.age >= 18 and user.plan == 'pro'"
    },
    "price": {
      "description": "A fifth off for those under 26.",
      "formula": "round(if user.age < 26 then 80% * 9.99 else 9.99, 2)"
    }
  },
  "tests": [
    {
      "name": "an adult on the pro plan gets it",
      "input": { "user": { "age": 18, "plan": "pro" } },
      "expect": { "decisions": { "newCheckout": true, "price": 7.99 } }
    },
    {
      "name": "a minor does not",
      "input": { "user": { "age": 17, "plan": "pro" } },
      "expect": { "decisions": { "newCheckout": false } }
    }
  ]
}
`;

// With --no, npx never fetches a package.
const WORKFLOW = `name: Rules
on: [push, pull_request]
permissions:
  contents: read
jobs:
  rules:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: npm ci
      - run: npx --no ${name} check rules.json --strict --format github
      - run: npx --no ${name} test rules.json --coverage
`;

/** The files that `init` writes, by path. */
export const STARTER = {
  "rules.json": RULES,
  ".github/workflows/rules.yml": WORKFLOW,
};
