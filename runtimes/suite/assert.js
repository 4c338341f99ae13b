// Browsers and workerd have no node:assert.

const byKey = ([left], [right]) => (left < right ? -1 : 1);
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const sortKeys = (_, value) => (isRecord(value) ? Object.fromEntries(Object.entries(value).sort(byKey)) : value);

export function equal(actual, expected) {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value, sortKeys));
  if (got !== wanted) throw new Error(`Expected ${wanted}, but got ${got}`);
}

/** What the action throws, or rejects with. */
export async function errorOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("Expected an error, but there was none");
}
