// Quadratic and nonlinear programs. The optimality conditions are checked here, apart from the solvers.

import { factorize } from "@ritzfem/solvers";
import { CsrMatrix, convert } from "@ritzfem/storage";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { needCorpus } from "../../../test/references.ts";
import { checkDerivatives, solveBounded, solveNlp, solveQp } from "../src/index.ts";
import { hockSchittkowski, programOf } from "./hock-schittkowski.ts";
import { publicPrograms } from "./programs.ts";

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function entriesOf(matrix = []) {
  if (Array.isArray(matrix)) return matrix.flatMap((row, i) => row.map((value, j) => [i, j, value]));
  const entries = [];
  matrix.visit((i, j, value) => entries.push([i, j, value]));
  return entries;
}

function expectOptimal({ hessian, gradient, constraints, lower = [], upper = [], bounds = {} }, result) {
  const { status, x, multipliers, boundMultipliers } = result;
  expect(status).toBe("optimal");
  const slope = Array.from(gradient, (value, at) => value + boundMultipliers[at]);
  const [terms, values, sizes] = [Array.from(gradient, Math.abs), ...[0, 1].map(() => Array.from(lower).fill(0))];
  for (const [i, j, value] of entriesOf(hessian)) {
    slope[i] += value * x[j];
    terms[i] += Math.abs(value * x[j]);
  }
  for (const [i, j, value] of entriesOf(constraints)) {
    slope[j] += value * multipliers[i];
    terms[j] += Math.abs(value * multipliers[i]);
    values[i] += value * x[j];
    sizes[i] += Math.abs(value) * (1 + largest(x));
  }
  expect(largest(slope)).toBeLessThanOrEqual(1e-9 * (1 + largest(terms)));
  const floor = 1e-9 * (1 + largest([...multipliers, ...boundMultipliers]));
  const holds = (value, low = -Infinity, high = Infinity, multiplier, room) =>
    value >= (multiplier > floor ? high : low) - room && value <= (multiplier < -floor ? low : high) + room;
  expect(values.findIndex((value, i) => !holds(value, lower[i], upper[i], multipliers[i], 1e-10 * sizes[i]))).toBe(-1);
  const room = 1e-10 * (1 + largest(x));
  expect(
    x.findIndex((value, i) => !holds(value, bounds.lower?.[i], bounds.upper?.[i], boundMultipliers[i], room)),
  ).toBe(-1);
}

test("the public quadratic programs reach their published optima", (context) => {
  needCorpus(context);
  const programs = publicPrograms();
  expect(programs.filter(({ strictlyConvex }) => strictlyConvex)).toHaveLength(12);
  for (const { name, program, optimum, constant, strictlyConvex } of programs) {
    for (const leaps of program.gradient.length < 1000 ? [true, false] : [true]) {
      const result = solveQp(program, { leaps });
      if (!strictlyConvex && result.status === "not-convex") continue;
      expectOptimal(program, result);
      expect(Math.abs(result.objective - optimum), name).toBeLessThan(1e-6 * Math.max(1, Math.abs(optimum + constant)));
    }
  }
});

// Small whole numbers make many rows dependent, and many limits meet in one point. `point` is feasible.
const degenerate = fc.tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 0, max: 24 })).chain(([n, m]) => {
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const row = list(fc.integer({ min: -2, max: 2 }), n);
  const room = fc.constantFrom(0, 0, 1, Infinity, Infinity);
  return fc
    .tuple(
      list(row, n),
      row,
      row,
      list(row, m),
      list(fc.tuple(room, room), m + n),
      list(fc.constantFrom(-1, 0, 1), m + n),
    )
    .map(([root, pull, point, constraints, rooms, guess]) => {
      const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
      const values = [...constraints.map((each) => dot(each, point)), ...point];
      const [lower, upper] = [-1, 1].map((sign, side) => values.map((value, at) => value + sign * rooms[at][side]));
      const program = {
        hessian: root.map((a, i) => root.map((b, j) => dot(a, b) + Number(i === j))),
        gradient: pull.map((value) => 20 * value),
        constraints,
        lower: lower.slice(0, m),
        upper: upper.slice(0, m),
        bounds: { lower: lower.slice(m), upper: upper.slice(m) },
      };
      return { program, guess, point };
    });
});

test("degenerate programs are solved by every rule, from any guess", () => {
  const options = fc.record({
    rule: fc.constantFrom("farthest", "most-violated", "first"),
    leaps: fc.boolean(),
    maxSchurSize: fc.constantFrom(1, 3, 75),
  });
  fc.assert(
    fc.property(degenerate, options, ({ program, guess }, given) => {
      const cold = solveQp(program, given);
      expectOptimal(program, cold);
      expectOptimal(program, solveQp(program, { ...given, active: guess }));
      const again = solveQp(program, { ...given, active: cold.active });
      expect(again.adds + again.drops).toBe(0);
    }),
    { seed: 8, numRuns: 600 },
  );
});

test("rows that contradict each other are infeasible", () => {
  fc.assert(
    fc.property(degenerate, ({ program, point }) => {
      const ones = point.map(() => 1);
      const both = {
        constraints: [...program.constraints, ones, ones.map(() => 2)],
        lower: [...program.lower, 1, -Infinity],
        upper: [...program.upper, Infinity, 1],
      };
      expect(solveQp({ ...program, ...both }).status).toBe("infeasible");
    }),
    { seed: 9, numRuns: 200 },
  );
});

/** A string on a floor, pulled down between two ends. */
function string(n, pull = 8) {
  const entries = Array.from({ length: n }, (_, i) => [
    [i, i, 2],
    [i, i - 1, -1],
    [i, i + 1, -1],
  ])
    .flat()
    .filter(([, j]) => j >= 0 && j < n);
  const hessian = CsrMatrix.fromTriplets(n, n, ...[0, 1, 2].map((k) => entries.map((entry) => entry[k])));
  return { hessian, gradient: Array(n).fill(pull / (n + 1) ** 2), bounds: { lower: Array(n).fill(-0.25) } };
}

test("one factorisation, which the caller may supply, serves all the steps", () => {
  const sizes = [];
  const own = (matrix) => {
    sizes.push(matrix.rowCount);
    const factor = factorize(convert(matrix, "dense", { shape: "general" }));
    return { solve: (b) => factor.solve(b) };
  };
  const result = solveQp(string(39), { factorize: own, leaps: false });
  expectOptimal(string(39), result);
  expect([sizes, result.factorizations, result.adds - result.drops]).toEqual([[39], 1, 21]);
  const warm = solveQp(string(39, 10), { active: result.active, leaps: false });
  expectOptimal(string(39, 10), warm);
  expect(warm.adds + warm.drops).toBe(2);
});

test("a string touches its floor where theory says", () => {
  const { hessian, gradient, bounds } = string(9999);
  const { x, active, passes } = solveBounded({ hessian, gradient, ...bounds });
  expectClose(
    x,
    x.map((_, at) => 4 * Math.max(0, Math.abs((at + 1) / 1e4 - 0.5) - 0.25) ** 2 - 0.25),
    1e-7,
  );
  expect(Math.abs(active.indexOf(-1) - 2499)).toBeLessThanOrEqual(1);
  expect(passes).toBeLessThan(10);
});

test("limits and bad programs are never called optimal", () => {
  expect(solveQp(string(39), { maxIterations: 3, leaps: false }).status).toBe("iteration-limit");
  expect(solveQp(string(39), { maxSeconds: 0 }).status).toBe("time-limit");
  const saddle = {
    hessian: [
      [1, 0],
      [0, -1],
    ],
    gradient: [1, 1],
  };
  expect(solveQp(saddle).status).toBe("not-convex");
  expectClose(solveQp({ ...saddle, constraints: [[0, 1]], lower: [2], upper: [2] }).x, [-1, 2]);
  expect(() => solveQp({ ...saddle, bounds: { lower: [0, 2], upper: [1, 1] } })).toThrow(/variable 1 .* 2 .* 1/);
  expect(() => solveQp({ ...saddle, constraints: [[1, 2, 3]] })).toThrow(/m × 2, but is 1 × 3/);
  expect(() => solveQp({ ...saddle, constraints: [[1, 2]], lower: [0, 0] })).toThrow(/1 constraints, but 2 lower/);
  expect(() =>
    solveQp({
      ...saddle,
      hessian: [
        [1, 1],
        [0, 1],
      ],
    }),
  ).toThrow(/symmetric/);
  expect(() => solveQp({ ...saddle, gradient: [1, Number.NaN] })).toThrow(/gradient.*NaN/);
});

test.each(hockSchittkowski())("$name, with its Hessian and without", ({ program, start, x, optimum }) => {
  for (const { error } of Object.values(checkDerivatives(program, start))) expect(error).toBeLessThan(1e-7);
  for (const hessian of [program.hessian, undefined]) {
    const points = [];
    const objective = (at) => points.push(at.join()) && program.objective(at);
    const result = solveNlp({ ...program, objective, hessian }, start);
    expect(result.status).toBe("optimal");
    expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-6 * Math.max(1, Math.abs(optimum)));
    expect(largest(x.map((value, at) => value - result.x[at]))).toBeLessThan(1e-4);
    expect(
      Math.max(
        ...program.constraints(result.x).flatMap((value, at) => [value - program.upper[at], program.lower[at] - value]),
      ),
    ).toBeLessThan(1e-6);
    expect([new Set(points).size, result.evaluations.objective]).toEqual([points.length, points.length]);
  }
});

test("a nonlinear program that is wrong, or has no answer, says so", () => {
  const valley = programOf("100 (b - a^2)^2 + (1 - a)^2", [], 2);
  expectClose(solveNlp(valley, [-1.2, 1]).x, [1, 1], 1e-6);
  expectClose(solveNlp({ objective: valley.objective, gradient: valley.gradient }, [-1.2, 1]).x, [1, 1], 1e-5);
  expect(solveNlp(valley, [-1.2, 1], { maxIterations: 2 }).status).toBe("iteration-limit");
  const wrong = { ...valley, gradient: (x) => valley.gradient(x).with(1, 3) };
  expect(checkDerivatives(wrong, [0.3, 2]).gradient).toMatchObject({ error: expect.closeTo(1, 1), column: 1 });
  expect(() => solveNlp({ ...valley, objective: () => Number.NaN }, [0, 0])).toThrow(/objective is NaN/);
  expect(() => solveNlp({ ...valley, gradient: () => [0, Number.NaN] }, [0, 0])).toThrow(/gradient.*NaN/);
  expect(
    solveNlp({ ...valley, objective: (x) => (x[0] > 0.5 ? Number.NaN : valley.objective(x)) }, [0, 0]).status,
  ).toMatch(/stalled|limit/);
  expect(solveNlp(programOf("a + b", [["a^2 + b^2", [-Infinity, -1]]], 2), [1, 2]).status).toMatch(
    /infeasible|stalled/,
  );
  expect(solveNlp(programOf("a + b", [], 2), [1, 2]).status).not.toBe("optimal");
});
