// Solves by PETSc's KSP, and returns nothing whose residual it has not checked.
import { SolveError } from "@ritzfem/base";
import type { LinearSolver, Method, SolveOptions, SolveResult } from "@ritzfem/solvers";
import { MEANINGLESS } from "@ritzfem/solvers/internal";
import type { Matrix } from "@ritzfem/storage";
import { multiplyAbsolute } from "@ritzfem/storage/internal";
import { type Options, strategiesFor } from "./choices.ts";
import { addLevels, interpolationFor, type LowerOrder } from "./levels.ts";
import type { Setting } from "./numbering.ts";
import { createOperator, isMotion, requireHeld } from "./operator.ts";
import type { Handle } from "./petsc.ts";
import { DETERMINE } from "./world.ts";

const RESTARTS = 4;
/** A residual this small relative to the terms that it is summed from is rounding, unless it is still `MEANINGLESS` relative to the load. */
const ROUNDING = 1e-14;
const DIRECT_TOLERANCE = 1e-12;

export class PetscSolver implements LinearSolver {
  private readonly setting: Setting;
  /** Is told each time that this takes room in PETSc. */
  private readonly onSetUp: (solver: PetscSolver) => void;
  private readonly matrix: Matrix;
  private readonly fixed: Uint8Array;
  private readonly options: SolveOptions;
  private lowerOrder: LowerOrder | undefined;
  private strategies: Options[] | undefined;
  private handles: Record<"operator" | "ksp" | "load" | "change", Handle> | undefined;

  constructor(
    setting: Setting,
    matrix: Matrix,
    fixed: Uint8Array,
    options: SolveOptions,
    onSetUp: PetscSolver["onSetUp"],
  ) {
    this.onSetUp = onSetUp;
    this.setting = setting;
    this.matrix = matrix;
    this.fixed = fixed;
    this.options = options;
  }

  /** Frees PETSc's copy of the matrix. The next solve makes a new one. */
  readonly update = (): void => {
    const { world } = this.setting;
    const { handles } = this;
    this.handles = undefined;
    if (!handles) return;
    world.collectively(() => {
      world.petsc.destroy("KSPDestroy", handles.ksp);
      world.petsc.destroy("MatDestroy", handles.operator);
      world.petsc.destroy("VecDestroy", handles.load, handles.change);
    });
  };

  solve(b: ArrayLike<number>): SolveResult {
    this.strategies ??= this.chooseStrategies();
    try {
      return this.solveBy(this.strategies[0], b);
    } catch (error) {
      if (!(error instanceof SolveError) || this.strategies.length === 1) throw error;
      this.strategies.shift();
      this.update();
      return this.solve(b);
    }
  }

  private chooseStrategies(): Options[] {
    const { world, space, numbering } = this.setting;
    const { matrix } = this;
    const diagonal = matrix.diagonal();
    this.lowerOrder = isMotion(space) ? matrix.hints?.geometry.lowerOrder : undefined;
    const [unfit, flat] = world.sum([
      Number(numbering.rows.some((dof) => !(diagonal[dof] > 0))),
      Number(!this.lowerOrder),
    ]);
    requireHeld(world, space, numbering, matrix, this.fixed);
    return strategiesFor(this.options, {
      symmetric: matrix.mirrored,
      elliptic: unfit === 0 && space.fields.length === 1 && space.fields[0].family === "lagrange",
      motion: isMotion(space),
      layered: flat === 0,
      dimension: space.mesh.dimension,
      ranks: world.size,
      has: (library) => world.petsc.get("PetscHasExternalPackage", library) !== 0n,
    });
  }

  /** The prescribed values go in first, and PETSc solves for a change. So a penalty never enters its stopping test. */
  private solveBy(strategy: Options, b: ArrayLike<number>): SolveResult {
    const { world, numbering, update } = this.setting;
    const { matrix, fixed } = this;
    const { petsc } = world;
    const { rows } = numbering;
    const x = update(matrix.diagonal().map((entry, dof) => (fixed[dof] ? b[dof] / entry : 0)));
    const norm = (values: Float64Array): number =>
      Math.sqrt(world.sum([rows.reduce((sum, dof) => sum + (fixed[dof] ? 0 : values[dof] ** 2), 0)])[0]);
    const residualNow = (): Float64Array => matrix.multiply(x).map((force, dof) => (fixed[dof] ? 0 : b[dof] - force));
    let r = residualNow();
    const first = norm(r);
    let residual = first && 1;
    let iterations = 0;
    let names = { method: "direct" as Method, preconditioner: "none" };
    for (let round = 0, done = first === 0; !done; round++) {
      const reason = new Int32Array(1);
      const tolerance = new Float64Array(1);
      world.collectively(() =>
        this.withOptions(strategy, (handles) => {
          petsc.withEntries(handles.load, rows.length, (entries) => entries.set(entries.map((_, at) => r[rows[at]])));
          petsc.call("KSPSolve", handles.ksp, handles.load, handles.change);
          petsc.withEntries(handles.change, rows.length, (entries) => {
            for (let at = 0; at < rows.length; at++) x[rows[at]] += entries[at];
          });
          petsc.call("KSPGetConvergedReason", handles.ksp, reason);
          petsc.call("KSPGetTolerances", handles.ksp, tolerance, null, null, null);
          names = this.namesOf(handles.ksp);
          if (names.method === "direct") tolerance[0] = DIRECT_TOLERANCE;
          else iterations += Number(petsc.get("KSPGetIterationNumber", handles.ksp));
        }),
      );
      update(x);
      r = residualNow();
      const before = residual;
      residual = norm(r) / first;
      done =
        residual <= tolerance[0] ||
        (residual < MEANINGLESS && residual * first <= ROUNDING * norm(multiplyAbsolute(matrix, x.map(Math.abs))));
      if (done || (reason[0] > 0 && round < RESTARTS && residual < before / 2)) continue;
      if (names.method === "direct")
        throw new SolveError(
          "singular",
          "PETSc's factorisation failed: the matrix is singular, or the factor does not fit in memory.",
        );
      throw new SolveError(
        "no-convergence",
        `PETSc's ${names.method} (${names.preconditioner}) did not converge: after ${iterations} iterations the residual is ${residual.toExponential(1)}, and its KSPConvergedReason is ${reason[0]}. Try another preconditioner, or solve directly.`,
      );
    }
    return { x, residual, iterations, ...names, reason: names.method === "direct" ? "direct" : "tolerance" };
  }

  private namesOf(ksp: Handle): { method: Method; preconditioner: string } {
    const { petsc } = this.setting.world;
    const [method, preconditioner] = [
      petsc.get("KSPGetType", ksp),
      petsc.get("PCGetType", petsc.get("KSPGetPC", ksp)),
    ].map((name) => petsc.text(name));
    if (method === "preonly" && ["lu", "cholesky"].includes(preconditioner))
      return { method: "direct", preconditioner: "none" };
    return { method: method.replace(/^bcgs$/, "bicgstab") as Method, preconditioner };
  }

  /** Our options hold while `use` runs, but for those that the user has set. */
  private withOptions(strategy: Options, use: (handles: NonNullable<PetscSolver["handles"]>) => void): void {
    const { world, space, numbering } = this.setting;
    const { petsc } = world;
    const given = (name: string): boolean => petsc.get("PetscOptionsHasName", null, null, `-${name}`) !== 0n;
    // What we would set for our method may not suit the user's.
    const ours = Object.keys(strategy).filter(
      (name) => !given(name) && !(given("ksp_type") && /^ksp_(norm_type|pc_side)/.test(name)),
    );
    for (const name of ours) petsc.call("PetscOptionsSetValue", null, `-${name}`, `${strategy[name]}`);
    if (!this.handles) {
      const [load, change] = [0, 1].map(() => petsc.get("VecCreateMPI", petsc.world, numbering.rows.length, DETERMINE));
      const operator = createOperator(petsc, space, numbering, this.matrix);
      const ksp = petsc.get("KSPCreate", petsc.world);
      petsc.call("KSPSetOperators", ksp, operator, operator);
      if (strategy.pc_type === "mg" && ours.includes("pc_type"))
        addLevels(
          this.setting,
          ksp,
          operator,
          interpolationFor(this.setting, this.lowerOrder as LowerOrder, this.fixed),
        );
      petsc.call("KSPSetFromOptions", ksp);
      this.handles = { operator, ksp, load, change };
      this.onSetUp(this);
    }
    use(this.handles);
    for (const name of ours) petsc.call("PetscOptionsClearValue", null, `-${name}`);
  }
}
