// Hands the matrices of a step of modes to the eigenvalue solver that the problem's settings ask for.
import { SolveError } from "@ritzfem/base";
import { lowestModes, type ModeOptions, type Modes } from "@ritzfem/solvers";
import type { Matrix } from "@ritzfem/storage";
import { total } from "../equations/balance.ts";
import type { Equations } from "../equations/equations.ts";

/** LOBPCG is the conjugate gradient method for modes. No other Krylov method has a counterpart. */
function byChosenMethod({ problem, warnings }: Equations, stiffness: Matrix, mass: Matrix, asked: ModeOptions): Modes {
  const { method, preconditioner, tolerance, maxIterations } = problem.solver ?? {};
  const iterative = method === "direct" ? preconditioner : (method ?? preconditioner);
  const directly = (): Modes => lowestModes(stiffness, mass, { ...asked, method: "lanczos" });
  if (!iterative || iterative === "none")
    return method || preconditioner ? directly() : lowestModes(stiffness, mass, { ...asked, tolerance, maxIterations });
  let cause = 'Of the iterative methods, only "cg" finds modes, and only the lowest.';
  try {
    if ((method ?? "cg") === "cg" && asked.above === undefined)
      return lowestModes(stiffness, mass, { ...asked, method: "lobpcg", preconditioner, tolerance, maxIterations });
  } catch (error) {
    if (!(error instanceof SolveError)) throw error;
    cause = error.message;
  }
  warnings.add(`Modes are found with a direct solver, not with ${iterative}. ${cause}`);
  return directly();
}

/** Finds the modes, and notes in the report how. */
export function findModes(
  equations: Equations,
  stiffness: Matrix,
  mass: Matrix,
  asked: Pick<ModeOptions, "count" | "above" | "inertia">,
): Modes {
  const { solves } = equations;
  const found = solves.timed("solve", () => byChosenMethod(equations, stiffness, mass, asked));
  const { method, preconditioner, iterations, residual, inertia } = found;
  solves.report = {
    ...solves.report,
    method: method === "lanczos" ? "direct" : method,
    preconditioner,
    iterations: solves.report.iterations + iterations,
    residual,
    inertia,
  };
  return found;
}

/** The size below which the eigenvalue of a mode of unit mass is only rounding, as that of a rigid motion is. */
export function roundingOf(equations: Equations, stiffness: Matrix): (mode: Float64Array) => number {
  const springs = stiffness.hints?.scales?.map((scale) => scale ** -2) ?? stiffness.diagonal();
  return (mode) => Number.EPSILON * total(equations, (dof) => Math.abs(springs[dof]) * mode[dof] ** 2);
}
