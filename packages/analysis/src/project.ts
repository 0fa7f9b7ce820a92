// The L² projection of a quantity on a space.

import { assembleMatrix, assembleVector, type TransferOptions } from "@ritzfem/assembly";
import {
  foreignSource,
  interpolatedValues,
  ownCellsOf,
  remainderVector,
  shapeOf,
  Transfer,
} from "@ritzfem/assembly/internal";
import { requireKnownKeys, SolveError } from "@ritzfem/base";
import { Field, type Space, type SpaceField, type Value } from "@ritzfem/dof";
import { type Form, parseForm, type Quantity } from "@ritzfem/forms";
import { asForm, describeShape, builtInForm as form } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { markedIndices } from "@ritzfem/mesh/internal";
import { solve } from "@ritzfem/solvers";
import { requireWhole } from "./communicator.ts";
import { fail } from "./places.ts";

const TOLERANCE = 1e-14;
const MOST_ITERATIONS = 500;

/** What to project on, and how to integrate. */
export interface ProjectionOptions extends TransferOptions {
  /**
   * The degree of a quadrature rule in the space's cells. Between two meshes, it takes the place of integrating over the
   * overlaps of their cells: that is faster, but conserves the integral only as well as the rule does.
   */
  readonly degree?: number;
}

function measureOf(space: Space, field: SpaceField): Form {
  if (!field.support && space.mesh === space.mesh.plain) return form`dx`;
  return form`dx(${new Region({ cells: markedIndices(ownCellsOf(space, field)) })})`;
}

/** Solves with the mass matrix, in which the fields of a space do not meet. */
function solveWithMass(space: Space, vector: Float64Array): Float64Array {
  const terms = space.fields.map(
    (field) => form`inner(${parseForm(field.name)}, ${parseForm(field.test)}) * ${measureOf(space, field)}`,
  );
  const mass = assembleMatrix(
    space,
    terms.reduce((sum, term) => form`${sum} + ${term}`),
  );
  try {
    return solve(mass, vector, {
      method: "cg",
      preconditioner: "jacobi",
      tolerance: TOLERANCE,
      maxIterations: MOST_ITERATIONS,
    });
  } catch (error) {
    // The diagonal is no good preconditioner for vector elements on stretched cells.
    if (error instanceof SolveError) return solve(mass, vector);
    throw error;
  }
}

function loadOf(space: Space, field: SpaceField, quantity: Quantity, degree: number | undefined): Float64Array {
  const value = asForm(quantity);
  const shape = shapeOf(space.mesh, value);
  if (shape.join() !== field.shape.join())
    fail(`"${field.name}" needs ${describeShape(field.shape)} here, not ${describeShape(shape)}.`);
  return assembleVector(space, form`inner(${value}, ${parseForm(field.test)}) * ${measureOf(space, field)}`, {
    degree,
  });
}

/**
 * The field u that is nearest to a quantity f in the mean square: ∫ u v = ∫ f v for every v of the space. So it has the
 * integral of f. The quantity may be a field of another mesh, or an expression in such fields.
 *
 * @example project(new Space(coarse, { family: "discontinuous", order: 0 }), Field.fromCells(fine, power))
 */
export function project<T extends Value = number>(
  space: Space,
  quantity: Quantity,
  options: ProjectionOptions = {},
): Field<T> {
  requireKnownKeys(options, ["field", "outside", "degree"]);
  requireWhole(space.mesh, "projections");
  const source = foreignSource(quantity, space.mesh, options);
  if (!source) {
    const load = loadOf(space, space.field(options.field), quantity, options.degree);
    return new Field<T>(space, solveWithMass(space, load), options.field);
  }
  const transfer = new Transfer(source, space, options);
  const values = interpolatedValues(transfer);
  const correction = solveWithMass(space, remainderVector(transfer, values, options.degree));
  for (let dof = 0; dof < values.length; dof++) values[dof] += correction[dof];
  return new Field<T>(space, values, options.field);
}
