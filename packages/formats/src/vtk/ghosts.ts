// Takes out the cells that VTK marks as no part of the data: copies of another piece's, and blanked ones.

import type { DataArrays } from "@ritzfem/mesh";
import { mapArrays, markedIndices, pickRows } from "@ritzfem/mesh/internal";
import type { Grid } from "./grid.ts";

/** The bits of `vtkGhostType` for a cell that is a duplicate, is refined elsewhere, or is hidden. */
const ABSENT_CELL = 1 | 8 | 32;
const HIDDEN_POINT = 2;

function withoutMarks({ vtkGhostType: _types, vtkGhostLevels: _levels, ...others }: DataArrays): DataArrays {
  return others;
}

/** The grid without those cells, and without the points that only they have. */
export function withoutGhosts(grid: Grid): Grid {
  const { points, connectivity, ends, pointData, cellData } = grid;
  const cellMarks = cellData.vtkGhostType?.values;
  const levels = cellData.vtkGhostLevels?.values;
  const pointMarks = pointData.vtkGhostType?.values;
  // Offsets that are not in order are left for the converter to refuse.
  const sound = (end: number, cell: number): boolean =>
    Number.isInteger(end) && end >= (ends[cell - 1] ?? 0) && end <= connectivity.length;
  if (!(cellMarks || levels || pointMarks) || !ends.every(sound)) return grid;

  const pointsOf = (cell: number): Float64Array => connectivity.subarray(ends[cell - 1] ?? 0, ends[cell]);
  const isPresent = new Uint8Array(ends.length);
  const isKept = new Uint8Array(points.length / 3).fill(1);
  for (let cell = 0; cell < ends.length; cell++) {
    const blanked = pointMarks && pointsOf(cell).some((point) => pointMarks[point] & HIDDEN_POINT);
    if (blanked || (cellMarks?.[cell] ?? 0) & ABSENT_CELL || levels?.[cell])
      for (const point of pointsOf(cell)) isKept[point] = 0;
    else isPresent[cell] = 1;
  }
  const cells = markedIndices(isPresent);
  for (const cell of cells) for (const point of pointsOf(cell)) isKept[point] = 1;
  const kept = markedIndices(isKept);
  const places = new Int32Array(isKept.length);
  for (const [place, point] of kept.entries()) places[point] = place;

  const listed = new Float64Array(connectivity.length);
  let end = 0;
  const keptEnds = Float64Array.from(cells, (cell) => {
    for (const point of pointsOf(cell)) listed[end++] = places[point] ?? point;
    return end;
  });
  return {
    ...grid,
    points: pickRows({ values: points, components: 3 }, kept).values,
    connectivity: listed.subarray(0, end),
    ends: keptEnds,
    types: Float64Array.from(cells, (cell) => grid.types[cell]),
    pointData: mapArrays(withoutMarks(pointData), (array) => pickRows(array, kept)),
    cellData: mapArrays(withoutMarks(cellData), (array) => pickRows(array, cells)),
  };
}
