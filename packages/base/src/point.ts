/** A point as messages show it, as in "(0.5, 1)". */
export function describePoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (value) => Number(value.toPrecision(6))).join(", ")})`;
}
