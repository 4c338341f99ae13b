/** Pure user code for the generated documents. `weighted` and `firstOf` notice the order of their values. */
export const extensions = {
  operators: {
    odd: (left) => left === 1,
    sameType: (left, right) => right !== null && right !== undefined && typeof left === typeof right,
  },
  functions: {
    turn: (value) => (typeof value === "number" ? (Math.abs(value) + 1) % 3 : null),
  },
  aggregators: {
    firstOf: (values) => values[0] ?? null,
    weighted: (values) => values.reduce((total, value, index) => total + (value === 1 ? index + 1 : 0), 0),
  },
};
