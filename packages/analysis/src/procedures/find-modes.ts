// Hands the matrices of a step of modes to the eigenvalue solver that the problem's settings ask for.
import { SolveError } from "@ritzfem/base";
import { lowestModes, type ModeOptions, type Modes } from "@ritzfem/solvers";
import type { Matrix } from "@ritzfem/storage";
import type { Equations } from "../equations/equations.ts";
import type { Analysis } from "../settings.ts";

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
  modes: NonNullable<Analysis["modes"]>,
): Modes {
  const { solves } = equations;
  const asked = typeof modes === "number" ? { count: modes } : modes;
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
