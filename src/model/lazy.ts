// Work that is put off until its result is asked for.

/** A function that works its result out when it is first called, and then gives the same one. */
export function once<T extends {}>(compute: () => T): () => T {
  let result: T | undefined;
  return (): T => {
    result ??= compute();
    return result;
  };
}

const COMPUTE = Symbol('compute');

/** One getter for all objects, since V8 keeps an object with a getter of its own in a slow form. */
const LAZY_FIELD: PropertyDescriptor = {
  enumerable: true,
  get(this: { [COMPUTE](): unknown }): unknown {
    return this[COMPUTE]();
  },
};

/** Gives an object one field whose value is worked out when it is first read, or when the object is copied. */
export function withLazyField<const T extends object, Key extends string, Value extends {}>(
  object: T,
  key: Key,
  compute: () => Value,
): T & Record<Key, Value> {
  Object.assign(object, { [COMPUTE]: once(compute) });
  return Object.defineProperty(object, key, LAZY_FIELD) as T & Record<Key, Value>;
}
