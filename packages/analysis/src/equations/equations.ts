// A system's residual under its constraints, in one step.

import type { Constraints, State } from "@ritzfem/assembly";
import { Residual } from "@ritzfem/assembly";
import { SolveError } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import type { Matrix } from "@ritzfem/storage";
import { largestOf } from "@ritzfem/storage/internal";
import { type InversionCheck, inversionCheck } from "../checks/inversion.ts";
import type { SharedDofs } from "../communicator.ts";
import { largestOver } from "../communicator.ts";
import type { Augmented } from "../contact/augmented.ts";
import type { Inequalities } from "../inequalities/inequalities.ts";
import type { Settings } from "../settings.ts";
import type { Supports } from "../supports.ts";
import type { Warnings } from "../warnings.ts";
import type { Linearized } from "./jacobians.ts";
import { Jacobians } from "./jacobians.ts";
import type { SolveWrapper } from "./linear-solves.ts";
import { LinearSolves } from "./linear-solves.ts";
import { Metric } from "./metric.ts";
import type { ModelResidual } from "./model-residual.ts";

/** What a kind of physics may tell the procedures about its equations. */
export interface Traits {
  /**
   * The terms with a rate, if they are written as the change of something stored from `previous(u)` to
   * `previous(u) + timeStep * dt(u)`, over `timeStep`. The schemes then conserve it exactly.
   */
  storage?: Form;
  /** A field of forces that have no mass and follow from the motion, as a mixed element has. */
  multiplier?: string;
  /** Whether a nonlinear steady state must be stable: one that is not is warned of, after a stable one was `sought`. */
  stability?: "checked" | "sought";
  /** How to make the modes of a linear model depend on its loads. */
  preloadAdvice?: string;
  /** Whether the kinematics are nonlinear, so that the tangent has the stress stiffness in it already. */
  largeDisplacement?: boolean;
  /** Whether it is a body that is loaded in increments, which can be shortened freely. */
  incremental?: boolean;
  /** 1 for each cell that is out in this step. */
  absent?: Uint8Array;
  /** Whether modes and responses include the stress stiffness of a preload without being asked to. */
  preloaded?: boolean;
  /** Whether tables list the participation factors of modes without being asked to. */
  listsParticipation?: boolean;
  /** The fields that a rigid motion moves, for participation factors. A body of revolution moves only along y. */
  rigidMotions?: { readonly displacement: string; readonly rotation?: string; readonly axisymmetric?: boolean };
  /** Whether explicit schemes must keep the consistent mass, as some unknowns are no values at nodes. */
  consistentMass?: boolean;
  /** Why the model would be another with more nodes, or with more edges, as the end of a sentence and a remedy. */
  perNode?: string;
  perEdge?: string;
  /** The depth of a 2D model. */
  weight?: Form;
  wrapSolve?: SolveWrapper;
}

export interface EquationParts {
  readonly problem: Settings;
  readonly residual: ModelResidual;
  readonly supports: Supports;
  readonly inequalities: Inequalities;
  readonly warnings: Warnings;
  readonly traits: Traits;
  /** The fields of the kind that has the `storage`. */
  readonly storing: readonly string[];
  /** The fields of each kind of physics. */
  readonly kinds: readonly (readonly string[])[];
  /** Whether it reads fields of other systems that change from one increment to the next. */
  readonly follows: boolean;
}

export class Equations {
  readonly problem: Settings;
  readonly residual: ModelResidual;
  readonly supports: Supports;
  readonly inequalities: Inequalities | undefined;
  readonly warnings: Warnings;
  readonly traits: Traits;
  readonly follows: boolean;
  readonly size: number;
  /** On a divided mesh. */
  readonly shared: SharedDofs | undefined;
  /** The DOFs of `Traits.multiplier`. */
  readonly multipliers: Int32Array | undefined;
  /** `Traits.storage`, and the DOFs whose rates are not in it. */
  readonly storage: { readonly residual: Residual; readonly others: readonly number[] } | undefined;
  /** The DOFs of each kind of physics, if there are several. */
  readonly kinds: readonly (readonly number[])[];
  readonly solves: LinearSolves;
  readonly jacobians: Jacobians;
  /** With contacts between bodies: the matrices of each kind of stage. */
  readonly augmented = new Map<string, Augmented>();
  /** What the gradients in a state with some values share. */
  adjoint:
    | (Pick<Linearized, "system" | "solver"> & { readonly transposed: Matrix; readonly values: Float64Array })
    | undefined;
  private knownPrescribed: Int32Array | undefined;
  private knownMetric: Metric | undefined;
  private knownInversion: InversionCheck | undefined;
  private knownChanges: Float64Array | undefined;

  constructor({ problem, residual, supports, inequalities, warnings, traits, storing, kinds, follows }: EquationParts) {
    const { space } = residual;
    const { constraints } = supports;
    const dofsOf = (field: string): Int32Array => space.dofs(undefined, { field });
    this.problem = problem;
    this.residual = residual;
    this.supports = supports;
    this.inequalities = inequalities.empty ? undefined : inequalities;
    this.warnings = warnings;
    this.traits = traits;
    this.follows = follows;
    this.size = space.dofCount;
    this.shared = supports.close();
    this.multipliers = traits.multiplier ? dofsOf(traits.multiplier) : undefined;
    this.storage = traits.storage && {
      residual: new Residual(space, traits.storage),
      others: space.fields.flatMap(({ name }) => (storing.includes(name) ? [] : [...dofsOf(name)])),
    };
    this.kinds = kinds.length > 1 ? kinds.map((fields) => fields.flatMap((name) => [...dofsOf(name)])) : [];
    this.solves = new LinearSolves(problem.solver ?? {}, {
      constraints,
      shared: this.shared,
      wrap: traits.wrapSolve,
      constant: residual.linear,
      largest: (values) => this.largest(values),
    });
    this.jacobians = new Jacobians(residual, supports, this.solves, problem, !traits.consistentMass);
  }

  /** In a step of small motions, they are linearised as the rest is. */
  get constraints(): Constraints {
    return this.supports.about?.constraints ?? this.supports.constraints;
  }

  /** The prescribed DOFs. */
  get prescribed(): Int32Array {
    this.knownPrescribed ??= this.constraints.dofs;
    return this.knownPrescribed;
  }

  /** Room for the changes of the prescribed values, which is zero elsewhere. */
  get changes(): Float64Array {
    this.knownChanges ??= new Float64Array(this.size);
    return this.knownChanges;
  }

  get metric(): Metric {
    this.knownMetric ??= new Metric(this, 1);
    return this.knownMetric;
  }

  /** At large displacement: a sentence that names a cell which some values turn inside out, if there is one. */
  inversionIn(values: Float64Array): string | undefined {
    const { largeDisplacement, rigidMotions, absent } = this.traits;
    if (!largeDisplacement || !rigidMotions) return undefined;
    this.knownInversion ??= inversionCheck(
      this.residual.space,
      rigidMotions.displacement,
      rigidMotions.axisymmetric === true,
      absent,
    );
    return this.knownInversion(values);
  }

  /** Fails an increment that ends with such a cell. The one law that is not `incremental` has no value there. */
  requireUpright(values: Float64Array): void {
    const inversion = this.traits.incremental && this.inversionIn(values);
    if (inversion) throw new SolveError("no-convergence", inversion);
  }

  /** Whether it must be solved as one complex system. A harmonic response takes its amplitudes apart, about a real state. */
  get complex(): boolean {
    return !this.problem.analysis?.harmonic && (this.residual.complex || this.supports.complex);
  }

  get unknowns(): number {
    return this.shared?.count ?? this.size;
  }

  /** The largest size of any DOF's value, or of those of some. */
  largest(values: Float64Array, dofs?: readonly number[]): number {
    const owned = this.shared?.owned;
    if (!owned && !dofs) return largestOf(values);
    let most = 0;
    for (let at = 0; at < (dofs ?? values).length; at++) {
      const dof = dofs ? dofs[at] : at;
      if (owned?.[dof] !== 0) most = Math.max(most, Math.abs(values[dof]));
    }
    return largestOver(this.residual.space.mesh, most);
  }

  /** The residual less the point loads. On a constrained DOF, that is the force of its support. Moments are about x, y and z. */
  forces(state: State): Float64Array {
    return this.solves.timed("assemble", () => {
      const { rotations } = this.residual;
      rotations?.requireNear(state);
      const forces = this.residual.vector(state);
      rotations?.toMoments(forces, state);
      const loads = this.supports.loadsAt(state.time ?? 0);
      for (let dof = 0; loads && dof < loads.length; dof++) forces[dof] -= loads[dof];
      return forces;
    });
  }
}
