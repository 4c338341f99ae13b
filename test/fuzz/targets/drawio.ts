import assert from "node:assert/strict";
import { fromDrawio } from "../../../src/entries/import.js";
import { compile } from "../../../src/index.js";
import { arrow, asHtml, compress, drawing, model, mxfile, page, shape, svg } from "../../formats/import/drawings.js";
import { fixtures } from "../fixtures.js";
import { mutateText, perhapsMutated } from "../mutate.js";
import { checkDiagnostics } from "../outcomes.js";

const INPUT = { age: 30, user: { plan: "pro" }, xs: [2], ok: true };
/** Comparisons, and whether each holds for the input. */
const COMPARISONS = [
  ["age < 50", true],
  ["age≥30.5", false],
  ["age > −1e1", true],
  ["xs[0] <> 2", false],
  ['user.plan == "pro"', true],
  ["user.plan = “a OR b”", false],
  ["user[\"plan\"] != '{{ age }}'", true],
  ["ok === TRUE", true],
  ["none != 1", false],
];
const LABEL_WORDS = [..."()<>=!\"'“”‘’[].−", " AND ", " or ", "&&", "||", "else", "$now", '["$x"]', "{{"];
const FILE_WORDS = [...'<>/"=&;%', "&#0;", "&lt;b&gt;", "<![CDATA[", "<!--", "<root>", ' visible="0"', ' edge="1"'];
const STYLES = ["", "html=1", "text", "shape=note", "shape", "endArrow=none;startArrow=classic"];
const LEAVES = ["yes", "", "1e999", '{"$logic":1}', '{"__proto__":"{{"}', "[“a”]", "%id%", "%constructor%", "<b>x"];
const FILES = fixtures(/\.drawio$/);

function randomLabel(random, depth) {
  const term = () => {
    if (!depth || random.chance(75)) return random.pick(COMPARISONS);
    const [text, holds] = randomLabel(random, depth - 1);
    return [`(${text})`, holds];
  };
  const groups = random.list(1, 2, () => random.list(1, 2, term));
  const spell = (group) => group.map(([text]) => text).join(random.pick([" AND ", " and\n", "&&"]));
  const holds = groups.some((group) => group.every(([, each]) => each));
  return [groups.map(spell).join(random.pick([" OR ", "||"])), holds];
}

function withLabel(random) {
  const [written, holds] = randomLabel(random, 2);
  const label = perhapsMutated(random, written, LABEL_WORDS);
  const edge = random.chance(50) ? arrow("a", "true", label) : arrow("a", "true", asHtml(label), { style: "html=1" });
  const file = drawing(shape("a"), shape("true"), shape("false"), edge, arrow("a", "false", "else"));
  return { file, expected: label === written ? holds : undefined };
}

/** Mostly a tree, with stray arrows, odd cells and any of the wrappings. */
function randomFile(random) {
  const ids = random.list(1, 7, (_, index) => `n${index}`);
  const oddities = () => ({
    style: random.pick(STYLES),
    ...(random.chance(5) && random.pick([{ visible: 0 }, { parent: random.pick(ids) }, { wrapper: "object" }])),
  });
  const label = () => (random.chance(20) ? "else" : randomLabel(random, 1)[0]);
  const cells = ids.flatMap((id, index) => [
    shape(id, random.pick(LEAVES), oddities()),
    index ? arrow(ids[random.below(index)], id, label(), random.chance(10) ? oddities() : {}) : "",
    random.maybe(5, arrow(id, random.pick(ids), label())),
  ]);
  const written = model(cells).replaceAll("<object", '<object placeholders="1"');
  const xml = random.chance(30) ? mutateText(random, written, FILE_WORDS) : written;
  const content = () => (random.chance(50) ? xml : compress(xml.toWellFormed()));
  const file = mxfile(...random.list(1, 3, () => page(random.pick(["a", "a-2", "", "__proto__"]), content())));
  return random.pick([xml, file, file, svg(file), svg(Buffer.from(file).toString("base64"))]);
}

export const drawio = {
  quick: 500,
  generate(random) {
    if (random.chance(50)) return withLabel(random);
    const file = random.chance(20) ? random.pick(FILES) : randomFile(random);
    return { file: perhapsMutated(random, file, FILE_WORDS) };
  },
  check({ file, expected }) {
    const { document, diagnostics } = fromDrawio(file);
    checkDiagnostics(diagnostics);
    const { decisions } = compile(document).evaluate(INPUT);
    if (expected !== undefined) assert.equal(decisions.tree, expected);
  },
};
