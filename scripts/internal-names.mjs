// The build shortens the names of properties that never leave the package, to keep apps small. This checks that the
// names in internal-names.json are all such, or with --write lists them anew.
import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { clashesIn, Meetings, shorten } from "./short-names.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const LIST = new URL("internal-names.json", import.meta.url);
const ENTRY = /^src\/(index|entries\/)/;
const MAIN_ENTRY = /^src\/(engine|language)\//;
/** The types in these describe other people's objects, or what is stored. */
const FOREIGN =
  /^src\/(cli|formats\/(import|flagd)|hosts\/(stores|remote))\/|hosts\/openfeature\/(?!ofrep)|input-schema|workbench\/types|ask\/(control|screener-data)|values\/intake|session\/snapshot/;
/** The functions that write a value out as JSON or as code. */
const WRITER = /^(json|jsonText|Response\.json|JSON\.stringify|(unit|this)\.data)$/;

const config = ts.getParsedCommandLineOfConfigFile(`${root}tsconfig.json`, {}, ts.sys);
const program = ts.createProgram(config.fileNames, config.options);
const checker = program.getTypeChecker();
const fileOf = (node) => relative(root, node.getSourceFile().fileName).replaceAll("\\", "/");
const isOurs = (declaration) => fileOf(declaration).startsWith("src/");

const members = new Set();
const exposed = new Set(["toJSON", "toString", "valueOf"]);
const seen = new Set();
const unasked = new Set();
const read = new Set();
const meetings = new Meetings(checker);
/** How often the main entry spells each property. */
const uses = new Map();

/** Notes every property that can be reached from a value of a type. */
function expose(type) {
  if (!type || seen.has(type)) return;
  seen.add(type);
  if (type.isUnionOrIntersection()) return type.types.forEach(expose);
  if (!(type.flags & ts.TypeFlags.Object)) return;
  if (type.objectFlags & ts.ObjectFlags.Reference) checker.getTypeArguments(type).forEach(expose);
  expose(type.getStringIndexType());
  for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
    expose(signature.getReturnType());
    for (const parameter of signature.parameters) expose(checker.getTypeOfSymbol(parameter));
  }
  for (const property of type.getProperties().filter(({ declarations }) => declarations?.some(isOurs))) {
    exposed.add(property.name);
    expose(checker.getTypeOfSymbol(property));
  }
}

function declarationsOf(name, holder) {
  const type = holder?.getNonNullableType();
  return (type?.isUnion() ? type.types : [type]).flatMap((part) => part?.getProperty(name)?.declarations ?? []);
}

/** Where the property that an identifier names is declared. Undefined if it names no property. */
function declarationsNamedBy(node) {
  const { parent, text } = node;
  if (ts.isPropertyAccessExpression(parent) && parent.name === node)
    return declarationsOf(text, checker.getTypeAtLocation(parent.expression));
  if (ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)) {
    const isKey = (parent.propertyName ?? parent.name) === node && !parent.dotDotDotToken;
    return isKey ? declarationsOf(text, checker.getTypeAtLocation(parent.parent)) : undefined;
  }
  if (parent.name !== node) return undefined;
  if (ts.isObjectLiteralExpression(parent.parent)) {
    const asked = declarationsOf(text, checker.getContextualType(parent.parent)).filter((each) => each !== parent);
    // A key that no type asks for may be data, such as the name of an operator, unless code reads it by that name.
    if (!asked.length) unasked.add(parent);
    return asked.length ? asked : [parent];
  }
  const isMember =
    ts.isClassElement(parent) || ts.isTypeElement(parent) || ts.isParameterPropertyDeclaration(parent, parent.parent);
  if (isMember && MAIN_ENTRY.test(fileOf(node))) members.add(text);
  return isMember ? [parent] : undefined;
}

function isInternal(declaration) {
  return isOurs(declaration) && !(ts.isTypeElement(declaration) && FOREIGN.test(fileOf(declaration)));
}

const passed = new Set();

/** A key counts as read where its object is passed as a type that has it. */
function pass(own, seenAs) {
  if (!own || !seenAs || own === seenAs || passed.size === passed.add(`${own.id} ${seenAs.id}`).size) return;
  if (own.isUnion()) return own.types.forEach((part) => void pass(part, seenAs));
  if (seenAs.isUnion()) return seenAs.types.forEach((part) => void pass(own, part));
  pass(own.getNumberIndexType(), seenAs.getNumberIndexType());
  pass(own.getCallSignatures()[0]?.getReturnType(), seenAs.getCallSignatures()[0]?.getReturnType());
  for (const property of own.getProperties().filter(({ declarations }) => declarations?.some(isOurs))) {
    const asked = seenAs.getProperty(property.name);
    if (!asked?.declarations?.every((each) => isInternal(each) && !property.declarations.includes(each))) continue;
    for (const declaration of property.declarations) read.add(declaration);
    pass(checker.getTypeOfSymbol(property), checker.getTypeOfSymbol(asked));
  }
}

/** The names that a computed key may be, by its type. */
function namesOf(key) {
  const own = checker.getTypeAtLocation(key);
  const type = checker.getBaseConstraintOfType(own) ?? own;
  return (type.isUnion() ? type.types : [type]).filter((part) => part.isStringLiteral()).map(({ value }) => value);
}

function visit(node) {
  meetings.note(node);
  if (ts.isExpression(node)) pass(checker.getTypeAtLocation(node), checker.getContextualType(node));
  if (ts.isCallExpression(node) && node.expression.getText() === "Object.assign" && node.arguments[1])
    pass(checker.getTypeAtLocation(node.arguments[1]), checker.getTypeAtLocation(node.arguments[0]));
  const key = ts.isComputedPropertyName(node)
    ? node.expression
    : ts.isElementAccessExpression(node) && node.argumentExpression;
  for (const name of key ? namesOf(key) : []) exposed.add(name);
  if (ts.isStringLiteralLike(node) || ts.isTemplateLiteralToken(node)) {
    const { parent } = node;
    const isKey = ts.isElementAccessExpression(parent) || parent.operatorToken?.kind === ts.SyntaxKind.InKeyword;
    // The engine also picks keys by their names, in ways that no type shows.
    const mayBeKey = MAIN_ENTRY.test(fileOf(node)) || checker.getContextualType(node)?.isUnion();
    if (isKey || (mayBeKey && !ts.isLiteralTypeNode(parent))) exposed.add(node.text);
    // Generated code spells out the properties that it uses.
    const spelt = fileOf(node).startsWith("src/tools/build/") && node.text.match(/(?<=\.|\{ )\w+|\w+(?=:|\(| \})/g);
    for (const name of spelt || []) exposed.add(name);
  }
  if (ts.isCallExpression(node) && WRITER.test(node.expression.getText()))
    expose(checker.getTypeAtLocation(node.arguments[0]));
  const declarations = ts.isIdentifier(node) && declarationsNamedBy(node);
  if (declarations && MAIN_ENTRY.test(fileOf(node))) uses.set(node.text, (uses.get(node.text) ?? 0) + 1);
  if (declarations && !ts.isObjectLiteralExpression(node.parent.parent))
    for (const each of declarations) read.add(each);
  if (declarations && !(declarations.length && declarations.every(isInternal))) exposed.add(node.text);
  ts.forEachChild(node, visit);
}

for (const file of config.fileNames.map((name) => program.getSourceFile(name))) {
  visit(file);
  const exported = ENTRY.test(fileOf(file)) ? checker.getExportsOfModule(checker.getSymbolAtLocation(file)) : [];
  for (const symbol of exported)
    [checker.getTypeOfSymbol(symbol), checker.getDeclaredTypeOfSymbol(symbol)].forEach(expose);
}

for (const key of unasked) if (!read.has(key)) exposed.add(key.name.text);

if (process.argv.includes("--write")) {
  const names = [...members].filter((name) => name.length > 2 && !exposed.has(name));
  const shortNames = shorten(meetings.among(names.sort((a, b) => uses.get(b) - uses.get(a))));
  writeFileSync(LIST, `${JSON.stringify(Object.fromEntries([...shortNames].sort()), null, 2)}\n`);
} else {
  const shortNames = new Map(Object.entries(JSON.parse(readFileSync(LIST, "utf8"))));
  const names = [...shortNames.keys()];
  const unsafe = [...names.filter((name) => exposed.has(name)), ...clashesIn(shortNames, meetings.among(names))];
  if (unsafe.length) {
    console.error(`No longer safe to shorten so: ${unsafe.join(", ")}. Run: node scripts/internal-names.mjs --write`);
    process.exitCode = 1;
  }
}
