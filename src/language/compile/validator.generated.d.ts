/** Checks which keys an object has, and tells whether they are sound. */
export type KeyCheck = (object: object, pointer: string) => boolean;

/**
 * Walks a document as schema/ruleset.json describes it. Written by `npm run generate`.
 *
 * @param expected Told of each wrong value, with words for what belongs there.
 * @param keyChecker Makes the check for one sort of object. `forms` has commas between forms, spaces between keys, `!`
 * after a required key, and `?` after keys of which it needs just one. The first key of a form tells it from the others.
 * @param step Gives what a key adds to a JSON Pointer.
 */
export function validate(
  document: unknown,
  expected: (pointer: string, words: string) => void,
  keyChecker: (noun: string, forms: string) => KeyCheck,
  step: (key: string) => string,
): void;
