// Assembles and factors a system's Jacobians, and keeps the latest. The next step takes them over: it assembles into the same
// matrix, which keeps the pattern and the ordering, and it keeps the factor too if the entries turn out the same.

import type { JacobianOptions, State } from "@ritzfem/assembly";
import type { IncrementalSystem } from "@ritzfem/assembly/internal";
import type { LinearSolver } from "@ritzfem/solvers";
import type { Fallbacks, SeriesRecord } from "@ritzfem/solvers/internal";
import { Series } from "@ritzfem/solvers/internal";
import type { Matrix } from "@ritzfem/storage";
import { CsrMatrix } from "@ritzfem/storage";
import { once } from "../once.ts";
import { within } from "../places.ts";
import type { Settings } from "../settings.ts";
import type { Supports } from "../supports.ts";
import { areEqual, combination } from "../vectors.ts";
import type { LinearSolves } from "./linear-solves.ts";
import type { ModelResidual } from "./model-residual.ts";
import type { Stage } from "./stage.ts";
import { stateAt } from "./stage.ts";

/** Which Jacobian, and at what state. */
export interface LinearizationPoint extends Pick<Stage, "weights" | "lumped"> {
  readonly state: State;
  /** With finite rotations or nonlinear constraints: the loads beside the residual, whose moments keep their direction. */
  readonly moments?: Float64Array;
  /** The values before the step of Newton's method that led here, if a term reads that step. */
  readonly before?: Float64Array;
}

export interface Linearized {
  readonly point: LinearizationPoint;
  readonly assembled: Matrix;
  readonly system: IncrementalSystem;
  readonly solver: LinearSolver;
  /** The solutions of the increments that it has served. */
  readonly series: Series;
}

interface Kept extends Linearized {
  readonly bare: LinearSolver;
  readonly slightly?: boolean;
}

/** A Jacobian of an earlier step, with what its matrix has room for and what its solver was made for. */
export interface SpareJacobian {
  readonly jacobian: Kept;
  readonly structure: string;
  readonly use: string;
}

/** What a checkpoint needs to make the same Jacobians again. */
export interface JacobiansRecord {
  /** The oldest first. */
  readonly kept: readonly (LinearizationPoint & { readonly fallbacks?: Fallbacks; readonly series?: SeriesRecord })[];
  /** The places, among those that the step took over, of the spares that are left. */
  readonly spares: readonly number[];
}

/** Steps that adapt go back and forth between a few lengths, whose factors are kept. */
const KEPT_FACTORS = 3;

/** Stages with the same key share a Jacobian. */
function keyOf({ weights, lumped }: Pick<Stage, "weights" | "lumped">): string {
  return [weights, lumped].join();
}

/** Whether a matrix has the given entries, in the places where another stores its own. */
function hasEntries(matrix: Matrix, entries: Float64Array, like: Matrix): boolean {
  if (!areEqual(matrix.values, entries)) return false;
  if (matrix === like) return true;
  const bothRows = matrix instanceof CsrMatrix && like instanceof CsrMatrix && matrix.mirrored === like.mirrored;
  return bothRows && areEqual(matrix.rowStart, like.rowStart) && areEqual(matrix.columns, like.columns);
}

export class Jacobians {
  private readonly residual: ModelResidual;
  private readonly supports: Supports;
  private readonly solves: LinearSolves;
  private readonly problem: Settings;
  private readonly mayLump: boolean;
  private readonly kept = new Map<string, Kept>();
  private spares: readonly (SpareJacobian & { readonly place: number })[] = [];

  constructor(residual: ModelResidual, supports: Supports, solves: LinearSolves, problem: Settings, mayLump: boolean) {
    this.mayLump = mayLump;
    this.residual = residual;
    this.supports = supports;
    this.solves = solves;
    this.problem = problem;
  }

  /** The mass of edge and face elements is never lumped, as no diagonal matrix converges to it. */
  lumpingOf({ lumped }: Pick<Stage, "lumped">): "scaled" | undefined {
    const isNodal = this.residual.space.fields.every(
      ({ family }) => family !== "nedelec" && family !== "raviart-thomas",
    );
    return lumped && isNodal && this.mayLump ? "scaled" : undefined;
  }

  /** The Jacobian that a stage was last solved with. */
  last(stage: Stage): Linearized | undefined {
    return this.kept.get(keyOf(stage));
  }

  /** A stage's Jacobian at x, in the room of the last one of those weights. If it differs `slightly`, it may keep the preconditioner. */
  linearize(stage: Stage, x: Float64Array, slightly = false, from?: Float64Array): Linearized {
    return this.linearizeAt(this.pointOf(stage, x, from), slightly);
  }

  /** `from` is the x at which the step to this one began. */
  pointOf(stage: Stage, x: Float64Array, from?: Float64Array): LinearizationPoint {
    const { weights, lumped, time, remainder } = stage;
    const turns = (this.residual.rotations !== undefined || this.supports.constraints.nonlinear) && weights[0] !== 0;
    const moments = turns && combination(x.length, [1, this.supports.loadsAt(time)], [1, remainder]);
    const before = this.supports.lastStep && from && stateAt(stage, from).values;
    return { weights, lumped, state: stateAt(stage, x), ...(moments && { moments }), ...(before && { before }) };
  }

  lastOrNew(stage: Stage, x: Float64Array): Linearized {
    return this.last(stage) ?? this.linearize(stage, x);
  }

  linearizeAt(point: LinearizationPoint, slightly = false): Linearized {
    const { kept, solves } = this;
    const key = keyOf(point);
    const own = kept.get(key);
    const taken = own ? undefined : this.takeSpare(point);
    const spare = taken?.jacobian;
    const earlier = own ?? spare;
    const spareEntries = taken?.use === solves.key ? spare?.system.matrix.values.slice() : undefined;
    kept.delete(key);
    if (kept.size === KEPT_FACTORS) kept.delete(kept.keys().next().value as string);
    const { assembled, system } = this.assemble(point, earlier);
    const unchanged = spare && spareEntries && hasEntries(system.matrix, spareEntries, spare.system.matrix);
    const inPlace = earlier?.system.matrix === system.matrix;
    if (!unchanged) {
      if (inPlace) solves.timed("solve", () => earlier.bare.update({ slightly: slightly && own !== undefined }));
      solves.report = { ...solves.report, jacobians: (solves.report.jacobians ?? 0) + 1 };
    }
    const reused = unchanged ? spare.bare : inPlace ? own?.bare : undefined;
    const bare = reused ?? this.solverOf(system);
    const linearized = {
      point,
      assembled,
      system,
      bare,
      solver: solves.accounted(bare),
      series: new Series(),
      slightly,
    };
    kept.set(key, linearized);
    return linearized;
  }

  /** `running` tells whether more increments will be solved with them. */
  record(running: boolean): JacobiansRecord {
    return {
      kept: Array.from(this.kept.values(), ({ point, bare, series }) => ({
        ...point,
        fallbacks: bare.fallbacks?.(),
        series: running ? series.record() : undefined,
      })),
      spares: this.spares.map(({ place }) => place),
    };
  }

  /** Each is assembled when it is first used, which most of those of finished steps never are. */
  restore({ kept, spares }: JacobiansRecord): void {
    this.spares = this.spares.filter(({ place }) => spares.includes(place));
    this.kept.clear();
    for (const { fallbacks, series, ...point } of kept) {
      const made = once(() => {
        const { assembled, system } = this.assemble(point);
        const bare = this.solverOf(system);
        if (fallbacks) bare.startFrom?.(fallbacks);
        return { assembled, system, bare, solver: this.solves.accounted(bare) };
      });
      this.kept.set(keyOf(point), {
        point,
        series: new Series(series),
        get assembled() {
          return made().assembled;
        },
        get system() {
          return made().system;
        },
        get bare() {
          return made().bare;
        },
        get solver() {
          return made().solver;
        },
      });
    }
  }

  assembleRestored(): void {
    for (const each of this.kept.values()) void each.assembled;
  }

  clear(): void {
    this.kept.clear();
  }

  inherit(spares: readonly SpareJacobian[]): void {
    this.spares = spares.map((each, place) => ({ ...each, place }));
  }

  /** Gives up the Jacobians to the next step. */
  handOver(): SpareJacobian[] {
    const use = this.solves.key;
    // A checkpoint could not make again a preconditioner that is of an earlier Jacobian.
    for (const each of this.kept.values()) if (each.slightly) each.bare.update();
    const own = Array.from(this.kept.values(), (jacobian) => ({
      jacobian,
      structure: this.structureOf(jacobian.point),
      use,
    }));
    const spares = [...this.spares, ...own].slice(-KEPT_FACTORS);
    this.kept.clear();
    this.spares = [];
    return spares;
  }

  /** A matrix with room for a Jacobian, in which the DOFs of each of some `links` meet too. */
  emptyMatrixFor(point: LinearizationPoint, links: readonly number[][]): Matrix {
    return this.residual.emptyJacobian(this.optionsOf(point), links);
  }

  /** A Jacobian before its constraints. */
  matrixAt(point: LinearizationPoint, into?: Matrix): Matrix {
    const { residual, solves } = this;
    const { lastStep } = this.supports;
    const jacobian = (): Matrix => residual.jacobian(point.state, { ...this.optionsOf(point), into });
    const assembled = solves.timed("assemble", () =>
      lastStep && point.before ? lastStep.during(point.before, point.state, jacobian) : jacobian(),
    );
    if (point.moments) residual.rotations?.addLoadStiffness(assembled, point.state, point.moments, point.weights[0]);
    const { constraints } = this.supports;
    if (point.moments && constraints.nonlinear)
      solves.timed("assemble", () => constraints.addStiffness(assembled, point.state, this.imbalanceAt(point)));
    return assembled;
  }

  /** It may overwrite the matrix, and that of an `earlier` system. */
  constrained(assembled: Matrix, point: LinearizationPoint, earlier?: IncrementalSystem): IncrementalSystem {
    const { problem, solves } = this;
    const { dirichlet: method, penalty } = problem.solver ?? {};
    return solves.timed("assemble", () =>
      within(problem.constraints ?? {}, () =>
        this.supports.constraints.tangentAt(point.state).incremental(assembled, { method, penalty }, 1, { earlier }),
      ),
    );
  }

  private optionsOf(point: LinearizationPoint): JacobianOptions {
    const options = { weights: point.weights, storage: this.problem.solver?.storage, lumping: this.lumpingOf(point) };
    return this.isSkewed(point) ? { ...options, symmetric: false } : options;
  }

  private assemble(point: LinearizationPoint, earlier?: Linearized): Pick<Linearized, "assembled" | "system"> {
    const assembled = this.matrixAt(point, earlier?.assembled);
    return { assembled, system: this.constrained(assembled, point, earlier?.system) };
  }

  /** The residual less the loads, as the Jacobian takes it. */
  private imbalanceAt({ state, moments }: LinearizationPoint): Float64Array {
    const forces = this.residual.vector(state);
    const loads = combination(forces.length, [1, moments]);
    this.residual.rotations?.toConjugates(loads, state.values);
    return combination(forces.length, [1, forces], [-1, loads]);
  }

  /** Whether moments that keep their direction make the matrix unsymmetric. */
  private isSkewed({ moments }: LinearizationPoint): boolean {
    return moments !== undefined && this.residual.rotations?.hasMoments === true;
  }

  private solverOf({ matrix }: IncrementalSystem): LinearSolver {
    return this.solves.bareSolver(matrix, { tolerance: this.residual.linear ? undefined : 1e-8 });
  }

  private structureOf(point: LinearizationPoint): string {
    const { residual, problem } = this;
    const { weights } = point;
    return JSON.stringify([
      problem.solver?.storage,
      this.lumpingOf(point),
      residual.structureOf(weights),
      this.isSkewed(point),
      residual.elements?.links,
      residual.contacts?.links,
    ]);
  }

  /** One of the same weights is the likeliest to have the same entries. */
  private takeSpare(point: LinearizationPoint): SpareJacobian | undefined {
    if (this.spares.length === 0) return undefined;
    const structure = this.structureOf(point);
    const fitting = this.spares.filter((each) => each.structure === structure);
    const spare = fitting.find((each) => keyOf(each.jacobian.point) === keyOf(point)) ?? fitting[0];
    this.spares = this.spares.filter((each) => each !== spare);
    return spare;
  }
}
