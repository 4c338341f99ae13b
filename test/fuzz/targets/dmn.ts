import { fromDmn } from "../../../src/entries/import.js";
import { decision, literal, model, needs, table, text, typed } from "../../formats/import/models.js";
import { mutateText, perhapsMutated } from "../mutate.js";
import { checkImport } from "../outcomes.js";

const INPUT = { x: 3, "Net pay": 1.5, born: "2000-02-29", s: "a-b", xs: [1, null], items: [{ price: 2 }, {}] };
const ATOMS = [
  ...[...Object.keys(INPUT), "null", "true", "0", "-1", ".5", "1e3", "?", "item", "items.price", "born.year"],
  ...['"a"', '""', '"\\u00e9\\"{{"', '@"2026-05-01"', '@"P1M"', 'date("2026-01-31")', 'duration("PT1H")', '"09:00:00"'],
];
const FUNCTIONS =
  `not,decimal,round half up,round up,round down,floor,ceiling,abs,sqrt,modulo,odd,min,max,mean,sum,count,all,any,\
distinct values,list contains,append,concatenate,upper case,contains,starts with,substring before,substring after,string length,\
substring,string,date,time,date and time,duration,years and months duration,today,now,Twice it`.split(",");
const SIGNS = ["+", "-", "*", "/", "**", "=", "!=", "<", ">=", "and", "or", "in"];
const WORDS = [...SIGNS, ..."()[]{}\"\\.,:?@'", "..", "/*", "//", " for ", " if ", " in ", "function(a) "];
const XML_WORDS = [
  ...'<>/"=&#',
  "<![CDATA[",
  "<!--",
  "<rule/>",
  "<input/>",
  "<output/>",
  ' name=""',
  ' name="__proto__"',
];
const POLICIES = [
  "UNIQUE",
  "FIRST",
  "PRIORITY",
  "ANY",
  "RULE ORDER",
  "OUTPUT ORDER",
  "COLLECT",
  'COLLECT" aggregation="MIN',
];

function expression(random, depth) {
  if (!depth || random.chance(20)) return random.pick(ATOMS);
  const inner = () => expression(random, depth - 1);
  return random.pick([
    () => `${random.pick(FUNCTIONS)}(${random.list(0, 3, inner)})`,
    () => `${random.pick(FUNCTIONS)}(${inner()})`,
    () => `(${inner()} ${random.pick(SIGNS)} ${inner()})`,
    () => `${random.maybe(30, "-")}${inner()} ${random.pick(SIGNS)} ${inner()}`,
    () => `(if ${inner()} then ${inner()} else ${inner()})`,
    () => `(for m in ${inner()} return m + ${inner()})`,
    () => `(${random.pick(["some", "every"])} m in ${inner()} satisfies m > ${inner()})`,
    () => `${inner()} between ${inner()} and ${inner()}`,
    () => `${inner()} in (${unaryTests(random, depth - 1)})`,
    () => `${inner()}${random.pick([".price", ".days", `[${inner()}]`])}`,
    () => `[${random.list(0, 2, inner)}]`,
    () => `{ a: ${inner()}, "b c": a, __proto__: ${inner()} }`,
  ])();
}

function unaryTests(random, depth) {
  const inner = () => expression(random, depth);
  const test = () =>
    random.pick([inner, () => `${random.pick(["<", ">=", "!="])} ${inner()}`, () => `[${inner()}..${inner()}[`])();
  return random.list(1, 2, test).join(", ");
}

const escaped = (feel) => feel.toWellFormed().replaceAll("&", "&amp;");
const written = (random, feel) => escaped(perhapsMutated(random, feel, WORDS));
const cellOf = (random, depth) =>
  random.pick([(tests) => tests, (tests) => `not(${tests})`, () => "-"])(unaryTests(random, depth));

const SURROUNDINGS = [
  '<itemDefinition name="Items" isCollection="true"><itemComponent name="price"><typeRef>number</typeRef></itemComponent></itemDefinition>',
  `<businessKnowledgeModel id="f" name="Twice it"><encapsulatedLogic><formalParameter name="n"/>${literal("n * 2")}</encapsulatedLogic></businessKnowledgeModel>`,
  ...Object.entries({ "Net pay": "number", born: "date", s: "string", items: "Items" }).map((entry) => typed(...entry)),
];
const USES = '<knowledgeRequirement><requiredKnowledge href="#f"/></knowledgeRequirement>';

const check = (xml) => checkImport(() => fromDmn(xml), INPUT);

export const feel = {
  quick: 1000,
  generate(random) {
    const logic = random.chance(70)
      ? literal(written(random, expression(random, 3)))
      : table("", [[written(random, cellOf(random, 1)), written(random, expression(random, 1))]]);
    return model(...SURROUNDINGS, decision("d", USES + logic));
  },
  check,
};

function boxed(random, depth) {
  const inner = () => boxed(random, depth - 1);
  const plain = () => literal(escaped(expression(random, 1)));
  const rules = () => random.list(0, 3, () => [escaped(cellOf(random, 0)), escaped(expression(random, 0))]);
  const output = random.pick(["<output/>", `<output name="o">${text("outputValues", '0, "a"')}</output>`]);
  const entry = () =>
    `<contextEntry>${random.maybe(70, `<variable name="${random.pick(["a", "x", "b c"])}"/>`)}${inner()}</contextEntry>`;
  return random.pick([
    plain,
    () => table(`hitPolicy="${random.pick(POLICIES)}"`, rules(), output),
    ...(depth
      ? [
          () => `<context>${random.list(0, 3, entry).join("")}</context>`,
          () => `<list>${random.list(0, 2, inner).join("")}</list>`,
          () => `<relation><column name="a"/><row>${inner()}</row></relation>`,
          () => `<invocation>${literal("Twice it")}<binding><parameter name="n"/>${inner()}</binding></invocation>`,
        ]
      : []),
  ])();
}

export const dmn = {
  quick: 500,
  generate(random) {
    const names = ["Base fee", random.pick(["d", "x", "if", "$now"]), random.pick(["e", "d"])];
    const one = (_, index) =>
      decision(names[index], USES + random.maybe(index * 40, needs("Base_fee")) + boxed(random, 2));
    const xml = model(...SURROUNDINGS, ...random.list(1, 3, one));
    return random.chance(40) ? mutateText(random, xml, XML_WORDS) : xml;
  },
  check,
};
