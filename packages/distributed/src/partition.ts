// Gives each cell of a mesh to a part.
import { InputError } from "@ritzfem/base";
import { Space } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import { visitCellNodes } from "@ritzfem/meshing/internal";
import { partition } from "@ritzfem/solvers";
import { createMatrix } from "@ritzfem/storage";

const MOST_PARTS = 100_000;

/** The graph of the vertices is cut, which is far smaller than that of the cells. A cell goes to the lowest of their parts. */
export function ownersOf(mesh: Mesh, count: number): Int32Array {
  if (!(Number.isInteger(count) && count >= 1 && count <= MOST_PARTS))
    throw new InputError(`The number of parts must be from 1 to ${MOST_PARTS}, not ${count}.`);
  const owners = new Int32Array(mesh.cellCount);
  if (count === 1) return owners;
  const space = new Space(mesh, { order: 1, ordering: "natural" });
  const parts = partition(createMatrix("csr", { pattern: space.pattern(), shape: "symmetric" }), count);
  const { firstDof } = space.fields[0];
  owners.fill(count);
  visitCellNodes(mesh, (cell, node) => {
    if (firstDof[node] >= 0) owners[cell] = Math.min(owners[cell], parts[firstDof[node]]);
  });
  return owners;
}
