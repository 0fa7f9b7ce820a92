// The smooth sheets that shells consist of. They end at folds and branches, across which results are not to be averaged.
import { elementOn } from "@ritzfem/dof/internal";
import type { Directors } from "./directors.ts";
import { neighboursOf } from "./orientation.ts";

/** Two directors are one if the cosine between them is above this. */
const SAME = 1 - 1e-9;

/** A number for each cell of the mesh: from 1 for the sheets of `cells`, and 0 for other cells. */
export function sheetsOf({ field: { space, values } }: Directors, cells: Int32Array): Int32Array {
  const { mesh } = space;
  const [field] = space.fields;
  const sheets = new Int32Array(mesh.cellCount);
  const neighbours = neighboursOf(mesh, cells);
  const directorAt = (cell: number, local: number): number =>
    field.firstDof[elementOn(space, field, cell).nodes[local]];
  const isSmooth = (cell: number, corner: number, other: number): boolean => {
    const a = directorAt(cell, corner);
    const b = directorAt(other, mesh.cellNodes(other).indexOf(mesh.cellNodes(cell)[corner]));
    return values[a] * values[b] + values[a + 1] * values[b + 1] + values[a + 2] * values[b + 2] > SAME;
  };
  let count = 0;
  for (let seed = 0; seed < cells.length; seed++) {
    if (sheets[cells[seed]] > 0) continue;
    const sheet = [seed];
    sheets[cells[seed]] = ++count;
    for (const at of sheet)
      for (let corner = 0; corner < 4; corner++) {
        const other = Math.abs(neighbours[4 * at + corner]) - 1;
        if (other < 0 || sheets[cells[other]] > 0 || !isSmooth(cells[at], corner, cells[other])) continue;
        sheets[cells[other]] = count;
        sheet.push(other);
      }
  }
  return sheets;
}
