// Krylov methods and preconditioners, real and complex, against dense arithmetic.
import { CsrMatrix, convert, DenseMatrix } from "@ritzfem/storage";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { abs, FORMS, Plain, randomMatrix, randomPlain, range, seeded, ZERO } from "../../../test/reference-matrix.ts";
import { PRECONDITIONERS } from "../src/choices.ts";
import {
  bicgstab,
  blockGaussSeidel,
  blockJacobi,
  conjugateGradient,
  gmres,
  ic,
  ilu,
  ilut,
  inverse,
  minres,
  schwarz,
  solve,
  solveSystem,
  ssor,
} from "../src/index.ts";

/** The matrix of a linear function. */
const matrixOf = (apply, n, complex) => {
  const columns = range(n).map((j) =>
    Plain.column(apply(new Plain(n, 1, (i) => [Number(i === j), 0]).flat(complex)), complex),
  );
  return new Plain(n, n, (i, j) => columns[j].rows[i][0]);
};
const inverted = (plain, complex) => Plain.of(inverse(plain.toMatrix(complex)));

/** Five points on an n × n grid, with a flow along x and links along y of strength `across`. */
function grid(n, { flow = 0, across = 1, shift = 0 } = {}) {
  const triplets = range(n * n).flatMap((i) =>
    [
      [i, 2 + 2 * across - shift],
      i % n > 0 && [i - 1, -1 - flow],
      i % n < n - 1 && [i + 1, -1 + flow],
      i >= n && [i - n, -across],
      i < n * n - n && [i + n, -across],
    ]
      .filter(Boolean)
      .map((entry) => [i, ...entry]),
  );
  return CsrMatrix.fromTriplets(n * n, n * n, ...range(3).map((k) => triplets.map((triplet) => triplet[k])));
}

test.each(FORMS.filter(({ shape }) => shape !== "upper"))(
  "every method and preconditioner solves $storage, $entryType, $shape",
  (form) => {
    const random = seeded(FORMS.indexOf(form));
    const hermitian = form.shape === "hermitian" || (form.shape === "symmetric" && form.entryType !== "complex");
    for (const size of [0, 1, 24]) {
      const { matrix, plain, complex } = randomMatrix(random, form, {
        size,
        square: true,
        boost: () => 60,
        scale: random.pick([1e-12, 1, 1e12]),
      });
      const x = randomPlain(random, size, 1, complex);
      for (const method of ["gmres", "bicgstab", ...(hermitian ? ["cg", "minres"] : [])]) {
        for (const preconditioner of PRECONDITIONERS.filter(
          (name) =>
            name !== "ams" &&
            name !== "schur" &&
            (hermitian || name !== "ic") &&
            (form.entryType !== "complex" || name !== "amg"),
        ))
          expectClose(
            solve(matrix, plain.times(x).flat(complex), { method, preconditioner, restart: 5 }),
            x.flat(complex),
            1e-10,
          );
      }
    }
  },
);

test.each([false, true])("an operator with k distinct eigenvalues takes k steps, complex: %s", (complex) => {
  const width = complex ? 2 : 1;
  const b = randomPlain(seeded(1), 40, 1, complex).flat(complex);
  for (const [method, eigenvalues] of [
    [conjugateGradient, [1, 2, 5, 9]],
    [minres, [-3, 1, 2, -7]],
    [gmres, [-3, 1, 2, -7]],
    [bicgstab, [1, 2, 5, 9]],
  ]) {
    const at = (i) => eigenvalues[Math.floor(i / width) % 4];
    const operator = {
      size: 40,
      entryType: complex ? "complex" : "float64",
      multiply: (x, y) => y.set(x.map((value, i) => at(i) * value)),
    };
    const result = method(operator, b, { tolerance: 1e-10 });
    expect(result).toMatchObject({ converged: true, iterations: 4 });
    expectClose(
      result.x,
      b.map((value, i) => value / at(i)),
    );
  }
});

test("indefinite, unsymmetric and penalised systems are solved, and the running residual is the true one", () => {
  const x = range(400).map(Math.cos);
  for (const [matrix, methods] of [
    [grid(20, { shift: 0.3 }), ["minres"]],
    [grid(20, { flow: 0.7 }), ["gmres", "bicgstab"]],
  ]) {
    for (const i of [0, 57]) matrix.set(i, i, 4e20);
    for (const method of methods) {
      for (const preconditioner of ["none", undefined])
        expectClose(solve(matrix, matrix.multiply(x), { method, preconditioner }), x, 1e-8);
      let running = 0;
      const onIteration = (iteration, residual) => {
        running = residual;
        return iteration === 5 && "stop";
      };
      const result = { minres, gmres, bicgstab }[method](matrix, matrix.multiply(x), {
        onIteration,
        preconditioner: "jacobi",
      });
      expect(result).toMatchObject({ converged: false, reason: "stopped", iterations: 5 });
      expectClose(running, result.residual, 1e-6);
    }
  }
  const saddle = DenseMatrix.fromRows([
    [2e9, 0, 1],
    [0, 3e9, 1],
    [1, 1, 0],
  ]);
  expectClose(solve(saddle, saddle.multiply([1e-9, 2e-9, 3]), { method: "minres" }), [1e-9, 2e-9, 3]);
});

test("stagnation, breakdown and bad operators are named", () => {
  const cycle = CsrMatrix.fromTriplets(
    9,
    9,
    range(9),
    range(9).map((i) => (i + 1) % 9),
    Array(9).fill(1),
  );
  const first = range(9).map((i) => Number(i === 0));
  expect(gmres(cycle, first, { restart: 3, preconditioner: "none" })).toMatchObject({
    converged: false,
    reason: "stagnation",
  });
  expect(gmres(cycle, first, { preconditioner: "none" })).toMatchObject({ converged: true, iterations: 9 });
  const nothing = { size: 2, multiply: () => [0, 0] };
  for (const method of ["gmres", "bicgstab", "minres"])
    expect(() => solve(nothing, [1, 1], { method })).toThrow("broken down");
  expect(() => solve({ size: 2, multiply: () => [0, Number.NaN] }, [1, 1])).toThrow("product has NaN in row 1");
  expect(() => solve(nothing, [1, 1], { preconditioner: "ilu" })).toThrow("needs the entries of a matrix");
  expect(() => ilu(cycle)).toThrow(expect.objectContaining({ reason: "singular", index: 0 }));
  expect(() => blockJacobi(cycle, { blocks: [[4, 5]] })).toThrow("Block 0 is singular");
  expect(() => blockJacobi(cycle, { blocks: [[4, 9]] })).toThrow("There is no row 9");
});

describe.each([
  ["float64", "general"],
  ["float64", "symmetric"],
  ["complex", "general"],
  ["complex", "hermitian"],
  ["complex", "symmetric"],
])("%s, %s", (entryType, shape) => {
  const n = 18;
  const { matrix, plain, complex } = randomMatrix(
    seeded(2),
    { storage: "csr", entryType, shape },
    { size: n, square: true, boost: () => 25 },
  );
  const expectInverse = (preconditioner, expected) => {
    expectClose(matrixOf(preconditioner.apply, n, complex).rows, expected.rows);
    expectClose(matrixOf(preconditioner.applyTransposed, n, complex).rows, expected.turned().rows);
  };
  const keep = (test) => plain.map((value, i, j) => (test(i, j) ? value : ZERO));

  test("an incomplete factor is L D U, matches the matrix on its pattern, and is exact with all its fill", () => {
    const cases = [
      [ilu(matrix), false],
      [ilu(matrix, { level: 1 }), false],
      [ilu(matrix, { level: n }), true],
      [ilut(matrix, { dropTolerance: 0, fill: n }), true],
    ];
    if (shape === "hermitian" || (shape === "symmetric" && !complex)) cases.push([ic(matrix), false]);
    for (const [factor, exact] of cases) {
      const pivots = Plain.column(factor.diagonal, complex);
      const product = Plain.of(factor.lower)
        .times(Plain.identity(n).map((_, i, j) => (i === j ? pivots.rows[i][0] : ZERO)))
        .times(Plain.of(factor.upper));
      expectClose(product.map((value, i, j) => (exact || abs(plain.rows[i][j]) > 0 ? value : ZERO)).rows, plain.rows);
      for (const transpose of [false, true, "conjugate"])
        expectClose(
          matrixOf((x) => factor.multiply(x, undefined, { transpose }), n, complex).rows,
          product.turned(transpose).rows,
        );
      expectInverse(factor, inverted(product, complex));
      const ratio = factor.condition() / (product.norm() * inverted(product, complex).norm());
      expect(ratio > 0.3 && ratio < 1 + 1e-12).toBe(true);
    }
  });

  test("block preconditioners invert the blocks that they say", () => {
    const sets = [
      [7, 2, 11],
      [0, 1, 3, 17, 4],
      [9, 8],
    ];
    const setOf = (row) =>
      sets.some((set) => set.includes(row)) ? sets.findIndex((set) => set.includes(row)) : 3 + row;
    const [diagonal, lower, upper] = [(a, b) => a === b, (a, b) => a >= b, (a, b) => a <= b].map((test) =>
      keep((i, j) => test(setOf(i), setOf(j))),
    );
    for (const container of ["dense", "sparse"]) {
      expectInverse(blockJacobi(matrix, { blocks: sets, container }), inverted(diagonal, complex));
      expectInverse(blockGaussSeidel(matrix, { blocks: sets, container }), inverted(lower, complex));
      expectInverse(
        blockGaussSeidel(matrix, { blocks: sets, container, symmetric: true }),
        inverted(upper, complex).times(diagonal).times(inverted(lower, complex)),
      );
    }
    const lines = blockJacobi(matrix, { blocks: 6, container: "tridiagonal", keepBlocks: true });
    const tridiagonal = keep((i, j) => Math.floor(i / 6) === Math.floor(j / 6) && Math.abs(i - j) <= 1);
    expectInverse(lines, inverted(tridiagonal, complex));
    expectClose(
      Plain.of(lines.blocks[1].matrix).rows,
      tridiagonal.rows.slice(6, 12).map((row) => row.slice(6, 12)),
    );
    expectInverse(
      ssor(matrix),
      inverted(
        keep((i, j) => i <= j),
        complex,
      )
        .times(keep((i, j) => i === j))
        .times(
          inverted(
            keep((i, j) => i >= j),
            complex,
          ),
        ),
    );
  });

  test.each(["additive", "restricted", "averaged"])("Schwarz, %s", (combine) => {
    const parts = [[0], [1, 2], range(n).slice(3)];
    const grown = parts.map((part) => range(n).filter((j) => part.some((i) => abs(plain.rows[i][j]) > 0)));
    const expected = grown.reduce(
      (sum, rows, at) => {
        const local = inverted(new Plain(rows.length, rows.length, (i, j) => plain.rows[rows[i]][rows[j]]), complex);
        const weight = (i) =>
          ({
            additive: 1,
            restricted: Number(parts[at].includes(i)),
            averaged: 1 / grown.filter((set) => set.includes(i)).length,
          })[combine];
        return sum.plus(
          plain.map((_, i, j) =>
            (local.rows[rows.indexOf(i)]?.[rows.indexOf(j)] ?? ZERO).map((part) => part * weight(i)),
          ),
        );
      },
      keep(() => false),
    );
    expectInverse(schwarz(matrix, { parts, combine }), expected);
  });
});

test("more fill, more overlap and lines along the strong links each take fewer iterations", () => {
  const steps = (matrix, preconditioner) =>
    solveSystem(matrix, Array(1600).fill(1), { preconditioner, tolerance: 1e-8 }).iterations;
  const [flowing, stretched] = [grid(40, { flow: 0.05 }), grid(40, { across: 0.01 })];
  for (const [matrix, ...series] of [
    [flowing, ilu(flowing), ilu(flowing, { level: 2 }), ilut(flowing)],
    [flowing, ...[0, 1, 3].map((overlap) => schwarz(flowing, { parts: 8, overlap, combine: "restricted" }))],
    [stretched, "jacobi", blockJacobi(stretched, { blocks: 40, container: "tridiagonal" })],
  ]) {
    const counts = series.map((preconditioner) => steps(matrix, preconditioner));
    expect(
      counts.every((count, at) => at === 0 || count < counts[at - 1]),
      counts.join(),
    ).toBe(true);
  }
  // On five points, the first level of fill adds one diagonal to each side.
  expect(ilu(flowing, { level: 1 }).upper.storedCount).toBe(2 * 40 * 39 + 39 * 39);
});

test("IC raises the diagonal of Kershaw's matrix, on which it would break down", () => {
  const kershaw = convert(
    DenseMatrix.fromRows([
      [3, -2, 0, 2],
      [-2, 3, -2, 0],
      [0, -2, 3, -2],
      [2, 0, -2, 3],
    ]),
    "csr",
  );
  const factor = ic(kershaw);
  expect(factor.shift).toBeGreaterThan(0);
  expectClose(solve(kershaw, [3, -1, -1, 3], { method: "cg", preconditioner: factor }), [1, 1, 1, 1]);
});
