// A harmonic response by a solve at each frequency. The matrices share one pattern, so the sum is quick and is analysed once.

import { type LinearSolver, linearSolver } from "@ritzfem/solvers";
import { type AnyMatrix, CsrMatrix, convert } from "@ritzfem/storage";
import { addScaled, haveOnePattern, largestOf, onOnePattern } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { type ComplexParts, combination, interleaved, mapParts, separated } from "../vectors.ts";
import { type Contribution, type Excitation, factorOf, lessBorder } from "./dynamic-stiffness.ts";
import { onFreeDofs } from "./operator.ts";

export class DirectResponse {
  private readonly equations: Equations;
  private aligned: { readonly contributions: readonly Contribution[]; readonly matrices: CsrMatrix[] } | undefined;
  private kept: { readonly sum: AnyMatrix; readonly solver: LinearSolver } | undefined;

  constructor(equations: Equations) {
    this.equations = equations;
  }

  solve(contributions: readonly Contribution[], { forces, motion }: Excitation, omega: number): ComplexParts {
    const { equations } = this;
    const { size } = equations;
    const loads = mapParts(lessBorder(forces, contributions, omega, motion), (part) => onFreeDofs(equations, part));
    // Without damping the matrix is real, and takes a quarter of the work.
    const isReal = contributions.every((each) => factorOf(each, 1).imag === 0);
    const solver = this.solverAt(contributions, omega, isReal);
    const solveReal = (part: Float64Array): Float64Array =>
      part === loads.real || largestOf(part) > 0 ? solver.solve(part).x : part;
    const free = isReal ? mapParts(loads, solveReal) : separated(solver.solve(interleaved(loads)).x);
    const { real, imag } = mapParts(free, contributions[0].operator.expand);
    return {
      real: combination(size, [1, real], [1, motion.real]),
      imag: combination(size, [1, imag], [1, motion.imag]),
    };
  }

  private solverAt(contributions: readonly Contribution[], omega: number, isReal: boolean): LinearSolver {
    const { solves, problem } = this.equations;
    if (this.aligned?.contributions !== contributions)
      this.aligned = { contributions, matrices: onOnePattern(contributions.map(({ operator }) => operator.matrix)) };
    const { matrices } = this.aligned;
    const [{ rowCount: size, rowStart, columns, shape }] = matrices;
    const entryType = isReal ? "float64" : "complex";
    const kept =
      this.kept?.sum.entryType === entryType && haveOnePattern(this.kept.sum, matrices[0]) ? this.kept : undefined;
    const sum: AnyMatrix = kept?.sum ?? new CsrMatrix({ size, rowStart, columns, shape, entryType } as never);
    const values = sum.values as Float64Array;
    solves.timed("assemble", () => {
      values.fill(0);
      for (const [at, { values: entries }] of matrices.entries()) {
        const { real, imag } = factorOf(contributions[at], omega);
        if (isReal) addScaled(values, real, entries);
        else
          for (let k = 0; k < entries.length; k++) {
            values[2 * k] += real * entries[k];
            values[2 * k + 1] += imag * entries[k];
          }
      }
    });
    solves.report = { ...solves.report, jacobians: (solves.report.jacobians ?? 0) + 1 };
    kept?.solver.update();
    if (kept) return kept.solver;
    const { storage = "csr" } = problem.solver ?? {};
    const stored = storage === "csr" ? sum : convert(sum, storage);
    stored.hints = contributions[0].operator.matrix.hints;
    // Above its first resonance the matrix is indefinite, which the usual iterations do not suit.
    const { options } = solves;
    const method = options.method ?? (options.preconditioner && options.preconditioner !== "none" ? "gmres" : "direct");
    const solver = solves.accounted(linearSolver(stored, { ...options, method }));
    this.kept = stored === sum ? { sum, solver } : undefined;
    return solver;
  }
}
