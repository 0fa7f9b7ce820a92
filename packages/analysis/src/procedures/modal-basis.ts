// The lowest modes of a system, and the static response of all the others, which makes up for leaving them out. Vectors here are
// those of the constrained matrices: zero on the prescribed and the dependent DOFs.

import { type LinearSolver, symmetricEigen } from "@ritzfem/solvers";
import { addMatrices, DenseMatrix, type Matrix } from "@ritzfem/storage";
import { addScaled, dot, largestOf } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";
import { once } from "../once.ts";
import { fail } from "../places.ts";
import { combination } from "../vectors.ts";
import { rounded } from "../warnings.ts";
import { findModes, roundingOf } from "./find-modes.ts";
import { requireSymmetric } from "./linearization.ts";
import { type Operator, onFreeDofs } from "./operator.ts";

/** A mode is a rigid motion if its eigenvalue is below this multiple of its rounding. */
const RIGID = 10;
/** The stiffness of a free body is shifted by this fraction of the highest eigenvalue, which so many iterations make good. */
const SHIFT = { fraction: 1e-3, iterations: 4 };
/** What the modes leave of a load is only rounding if it is below this fraction. */
const NEGLIGIBLE = 1e-11;
/** Damping is in proportion to the mass and the stiffness if the modes take all but this fraction of its forces. */
const PROPORTIONAL = 1e-3;
/** A residual vector is dropped if those before it have all but this fraction of its energy. */
const DEPENDENT = 1e-12;
/** A vector has no mass if the highest eigenvalue is below this fraction of its Rayleigh quotient. */
const MASSLESS = 1e-14;
/** Two vectors are coupled if their entry in a projected matrix is above this fraction of the mean of their diagonals. */
const COUPLED = 1e-7;

/** The fraction of critical damping in each of so many modes. */
export function dampingRatios(damping: number | readonly number[] | undefined, count: number): readonly number[] {
  if (!(Number.isInteger(count) && count > 0)) fail(`"modes" must be a whole number from 1, not ${count}.`);
  const ratios: readonly number[] = Array.isArray(damping) ? damping : new Array(count).fill(damping ?? 0);
  if (ratios.length !== count)
    fail(`"damping" has ${ratios.length} ratios for ${count} modes. Give one number, or one for each mode.`);
  const wrong = ratios.findIndex((ratio) => !(Number.isFinite(ratio) && ratio >= 0));
  if (wrong >= 0) fail(`A damping ratio must be 0 or more, such as 0.02 for 2%, not ${ratios[wrong]}.`);
  return ratios;
}

export function projectOn(vectors: readonly Float64Array[], load: Float64Array): Float64Array {
  return Float64Array.from(vectors, (vector) => dot(vector, load));
}

export function superpose(vectors: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  return combination(vectors[0].length, ...vectors.map((vector, at) => [weights[at], vector] as const));
}

/** The columns of Vᵀ A V. */
export function projectMatrix(vectors: readonly Float64Array[], matrix: Matrix): Float64Array[] {
  return vectors.map((vector) => projectOn(vectors, matrix.multiply(vector)));
}

/** The indices that some projected matrices couple to others. */
export function coupledIn(matrices: readonly (readonly Float64Array[])[], size: number): number[] {
  const couples = (columns: readonly Float64Array[], i: number, j: number): boolean =>
    Math.abs(columns[i][j]) + Math.abs(columns[j][i]) > COUPLED * Math.sqrt(Math.abs(columns[i][i] * columns[j][j]));
  const all = Array.from({ length: size }, (_, at) => at);
  return all.filter((i) => matrices.some((columns) => all.some((j) => i !== j && couples(columns, i, j))));
}

export class ModalBasis {
  /** ω², which is exactly 0 for a rigid motion. */
  readonly eigenvalues: Float64Array;
  readonly modes: readonly Float64Array[];
  private readonly equations: Equations;
  private readonly stiffness: Operator;
  private readonly mass: Matrix;
  private readonly shift: number;
  private readonly solver: () => LinearSolver;

  constructor(equations: Equations, stiffness: Operator, mass: Matrix, count: number) {
    requireSymmetric([stiffness.matrix, mass], "A response by modes needs");
    const { values, vectors } = findModes(equations, stiffness.matrix, mass, { count });
    const rounding = roundingOf(equations, stiffness.matrix);
    const eigenvalues = values.map((value, at) => (Math.abs(value) <= RIGID * rounding(vectors[at]) ? 0 : value));
    if (eigenvalues[0] < 0)
      fail(
        `The first eigenvalue is ${rounded(eigenvalues[0])}, so the body is unstable, as it is past a buckling load.`,
      );
    this.equations = equations;
    this.stiffness = stiffness;
    this.mass = mass;
    this.eigenvalues = eigenvalues;
    this.modes = vectors;
    this.shift = eigenvalues[0] === 0 ? SHIFT.fraction * eigenvalues[count - 1] : 0;
    this.solver = once(() => {
      if (eigenvalues[count - 1] === 0) fail(`The ${count} lowest modes are all rigid motions. Ask for more.`);
      const { matrix } = stiffness;
      const shifted = this.shift > 0 ? addMatrices(matrix, mass, { beta: this.shift }) : matrix;
      shifted.hints = matrix.hints;
      equations.solves.expected = SHIFT.iterations;
      return equations.solves.solverFor(shifted);
    });
  }

  /** The part of a load that moves none of the modes. It is undefined if that is below a `fraction` of the load. */
  private remainderOf(load: Float64Array, fraction = NEGLIGIBLE): Float64Array | undefined {
    const { modes, mass } = this;
    const size = dot(load, load);
    if (size === 0) return undefined;
    const left = combination(load.length, [1, load], [-1, mass.multiply(superpose(modes, projectOn(modes, load)))]);
    return dot(left, left) > fraction ** 2 * size ? left : undefined;
  }

  /** The static response to such a remainder. */
  private deflectionUnder(remainder: Float64Array): Float64Array {
    const { modes, mass, shift } = this;
    let inertia: Float64Array | undefined;
    for (let iteration = 1; ; iteration++) {
      const { x } = this.solver().solve(combination(remainder.length, [1, remainder], [shift, inertia]));
      addScaled(x, -1, superpose(modes, projectOn(modes, mass.multiply(x))));
      if (shift === 0 || iteration === SHIFT.iterations) return x;
      inertia = mass.multiply(x);
    }
  }

  /** The static response of the modes that are left out. */
  correctionFor(load: Float64Array): Float64Array {
    const remainder = this.remainderOf(load);
    return remainder ? this.deflectionUnder(remainder) : new Float64Array(load.length);
  }

  /** Vectors that span those responses to some loads, and to the forces of dampers in the modes. They are orthonormal in the stiffness. */
  residualVectors(loads: readonly Float64Array[], dampers: readonly Matrix[]): Float64Array[] {
    const found: { readonly x: Float64Array; readonly force: Float64Array }[] = [];
    const add = (force: Float64Array | undefined): void => {
      if (!force) return;
      const before = dot(force, force);
      let energy = 0;
      for (const earlier of [...found, ...found]) {
        const share = dot(earlier.x, force);
        energy += share ** 2;
        addScaled(force, -share, earlier.force);
      }
      if (dot(force, force) <= DEPENDENT * before) return;
      const x = this.deflectionUnder(force);
      const length = Math.sqrt(dot(x, force));
      if (length ** 2 > DEPENDENT * energy)
        found.push({ x: x.map((value) => value / length), force: force.map((value) => value / length) });
    };
    for (const load of loads) add(this.remainderOf(load));
    for (const matrix of dampers) {
      const diagonal = matrix.diagonal();
      for (const mode of this.modes) {
        const forces = matrix.multiply(mode);
        // A motion that strains no damper, as a rigid one may not, leaves only rounding.
        const terms = mode.reduce((most, value, dof) => Math.max(most, Math.abs(diagonal[dof] * value)), 0);
        if (largestOf(forces) > NEGLIGIBLE * terms) add(this.remainderOf(forces, PROPORTIONAL));
      }
    }
    return found.map(({ x }) => x);
  }

  /** The residual vectors of a damper, combined to be uncoupled and of unit mass as modes are, with their Rayleigh quotients. */
  pseudoModes(dampers: Matrix): { readonly modes: Float64Array[]; readonly eigenvalues: number[] } {
    const residuals = this.residualVectors([], [dampers]);
    if (residuals.length === 0) return { modes: [], eigenvalues: [] };
    const masses = new DenseMatrix({ size: residuals.length, shape: "symmetric" });
    for (const [j, column] of projectMatrix(residuals, this.mass).entries())
      for (let i = 0; i <= j; i++) masses.set(i, j, column[i]);
    const { values, vectors } = symmetricEigen(masses);
    if (!(values[0] * this.eigenvalues[this.modes.length - 1] > MASSLESS))
      fail('A damper acts where there is no mass, which modes cannot follow. Leave out "modes", or add a mass there.');
    const modes = Array.from(values, (mass, k) =>
      superpose(
        residuals,
        residuals.map((_, at) => vectors.get(at, k) / Math.sqrt(mass)),
      ),
    );
    return { modes, eigenvalues: Array.from(values, (mass) => 1 / mass) };
  }

  /** What the free DOFs do if a motion of the supports is slow. */
  following(motion: Float64Array): Float64Array {
    const { modes, eigenvalues, equations, stiffness } = this;
    const load = onFreeDofs(equations, combination(motion.length, [-1, stiffness.border(motion)]));
    const weights = projectOn(modes, load).map((force, at) => (eigenvalues[at] > 0 ? force / eigenvalues[at] : 0));
    return combination(load.length, [1, superpose(modes, weights)], [1, this.correctionFor(load)]);
  }
}
