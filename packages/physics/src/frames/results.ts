// The results of members that were solved in pieces: on the user's own cells for files, and finely divided for the viewer.
import type { Detail, Evaluated } from "@ritzfem/analysis/internal";

import { inspect, valuesInCells } from "@ritzfem/assembly/internal";
import { mapPoint } from "@ritzfem/dof/internal";
import { asForm } from "@ritzfem/forms/internal";
import type { DataArrays, Mesh, MeshData } from "@ritzfem/mesh";
import { trustedMesh } from "@ritzfem/mesh/internal";
import { copyGroups, type Division, groupBy, type Station } from "./division.ts";
import type { Spans } from "./spans.ts";

/** A parabola's peak between two of these is missed by at most 1 / 64² of its height. */
const SEGMENTS_IN_SPAN = 64;
const FEWEST_IN_SPAN = 4;
/** Large models are drawn with about this many segments. */
const MOST_SEGMENTS = 20_000;

/** An expression at some points of the pieces. With `parts`, a complex one gives its real part, imaginary part and modulus. */
function sampled(frame: Evaluated, name: string, of: string, stations: readonly Station[], parts = false): DataArrays {
  const { mesh } = frame.context.subdomain;
  const value = asForm(of, frame.names);
  const { shape, complex } = inspect(mesh, value);
  if (complex && parts) {
    const part = (suffix: string, take: string): DataArrays =>
      sampled(frame, `${name}.${suffix}`, `${take}(${of})`, stations);
    return { ...part("real", "real"), ...part("imag", "imag"), ...part("abs", "norm") };
  }
  const components = shape.reduce((a, b) => a * b, complex ? 2 : 1);
  const values = new Float64Array(stations.length * components);
  const rowsIn = groupBy(stations.keys(), (row) => stations[row].cell);
  const pointsIn = (cell: number): number[] => (rowsIn.get(cell) as number[]).map((row) => stations[row].at);
  for (const alike of groupBy(rowsIn.keys(), (cell) => pointsIn(cell).join()).values()) {
    const cells = Int32Array.from(alike).sort();
    const points = pointsIn(cells[0]);
    const found = valuesInCells(mesh, value, cells, { points, weights: points.map(() => 1) }, true);
    for (const [k, row] of [...cells].flatMap((cell) => rowsIn.get(cell) as number[]).entries())
      values.set(found.subarray(k * components, (k + 1) * components), row * components);
  }
  return { [name]: { values, components } };
}

function merged(arrays: readonly DataArrays[]): DataArrays {
  return Object.assign({}, ...arrays);
}

/** What the solution gives for each line, in some cells of the source. */
function lineData(
  frame: Evaluated,
  division: Division,
  cells: readonly number[],
  without: readonly string[] = [],
): DataArrays {
  const wanted = Object.entries(frame.context.alongLines ?? {}).filter(([name]) => !without.includes(name));
  return merged(
    wanted.map(([name, [of, at]]) =>
      sampled(
        frame,
        name,
        of,
        cells.map((cell) => division.locate({ cell, at })),
      ),
    ),
  );
}

/** The unknowns at the nodes of `mesh`, which has the source's cells, and the forces in each cell. */
export function cellwiseData(division: Division, mesh: Mesh, unknowns: readonly string[]): Detail["dataOf"] {
  const cells = [...mesh.cells()];
  const stations: Station[] = [];
  for (const cell of cells)
    for (const [local, node] of mesh.cellNodes(cell).entries())
      stations[node] = division.locate({ cell, at: [0, 1, 0.5][local] });
  const used = [...mesh.nodes()];
  return (frame): MeshData => {
    const arrays = merged(
      unknowns.map((name) =>
        sampled(
          frame,
          name,
          name,
          used.map((node) => stations[node]),
          true,
        ),
      ),
    );
    const pointData = Object.entries(arrays).map(([name, { values, components }]) => {
      const all = new Float64Array(mesh.nodeCount * components).fill(Number.NaN);
      for (const [row, node] of used.entries())
        all.set(values.subarray(row * components, (row + 1) * components), node * components);
      return [name, { values: all, components }];
    });
    return { pointData: Object.fromEntries(pointData), cellData: lineData(frame, division, cells) };
  };
}

/** Short segments, with nodes of its own for each piece, so that the named fields keep their peaks and their jumps. */
export function detailOf(division: Division, spans: Spans, names: readonly string[]): Detail {
  const { source, pieces } = division;
  const inSpan = Math.max(FEWEST_IN_SPAN, Math.min(SEGMENTS_IN_SPAN, MOST_SEGMENTS / spans.count));
  const stations: Station[] = [];
  const line2: number[] = [];
  const parents: number[] = [];
  const firstSegment = [0];
  const copies = Array.from({ length: division.mesh.nodeCount }, (): number[] => []);
  for (const [piece, { cell, from, to }] of pieces.entries()) {
    const share = ((to - from) * spans.cellLengths[cell]) / spans.spanLengths[cell];
    const count = Math.ceil(inSpan * share * (1 - 1e-9));
    const [start, end] = division.mesh.cellNodes(piece);
    copies[start].push(stations.length);
    copies[end].push(stations.length + count);
    for (let k = 0; k <= count; k++) stations.push({ cell: piece, at: k / count });
    for (let k = 0; k < count; k++) {
      line2.push(stations.length - 1 - count + k, stations.length - count + k);
      parents.push(cell);
    }
    firstSegment[cell + 1] = parents.length;
  }
  const { name, coordinateDimension, planeOffset } = source;
  const coordinates = stations.flatMap(({ cell, at }) => mapPoint(division.mesh, cell, [at]).position);
  const cellNumbers = parents.map((cell) => source.cellNumber(cell));
  const mesh = trustedMesh({ name, coordinates, coordinateDimension, cells: { line2 }, cellNumbers }, { planeOffset });
  copyGroups(source, mesh, firstSegment, (node) => copies[node]);
  const dataOf = (frame: Evaluated): MeshData => ({
    pointData: merged(names.map((each) => sampled(frame, each, each, stations, true))),
    cellData: lineData(frame, division, parents, names),
  });
  return { mesh, dataOf };
}
