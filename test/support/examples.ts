import ts from "typescript";

/** The fenced blocks of a Markdown page. */
export function blocksOf(page) {
  return [...page.matchAll(/^( *)(`{3,})(.*)\n([\s\S]*?)^\1\2$/gm)].map((match) => {
    const [, indent, , info, body] = match;
    const [language, ...flags] = info.trim().split(/\s+/);
    const file = flags.find((flag) => flag.startsWith("file="))?.slice("file=".length);
    const line = page.slice(0, match.index).split("\n").length;
    return { language, flags, file, line, text: body.replace(new RegExp(`^${indent}`, "gm"), "") };
  });
}

/** Turns each `// => value` into an assertion. The program fails unless it reaches all of them. */
export function withAssertions(code, commonJs) {
  const source = ts.createSourceFile("example.js", code, ts.ScriptTarget.Latest, true);
  const edits = [];
  const visit = (node) => {
    const subject = ts.isVariableStatement(node)
      ? node.declarationList.declarations.at(-1).initializer
      : ts.isExpressionStatement(node) && node.expression;
    const expected = subject && /^\s*\/\/ => (.+)/.exec(code.slice(node.end))?.[1];
    if (expected) {
      edits.push([subject.getStart(), `__check(${node.end}, `], [subject.end, `, (${expected}))`]);
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  const checked = edits
    .sort(([left], [right]) => right - left)
    .reduce((text, [offset, insert]) => text.slice(0, offset) + insert + text.slice(offset), code);
  return `${commonJs ? 'const __assert = require("node:assert");' : 'import __assert from "node:assert";'}
const __reached = new Set();
const __check = (id, actual, expected) => (__reached.add(id), __assert.deepStrictEqual(actual, expected), actual);
process.on("exit", (code) => code || __assert.equal(__reached.size, ${code.split("// =>").length - 1}, "A // => was not checked"));
${checked}`;
}
