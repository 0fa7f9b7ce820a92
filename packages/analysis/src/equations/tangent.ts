// The Jacobian that an increment is being solved with. Where a material flows without hardening, some motions have no stiffness
// at all. The diagonal is then raised a little, which leaves the answer as it is and picks the least of the corrections.

import { SolveError } from "@ritzfem/base";
import { closingAt, constrainLoads, correctionFor, isRounding } from "./correction.ts";
import type { Equations } from "./equations.ts";
import type { Linearized } from "./jacobians.ts";
import type { Stage } from "./stage.ts";

const SHIFT = 1e-9;
/** Under a shift, forces below this fraction of the reactions are rounding, which the correction would magnify. */
const SHIFTED_ROUNDING = 1e-11;

export class Tangent {
  /** Whether the body is known to be held, so that a singular Jacobian is the doing of the increment. */
  isHeld: boolean;
  isShifted = false;
  private readonly equations: Equations;
  private current: Linearized | undefined;

  constructor(equations: Equations, isHeld: boolean, kept?: Linearized) {
    this.equations = equations;
    this.isHeld = isHeld;
    this.current = kept;
  }

  get isDirect(): boolean {
    return this.equations.solves.report.method === "direct";
  }

  get isIndefinite(): boolean {
    return this.current?.solver.indefinite?.() ?? false;
  }

  /** `from` is where the step to x began. */
  linearize(stage: Stage, x: Float64Array, from?: Float64Array): void {
    // A preconditioner is kept only within a static stage, since a checkpoint could not make it again.
    const slightly = this.current !== undefined && stage.weights.length === 1;
    this.current = this.equations.jacobians.linearize(stage, x, slightly, from);
    if (this.isShifted) this.shift();
  }

  /** The change of x that balances some loads and meets the stage's prescribed values. */
  correction(stage: Stage, x: Float64Array, unbalanced: Float64Array, tolerance?: number): Float64Array {
    const { equations } = this;
    const linearized = this.current as Linearized;
    const loads = constrainLoads(equations, linearized, stage, x, unbalanced.slice());
    const moves = (): boolean => equations.largest(equations.changes) > 1e-12 * equations.largest(x);
    if (
      this.isHeld &&
      isRounding(equations, loads, unbalanced, this.isShifted ? SHIFTED_ROUNDING : undefined) &&
      !moves()
    )
      return closingAt(equations, stage, x)?.change ?? new Float64Array(equations.size);
    try {
      const change = correctionFor(equations, linearized, stage, x, loads, { tolerance });
      this.isHeld = true;
      return change;
    } catch (error) {
      if (!(error instanceof SolveError) || error.reason !== "singular" || !this.isHeld) throw error;
      if (this.isShifted || equations.shared || !equations.residual.remembers)
        throw new SolveError("no-convergence", "The tangent stiffness became singular.");
      this.isShifted = true;
      this.shift();
      return this.correction(stage, x, unbalanced, tolerance);
    }
  }

  private shift(): void {
    const { system, solver } = this.current as Linearized;
    const fixed = this.equations.constraints.fixed();
    const diagonal = system.matrix.diagonal();
    // A DOF may have lost all its stiffness.
    const mean = diagonal.reduce((sum, entry, dof) => sum + (fixed[dof] ? 0 : Math.abs(entry)), 0) / diagonal.length;
    const scale = mean || this.equations.largest(diagonal);
    for (const [dof, entry] of diagonal.entries())
      if (!fixed[dof]) system.matrix.add(dof, dof, SHIFT * Math.max(Math.abs(entry), 1e-3 * scale));
    solver.update();
  }
}
