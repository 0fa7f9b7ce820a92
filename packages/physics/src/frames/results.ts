// The results of members that were solved in pieces: on the user's own cells for files, and finely divided for the viewer.

import { type Context, type Detail, type Evaluated, outputFields, Subdomain } from "@ritzfem/analysis/internal";
import { inspect, valuesInCells } from "@ritzfem/assembly/internal";
import { mapPoint } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { DataArrays, Mesh, MeshData } from "@ritzfem/mesh";
import type { Hit } from "@ritzfem/mesh/internal";
import { mapArrays, trustedMesh } from "@ritzfem/mesh/internal";
import { copyGroups, type Division, groupBy, type Station } from "./division.ts";
import type { BeamSection, Dimensions } from "./element.ts";
import { RESULTANTS, STRAIGHTENING } from "./element.ts";
import type { Spans } from "./spans.ts";

/** A parabola's peak between two of these is missed by at most 1 / 64² of its height. */
const SEGMENTS_IN_SPAN = 64;
const FEWEST_IN_SPAN = 4;
/** Large models are drawn with about this many segments. */
const MOST_SEGMENTS = 20_000;

/** An expression at some points of the pieces. With `parts`, a complex one gives its real part, imaginary part and modulus. */
function sampled(
  frame: Evaluated,
  name: string,
  of: Quantity,
  stations: readonly Station[],
  parts = false,
): DataArrays {
  const { mesh } = frame.context.subdomain;
  const value = asForm(of, frame.names);
  const { shape, complex } = inspect(mesh, value);
  if (complex && parts) {
    const part = (suffix: string, take: string): DataArrays =>
      sampled(frame, `${name}.${suffix}`, `${take}(${of as string})`, stations);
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

/** The unknowns of a kind, without the multipliers of a mixed element, and its history variables. */
function unknownsOf({ fields, equations }: Context): string[] {
  const own = fields.filter((name) => name !== RESULTANTS && name !== STRAIGHTENING);
  return [...own, ...(equations.residual.history?.shown ?? [])];
}

/** Some expressions of a kind by name, each at a station for each row. A row outside the kind's cells has no value. */
function arraysOf(
  frame: Evaluated,
  { subdomain }: Pick<Context, "subdomain">,
  wanted: readonly (readonly [name: string, of: Quantity])[],
  stations: readonly (Station | undefined)[],
  parts: boolean,
): DataArrays {
  const inside = new Set(subdomain.cells());
  const rows = [...stations.keys()].filter((row) => inside.has(stations[row]?.cell ?? -1));
  const own = rows.map((row) => stations[row] as Station);
  return mapArrays(
    merged(wanted.map(([name, of]) => sampled(frame, name, of, own, parts))),
    ({ values, components }) => {
      const all = new Float64Array(stations.length * components).fill(Number.NaN);
      for (const [at, row] of rows.entries())
        all.set(values.subarray(at * components, (at + 1) * components), row * components);
      return { values: all, components };
    },
  );
}

/** The outputs that use the forces of members, or the others. */
function outputData(
  frame: Evaluated,
  ofForces: boolean,
  stations: (cells: Pick<Context, "subdomain">) => readonly (Station | undefined)[],
  parts: boolean,
): DataArrays {
  const { mesh } = frame.context.subdomain;
  const arrays = outputFields(frame)
    .filter(({ alongLines }) => alongLines === ofForces)
    .map(({ name, on }) => {
      const cells = { subdomain: new Subdomain(mesh, on) };
      return arraysOf(frame, cells, [[name, name]], stations(cells), parts);
    });
  return merged(arrays);
}

/** What the solution gives for each line, in some cells of the source. With `extraOnly`, what is no derived field. */
function lineData(frame: Evaluated, division: Division, cells: readonly number[], extraOnly = false): DataArrays {
  const arrays = frame.parts.flatMap(({ context }) =>
    Object.entries(context.alongLines ?? {})
      .filter(([name]) => !(extraOnly && context.derived?.[name]))
      .map(([name, [of, at]]) =>
        arraysOf(
          frame,
          context,
          [[name, of]],
          cells.map((cell) => division.locate({ cell, at })),
          false,
        ),
      ),
  );
  return merged(arrays);
}

const byOwnName = (names: readonly string[]): [string, string][] => names.map((name) => [name, name]);

/** The unknowns at the nodes of `mesh`, which has the source's cells, and the forces in each cell. */
export function cellwiseData(division: Division, mesh: Mesh): Detail["dataOf"] {
  const cells = [...mesh.cells()];
  const stationsIn = ({ subdomain }: Pick<Context, "subdomain">): (Station | undefined)[] => {
    const inside = new Set(subdomain.cells());
    const stations = new Array<Station | undefined>(mesh.nodeCount);
    for (const cell of cells.filter((each) => inside.has(division.firstPiece[each])))
      for (const [local, node] of mesh.cellNodes(cell).entries())
        stations[node] = division.locate({ cell, at: [0, 1, 0.5][local] });
    return stations;
  };
  return (frame): MeshData => {
    const arrays = frame.parts.map(({ context }) => {
      const names = [...unknownsOf(context), ...Object.keys((!context.alongLines && context.derived) || {})];
      return arraysOf(frame, context, byOwnName(names), stationsIn(context), true);
    });
    const middles = (): Station[] => cells.map((cell) => division.locate({ cell, at: 0.5 }));
    return {
      pointData: merged([...arrays, outputData(frame, false, stationsIn, true)]),
      cellData: { ...lineData(frame, division, cells), ...outputData(frame, true, middles, false) },
    };
  };
}

/**
 * The directions in which the diagrams of a beam's forces are drawn, as a row for each component. A bending moment lies on
 * the side that it stretches, and a shear force on the side that it points to. The others lie along y in 2D, and z in 3D.
 */
export function diagramsOf(
  { localAxes }: BeamSection,
  { dimension }: Dimensions,
  derived: Readonly<Record<string, Form>>,
): Record<string, Form> {
  const y = form`${localAxes}[1]`;
  const z = form`${localAxes}[2]`;
  const all =
    dimension === 2
      ? { axialForce: y, shearForce: y, moment: form`-${y}` }
      : { axialForce: z, shearForce: form`[${y}, ${z}]`, moment: form`[${z}, ${z}, -${y}]` };
  return Object.fromEntries(Object.entries(all).filter(([name]) => name in derived));
}

/** Short segments, with nodes of its own for each piece, so that the fields keep their peaks and their jumps. */
export function detailOf(division: Division, spans: Spans, diagrams: Readonly<Record<string, Form>> = {}): Detail {
  const { source, pieces } = division;
  const inSpan = Math.max(FEWEST_IN_SPAN, Math.min(SEGMENTS_IN_SPAN, MOST_SEGMENTS / spans.count));
  const stations: Station[] = [];
  const line2: number[] = [];
  const parents: number[] = [];
  const firstSegment = [0];
  const firstOfPiece = [0];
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
    firstOfPiece.push(parents.length);
  }
  const { name, coordinateDimension, planeOffset } = source;
  const coordinates = stations.flatMap(({ cell, at }) => mapPoint(division.mesh, cell, [at]).position);
  const cellNumbers = parents.map((cell) => source.cellNumber(cell));
  const mesh = trustedMesh({ name, coordinates, coordinateDimension, cells: { line2 }, cellNumbers }, { planeOffset });
  copyGroups(source, mesh, firstSegment, (node) => copies[node]);
  const dataOf = (frame: Evaluated): MeshData => {
    const arrays = frame.parts.map(({ context }) => {
      const names = [...unknownsOf(context), ...Object.keys(context.derived ?? {})];
      return arraysOf(frame, context, byOwnName(names), stations, true);
    });
    const outputs = [false, true].map((ofForces) => outputData(frame, ofForces, () => stations, true));
    return { pointData: merged([...arrays, ...outputs]), cellData: lineData(frame, division, parents, true) };
  };
  const locate = ({ cell, reference: [at] }: Hit): Hit => {
    const count = firstOfPiece[cell + 1] - firstOfPiece[cell];
    const segment = Math.max(0, Math.min(count - 1, Math.floor(at * count)));
    return { cell: firstOfPiece[cell] + segment, reference: [at * count - segment] };
  };
  const directionsOf = (frame: Evaluated): Record<string, Float64Array> => {
    const { context } = frame.parts.find((part) => part.context.detail) ?? frame;
    const arrays = arraysOf(frame, context, Object.entries(diagrams), stations, false);
    return Object.fromEntries(Object.entries(arrays).map(([name, { values }]) => [name, values]));
  };
  return { mesh, dataOf, locate, diagramsOf: directionsOf };
}
