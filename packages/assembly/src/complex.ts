// Complex systems, from the real and the imaginary part of a form, each assembled by the real kernels.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import {
  errorIn,
  type FormPart,
  isSymmetric,
  Lowering,
  Mistake,
  partsOf,
  splitForm,
  wholeOf,
} from "@ritzfem/forms/internal";
import { addMatrices, convert, type Matrix } from "@ritzfem/storage";
import { addParts, prepareMatrix, type StorageOptions } from "./assemble.ts";
import { Constraints } from "./constraints.ts";
import type { Dirichlet } from "./dirichlet.ts";
import { hintsOf } from "./hints.ts";

/** How to assemble a complex system. */
export interface ComplexOptions extends Pick<StorageOptions, "storage"> {
  readonly degree?: number;
  /** They hold the real parts of prescribed values. */
  readonly constraints?: Constraints;
  /** The imaginary parts of prescribed values, where those are not 0. */
  readonly imaginary?: Dirichlet;
  /** Real and imaginary loads to add. */
  readonly loads?: readonly Float64Array[];
}

/** In a vector, each real part is followed by its imaginary part. */
export interface ComplexSystem {
  readonly matrix: Matrix<"complex">;
  readonly vector: Float64Array;
  /** The values of all the DOFs, from a solution of this system. */
  expand(solution: Float64Array): Float64Array;
}

const interleave = ([re, im]: readonly Float64Array[]): Float64Array =>
  new Float64Array(2 * re.length).map((_, at) => (at & 1 ? im : re)[at >> 1]);

/** The system that makes a linear residual with complex coefficients zero. Test functions are real, and nothing is conjugated. */
export function assembleComplexSystem(space: Space, residual: Form, options: ComplexOptions = {}): ComplexSystem {
  requireKnownKeys(options, ["storage", "degree", "constraints", "imaginary", "loads"]);
  const { storage = "csr", degree, constraints = new Constraints(space), imaginary, loads = [] } = options;
  const lowering = new Lowering(space.mesh, space);
  const whole = splitForm(lowering, residual, true);
  const halves = [0, 1].map((half) => {
    const pick = <T extends FormPart["vector"][number]>(terms: readonly T[]): T[] => {
      try {
        const parts = partsOf(
          lowering.graph,
          terms.map(({ coefficient }) => coefficient),
        );
        return terms
          .map((term, at) => ({ ...term, coefficient: parts[at][half] }))
          .filter(({ coefficient }) => coefficient.value !== 0);
      } catch (error) {
        throw error instanceof Mistake ? errorIn(wholeOf(residual), error.message) : error;
      }
    };
    return whole.map(({ measure, matrix, vector }) => ({ measure, matrix: pick(matrix), vector: pick(vector) }));
  });
  const symmetric = halves.flat().every(({ matrix }) => isSymmetric(lowering, matrix));
  const vectors = halves.map((_, half) => loads[half]?.slice() ?? new Float64Array(space.dofCount));
  const matrices = halves.map(
    (parts, half) =>
      addParts(lowering, parts, prepareMatrix(lowering, space, whole, { symmetric }, symmetric), vectors[half], -1, {
        degree,
      }) as Matrix,
  );
  if (imaginary?.dofs.some((dof) => Number.isNaN(constraints.values[dof])))
    throw new InputError("A DOF has a prescribed imaginary part, but no real one.");
  const given = [constraints.values, imaginary?.values ?? []];
  const starts = given.map((values, half) =>
    constraints.elimination.expand(
      new Float64Array(space.dofCount).map((_, dof) => values[dof] || 0),
      half === 0,
    ),
  );
  for (const [half, vector] of vectors.entries()) {
    matrices[0].multiply(starts[half], vector, { alpha: -1, beta: 1 });
    matrices[1].multiply(starts[1 - half], vector, { alpha: half === 0 ? 1 : -1, beta: 1 });
  }
  const systems = matrices.map((matrix, half) => constraints.incremental(matrix, {}, 1 - half));
  const sum = addMatrices(convert(systems[0].matrix, "csr", { entryType: "complex" }), systems[1].matrix, {
    beta: { re: 0, im: 1 },
  });
  const matrix = storage === "csr" ? sum : convert(sum, storage);
  matrix.hints = hintsOf(space);
  return {
    matrix,
    vector: interleave(vectors.map((vector) => systems[0].vector(vector, new Float64Array(space.dofCount)))),
    expand: (solution) =>
      interleave(
        starts.map((start, half) =>
          systems[0].expand(start.map((_, dof) => solution[2 * dof + half])).map((change, dof) => change + start[dof]),
        ),
      ),
  };
}
