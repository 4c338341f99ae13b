// The parts of DMN models, as XML.

export const text = (tag, feel, attributes = "") =>
  `<${tag} ${attributes}><text>${feel.replaceAll("<", "&lt;")}</text></${tag}>`;
export const literal = (feel) => text("literalExpression", feel);
export const needs = (...ids) =>
  ids.map((id) => `<informationRequirement><requiredDecision href="#${id}"/></informationRequirement>`).join("");
export const decision = (name, body) => `<decision id="${name.replace(" ", "_")}" name="${name}">${body}</decision>`;
export const model = (...parts) =>
  `<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/">\n${parts.join("\n")}</definitions>`;
export const typed = (name, type) => `<inputData name="${name}"><variable typeRef="${type}"/></inputData>`;
export const table = (policy, rules, output = "<output/>") =>
  `<decisionTable ${policy}><input>${text("inputExpression", "x")}</input>${output}${rules
    .map(([cell, value]) => `<rule>${text("inputEntry", cell)}${text("outputEntry", value)}</rule>`)
    .join("")}</decisionTable>`;
