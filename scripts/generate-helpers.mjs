// Splits the runtime of generated code into declarations, so that `ruleloom build` can copy just those that a module
// needs, with no bundler installed.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const TABLES = ["operators", "operations", "functions", "aggregates"];
/** The names that generated code declares. The bundle is made to use them as globals, so that it declares none. */
const RESERVED = "decide, resolve, evaluate, explain, assess, decisions, run, model, rules, program, settings, options";
const LOCALS =
  "input, frame, value, holder, rule, trail, collected, item, path, position, error, name, call, decision, tree, values, result, pass, member, fact";

const { outputFiles } = await build({
  stdin: {
    // Only a built module can have the last two, so `jit` does not bring them in.
    contents: `export * from "./src/tools/build/runtime.ts";
      export { explain as explainRules } from "./src/tools/explain/decision.ts";
      export { assess as assessRules } from "./src/tools/explain/assess.ts";
      export const reserved = () => [${RESERVED}, ${LOCALS}];`,
    resolveDir: root,
  },
  absWorkingDir: root,

  bundle: true,
  format: "esm",
  target: "es2022",
  write: false,
});
const bundle = ts.createSourceFile("runtime.js", outputFiles[0].text, ts.ScriptTarget.Latest, true);

const declarations = new Map();
const names = new Map();

function identifiersIn(node, found = new Set()) {
  const isLabel =
    node.parent.propertyName === node || (node.parent.name === node && !ts.isShorthandPropertyAssignment(node.parent));
  if (ts.isIdentifier(node) && !isLabel) found.add(node.text);
  ts.forEachChild(node, (child) => void identifiersIn(child, found));
  return found;
}

function assignedIn(node, found = new Set()) {
  const steps = [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken];
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    if (assigns && !ts.isPropertyAccessExpression(node.left) && !ts.isElementAccessExpression(node.left))
      identifiersIn(node.left, found);
  } else if (steps.includes(node.operator) && ts.isIdentifier(node.operand)) found.add(node.operand.text);
  ts.forEachChild(node, (child) => void assignedIn(child, found));
  return found;
}

const assigned = assignedIn(bundle);

function add(name, code, node) {
  declarations.set(name, { code, needs: [...identifiersIn(node)] });
}

function addEntries(table, { properties }) {
  for (const [index, property] of properties.entries()) {
    const key = property.name.text;
    const name = `${table}$${/^\w+$/.test(key) ? key : index}`;
    const code = ts.isMethodDeclaration(property)
      ? `{ ${property.getText()} }[${JSON.stringify(key)}]`
      : (property.initializer ?? property.name).getText();
    // An entry that is made from an entry of another table must not bring in all of that table.
    const others = [];
    const narrowed = code.replace(new RegExp(`\\b${names.get("operators")}\\.(\\w+)`, "g"), (_, other) => {
      others.push(names.get(`operators.${other}`));
      return others.at(-1);
    });
    add(name, `const ${name} = ${narrowed};`, property);
    const declaration = declarations.get(name);
    if (others.length)
      declaration.needs = [...declaration.needs.filter((need) => need !== names.get("operators")), ...others];
    names.set(`${table}.${key}`, name);
  }
}

for (const { name, propertyName = name } of bundle.statements.find(ts.isExportDeclaration).exportClause.elements) {
  names.set(name.text, propertyName.text);
}
for (const statement of bundle.statements) {
  if (ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement)) {
    add(statement.name.text, statement.getText(), statement);
  } else if (ts.isVariableStatement(statement)) {
    for (const declaration of statement.declarationList.declarations) {
      if (!ts.isIdentifier(declaration.name)) throw new Error(`Declare one name at a time: ${statement.getText()}`);
      const name = declaration.name.text;
      // Engines inline through a constant, but not through a variable.
      const keyword = assigned.has(name) || !declaration.initializer ? "let" : "const";
      add(name, `${keyword} ${declaration.getText()};`, declaration);
      for (const table of TABLES) if (names.get(table) === name) addEntries(table, declaration.initializer);
    }
  } else if (!ts.isExportDeclaration(statement)) {
    throw new Error(`The runtime must have only declarations at its top level: ${statement.getText()}`);
  }
}
for (const declaration of declarations.values()) {
  declaration.needs = declaration.needs.filter((name) => declarations.has(name));
}

const source = Object.entries({ declarations, names }).map(
  ([name, map]) => `export const ${name} = new Map(${JSON.stringify([...map])});\n`,
);
writeFileSync(join(root, "src/tools/build/library.generated.js"), source.join(""));
