/** A function that works its result out when it is first called, and then gives the same one. */
export function once<T extends {}>(compute: () => T): () => T {
  let result: T | undefined;
  return (): T => {
    result ??= compute();
    return result;
  };
}
