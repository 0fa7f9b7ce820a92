// Finds where a bolt is cut, and which cells lie behind the cut. The cut need not be plane: a jump that is the same all over
// it strains the shank alike wherever it runs.
import { fail } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { describePoint } from "@ritzfem/base";
import type { Cut } from "@ritzfem/dof/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Mesh, Region } from "@ritzfem/mesh";
import { dot, sortedSet, verticesOf } from "@ritzfem/mesh/internal";
import { symmetricEigen } from "@ritzfem/solvers";
import { DenseMatrix } from "@ritzfem/storage";
import { describeSelection } from "./connectors.ts";
import { lifted } from "./ends.ts";
import type { Bolt } from "./items.ts";
import { centroidOf } from "./mean-motion.ts";
import { AXES, asTriple, unitAlong } from "./values.ts";

/** A cut, and the unit vector along the bolt from the cells behind it to those ahead. */
export interface BoltSection extends Cut {
  readonly axis: readonly number[];
}

/** Two second moments of a round shank differ by less than this fraction of how far the third is from them. */
const ROUND = 0.2;

function positionOf(mesh: Mesh, node: number): number[] {
  const axes = mesh.coordinateDimension;
  return lifted(mesh, mesh.coordinates.subarray(node * axes, (node + 1) * axes));
}

function middleOf(mesh: Mesh, vertices: readonly number[]): number[] {
  const positions = vertices.map((node) => positionOf(mesh, node));
  return AXES.map((axis) => positions.reduce((sum, each) => sum + each[axis], 0) / positions.length);
}

const minus = (a: readonly number[], b: readonly number[]): number[] => a.map((entry, axis) => entry - b[axis]);
/** Drops what rounding has left in a direction, so that a plane of symmetry through the bolt stays one. */
const cleaned = (vector: readonly number[]): number[] =>
  unitAlong(
    unitAlong(vector, "axis").map((entry) => (Math.abs(entry) < 1e-9 ? 0 : entry)),
    "axis",
  );

/** The cells that have any of some vertices. */
function cellsAt(mesh: Mesh, vertices: ReadonlySet<number>): number[] {
  const marks = new Uint8Array(mesh.nodeCount);
  for (const vertex of vertices) marks[vertex] = 1;
  const cells: number[] = [];
  for (const { nodes, count, firstCell } of mesh.blocks) {
    const stride = nodes.length / count;
    for (let at = 0; at < nodes.length; at++)
      if (marks[nodes[at]] && cells.at(-1) !== firstCell + Math.floor(at / stride))
        cells.push(firstCell + Math.floor(at / stride));
  }
  return cells;
}

/** The vertices that cells on both sides of a plane have. */
function sharedVertices(mesh: Mesh, cells: Iterable<number>, isBehind: (cell: number) => boolean): Set<number> {
  const behind = new Set<number>();
  const ahead = new Set<number>();
  for (const cell of cells)
    for (const vertex of verticesOf(mesh, "cells", cell)) (isBehind(cell) ? behind : ahead).add(vertex);
  return new Set([...behind].filter((vertex) => ahead.has(vertex)));
}

/** The principal axis whose second moment stands apart from the other two, or in 2D the longer. */
function axisOfShank(mesh: Mesh, cells: Int32Array, centroid: readonly number[], axisymmetric: boolean): number[] {
  if (axisymmetric) return [0, 1, 0];
  const arm = form`[x, y, z] - ${AXES.map((axis) => (axis < mesh.coordinateDimension ? centroid[axis] : 0))}`;
  const moments = new DenseMatrix({ rowCount: 3, columnCount: 3 });
  moments.values.set(integrate<number[][]>(mesh, form`outer(${arm}, ${arm}) * dx(${new Region({ cells })})`).flat());
  const { values, vectors } = symmetricEigen(moments);
  const [least, middle, most] = values;
  const isLong = mesh.dimension === 2 ? most > 1.5 * middle : middle - least < ROUND * (most - middle);
  const isSquat = mesh.dimension === 3 && most - middle < 1e-3 * (middle - least);
  if (!isLong && !isSquat) fail('The shank is not plainly long or round along any one line. Give the bolt its "axis".');
  return AXES.map((axis) => vectors.get(axis, isLong ? 2 : 0));
}

/** A bolt of lines is cut at the vertex that is nearest to `at`, of those that have two of its cells and no other if there are any. */
function sectionOfLines(mesh: Mesh, cells: Int32Array, { at, axis, bolt }: Bolt): BoltSection {
  const target = at ? lifted(mesh, at) : centroidOf(mesh, bolt);
  const ends = Array.from(cells, (cell) => verticesOf(mesh, "cells", cell));
  const counts = new Map<number, number>();
  for (const cell of cellsAt(mesh, new Set(ends.flat())))
    for (const vertex of verticesOf(mesh, "cells", cell)) counts.set(vertex, (counts.get(vertex) ?? 0) + 1);
  const rankOf = (vertex: number): number => {
    const own = ends.filter((pair) => pair.includes(vertex)).length;
    return own === 2 && counts.get(vertex) === 2 ? 0 : (counts.get(vertex) as number) > 1 ? 1 : 2;
  };
  const distanceOf = (vertex: number): number => Math.hypot(...minus(positionOf(mesh, vertex), target));
  const vertex = [...new Set(ends.flat())].sort((a, b) => rankOf(a) - rankOf(b) || distanceOf(a) - distanceOf(b))[0];
  const place = ends.findIndex((pair) => pair.includes(vertex));
  const inwards = ends
    .filter((pair) => pair.includes(vertex))
    .map((pair) => positionOf(mesh, pair[0] === vertex ? pair[1] : pair[0]))
    .map((end) => unitAlong(minus(positionOf(mesh, vertex), end), "axis"));
  // At a kink the axis lies halfway between the two cells, so that it does not depend on which is numbered first.
  const line = inwards.length === 2 ? minus(inwards[0], inwards[1]) : inwards[0];
  if (axis !== undefined) fail('A bolt of lines lies along them, so it takes no "axis".');
  return { vertices: Int32Array.of(vertex), cells: Int32Array.of(cells[place]), axis: cleaned(line) };
}

export function sectionOf(mesh: Mesh, item: Bolt, axisymmetric: boolean): BoltSection {
  const { bolt, at } = item;
  const { cells, sides } = mesh.region(bolt);
  const group = describeSelection(bolt);
  if (cells.length > 0 && cells.every((cell) => mesh.cellDimension(cell) === 1))
    return sectionOfLines(mesh, cells, item);
  const shank = cells.filter((cell) => mesh.cellDimension(cell) === mesh.coordinateDimension && mesh.dimension > 1);
  if (shank.length + sides.length === 0)
    fail(
      `A bolt is the solid cells of its shank, its lines, or the sides of a section, but ${group} has none of these.`,
    );
  if (shank.length === 0 && at !== undefined)
    fail('"at" places the cut through a shank. A group of sides is the cut itself.');
  const origin = at ? lifted(mesh, at) : centroidOf(mesh, new Region(shank.length > 0 ? { cells: shank } : { sides }));
  const meanNormal = (): number[] => {
    const normals = Array.from(sides, (side) => asTriple(mesh.normal(side), "axis"));
    return AXES.map((axis) => normals.reduce((sum, each) => sum + Math.sign(dot(each, normals[0])) * each[axis], 0));
  };
  const found = (): number[] =>
    shank.length > 0
      ? axisOfShank(mesh, shank, centroidOf(mesh, new Region({ cells: shank })), axisymmetric)
      : meanNormal();
  const axis = cleaned(item.axis ? asTriple(item.axis, "axis") : found());
  if ((mesh.coordinateDimension === 2 && axis[2] !== 0) || (axisymmetric && axis[0] !== 0))
    fail(`The axis of a bolt must ${axisymmetric ? "be y in an axisymmetric model" : "lie in the x-y plane"}.`);
  const { min, max } = mesh.bounds();
  // Cells whose middles lie in the plane all go to one side.
  const margin = 1e-9 * Math.hypot(...minus(max, min));
  const isBehind = (cell: number): boolean =>
    dot(minus(middleOf(mesh, verticesOf(mesh, "cells", cell)), origin), axis) < margin;
  const vertices =
    shank.length > 0
      ? sharedVertices(mesh, shank, isBehind)
      : new Set(Array.from(sides, (side) => mesh.sideVertices(side)).flat());
  const touching = cellsAt(mesh, vertices);
  const shared = sharedVertices(mesh, touching, isBehind);
  if (shared.size === 0)
    fail(
      `The section of the bolt at ${describePoint(origin)} has cells on one side only. It must lie inside the shank, which needs two cells or more along its axis.`,
    );
  const bridge = [...shared].find((vertex) => !vertices.has(vertex));
  if (bridge !== undefined)
    fail(
      `The section does not cut through the bolt: it is bridged at node ${mesh.nodeNumber(bridge)}, at ${describePoint(positionOf(mesh, bridge))}. A shank must share no nodes there with the parts that it clamps.`,
    );
  return { vertices: sortedSet([...vertices]), cells: Int32Array.from(touching.filter(isBehind)), axis };
}
