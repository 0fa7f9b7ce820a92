// The numbers behind the plots and the values of a report, without a browser.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { axisOver } from "../src/report/axis.ts";
import { acrossChoices, curvesOf, pathThrough } from "../src/report/curves.ts";
import { reportsIn, valueText } from "../src/report/values.ts";

const dataOf = (names, keys, swept, rows) => ({
  table: { columns: names.split(" ").map((name) => ({ name })), keys, rows },
  swept,
  stepRows: [],
});
const curves = (data, across, ...columns) =>
  curvesOf(data, across, { name: "", columns }).map(({ label, x, y }) => [label, [...x], [...y]]);

test("of several swept parameters, one goes across and each value of the rest has a curve", () => {
  const rows = [3, 1].flatMap((a) => [10, 20].map((b) => [a, b, a * b, a + b]));
  const data = dataOf("a b product sum", 2, 2, rows);
  expect(acrossChoices(data)).toEqual([0, 1, 2, 3]);
  expect(curves(data, 0, 2)).toEqual([
    ["b = 10", [1, 3], [10, 30]],
    ["b = 20", [1, 3], [20, 60]],
  ]);
  expect(curves(data, 3, 2)).toEqual([
    ["a = 3", [13, 23], [30, 60]],
    ["a = 1", [11, 21], [10, 20]],
  ]);
});

test("a sweep in time has a curve for each point, or else its last values; one of modes has a curve for each mode", () => {
  const rows = [1, 2].flatMap((h) => [1, 2].map((k) => [h, k, 10 * h + k]));
  expect(curves(dataOf("h time T", 2, 1, rows), 1, 2)).toEqual([
    ["h = 1", [1, 2], [11, 12]],
    ["h = 2", [1, 2], [21, 22]],
  ]);
  expect(curves(dataOf("h time T", 2, 1, rows), 0, 2)).toEqual([["", [1, 2], [12, 22]]]);
  expect(curves(dataOf("h mode frequency", 2, 1, rows), 0, 2)).toEqual([
    ["mode = 1", [1, 2], [11, 21]],
    ["mode = 2", [1, 2], [12, 22]],
  ]);
});

test("force against displacement follows the steps in order, and leaves the modes apart", () => {
  const rows = [
    ["load", 0, null, 0, 0],
    ["load", 1, null, 2, 5],
    ["ring", null, 1, 7, null],
    ["unload", 2, null, 1, 0],
  ];
  expect(curves(dataOf("step time mode u force", 3, 0, rows), 3, 4)).toEqual([["", [0, 2, 1], [0, 5, 0]]]);
});

test("a path through many points is short, and keeps their peaks and their gaps", () => {
  const x = new Float64Array(100_000).map((_, at) => at * 0.003);
  const spikes = fc.tuple(fc.nat(49_000), fc.integer({ min: 51_000, max: 99_999 }));
  const property = fc.property(spikes, ([high, low]) => {
    const y = x.map((_, at) => (at === high ? 50 : at === low ? -50 : at === 50_000 ? Number.NaN : Math.sin(at)));
    const path = pathThrough(x, y);
    const heights = path
      .split(/[ML]/)
      .slice(1)
      .map((pair) => Number(pair.split(" ")[1]));
    expect([Math.min(...heights), Math.max(...heights), path.match(/M/g).length]).toEqual([-50, 50, 2]);
    expect(heights.length).toBeLessThan(2500);
  });
  fc.assert(property, { seed: 1, numRuns: 5 });
});

test("a logarithmic axis spaces powers of ten evenly, and leaves out what is not positive", () => {
  const axis = axisOver([Float64Array.of(0, -1, 1, 1e4)], true, false);
  expect(axis.ticks(300).map(({ label }) => label)).toEqual(["1", "10", "100", "1000", "10000"]);
  expectClose(axis.shareOf(100), 0.5, 1e-15);
  expect(axisOver([Float64Array.of(0, -1)], true, false)).toBeUndefined();
  expectClose(axisOver([Float64Array.of(7, 7)], false, true).shareOf(7), 0.5, 1e-15);
});

test("a value has its brackets, and its rounding noise is 0", () => {
  const { table } = dataOf("s[0][0] s[0][1] s[1][0] s[1][1] f[0] f[1] tiny none", 0, 0, [
    [1, 2, 3, 4, -1e-13, 5, 1e-13, null],
  ]);
  const texts = reportsIn(table).map((report) => `${report.name} = ${valueText(table, 0, report).join(" ")}`);
  expect(texts).toEqual(["s = [[1, 2], [3, 4]]", "f = [0, 5]", "tiny = 1e−13", "none = –"]);
});
