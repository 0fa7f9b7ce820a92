// What is seen of a mesh from outside: the outer faces of solids, the cells of surfaces, lines, and points as dots.
import type { CellBlock, Mesh, Region } from "@ritzfem/mesh";
import {
  blockOf,
  boundaryOf,
  cellOfEdge,
  cellOfSide,
  cross,
  dot,
  GrowingArray,
  localEdge,
  localSide,
  nodalBasis,
  referenceCell,
  sideOf,
  VertexSets,
} from "@ritzfem/mesh/internal";
import type { Body } from "./body.ts";
import { type Lattice, latticeOf } from "./lattice.ts";
import { NO_SIDE, type Samples, type Shape, ShapeBuilder } from "./samples.ts";

/** Faces are split until there are about this many squares, or `FINEST` along an edge, and twice that for a high order. */
const BUDGET = 60_000;
const FINEST = 16;
/** Faces whose normals have a smaller cosine meet in a sharp edge. */
const SHARP = 0.75;
/** A curve from a point to itself. */
const DOT = Int32Array.of(0, 0);

export function levelFor({ mesh, cells, outside, degree }: Body): number {
  const linear = mesh.blocks.every(({ type }) => nodalBasis(type).nodeCount === nodalBasis(type).dimension + 1);
  if (linear && degree < 2) return 1;
  const solids = mesh.dimension === 3 ? mesh.plain.cellCount : 0;
  const faces = cells.reduce((count, cell) => count + (cell >= solids || outside[cell] > 0 ? 1 : 0), 0);
  const level = Math.min(
    degree > 2 ? 2 * FINEST : FINEST,
    Math.floor((BUDGET / faces) ** (mesh.dimension === 1 ? 1 : 0.5)),
  );
  return Math.max(mesh.order, level - (level % mesh.order));
}

/** Adds the points of a lattice on one cell, and writes their indices to `points`. */
export function addPoints(samples: Samples, block: CellBlock, owner: number, lattice: Lattice, points: number[]): void {
  const width = lattice.weights.length / lattice.count;
  for (let at = 0; at < lattice.count; at++) points[at] = samples.add(block, owner, lattice.weights, at * width);
}

export function join(list: GrowingArray<Int32Array>, local: Int32Array, points: number[]): void {
  for (let at = 0; at < local.length; at++) list.push(points[local[at]]);
}

/** Finds the edges at which a surface in space ends or bends sharply. */
class Creases {
  private readonly mesh: Mesh;
  private readonly dimension: number;
  private readonly seen = new VertexSets();
  private readonly edges: { normal: number[]; pieces: number[]; sharp: boolean }[] = [];

  /** The faces are those of cells of one dimension. */
  constructor(mesh: Mesh, dimension: number) {
    this.dimension = dimension;
    this.mesh = mesh;
  }

  addFace({ nodes }: CellBlock, first: number, corners: readonly number[], lattice: Lattice, points: number[]): void {
    const { coordinates } = this.mesh;
    const across = (from: number, to: number): number[] => {
      const a = 3 * nodes[first + corners[from]];
      const b = 3 * nodes[first + corners[to]];
      return [
        coordinates[b] - coordinates[a],
        coordinates[b + 1] - coordinates[a + 1],
        coordinates[b + 2] - coordinates[a + 2],
      ];
    };
    const area = cross(across(0, 2), across(1, corners.length === 4 ? 3 : 2));
    const length = Math.hypot(area[0], area[1], area[2]);
    const normal = area.map((value) => value / length);
    for (let at = 0; at < corners.length; at++) {
      if (this.seen.select(nodes, first, [corners[at], corners[(at + 1) % corners.length]]) < 2) continue;
      const edge = this.edges[this.seen.get()];
      if (edge) {
        // The cells of a surface may face either way.
        const cosine = dot(normal, edge.normal);
        edge.sharp = (this.dimension === 2 ? Math.abs(cosine) : cosine) < SHARP;
      } else {
        const pieces: number[] = [];
        for (const local of lattice.rims[at]) pieces.push(points[local]);
        this.seen.claim(this.edges.push({ normal, pieces, sharp: true }) - 1);
      }
    }
  }

  addTo(outline: GrowingArray<Int32Array>): void {
    for (const { pieces, sharp } of this.edges) if (sharp) for (const point of pieces) outline.push(point);
  }
}

/** Of the cells of one dimension. `shared` lets them share points, which serves while no colour depends on the cell. */
export function surfaceOf(body: Body, shared: boolean, dimension: number = body.mesh.dimension): Shape {
  const { mesh, shown, outside } = body;
  const level = levelFor(body);
  const shape = new ShapeBuilder(mesh, shared);
  const creases = mesh.coordinateDimension === 3 ? new Creases(mesh, dimension) : undefined;
  const points: number[] = [];
  const owners = new GrowingArray(Int32Array);
  const solid = dimension === 3;
  for (const block of mesh.blocks.filter(({ type }) => nodalBasis(type).dimension === dimension)) {
    const { nodeCount, shape: kind } = nodalBasis(block.type);
    const { sides, vertices } = referenceCell(kind);
    const faces = solid ? sides : [[...vertices.keys()]];
    const lattices = faces.map((corners) => latticeOf(block.type, level, corners));
    for (let cell = block.firstCell; cell < block.firstCell + block.count; cell++) {
      const mask = solid ? outside[cell] : shown[cell];
      for (let face = 0; mask >> face > 0; face++) {
        if (!(mask & (1 << face))) continue;
        const lattice = lattices[face];
        const owner = sideOf(cell, solid ? face : NO_SIDE);
        addPoints(shape.samples, block, owner, lattice, points);
        for (let at = 0; dimension > 1 && at < lattice.simplices.length; at += 3) owners.push(owner);
        join(dimension < 2 ? shape.curves : shape.triangles, dimension === 0 ? DOT : lattice.simplices, points);
        for (let rim = 0; rim < lattice.rims.length; rim++) {
          join(shape.edges, lattice.rims[rim], points);
          if (!creases && outside[cell] & (1 << rim)) join(shape.outline, lattice.rims[rim], points);
        }
        if (dimension > 1) creases?.addFace(block, (cell - block.firstCell) * nodeCount, faces[face], lattice, points);
        else
          for (const end of dimension === 1 ? [0, lattice.count - 1] : [])
            join(shape.edges, Int32Array.of(end, end), points);
      }
    }
  }
  creases?.addTo(shape.outline);
  return { ...shape.finish(), owners: owners.view() };
}

/** The sides of the main cells that are seen from outside. */
export function outerSidesOf({ mesh, cells, outside }: Body): number[] {
  const sides: number[] = [];
  for (const cell of cells)
    for (let side = 0; cell < mesh.plain.cellCount && outside[cell] >> side > 0; side++)
      if (outside[cell] & (1 << side)) sides.push(sideOf(cell, side));
  return sides;
}

/** The members of a region that have no area: its edges and nodes, and its sides but for those of solids. With `areas`, the rest too. */
export function membersOf(body: Body, { cells, sides, edges, nodes }: Region, areas: boolean): Shape {
  const { mesh, shown } = body;
  const level = levelFor(body);
  const shape = new ShapeBuilder(mesh);
  const points: number[] = [];
  const add = (
    cell: number,
    cornersIn: (cell: ReturnType<typeof referenceCell>) => readonly number[],
    side = NO_SIDE,
  ): void => {
    const block = blockOf(mesh, cell);
    const corners = cornersIn(referenceCell(nodalBasis(block.type).shape));
    if (!shown[cell] || (corners.length > 2 && !areas)) return;
    const lattice = latticeOf(block.type, level, corners);
    addPoints(shape.samples, block, sideOf(cell, side), lattice, points);
    join(corners.length > 2 ? shape.triangles : shape.curves, lattice.count === 1 ? DOT : lattice.simplices, points);
  };
  const filled = areas ? cells.filter((cell) => shown[cell]) : new Int32Array();
  const solids = filled.filter((cell) => mesh.cellDimension(cell) === 3);
  for (const cell of filled.subarray(solids.length)) add(cell, ({ vertices }) => [...vertices.keys()]);
  for (const side of solids.length > 0 ? [...sides, ...boundaryOf(mesh, solids)] : sides)
    add(cellOfSide(side), (cell) => cell.sides[localSide(side)], localSide(side));
  // A test of position gives the edges and the nodes of its sides too, which would only cover those.
  if (areas && cells.length + sides.length > 0) return shape.finish();
  for (const edge of edges) add(cellOfEdge(edge), (cell) => cell.edges[localEdge(edge)]);
  const wanted = new Set(areas && edges.length > 0 ? [] : nodes);
  for (const { type, nodes: all, firstCell } of wanted.size > 0 ? mesh.blocks : []) {
    const basis = nodalBasis(type);
    for (let at = 0; at < all.length; at++) {
      const cell = firstCell + Math.floor(at / basis.nodeCount);
      if (!shown[cell] || !wanted.delete(all[at])) continue;
      const point = shape.samples.addAt({ cell, reference: basis.nodes[at % basis.nodeCount] });
      join(shape.curves, DOT, [point]);
    }
  }
  return shape.finish();
}
