/** What one part of a document must be. Other shapes are known by their places in the table. */
export interface Shape {
  /** In words, for a message. */
  wanted: string;
  /** The names of JSON Schema's types, with commas between them. */
  types?: string;
  choices?: unknown[];
  minimum?: number;
  maximum?: number;
  /** As a string it must be a name, and as an object its keys must. */
  named?: boolean;
  members?: number;
  /** What an object that has forms is called. */
  noun?: string;
  /**
   * Commas are between forms, and spaces between keys. After a key come `!` if it is required, `?` if just one such is,
   * or `*` if it needs the mode "collect", and then its shape. The first key of a form tells it from the others.
   */
  forms?: string;
}

/** All that schema/ruleset.json demands, with the document itself first. Written by `npm run generate`. */
export const shapes: Shape[];
export const CONDITION_SHAPE: number;
export const NAME_PATTERN: RegExp;
