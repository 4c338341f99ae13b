import { obtain } from "../../language/values/maps.js";

/** A key of a call's memo. It carries the type of what is kept under it, and is otherwise any object. */
export interface MemoKey<Value> {
  readonly valueType?: Value;
}

/** What one call has worked out already. It is a Map, whose keys say the type of their values. */
export interface Memo {
  get<Value>(key: MemoKey<Value>): Value | undefined;
  set<Value>(key: MemoKey<Value>, value: Value): Memo;
}

export const newMemo = (): Memo => new Map();

/** The value under a key, made and kept if there is none. */
export function recall<Value>(memo: Memo, key: MemoKey<Value>, make: () => NoInfer<Value>): Value {
  return obtain(memo as Map<MemoKey<Value>, Value>, key, make);
}

/** Makes the function that gives each name a key of its own. */
export function keysByName<Value>(): (name: string) => MemoKey<Value> {
  const keys = new Map<string, MemoKey<Value>>();
  return (name) => obtain(keys, name, () => ({}));
}
