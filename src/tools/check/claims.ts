import { ANY_TYPE, TYPE, typeOf } from "../describe/type-bits.js";

/** A test of one value. Only `subject` and `key` are always known; the rest is filled in where it is certain. */
export interface Atom {
  subject: string;
  /** Atoms of one subject that have the same key have the same answer. */
  key: string;
  /** It holds only for a value that is present and has one of these types. */
  types?: number;
  /** It holds for every value of those types. */
  total?: boolean;
  /** It holds for no value but these. */
  values?: readonly unknown[];
  /** The numbers at which its answer can change. Absent if they are not known. */
  edges?: readonly number[];
  test?: (value: unknown) => boolean;
}

/** That an atom holds, or that it does not. */
export interface Claim {
  kind: "claim";
  atom: Atom;
  holds: boolean;
}

function fits(value: unknown, claims: readonly Claim[]): boolean {
  for (const { atom, holds } of claims) if (atom.test && atom.test(value) !== holds) return false;
  return true;
}

/** Tries each edge, and a number in each gap between them. */
function someNumberFits(claims: readonly Claim[]): boolean {
  const edges: number[] = [];
  for (const { atom } of claims) {
    for (const edge of atom.edges ?? []) {
      if (fits(edge, claims)) return true;
      edges.push(edge);
    }
  }
  if (fits(Infinity, claims) || fits(-Infinity, claims)) return true;
  return edges.sort((a, b) => a - b).some((edge, index) => index > 0 && fits(edge / 2 + edges[index - 1] / 2, claims));
}

/** Whether one value could satisfy all these claims. False is certain, and true is not. */
export function consistent(claims: readonly Claim[]): boolean {
  const newest = claims[claims.length - 1];
  let types = ANY_TYPE;
  let present = false;
  let values: readonly unknown[] | undefined;
  for (const { atom, holds } of claims) {
    if (atom.key === newest.atom.key && holds !== newest.holds) return false;
    if (!holds && atom.total) types &= ~(atom.types ?? 0);
    if (!holds || atom.types === undefined) continue;
    present = true;
    types &= atom.types;
    if (atom.values && (!values || atom.values.length < values.length)) values = atom.values;
  }
  if (!present) return true;
  if (values) return values.some((value) => typeOf(value) & types && fits(value, claims));
  return types === TYPE.number ? someNumberFits(claims.filter(({ atom }) => atom.edges)) : types !== 0;
}
