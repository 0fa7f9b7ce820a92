// Divides the lines of a mesh into short straight segments, since beams bend and their forces vary between their nodes.
import { cellSampler } from "@ritzfem/assembly/internal";
import { mapPoint } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { type DataArray, type Mesh, Region } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfEdge,
  cellOfSide,
  edgeOf,
  type Hit,
  localEdge,
  localSide,
  meshOfBlocks,
  nodalBasis,
  pickRows,
  sideOf,
} from "@ritzfem/mesh/internal";

/** There are about so many segments along the diagonal of the mesh, unless that makes too many in a cell or in all. */
const ALONG_DIAGONAL = 96;
const MOST_IN_CELL = 64;
const MOST_SEGMENTS = 20_000;
/** A value may jump at the end of a cell, so it is read this fraction of the cell inside. */
const INSET = 1e-9;

/** A power of 2 for each line, so that there are few different ones, and a middle node is the end of a segment. */
function segmentCounts(mesh: Mesh, lines: Int32Array): number[] {
  const { coordinates, coordinateDimension: axes } = mesh;
  const { min, max } = mesh.bounds();
  const diagonal = Math.hypot(...max.map((high, axis) => high - min[axis]));
  const lengths = Array.from(lines, (cell) => {
    const [start, end] = mesh.cellNodes(cell);
    return Math.hypot(...min.map((_, axis) => coordinates[end * axes + axis] - coordinates[start * axes + axis]));
  });
  const perLength = Math.min(ALONG_DIAGONAL / diagonal, MOST_SEGMENTS / lengths.reduce((a, b) => a + b));
  return lengths.map((length, at) => {
    const { order } = nodalBasis(blockOf(mesh, lines[at]).type);
    return Math.max(order, Math.min(MOST_IN_CELL, 2 ** Math.round(Math.log2(length * perLength))));
  });
}

export class Segments {
  /** It has the nodes and the other cells of the source. The new nodes follow. */
  readonly mesh: Mesh;
  readonly lines: Int32Array;
  private readonly source: Mesh;
  /** The nodes along each line, from its start to its end. */
  private readonly stations: number[][];
  /** For each cell of the source, and for the end: the first of the cells that it has become. */
  private readonly firstCells: Int32Array;
  private readonly parents: Int32Array;

  /** The source has some lines. */
  constructor(source: Mesh) {
    const { name, coordinateDimension, planeOffset } = source;
    this.source = source;
    this.lines = source.cells().filter((cell) => source.cellDimension(cell) === 1);
    const added: number[] = [];
    this.stations = segmentCounts(source, this.lines).map((count, at) => {
      const cell = this.lines[at];
      const [start, end, middle] = source.cellNodes(cell);
      return Array.from({ length: count + 1 }, (_, k) => {
        if (k === 0 || k === count) return k === 0 ? start : end;
        if (middle !== undefined && 2 * k === count) return middle;
        return source.nodeCount - 1 + added.push(...mapPoint(source, cell, [k / count]).position) / coordinateDimension;
      });
    });
    const parents: number[] = [];
    this.firstCells = new Int32Array(source.cellCount + 1);
    for (let cell = 0; cell < source.cellCount; cell++) {
      for (let k = (this.nodesAlong(cell)?.length ?? 2) - 1; k > 0; k--) parents.push(cell);
      this.firstCells[cell + 1] = parents.length;
    }
    this.parents = Int32Array.from(parents);
    const nodes = Int32Array.from(this.stations.flatMap((own) => own.slice(1).flatMap((node, k) => [own[k], node])));
    const blocks = source.blocks.flatMap((block) => {
      const firstCell = this.firstCells[block.firstCell];
      if (nodalBasis(block.type).dimension !== 1) return { ...block, firstCell };
      return block.firstCell === this.lines[0]
        ? { type: "line2" as const, nodes, count: nodes.length / 2, firstCell }
        : [];
    });
    const coordinates = new Float64Array(source.coordinates.length + added.length);
    coordinates.set(source.coordinates);
    coordinates.set(added, source.coordinates.length);
    const cellNumbers = Float64Array.from(parents, (cell) => source.cellNumber(cell));
    this.mesh = meshOfBlocks(name, { coordinates, coordinateDimension, blocks, cellNumbers, planeOffset });
    for (const [key, region] of source.groups) this.mesh.addGroup(key, this.regionOf(region));
  }

  /** Undefined for a cell of the source that is no line. */
  nodesAlong(cell: number): readonly number[] | undefined {
    return this.stations[cell - this.lines[0]];
  }

  /** A point of the source, on the new mesh. */
  locate({ cell, reference }: Hit): Hit {
    const first = this.firstCells[cell];
    const count = this.firstCells[cell + 1] - first;
    if (count === 1) return { cell: first, reference };
    const segment = Math.max(0, Math.min(count - 1, Math.floor(reference[0] * count)));
    return { cell: first + segment, reference: [reference[0] * count - segment] };
  }

  /** Values in the cells of the source, in the new cells. */
  inCells(array: DataArray): DataArray {
    return pickRows(array, this.parents);
  }

  /** Values at the nodes of the source, interpolated to the new nodes. */
  atNodes(array: DataArray): DataArray {
    const { source } = this;
    const { components } = array;
    const values = new Float64Array(this.mesh.nodeCount * components);
    const weights = new Float64Array(3);
    values.set(array.values);
    for (const [at, stations] of this.stations.entries()) {
      const own = source.cellNodes(this.lines[at]);
      const basis = nodalBasis(blockOf(source, this.lines[at]).type);
      for (const [k, node] of stations.entries()) {
        if (node < source.nodeCount) continue;
        basis.evaluate([k / (stations.length - 1)], weights);
        for (let local = 0; local < own.length; local++)
          for (let entry = 0; entry < components; entry++)
            values[node * components + entry] += weights[local] * values[own[local] * components + entry];
      }
    }
    return { ...array, values };
  }

  /** Tells `visit` an expression at each node along some ascending lines. `model` is the mesh that it is written on. */
  sample(model: Mesh, value: Form, cells: Int32Array, visit: (node: number, entries: Float64Array) => void): void {
    const sampler = cellSampler(model, value, true);
    const batches = new Map<string, number[]>();
    for (const cell of cells) {
      const key = `${blockOf(model, cell).firstCell} ${this.nodesAlong(cell)?.length}`;
      if (!batches.get(key)?.push(cell)) batches.set(key, [cell]);
    }
    for (const batch of batches.values()) {
      const nodes = batch.flatMap((cell) => this.nodesAlong(cell) ?? []);
      const count = nodes.length / batch.length;
      const points = Array.from({ length: count }, (_, k) => Math.max(INSET, Math.min(1 - INSET, k / (count - 1))));
      const found = sampler(Int32Array.from(batch), { points, weights: points.map(() => 1) });
      const width = found.length / nodes.length;
      for (const [row, node] of nodes.entries()) visit(node, found.subarray(row * width, (row + 1) * width));
    }
  }

  private regionOf({ cells, sides, edges, nodes }: Region): Region {
    const { firstCells } = this;
    const piecesOf = (cell: number): number[] =>
      Array.from({ length: firstCells[cell + 1] - firstCells[cell] }, (_, k) => firstCells[cell] + k);
    return new Region({
      cells: [...cells].flatMap(piecesOf),
      sides: sides.map((side) => sideOf(piecesOf(cellOfSide(side)).at(localSide(side) && -1) ?? 0, localSide(side))),
      edges: [...edges].flatMap((edge) => piecesOf(cellOfEdge(edge)).map((cell) => edgeOf(cell, localEdge(edge)))),
      nodes,
    });
  }
}
