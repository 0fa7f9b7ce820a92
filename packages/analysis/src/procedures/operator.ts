// A matrix of the linearised equations under the constraints, and the rows and columns that those take from it.

import { type IncrementalSystem, makePositive } from "@ritzfem/assembly/internal";
import type { Matrix } from "@ritzfem/storage";
import { entriesTouching } from "@ritzfem/storage/internal";
import type { Equations } from "../equations/equations.ts";

export interface Operator extends Pick<IncrementalSystem, "matrix" | "expand"> {
  /**
   * The product with the entries in the rows and columns of constrained DOFs. It is the whole product on those rows, which gives
   * reactions, and on all rows if the vector is zero on the other DOFs, as a prescribed motion is.
   */
  readonly border: (x: Float64Array) => Float64Array;
}

function borderOf(matrix: Matrix, held: Uint8Array): Operator["border"] {
  const { rows, columns, positions } = entriesTouching(matrix, held);
  const { mirrored, values } = matrix;
  return productWith(
    rows,
    columns,
    Float64Array.from(positions, (position) => values[position]),
    mirrored,
  );
}

/** It is a function of its own so that it does not keep the matrix alive. */
function productWith(
  rows: Int32Array,
  columns: Int32Array,
  entries: Float64Array,
  mirrored: boolean,
): Operator["border"] {
  return (x) => {
    const product = new Float64Array(x.length);
    for (let at = 0; at < entries.length; at++) {
      product[rows[at]] += entries[at] * x[columns[at]];
      if (mirrored && rows[at] !== columns[at]) product[columns[at]] += entries[at] * x[rows[at]];
    }
    return product;
  };
}

/** It may overwrite the matrix. The constrained rows keep the size of their diagonal in the `stiffness`, and are empty in any other. */
export function operatorOf(
  { constraints, solves }: Equations,
  assembled: Matrix,
  role: "stiffness" | "other",
): Operator {
  return solves.timed("assemble", () => {
    const border = borderOf(assembled, constraints.held());
    const { matrix, expand } = constraints.incremental(assembled, {}, Number(role === "stiffness"));
    if (role === "stiffness" && constraints.equations.length > 0)
      makePositive(matrix, [...constraints.dofs, ...constraints.elimination.dependents.dofs]);
    return { matrix, expand, border };
  });
}

/** Overwrites loads with those on the independent DOFs that are free. */
export function onFreeDofs({ constraints, prescribed }: Equations, loads: Float64Array): Float64Array {
  constraints.gather(loads);
  for (const dof of prescribed) loads[dof] = 0;
  return loads;
}

/** Overwrites forces with those on the DOFs that are marked as `held`. */
export function onHeldDofs(held: Uint8Array, forces: Float64Array): Float64Array {
  for (let dof = 0; dof < forces.length; dof++) if (!held[dof]) forces[dof] = 0;
  return forces;
}
