// The matrices of a system with contacts: the bodies' own Jacobian, and the same with a spring for each row of the contacts, which
// is factored. The second only preconditions, so its springs have no effect on the answer. It is symmetric if the first is, also
// with friction, and its pattern lasts until a point has slid onto other nodes.
import type { IncrementalSystem } from "@ritzfem/assembly/internal";
import type { LinearSolver } from "@ritzfem/solvers";
import type { Matrix } from "@ritzfem/storage";
import type { Jacobians, LinearizationPoint } from "../equations/jacobians.ts";
import type { LinearSolves } from "../equations/linear-solves.ts";
import type { ActiveSet } from "./active-set.ts";
import type { LinearizedSet } from "./linearized-set.ts";
import { addSprings, type Cliques, cliquesOf, haveRoom, linksOf } from "./springs.ts";

/** The spring of a held row, relative to the stiffness of its cells. A stiffer one saves solves, but multigrid suffers from it. */
const PENALTY = { direct: 1000, iterative: 4 };
/** A factor serves about so many solves. */
const SOLVES = 16;
/** A spring has changed if it is so many times stiffer or softer, after this fraction of the cells' stiffness is added. */
const CHANGED = { ratio: 4, floor: 0.03 };

interface Factor {
  readonly system: IncrementalSystem;
  readonly bare: LinearSolver;
  readonly solver: LinearSolver;
  readonly penalty: number;
  /** By contact and by row. */
  readonly stiffnesses: readonly Float64Array[];
  /** What the residual is multiplied by, so that its rows are comparable. */
  readonly scales: Float64Array;
}

export class Augmented {
  body!: Matrix;
  diagonal!: Float64Array;
  factor: Factor | undefined;
  /** Whether the bodies' Jacobian has changed since it was factored. */
  isOld = false;
  private readonly jacobians: Jacobians;
  private readonly solves: LinearSolves;
  private whole: Matrix | undefined;
  private point: LinearizationPoint | undefined;
  private cliques: Cliques[] = [];

  constructor(jacobians: Jacobians, solves: LinearSolves) {
    this.jacobians = jacobians;
    this.solves = solves;
  }

  /** Makes room for the points that are `near` in each contact, and assembles the bodies' Jacobian unless that is `constant`. */
  assemble(
    point: LinearizationPoint,
    sets: readonly ActiveSet[],
    near: readonly (readonly number[])[],
    constant: boolean,
  ): void {
    const { jacobians } = this;
    const fits = this.point !== undefined && sets.every((set, at) => haveRoom(this.cliques[at], set, near[at]));
    if (fits && constant && this.point?.weights.join() === point.weights.join()) return;
    if (!fits) {
      this.cliques = sets.map((set, at) => cliquesOf(set, new Set([...near[at], ...(this.cliques[at]?.keys() ?? [])])));
      const links = sets.flatMap(({ pair }, at) => linksOf(pair, this.cliques[at]));
      // This gives back the memory of the factor.
      this.factor?.bare.update();
      this.factor = undefined;
      this.whole = undefined;
      this.body = jacobians.emptyMatrixFor(point, links);
    }
    this.point = undefined;
    jacobians.matrixAt(point, this.body);
    this.point = point;
    this.diagonal = this.body.diagonal();
    this.isOld = true;
  }

  /** How many rows have springs that differ from those in the factor. */
  changedRows(contacts: readonly LinearizedSet[]): number {
    const { factor } = this;
    if (!factor) return Number.POSITIVE_INFINITY;
    let count = 0;
    for (const [at, contact] of contacts.entries()) {
      const wanted = contact.stiffnessesFor(factor.penalty);
      for (const [row, had] of factor.stiffnesses[at].entries()) {
        const floor = CHANGED.floor * contact.stiffnessAt(row);
        const ratio = (wanted[row] + floor) / (had + floor);
        count += Number(ratio > CHANGED.ratio || ratio < 1 / CHANGED.ratio);
      }
    }
    return count;
  }

  refactor(contacts: readonly LinearizedSet[]): Factor {
    const { solves, body, factor: earlier, diagonal } = this;
    const point = this.point as LinearizationPoint;
    const penalty = solves.report.method === "direct" ? PENALTY.direct : PENALTY.iterative;
    const stiffnesses = contacts.map((contact) => contact.stiffnessesFor(penalty));
    const whole = this.whole ?? this.copyOf(body, contacts);
    this.factor = undefined;
    this.whole = whole;
    solves.timed("assemble", () => {
      whole.values.set(body.values);
      for (const [at, contact] of contacts.entries())
        addSprings(whole, contact.set, this.cliques[at], stiffnesses[at], contact.conductances());
    });
    const system = this.jacobians.constrained(whole, point, earlier?.system);
    const isSame = earlier?.system.matrix === system.matrix;
    earlier?.bare.update();
    solves.expected = SOLVES;
    solves.report = { ...solves.report, jacobians: (solves.report.jacobians ?? 0) + 1 };
    const bare = isSame
      ? earlier.bare
      : solves.bareSolver(system.matrix, point.lumped && !solves.options.preconditioner ? { method: "direct" } : {});
    const scales = system.matrix.diagonal().map((entry, dof) => {
      const size = Math.max(Math.abs(diagonal[dof]), Math.abs(entry) / penalty);
      return size > 0 ? 1 / Math.sqrt(size) : 0;
    });
    // A multiplier has no diagonal entry.
    const typical = scales.reduce((most, scale) => Math.max(most, scale), 0);
    this.factor = {
      system,
      bare,
      solver: solves.accounted(bare),
      penalty,
      stiffnesses,
      scales: scales.map((scale) => scale || typical),
    };
    this.isOld = false;
    return this.factor;
  }

  private copyOf(body: Matrix, contacts: readonly LinearizedSet[]): Matrix {
    const whole = body.copy();
    const joinsHeat = contacts.some(({ conduction }) => conduction);
    // The search for a free temperature tries all the parts at once, and would miss what passes between them.
    whole.hints = body.hints && joinsHeat ? Object.create(body.hints, { nullCandidates: { value: [] } }) : body.hints;
    return whole;
  }
}
