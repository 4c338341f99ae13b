// Writes diagrams in the forms in which draw.io saves them.
import { deflateRawSync } from "node:zlib";

const escaped = (text) => text.replace(/[&<>"\n]/g, (character) => `&#${character.charCodeAt(0)};`);
const element = (name, attributes, inner = "") => {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escaped(`${value}`)}"`).join("")}>${inner}</${name}>\n`;
};

export const asHtml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function cell(id, label, { wrapper, ...attributes }) {
  const inner = '<mxGeometry as="geometry"/>';
  if (wrapper) return element(wrapper, { label, id }, element("mxCell", { parent: 1, ...attributes }, inner));
  return element("mxCell", { id, value: label, parent: 1, ...attributes }, inner);
}

export const shape = (id, label = id, more = {}) => cell(id, label, { vertex: 1, ...more });
export const arrow = (source, target, label, { id = `${source}-${target}`, ...more } = {}) =>
  cell(id, label, { edge: 1, source, target, ...more });

export const model = (cells) =>
  `<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>\n${cells.join("")}</root></mxGraphModel>`;
export const compress = (xml) => deflateRawSync(encodeURIComponent(xml)).toString("base64");
export const page = (name, content) => element("diagram", { name }, content);
export const mxfile = (...pages) => element("mxfile", { host: "app.diagrams.net" }, pages.join(""));
export const svg = (content) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">\n${element("svg", { content }, "<g/>")}`;
export const drawing = (...cells) => mxfile(page("tree", model(cells)));
