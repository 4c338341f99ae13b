import { join } from "node:path";
import { expect, test } from "vitest";
import { Decoder } from "../../../src/formats/files/encoding.js";
import { readRecords } from "../../../src/formats/files/records.js";
import { directoryWith, savings } from "./files.js";

const properties = {
  id: { type: "string" },
  pay: { $ref: "#/$defs/money" },
  plan: { enum: ["pro"] },
  vip: { type: "boolean" },
  born: { format: "date" },
};
const schema = { properties, $defs: { money: { type: "number" } } };

async function read(name, content, options = {}) {
  const found = [];
  for await (const { line, record, error } of readRecords(join(directoryWith({ [name]: content }), name), options))
    found.push([line, record ?? error]);
  return found;
}

test.each(savings)("reads records saved with %s", async (_, save) => {
  expect(await read("a.csv", save('id,pay\n"é\n€",1\n\n007,2\n'), { schema })).toEqual([
    [2, { id: "é\n€", pay: 1 }],
    [5, { id: "007", pay: 2 }],
  ]);
  expect(await read("a", save('{"a":"é"}\n\n{"a":\n1'))).toEqual([
    [1, { a: "é" }],
    [3, "Expected a value."],
    [4, "A record must be a JSON object."],
  ]);
});

test.each(savings)("decodes %s a byte at a time", (_, save) => {
  const decoder = new Decoder("a");
  const pieces = [...Buffer.from(save("a é€ b€"))].map((byte) => decoder.decode(Buffer.of(byte), false));
  expect(pieces.join("") + decoder.decode(Buffer.of(), true)).toBe("a é€ b€");
});

test.each([
  'id,pay,plan,vip\n1,"1,234.5",pro,true',
  "sep=;\nid;pay;plan;vip\n1;1.234,5;pro;1",
  "ID\tPay\tPLAN\tVip\n1\t1 234,5\tＰＲＯ\tTRUE",
  "Users, March\n,,,\nid, pay, plan, vip,\n 1 , 1.2345E3, Pro, Yes,\n,,,\n",
])("%j is the clean record", async (text) => {
  expect((await read("a.csv", text, { schema })).map(([, record]) => record)).toEqual([
    { id: "1", pay: 1234.5, plan: "pro", vip: true },
  ]);
});

test.each([
  ['id,pay\na,"1,234"', /may be 1234 or 1.234.*--decimal/],
  ["id;pay\na;1.234", /may be 1.234 or 1234/],
  ["id,pay\na,5%", /Column "pay": "5%" is not of the type number/],
  ["id,other\na,$5", /number or text/],
  ["id,born\na,01/02/2024", /ISO 8601/],
  ["id,pay\na", /1 of the header's 2/],
  ["id,pay\na,1,2", /no header/],
  ['id,pay\n"a,1', /never closed/],
])("%j is a bad row", async (text, message) => {
  expect(await read("a.csv", text, { schema })).toEqual([[2, expect.stringMatching(message)]]);
});

test.each([
  ["id,ID\n1,2", /same field/],
  ["pay,pay.net\n1,2", /same field/],
  ["1,2\n3,4", /no CSV header/],
  [Buffer.from("id\n\xcc\xee\xf1\xea\xe2\xe0", "latin1"), /code page/],
  [Buffer.concat([Buffer.from("id\né\n"), Buffer.of(0xe9)]), /mixes UTF-8/],
  [Buffer.concat([Buffer.of(0xe9), Buffer.from(",id\n1,é\n")]), /mixes UTF-8/],
])("%j is a bad file", async (text, message) => {
  await expect(read("a.csv", text, { schema })).rejects.toThrow(message);
});

test("a decimal mark settles a number", async () => {
  expect(await read("a.csv", "id;pay\na;1.234", { schema, decimal: "," })).toEqual([[2, { id: "a", pay: 1234 }]]);
});

test("headers are paths, and cells with no type read as JSON would", async () => {
  const [[, record]] = await read("a.csv", "a[0].b,__proto__.c,d,e,f\n1.5,TRUE,007,[1],");
  expect(JSON.stringify(record)).toBe('{"a":[{"b":1.5}],"__proto__":{"c":true},"d":"007","e":[1]}');
});

test("a JSON list gives its members, across chunks", async () => {
  const a = '"],\\'.repeat(30_000);
  expect(await read("a.json", `[\n${JSON.stringify({ a })},\n{"b":[{}]}\n]`)).toEqual([
    [2, { a }],
    [3, { b: [{}] }],
  ]);
});

test("a list of objects is read though its name says JSON Lines, and any other list is one bad record", async () => {
  expect(await read("a.jsonl", '[\n {"a":1},\n {"a":2}\n]')).toEqual([
    [2, { a: 1 }],
    [3, { a: 2 }],
  ]);
  expect(await read("a.jsonl", '[1]\n{"a":1}')).toEqual([
    [1, "A record must be a JSON object."],
    [2, { a: 1 }],
  ]);
});

test.each(["NaN", "-Infinity", "None"])("%s, as Python writes it, is named", async (word) => {
  expect(await read("a.jsonl", `{"a": ${word}}`)).toEqual([[1, expect.stringContaining(`JSON has no ${word}.`)]]);
});
