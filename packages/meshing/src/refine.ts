// Uniform refinement of every shape, and local refinement of simplices by bisection: Plaza and Carey, Appl. Numer.
// Math. 32 (2000).

import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type CellShape, Mesh, type Results, type Selector } from "@ritzfem/mesh";
import {
  blockOf,
  cellTypeOf,
  digitLists,
  meanOf,
  nodalBasis,
  nodesOfCell,
  referenceCell,
  requireCellCount,
  resultsOf,
  VertexSets,
} from "@ritzfem/mesh/internal";
import { type Child, shapeOfCell, subdivide } from "./subdivide.ts";

/** What to refine. */
export interface RefineOptions {
  /** The cells to halve. Their neighbours are cut as far as conformity needs. The default is every cell. */
  readonly on?: Selector;
  /** The default is 1. A selection that is used more than once must be a name or a test of position. */
  readonly times?: number;
}

const children = (shape: CellShape, ...lists: string[]): Child[] =>
  lists.map((list) => ({ shape, corners: digitLists(list) }));

/** A half-size copy at each vertex, and what is left between them. A tetrahedron's rest is cut about one of three diagonals. */
function halves(shape: CellShape, diagonal = 0): Child[] {
  const { vertices } = referenceCell(shape);
  const { nodes, nodeVertices } = nodalBasis(cellTypeOf(shape, 2));
  const between = (a: readonly number[], b: readonly number[]): readonly number[] =>
    nodeVertices[nodes.findIndex((node) => node.join() === meanOf([a, b]).join())];
  const [a, b, c] = [1, 2, 3].map((k) => 1 + ((k + diagonal + 2) % 3));
  const ring = [`0${b}`, `0${c}`, `${a}${c}`, `${a}${b}`];
  const rest: Partial<Record<CellShape, Child[]>> = {
    triangle: children("triangle", "01 12 20"),
    tetrahedron: children("tetrahedron", ...ring.map((node, at) => `0${a} ${b}${c} ${ring[(at + 1) % 4]} ${node}`)),
    wedge: children("wedge", "01 12 20 0143 1254 0352", "0143 1254 0352 34 45 53"),
    pyramid: [
      ...children("pyramid", "04 34 24 14 0123"),
      ...children("tetrahedron", "01 04 14 0123", "12 14 24 0123", "23 24 34 0123", "30 34 04 0123"),
    ],
  };
  return [
    ...vertices.map((own) => ({ shape, corners: vertices.map((other) => between(own, other)) })),
    ...(rest[shape] ?? []),
  ];
}

/** The squared length of the sum of some nodes' positions, less that of others. */
function squaredGap(
  { coordinates, coordinateDimension: axes }: Mesh,
  from: readonly number[],
  to: readonly number[],
): number {
  let sum = 0;
  for (let axis = 0; axis < axes; axis++) {
    let gap = 0;
    for (let k = 0; k < from.length; k++) gap += coordinates[to[k] * axes + axis] - coordinates[from[k] * axes + axis];
    sum += gap * gap;
  }
  return sum;
}

export function halvingOf(mesh: Mesh): (cell: number) => Child[] {
  const cache = new Map<string, Child[]>();
  return (cell) => {
    const shape = shapeOfCell(mesh, cell);
    const [o, a, b, c] = nodesOfCell(mesh, cell);
    const lengths =
      shape === "tetrahedron"
        ? [squaredGap(mesh, [o, a], [b, c]), squaredGap(mesh, [o, b], [a, c]), squaredGap(mesh, [o, c], [a, b])]
        : [0];
    const diagonal = lengths.indexOf(Math.min(...lengths));
    if (!cache.has(shape + diagonal)) cache.set(shape + diagonal, halves(shape, diagonal));
    return cache.get(shape + diagonal) as Child[];
  };
}

/** Each cell cuts its marked edges from the longest down. All cells see one order, so those that share a face cut it alike. */
function bisectionOf(mesh: Mesh, chosen: Int32Array): (cell: number) => Child[] {
  const odd = mesh.blocks.find(({ type }) => !referenceCell(nodalBasis(type).shape).simplex);
  if (odd)
    throw new InputError(
      `Only lines, triangles and tetrahedra can be refined locally, and ${mesh.name} has cells of the type ${odd.type}.`,
    );
  const known = new VertexSets(4 * mesh.nodeCount);
  const lengths: number[] = [];
  const blocks = mesh.blocks.map(({ type, nodes, count }) => {
    const { shape, nodeCount } = nodalBasis(type);
    const { edges, sides, dimension } = referenceCell(shape);
    const edgeOf = new Int32Array(count * edges.length);
    for (let at = 0; at < edgeOf.length; at++) {
      const first = Math.floor(at / edges.length) * nodeCount;
      const ends = edges[at % edges.length];
      known.select(nodes, first, ends);
      if (known.get() < 0)
        known.claim(lengths.push(squaredGap(mesh, [nodes[first + ends[0]]], [nodes[first + ends[1]]])) - 1);
      edgeOf[at] = known.get();
    }
    const triangles = (dimension === 3 ? sides : dimension === 2 ? [[0, 1, 2]] : []).map((face) =>
      [...edges.keys()].filter((k) => edges[k].every((vertex) => face.includes(vertex))),
    );
    return { edgeOf, triangles, width: edges.length };
  });
  const edgesOfCell = (cell: number): Int32Array => {
    const block = blockOf(mesh, cell);
    const { edgeOf, width } = blocks[mesh.blocks.indexOf(block)];
    return edgeOf.subarray((cell - block.firstCell) * width, (cell - block.firstCell + 1) * width);
  };
  const longerFirst = (a: number, b: number): number => lengths[b] - lengths[a] || a - b;
  const marked = new Uint8Array(lengths.length);
  for (const cell of chosen) for (const edge of edgesOfCell(cell)) marked[edge] = 1;
  // A triangle with a marked edge gets its longest one marked, which keeps its children's angles away from zero.
  for (let changed = true; changed; ) {
    changed = false;
    for (const { edgeOf, triangles, width } of blocks) {
      for (let first = 0; first < edgeOf.length; first += width) {
        for (const [i, j, k] of triangles) {
          if (!(marked[edgeOf[first + i]] | marked[edgeOf[first + j]] | marked[edgeOf[first + k]])) continue;
          const [longest] = [edgeOf[first + i], edgeOf[first + j], edgeOf[first + k]].sort(longerFirst);
          changed ||= !marked[longest];
          marked[longest] = 1;
        }
      }
    }
  }
  const cache = new Map<string, Child[]>();
  return (cell) => {
    const shape = shapeOfCell(mesh, cell);
    const { edges, vertices } = referenceCell(shape);
    const own = edgesOfCell(cell);
    const cuts = [...edges.keys()].filter((k) => marked[own[k]]).sort((a, b) => longerFirst(own[a], own[b]));
    const bisect = (pieces: number[][][], k: number): number[][][] =>
      pieces.flatMap((corners) => {
        const whole = edges[k].every((vertex) => corners[vertex].length === 1);
        return whole ? edges[k].map((vertex) => corners.with(vertex, [...edges[k]])) : [corners];
      });
    const key = shape + cuts.join("");
    if (!cache.has(key))
      cache.set(
        key,
        cuts.reduce(bisect, [vertices.map((_, vertex) => [vertex])]).map((corners) => ({ shape, corners })),
      );
    return cache.get(key) as Child[];
  };
}

/** The cells that a selection is sure to end with. A test of position is trusted on the cells whose nodes all pass it. */
function fewestCells(mesh: Mesh, on: Selector, times: number): number {
  const marked = new Uint8Array(mesh.nodeCount);
  for (const node of mesh.nodes(on)) marked[node] = 1;
  const cells = mesh
    .cells(on)
    .filter((cell) => cell < mesh.plain.cellCount && nodesOfCell(mesh, cell).every((node) => marked[node]));
  const onSides = mesh.cells(on).length > 0 ? 0 : mesh.sides(on).length * 2 ** ((mesh.dimension - 1) * times);
  return Math.max(cells.length * 2 ** (mesh.dimension * times), onSides);
}

/** A selection of sides, nodes or lower cells means the cells that touch it. */
function cellsToHalve(mesh: Mesh, on: Selector): Int32Array {
  const cells = mesh.cells(on);
  if (cells[0] < mesh.plain.cellCount) return cells;
  const touched = new Set(mesh.nodes(on));
  return mesh.cells().filter((cell) => nodesOfCell(mesh, cell).some((node) => touched.has(node)));
}

/** A finer mesh with the same groups and lower cells. Given results, it carries their values over. */
export function refine(mesh: Mesh, options?: RefineOptions): Mesh;
export function refine(results: Results, options?: RefineOptions): Results;
export function refine(source: Mesh | Results, options: RefineOptions = {}): Mesh | Results {
  requireKnownKeys(options, ["on", "times"]);
  const { on, times = 1 } = options;
  if (!(Number.isInteger(times) && times >= 0 && times <= 60))
    throw new InputError(`"times" must be a whole number from 0 to 60, not ${times}.`);
  let results = resultsOf(source);
  if (on === undefined) requireCellCount(results.mesh.cellCount * 2 ** (results.mesh.dimension * times));
  for (let pass = 0; pass < times; pass++) {
    const { mesh } = results;
    const whole = mesh.including();
    const chosen = on === undefined ? undefined : cellsToHalve(whole, on);
    const halved = chosen?.filter((cell) => cell < mesh.plain.cellCount).length ?? mesh.plain.cellCount;
    requireCellCount(mesh.cellCount + halved * (2 ** mesh.dimension - 1));
    if (on !== undefined) requireCellCount(fewestCells(mesh, on, times - pass));
    results = subdivide(results, chosen ? bisectionOf(whole, chosen) : halvingOf(whole));
  }
  return source instanceof Mesh ? results.mesh : results;
}
