/** A `Map` or a `WeakMap`. */
interface Memory<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value that `known` has for the key. It is made on first use. */
export function remembered<Key, Value>(known: Memory<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  const found = known.get(key);
  if (found !== undefined || known.has(key)) return found as Value;
  const value = make(key);
  known.set(key, value);
  return value;
}
