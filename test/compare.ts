import { expect } from "vitest";

const flat = (value) => (typeof value === "number" ? [value] : Array.from(value).flatMap(flat));

/** The two agree to `tolerance` times the largest expected entry. */
export function expectClose(actual, expected, tolerance = 1e-10, what = "") {
  const [a, b] = [flat(actual), flat(expected)];
  expect(a.length).toBe(b.length);
  const scale = b.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const error = a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
  expect(error / scale, `${what && `${what}: `}${a.slice(0, 9)} against ${b.slice(0, 9)}`).toBeLessThanOrEqual(
    tolerance,
  );
}

/** Each entry agrees to `tolerance` times its own expected value. */
export function expectRatios(actual, expected, tolerance) {
  const wanted = flat(expected);
  expect(flat(actual)).toHaveLength(wanted.length);
  for (const [at, value] of flat(actual).entries())
    expect(Math.abs(value / wanted[at] - 1), `${value} against ${wanted[at]}`).toBeLessThan(tolerance);
}
