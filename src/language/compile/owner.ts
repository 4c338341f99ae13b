/** A named condition or formula, a decision or a top-level rule. */
export interface Owner {
  kind: "condition" | "formula" | "decision" | "rule";
  name: string;
  at: string;
  params: Set<string>;
  /** The pointers of the named parts that it uses, where it does, and how deep inside a formula that is. */
  uses: { target: string; at: string; height?: number }[];
}
