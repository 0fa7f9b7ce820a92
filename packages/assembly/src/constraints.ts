// Prescribed values together with equations between DOFs, which are eliminated from the system.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type Form, parseForm } from "@ritzfem/forms";
import { builtInForm } from "@ritzfem/forms/internal";
import type { Selector, Turn } from "@ritzfem/mesh";
import type { Matrix } from "@ritzfem/storage";
import { addScaled, describeUnknown, largestOf, multiplyAbsolute, Prescription } from "@ritzfem/storage/internal";
import { assembleVector } from "./assemble.ts";
import type { Congruence } from "./congruence.ts";
import { checkedOptions, Dirichlet, type DirichletOptions } from "./dirichlet.ts";
import { Elimination } from "./elimination.ts";
import { type Equation, EquationList } from "./equation-list.ts";
import { hintsOf } from "./hints.ts";
import { LinearizedEquations } from "./linearized-equations.ts";
import { NonlinearTerms } from "./nonlinear-terms.ts";
import { type DofRoles, Reduction } from "./reduction.ts";
import type { State } from "./state.ts";
import { periodicEquations, slidingEquations } from "./ties.ts";

/** Newton's method has met equations that are not linear after a change below this fraction of the values, or gives up. */
const MET = 1e-9;
const MOST_ITERATIONS = 30;

/** A system that holds the constraints. It has as many rows as the space has DOFs. */
export interface ReducedSystem {
  readonly matrix: Matrix;
  /** The right-hand side for some loads. */
  vector(loads: Float64Array): Float64Array;
  /** The values of all the DOFs, from a solution of this system. */
  expand(solution: Float64Array): Float64Array;
}

/** A system that holds the constraints, for a change of values that already meet the equations. */
export interface IncrementalSystem {
  readonly matrix: Matrix;
  /** `changes` is read on the prescribed DOFs. `loads` is overwritten. */
  vector(loads: Float64Array, changes: Float64Array): Float64Array;
  expand(solution: Float64Array): Float64Array;
  readonly prescription: Prescription;
  /** The linear constraints that it holds. */
  readonly constraints: Constraints;
  /** How the matrix came from the given one, for the next system to take its room. */
  readonly congruence?: Congruence;
}

/** A scalar field's DOFs, and the integral of the shape function of each. */
interface Mean {
  readonly name: string;
  readonly dofs: Int32Array;
  readonly weights: Float64Array;
  /** Whether a prescribed value sets the level. The loads are still made to balance, but the mean is left free. */
  readonly pinned?: boolean;
}

/** What a model tells its constraints. */
interface ModelSetting extends DofRoles {
  /** The error for an equation that the others rule out. */
  contradictionOf(elimination: Elimination, equation: number): InputError;
  /** Makes nonlinear terms read the part of a state's history that rotations are counted from, and gives that. */
  anchorsIn?(state: Configuration): Float64Array | undefined;
}

/** Where the nodes are, and how they have turned. */
export type Configuration = Pick<State, "values" | "history">;

interface Linearization {
  readonly linearized: LinearizedEquations;
  readonly anchors: Float64Array;
  tangent?: Constraints;
}

/** A stress stiffness can make the diagonal of a constrained row negative, and a count of pivots would take that for a mode. */
export function makePositive(matrix: Matrix, dofs: Iterable<number>): void {
  const diagonal = matrix.diagonal();
  for (const dof of dofs) if (diagonal[dof] < 0) matrix.add(dof, dof, -2 * diagonal[dof]);
}

const NO_ANCHORS = new Float64Array();

function areSame(a: Float64Array, b: Float64Array): boolean {
  return a.length === b.length && a.every((value, at) => value === b[at]);
}

/** Prescribed values, periodic boundaries, sliding walls, linear equations and zero means. */
export class Constraints extends Dirichlet {
  /** @internal */
  equations = new EquationList();
  /** @internal A model sets this once it has given all its values and equations. */
  setting: ModelSetting | undefined;
  /** @internal What the equations have beyond their linear terms. */
  readonly nonlinearTerms = new NonlinearTerms(this.space.dofCount);
  private means: Mean[] = [];
  /** The constraints that these are the tangent of. */
  private origin: Constraints | undefined;
  /** A step in time goes back and forth between two. */
  private recent: readonly Linearization[] = [];
  private eliminated: { elimination: Elimination; count: number; isFinal: boolean; reduction?: Reduction } | undefined;

  /** The sum of each coefficient times its DOF equals `value`. */
  equation(terms: Equation["terms"], value = 0): this {
    return this.addEquation({ terms, value }, false);
  }

  /** @internal */
  addEquation({ terms: all, value }: Equation, solvedForFirst: boolean): this {
    const { nonlinearTerms } = this;
    const { dofCount } = this.space;
    const remainders = nonlinearTerms.count > 0 ? all.filter(([index]) => nonlinearTerms.isRemainder(index)) : [];
    const terms = remainders.length > 0 ? all.filter(([index]) => !nonlinearTerms.isRemainder(index)) : all;
    const bad = terms.find(
      (term) => !(Number.isInteger(term[0]) && term[0] >= 0 && term[0] < dofCount && Number.isFinite(term[1])),
    );
    if (bad || terms.length === 0 || !Number.isFinite(value))
      throw new InputError(
        `An equation needs pairs of a DOF and a finite coefficient, and a finite value${bad ? `, not [${bad}]` : ""}.`,
      );
    nonlinearTerms.addTo(this.equations.length, remainders);
    this.equations.push({ terms, value }, solvedForFirst);
    return this;
  }

  /** One field, or all, is the same on `to` as on `from`. The one is the other shifted, or turned by `rotate`. */
  periodic(from: Selector, to: Selector, options: { readonly field?: string; readonly rotate?: Turn } = {}): this {
    requireKnownKeys(options, ["field", "rotate"]);
    for (const field of options.field === undefined ? this.space.fields : [this.space.field(options.field)])
      for (const equation of periodicEquations(this.space, field, from, to, options.rotate))
        this.equations.push(equation);
    return this;
  }

  /** A vector field has no part along the normal of some sides. */
  slide(on: Selector, options: { readonly field?: string } = {}): this {
    requireKnownKeys(options, ["field"]);
    for (const equation of slidingEquations(this.space, this.space.field(options.field), on))
      this.equations.push(equation);
    return this;
  }

  /** A scalar field that the equations give only up to a constant has the mean 0. */
  zeroMean(field?: string): this {
    const { name, test, width } = this.space.field(field);
    if (width > 1) throw new InputError(`Only a scalar can have a zero mean, and "${name}" is not one.`);
    this.means.push({
      name,
      dofs: this.space.dofs(undefined, { field: name }),
      weights: assembleVector(this.space, parseForm(`${test} * dx`)),
    });
    return this;
  }

  /** @internal Gives each of some parts of a field a zero mean of its own, unless a value is prescribed in it. */
  settleLevels(name: string, parts: readonly Int32Array[]): void {
    const weights = assembleVector(this.space, parseForm(`${this.space.field(name).test} * dx`));
    for (const dofs of parts)
      this.means.push({ name, dofs, weights, pinned: dofs.some((dof) => !Number.isNaN(this.values[dof])) });
  }

  /** @internal Makes the means those over a body with a depth, such as one of revolution. */
  weighMeans(depth: Form, cells?: Selector): void {
    this.means = this.means.map((mean) => {
      const test = parseForm(this.space.field(mean.name).test);
      return {
        ...mean,
        weights: assembleVector(this.space, builtInForm`${test} * ${depth} * dx(${cells as Selector})`),
      };
    });
  }

  /** @internal */
  get hasMeans(): boolean {
    return this.means.length > 0;
  }

  /** @internal Whether there is more than prescribed values. */
  get coupled(): boolean {
    return this.equations.length + this.means.length > 0;
  }

  /** @internal Whether any equation is not linear. */
  get nonlinear(): boolean {
    return this.nonlinearTerms.byEquation.size > 0;
  }

  /** @internal The equations about a state. */
  linearizedAt(state: Configuration): LinearizedEquations {
    return this.linearizationAt(state).linearized;
  }

  /** @internal The linear constraints that hold near a state. */
  tangentAt(state: Configuration): Constraints {
    if (!this.nonlinear) return this;
    const known = this.linearizationAt(state);
    if (known.tangent) return known.tangent;
    const tangent = new Constraints(this.space);
    tangent.values.set(this.values);
    tangent.equations = known.linearized.tangent;
    tangent.means = this.means;
    tangent.setting = this.setting;
    tangent.origin = this;
    known.tangent = tangent;
    return tangent;
  }

  /** @internal Adds to a Jacobian how the forces of the equations turn, where they balance a residual. */
  addStiffness(matrix: Matrix, state: Configuration, forces: Float64Array): void {
    for (const { dofs, stiffness } of this.linearizedAt(state).stiffnessUnder(forces))
      matrix.addElement(dofs, stiffness);
  }

  /** @internal The same constraints, to which more can be added. */
  copy(): Constraints {
    const copy = new Constraints(this.space);
    copy.values.set(this.values);
    copy.equations = this.equations.restated((equation) => this.equations.values[equation]);
    copy.means.push(...this.means);
    return copy;
  }

  override apply(matrix: Matrix, vector?: Float64Array, options?: DirichletOptions): this {
    if (this.coupled)
      throw new InputError("Equations between DOFs need a new matrix, so use reduce in place of apply.");
    return super.apply(matrix, vector, options);
  }

  override applyToColumns(block: Matrix, vector?: Float64Array): this {
    if (this.coupled)
      throw new InputError(
        "Equations between DOFs cannot be applied to one block. Reduce the whole system, and split that.",
      );
    return super.applyToColumns(block, vector);
  }

  /** The system to solve in place of `matrix`, which is left as it is. */
  reduce(matrix: Matrix, options: DirichletOptions = {}): ReducedSystem {
    const start = this.satisfy(new Float64Array(this.space.dofCount));
    const lifted = matrix.multiply(start);
    const system = this.incremental(
      this.equations.length > 0 && this.elimination.dependents.size > 0 ? matrix : matrix.copy(),
      options,
    );
    const changes = this.values.map((value, dof) => value - start[dof]);
    return {
      matrix: system.matrix,
      vector: (loads) =>
        system.vector(
          loads.map((load, dof) => load - lifted[dof]),
          changes,
        ),
      expand: (solution) => system.expand(solution.slice()).map((change, dof) => change + start[dof]),
    };
  }

  /** @internal Makes values meet the equations. Those of prescribed DOFs stay as they are. */
  satisfy(values: Float64Array, history?: Float64Array): Float64Array {
    if (!this.nonlinear) return this.centred(this.elimination.expand(values, true));
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const linearized = this.linearizedAt({ values, history });
      const change = linearized.closingOf(linearized.gaps).expand(new Float64Array(values.length), true);
      addScaled(values, 1, change);
      if (largestOf(change) <= MET * largestOf(values)) break;
    }
    return this.centred(values);
  }

  /**
   * @internal It may overwrite the matrix. A prescribed row is left with `kept` times its diagonal, so 0 empties it. In an
   * `adjoint` system, a value that settles a level takes up the excess of the loads, and the solution has the mean 0. The
   * matrix of an `earlier` system is overwritten if it fits.
   */
  incremental(
    given: Matrix,
    options: DirichletOptions = {},
    kept = 1,
    { adjoint = false, earlier }: { readonly adjoint?: boolean; readonly earlier?: IncrementalSystem } = {},
  ): IncrementalSystem {
    const { method, penalty } = checkedOptions(options);
    const { reduction } = this;
    const { elimination } = reduction;
    const { matrix, congruence } = reduction.reduce(given, kept, earlier?.congruence);
    const fixed = this.fixed();
    if (this.origin && kept !== 0 && matrix !== given)
      makePositive(matrix, [...this.dofs, ...elimination.dependents.dofs]);
    // One DOF of a field with a zero mean is pinned. The loads are first made to balance, as its multiplier would.
    const balances = (kept === 0 ? [] : this.means).map(({ name, dofs: all, weights, pinned }) => {
      const dofs = all.filter((dof) => !elimination.dependents.has(dof));
      const ones = new Float64Array(fixed.length);
      for (const dof of dofs) ones[dof] = 1;
      const forces = matrix.multiply(ones);
      const reactions = matrix.multiply(ones, undefined, { transpose: true });
      const sizes = multiplyAbsolute(matrix, ones);
      const floor = 1e-9 * sizes.reduce((a, b) => Math.max(a, b));
      if (
        (!pinned && dofs.some((dof) => fixed[dof])) ||
        forces.some((force, dof) => !fixed[dof] && Math.max(Math.abs(force), Math.abs(reactions[dof])) > floor)
      )
        throw new InputError(
          `The equations and conditions already settle the level of "${name}", so it cannot be given a zero mean.`,
        );
      return { dofs, reactions, pinned, weights: elimination.gather(weights.slice()) };
    });
    const pins = this.means
      .filter(({ pinned }) => !pinned)
      .map(({ dofs }) => dofs.find((dof) => !elimination.dependents.has(dof)) as number);
    const prescribed = this.dofs;
    for (const dof of pins) fixed[dof] = 1;
    const prescription = new Prescription(matrix, fixed, method, penalty, kept);
    matrix.prescribed = { prescription, values: this.values };
    if (kept !== 0 && matrix !== given)
      matrix.standIn = reduction.standInFor(
        given,
        fixed,
        (other) => new Prescription(other, fixed, method, penalty, kept),
      );
    return {
      matrix,
      prescription,
      constraints: this,
      congruence,
      vector(loads, changes) {
        reduction.gather(loads);
        const lifted = pins.length > 0 ? changes.slice() : changes;
        for (const dof of pins) lifted[dof] = 0;
        for (const { dofs, reactions, weights } of balances.filter(({ pinned }) => !(adjoint && pinned))) {
          const excess =
            dofs.reduce((sum, dof) => sum + loads[dof], 0) -
            prescribed.reduce((sum, dof) => sum + reactions[dof] * changes[dof], 0);
          const total = dofs.reduce((sum, dof) => sum + weights[dof], 0);
          for (const dof of dofs) loads[dof] -= (excess * weights[dof]) / total;
        }
        if (prescribed.some((dof) => lifted[dof] !== 0)) prescription.lift(loads, lifted, -1);
        for (const dof of prescribed) loads[dof] = prescription.loadFor(dof, lifted[dof]);
        for (const dof of pins) loads[dof] = 0;
        return loads;
      },
      expand: (solution) => this.centred(reduction.expand(solution), adjoint),
    };
  }

  /** @internal Overwrites loads with those on the unknowns of an `incremental` system. */
  gather(loads: Float64Array): Float64Array {
    return this.reduction.gather(loads);
  }

  /** @internal 1 for each DOF that a constraint exerts a force on. */
  override held(): Uint8Array {
    if (this.origin) return this.origin.held();
    const held = this.fixed();
    for (const { leadingDofs, otherDofs } of this.nonlinearTerms.functions)
      for (const dof of [...leadingDofs, ...otherDofs]) held[dof] = 1;
    const dofs = this.equations.dofsOf();
    for (let at = 0; at < dofs.length; at++) held[dofs[at]] = 1;
    return held;
  }

  /** @internal */
  get elimination(): Elimination {
    return this.eliminate().elimination;
  }

  private linearizationAt(state: Configuration): Linearization {
    const { values } = state;
    const anchors = this.setting?.anchorsIn?.(state) ?? NO_ANCHORS;
    const known = this.recent.find((each) => areSame(each.linearized.values, values) && areSame(each.anchors, anchors));
    if (known) return known;
    const given = {
      linear: this.equations,
      nonlinear: this.nonlinearTerms,
      fixed: this.values,
      independent: this.elimination.sources,
    };
    this.recent = [{ linearized: new LinearizedEquations(given, values), anchors }, ...this.recent.slice(0, 1)];
    return this.recent[0];
  }

  private get reduction(): Reduction {
    const known = this.eliminate();
    const nodal = (): number[] => [...(this.setting?.nodal?.() ?? []), ...this.means.flatMap(({ dofs }) => [...dofs])];
    known.reduction ??= new Reduction(this.space, known.elimination, () => this.fixed(), { ...this.setting, nodal });
    return known.reduction;
  }

  private eliminate(): NonNullable<Constraints["eliminated"]> {
    const { equations, setting, eliminated } = this;
    if (eliminated?.isFinal) return eliminated;
    const isFinal = setting !== undefined;
    const count = equations.length > 0 ? equations.length + this.dofs.length : 0;
    if (eliminated?.count === count) return Object.assign(eliminated, { isFinal });
    const elimination = new Elimination(equations, this.values);
    const { contradiction } = elimination;
    if (contradiction !== undefined && !this.origin) {
      if (setting) throw setting.contradictionOf(elimination, contradiction);
      const unknown = describeUnknown(hintsOf(this.space), equations.dofsOf(contradiction)[0]);
      throw new InputError(`An equation for ${unknown} contradicts the other constraints.`);
    }
    this.eliminated = { count, elimination, isFinal };
    return this.eliminated;
  }

  private centred(values: Float64Array, pinnedToo = false): Float64Array {
    for (const { dofs, weights } of this.means.filter(({ pinned }) => pinnedToo || !pinned)) {
      const mean =
        dofs.reduce((sum, dof) => sum + weights[dof] * values[dof], 0) /
        dofs.reduce((sum, dof) => sum + weights[dof], 0);
      for (const dof of dofs) values[dof] -= mean;
    }
    return values;
  }
}
