/** A named condition, a decision or a top-level rule. */
export interface Owner {
  kind: "condition" | "decision" | "rule";
  name: string;
  at: string;
  params: Set<string>;
  /** The pointers of the named conditions and decisions that it uses, and where it does. */
  uses: { target: string; at: string }[];
}
