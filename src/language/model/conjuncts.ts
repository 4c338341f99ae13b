import type { Test } from "./model.js";

/** The tests that must all hold, with lists, formulas and JsonLogic's `and` opened up. */
export function conjuncts(test: Test): Test[] {
  const found: Test[] = [];
  addConjuncts(test, found);
  return found;
}

function addConjuncts(test: Test, found: Test[]): void {
  const logic = test.kind === "logic" ? test.logic : undefined;
  if (test.kind === "all") for (const part of test.parts) addConjuncts(part, found);
  else if (test.kind === "formula" && test.lowered) addConjuncts(test.lowered, found);
  else if (logic?.kind === "operation" && !logic.custom && logic.name === "and" && logic.args.length)
    for (const part of logic.args) addConjuncts({ kind: "logic", logic: part, at: test.at }, found);
  else if (test.kind !== "constant" || !test.holds) found.push(test);
}
