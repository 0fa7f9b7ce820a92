/** Computes a value when it is first asked for. */
export function once<T>(compute: () => T): () => T {
  let known: { readonly value: T } | undefined;
  return () => {
    known ??= { value: compute() };
    return known.value;
  };
}

/** Gives a value that is known already. Unlike a closure of the caller's, it keeps nothing else alive. */
export function known<T>(value: T): () => T {
  return () => value;
}
