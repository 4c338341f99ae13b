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
      "when": [
        { "fact": "user.age", "op": "gte", "value": 18 },
        { "fact": "user.plan", "op": "eq", "value": "pro" }
      ]
    }
  },
  "tests": [
    {
      "name": "an adult on the pro plan gets it",
      "input": { "user": { "age": 18, "plan": "pro" } },
      "expect": { "decisions": { "newCheckout": true } }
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
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npx --no ${name} check rules.json --strict --format github
      - run: npx --no ${name} test rules.json --coverage
`;

/** The files that `init` writes, by path. */
export const STARTER = {
  "rules.json": RULES,
  ".github/workflows/rules.yml": WORKFLOW,
};
