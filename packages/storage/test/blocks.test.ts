import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { BlockMatrix, convert, DenseMatrix, splitMatrix } from "../src/index.ts";

const settings = { seed: 16, numRuns: 150 };
const storages = fc.constantFrom("csr", "csc", "dense", "band", "rows");
const entryTypes = fc.constantFrom("float64", "complex");
const numbers = fc.infiniteStream(fc.constantFrom(0, 0, 0, 1, -2, 3, 0.5));
const draw = (stream, count) => Float64Array.from({ length: count }, () => stream.next().value);
const partsOf = (entry) => (typeof entry === "number" ? [entry + 0] : [entry.re + 0, entry.im + 0]);
const entriesOf = (matrix) => matrix.toRows().map((row) => row.map(partsOf));

function dense(rowCount, columnCount, entryType, stream, shape = "general") {
  const matrix = new DenseMatrix({ rowCount, columnCount, entryType, shape });
  for (let i = 0; i < rowCount; i++) {
    for (let j = 0; j < columnCount; j++) {
      const [re, im] = draw(stream, 2);
      matrix.set(i, j, entryType === "complex" ? { re, im: shape === "hermitian" && i === j ? 0 : im } : re);
    }
  }
  return matrix;
}

test("a grid of any storages, views and gaps acts as the one matrix that it was cut from", () => {
  const counts = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 });
  const kinds = fc.infiniteStream(fc.tuple(storages, fc.constantFrom("plain", "transposed", "absent")));
  const property = fc.property(
    counts,
    counts,
    entryTypes,
    kinds,
    numbers,
    (rowCounts, columnCounts, entryType, kind, stream) => {
      const offsets = (list) => [...list, 0].map((_, at) => list.slice(0, at).reduce((a, b) => a + b, 0));
      const tops = offsets(rowCounts);
      const lefts = offsets(columnCounts);
      const whole = dense(tops.at(-1), lefts.at(-1), entryType, stream);
      const blocks = rowCounts.map((_, i) =>
        columnCounts.map((_, j) => {
          const window = whole.submatrix(tops[i], tops[i + 1], lefts[j], lefts[j + 1]);
          const [storage, how] = kind.next().value;
          if (how === "absent" && i + j > 0) return window.zero() ?? null;
          return how === "plain" ? convert(window, storage) : convert(window.transposed(), storage).transposed();
        }),
      );
      const grid = new BlockMatrix(blocks, { rowCounts, columnCounts });
      expect(entriesOf(grid.toCsr())).toEqual(entriesOf(whole));
      expect(entriesOf(grid.transposed().toCsr())).toEqual(entriesOf(whole.transposed()));
      const width = entryType === "complex" ? 2 : 1;
      for (const transpose of [false, true, "conjugate"]) {
        const x = draw(stream, width * (transpose ? whole.rowCount : whole.columnCount));
        const y = draw(stream, width * (transpose ? whole.columnCount : whole.rowCount));
        const options = { transpose, alpha: -2, beta: width === 2 ? { re: 1, im: 3 } : 0.5 };
        expectClose(grid.multiply(x, y.slice(), options), whole.multiply(x, y.slice(), options), 1e-13);
        expectClose(
          grid.multiply(x, y.fill(Number.NaN), { transpose }),
          whole.multiply(x, undefined, { transpose }),
          1e-13,
        );
        if (!transpose) expect(grid.transposed().join(grid.split(x))).toEqual(x);
      }
    },
  );
  fc.assert(property, settings);
});

test("the blocks of any sets of rows and columns hold those entries, and keep symmetry", () => {
  const labels = fc.array(fc.integer({ min: -1, max: 2 }), { minLength: 1, maxLength: 9 });
  const shapes = fc.constantFrom("general", "symmetric", "hermitian");
  const property = fc.property(
    labels,
    shapes,
    entryTypes,
    storages,
    fc.boolean(),
    numbers,
    (label, given, entryType, storage, alike, stream) => {
      const shape = given === "hermitian" && entryType !== "complex" ? "symmetric" : given;
      const whole = convert(dense(label.length, label.length, entryType, stream, shape), storage);
      const setsOf = (list) => [0, 1, 2].map((set) => [...list.keys()].filter((at) => list[at] === set));
      const rowSets = setsOf(label);
      const columnSets = alike ? rowSets : setsOf(label.toReversed()).slice(1);
      const { blocks } = splitMatrix(whole, rowSets, columnSets);
      for (const [i, rows] of rowSets.entries()) {
        for (const [j, columns] of columnSets.entries()) {
          const expected = rows.map((row) => columns.map((column) => partsOf(whole.get(row, column))));
          if (!expected.flat(2).some(Boolean)) expect(blocks[i][j]).toBeNull();
          else {
            expect(entriesOf(blocks[i][j])).toEqual(expected);
            expect(blocks[i][j].shape).toBe(alike && i === j ? shape : "general");
          }
        }
      }
    },
  );
  fc.assert(property, settings);
});

test("a grid follows its blocks, and may write its product over the vector", () => {
  const a = DenseMatrix.fromRows([[2]]);
  const grid = new BlockMatrix([
    [null, a],
    [a, null],
  ]);
  a.set(0, 0, 3);
  const x = Float64Array.of(1, 10);
  expect([...grid.multiply(x, x)]).toEqual([30, 3]);
});

test("a grid or a split that does not fit is refused with the place", () => {
  const wide = DenseMatrix.fromRows([[1, 2]]);
  const square = new DenseMatrix({ size: 2 });
  const complex = new DenseMatrix({ size: 2, entryType: "complex" });
  expect(
    () =>
      new BlockMatrix([
        [square, wide],
        [wide, null],
      ]),
  ).toThrow("The block (0, 1) has 1 rows, but block row 0 has 2.");
  expect(() => new BlockMatrix([[square, null]])).toThrow("Block column 1 has no block");
  expect(() => new BlockMatrix([[square, null], [wide]])).toThrow("Block row 1 has 1 entries, where 2 are needed.");
  expect(() => new BlockMatrix([[square, 0]])).toThrow("The block (0, 1) must be a matrix");
  expect(() => new BlockMatrix([square])).toThrow("a list of rows of blocks");
  expect(() => new BlockMatrix([[square, complex]])).toThrow("Some blocks are complex");
  expect(() =>
    new BlockMatrix([[square], [wide]]).join([
      [1, 2],
      [3, 4],
    ]),
  ).toThrow("Piece 1 has 2 entries, where 1");
  expect(() => splitMatrix(square, [[1, 0]])).toThrow("must rise, but 0 follows 1");
  expect(() => splitMatrix(square, [[0, 1], [1]])).toThrow("The row 1 is in set 0 and in set 1.");
  expect(() => splitMatrix(square, [[2]])).toThrow("There is no row 2");
});
