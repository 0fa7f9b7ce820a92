// Gives PETSc's multigrid the vertices alone as its first coarse level. GAMG then starts from a matrix of the first order,
// which on elements of a higher one takes less time and memory.
import type { MatrixGeometry } from "@ritzfem/storage/internal";
import type { Setting } from "./numbering.ts";
import { addRigidMotions, blockSizeOf, createMatrix } from "./operator.ts";
import type { Handle } from "./petsc.ts";

const INITIAL_MATRIX = 0;

export type LowerOrder = NonNullable<MatrixGeometry["lowerOrder"]>;

/** The DOFs at vertices that this rank owns, and how its rows follow from all of those. A prescribed DOF follows none. */
export function interpolationFor(
  { world, space, numbering, update }: Setting,
  { start, vertices, weights, nodes }: LowerOrder,
  fixed: Uint8Array,
): { rows: Int32Array; entries: Parameters<typeof createMatrix>[3] } {
  const width = blockSizeOf(space);
  const numbers = new Float64Array(space.dofCount);
  const rows = numbering.rows.filter(
    (dof) => start[Math.floor(dof / width) + 1] - start[Math.floor(dof / width)] === 1,
  );
  const { first } = world.place(rows.length);
  for (const [at, dof] of rows.entries()) numbers[dof] = first + at;
  update(numbers);
  const starts = new Int32Array(numbering.rows.length + 1);
  for (let at = 0; at < numbering.rows.length; at++) {
    const node = Math.floor(numbering.rows[at] / width);
    starts[at + 1] = starts[at] + start[node + 1] - start[node];
  }
  const [columns, values] = [0, 1].map(() => new Float64Array(starts[numbering.rows.length]));
  for (let at = 0; at < numbering.rows.length; at++) {
    const dof = numbering.rows[at];
    for (let next = starts[at], p = start[Math.floor(dof / width)]; next < starts[at + 1]; next++, p++) {
      const from = nodes[vertices[p]] * width + (dof % width);
      // The columns of a row must rise.
      let to = next;
      for (; to > starts[at] && columns[to - 1] > numbers[from]; to--) {
        columns[to] = columns[to - 1];
        values[to] = values[to - 1];
      }
      columns[to] = numbers[from];
      values[to] = from !== dof && (fixed[from] || fixed[dof]) ? 0 : weights[p];
    }
  }
  return { rows, entries: [starts, columns, values] };
}

export function addLevels(
  { world: { petsc }, space }: Setting,
  ksp: Handle,
  operator: Handle,
  { rows, entries }: ReturnType<typeof interpolationFor>,
): void {
  const interpolation = createMatrix(petsc, blockSizeOf(space), rows.length, entries);
  const coarse = petsc.get("MatPtAP", operator, interpolation, INITIAL_MATRIX, 1);
  const pc = petsc.get("KSPGetPC", ksp);
  addRigidMotions(petsc, space, rows, coarse);
  petsc.call("PCSetType", pc, "mg");
  petsc.call("PCMGSetLevels", pc, 2, null);
  petsc.call("PCMGSetInterpolation", pc, 1, interpolation);
  petsc.call("KSPSetOperators", petsc.get("PCMGGetCoarseSolve", pc), coarse, coarse);
  petsc.destroy("MatDestroy", interpolation, coarse);
}
