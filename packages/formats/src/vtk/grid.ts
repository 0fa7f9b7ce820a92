// An unstructured grid as VTK's files hold it, and how its pieces are joined.

import type { DataArrays } from "@ritzfem/mesh";
import { concatenate, mapArrays, pickRows } from "@ritzfem/mesh/internal";

export interface Grid {
  /** x, y and z of each point. */
  readonly points: Float64Array;
  readonly connectivity: Float64Array;
  /** Where each cell ends in `connectivity`. */
  readonly ends: Float64Array;
  readonly types: Float64Array;
  readonly pointData: DataArrays;
  readonly cellData: DataArrays;
  readonly fieldData: DataArrays;
  readonly beforeVtk9: boolean;
}

/** Every array of any piece. Where a piece lacks it, it is NaN. */
function joinArrays(pieces: readonly DataArrays[], rows: readonly number[]): DataArrays {
  const all: DataArrays = Object.fromEntries(pieces.flatMap((piece) => Object.entries(piece)));
  return Object.fromEntries(
    Object.entries(all).map(([name, { components }]) => {
      const parts = pieces.map((piece, at) =>
        piece[name]?.components === components
          ? piece[name].values
          : new Float64Array(rows[at] * components).fill(Number.NaN),
      );
      return [name, { values: concatenate(parts), components }];
    }),
  );
}

/** One grid from several. A point at the very place of one in an earlier piece becomes that point. */
export function joinGrids(pieces: readonly Grid[]): Grid {
  if (pieces.length === 1) return pieces[0];
  const earlier = new Map<string, number>();
  const kept: number[] = [];
  let firstPoint = 0;
  let firstEntry = 0;
  const shifted = pieces.map(({ points, connectivity, ends }) => {
    const keys = Array.from({ length: points.length / 3 }, (_, at) => points.subarray(3 * at, 3 * at + 3).join());
    const places = keys.map((key, at) => earlier.get(key) ?? kept.push(firstPoint + at) - 1);
    for (const [at, key] of keys.entries()) earlier.set(key, places[at]);
    const own = {
      connectivity: connectivity.map((point) => places[point] ?? -1),
      ends: ends.map((end) => end + firstEntry),
    };
    firstPoint += keys.length;
    firstEntry += connectivity.length;
    return own;
  });
  const rows = Int32Array.from(kept);
  const allPoints = { values: concatenate(pieces.map(({ points }) => points)), components: 3 };
  const pointData = joinArrays(
    pieces.map((piece) => piece.pointData),
    pieces.map(({ points }) => points.length / 3),
  );
  return {
    points: pickRows(allPoints, rows).values,
    connectivity: concatenate(shifted.map(({ connectivity }) => connectivity)),
    ends: concatenate(shifted.map(({ ends }) => ends)),
    types: concatenate(pieces.map(({ types }) => types)),
    pointData: mapArrays(pointData, (array) => pickRows(array, rows)),
    cellData: joinArrays(
      pieces.map((piece) => piece.cellData),
      pieces.map(({ types }) => types.length),
    ),
    fieldData: pieces[0].fieldData,
    beforeVtk9: pieces[0].beforeVtk9,
  };
}
