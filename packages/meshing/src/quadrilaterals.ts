// Turns triangles into quadrilaterals: good pairs are joined, and then every cell is cut at its centre.

import { InputError } from "@ritzfem/base";
import type { Mesh } from "@ritzfem/mesh";
import {
  blockOf,
  cellTypeOf,
  digitLists,
  dot,
  isSerendipity,
  matchSides,
  nodalBasis,
  positionOf,
} from "@ritzfem/mesh/internal";
import { Draft, groupsAndCurves, takingPartAs } from "./draft.ts";
import { halvingOf } from "./refine.ts";
import { shapeOfCell, subdivide } from "./subdivide.ts";

const THIRDS = ["0 01 012 20", "1 12 012 01", "2 20 012 12"].map((list) => ({
  shape: "quadrilateral" as const,
  corners: digitLists(list),
}));
/** Two triangles are joined if no corner's cosine is larger than this. */
const SKEW = 0.7;

/** The nodes of the quadrilateral that two triangles make, and how far from square it is. */
function joined(mesh: Mesh, cells: readonly number[]): { nodes: number[]; skew: number } {
  const [a, b] = cells.map((cell) => mesh.cellNodes(cell));
  const from = (own: number[], other: number[]): number[] => {
    const tip = own.findIndex((node) => !other.includes(node));
    const before = (tip + 2) % 3;
    const after = (tip + 1) % 3;
    return [own[before], own[tip], own[3 + before], own[3 + tip], own[3 + after]];
  };
  const p = from(a, b);
  const q = from(b, a);
  const nodes = [p[0], p[1], q[0], q[1], p[2], p[3], q[2], q[3], p[4]];
  const points = nodes.slice(0, 4).map((node) => positionOf(mesh, node));
  const sides = points.map((point, at) => point.map((value, axis) => points[(at + 1) % 4][axis] - value));
  const cosines = sides.map(
    (side, at) => Math.abs(dot(side, sides[(at + 1) % 4])) / Math.hypot(...side) / Math.hypot(...sides[(at + 1) % 4]),
  );
  return { nodes, skew: p[0] === q[0] ? 1 : Math.max(...cosines) };
}

function paired(given: Mesh): Mesh {
  const mesh = given.including();
  const groups = groupsAndCurves(mesh);
  const kinds = Array.from(mesh.cells(), (cell): string => blockOf(mesh, cell).type);
  const walls = new Set<string>();
  const wallOf = (vertices: number[]): string =>
    vertices
      .slice(0, 2)
      .sort((a, b) => a - b)
      .join();
  for (const [at, [, { cells, sides, edges }]] of groups.entries()) {
    for (const cell of cells) kinds[cell] += `${at} `;
    for (const side of sides) walls.add(wallOf(mesh.sideNodes(side)));
    for (const edge of edges) walls.add(wallOf(mesh.edgeNodes(edge)));
  }
  for (let cell = mesh.plain.cellCount; cell < mesh.cellCount; cell++) walls.add(wallOf(mesh.cellNodes(cell)));
  const pairs: (ReturnType<typeof joined> & { cells: number[] })[] = [];
  matchSides(mesh, (a, b) => {
    const cells = [a, b];
    if (kinds[cells[0]] !== kinds[cells[1]] || cells.some((cell) => shapeOfCell(mesh, cell) !== "triangle")) return;
    const pair = joined(mesh, cells);
    if (pair.skew < SKEW && !walls.has(wallOf([pair.nodes[0], pair.nodes[2]]))) pairs.push({ ...pair, cells });
  });
  const draft = new Draft();
  const nodes = new Int32Array(mesh.nodeCount).map((_, node) => draft.addNode(positionOf(mesh, node)));
  const serendipity = isSerendipity(mesh.blocks);
  const handles = new Int32Array(mesh.cellCount).fill(-1);
  for (const { cells, nodes: own } of pairs.sort((p, q) => p.skew - q.skew)) {
    const [a, b] = cells;
    if (handles[a] >= 0 || handles[b] >= 0) continue;
    const type = cellTypeOf("quadrilateral", nodalBasis(blockOf(mesh, a).type).order, serendipity);
    handles[a] = handles[b] = draft.addCell(type, own.slice(0, nodalBasis(type).nodeCount));
  }
  draft.carry(
    mesh,
    groups,
    nodes,
    handles.map((handle, cell) =>
      handle < 0 ? draft.addCell(blockOf(mesh, cell).type, mesh.cellNodes(cell)) : handle,
    ),
  );
  return takingPartAs(given, draft.finish(mesh.name, { sources: [mesh] }));
}

/** A mesh of quadrilaterals alone, with edges about half as long, and the same groups. */
export function toQuadrilaterals(mesh: Mesh): Mesh {
  if (mesh.dimension !== 2)
    throw new InputError(`Only a surface can be made of quadrilaterals, and ${mesh.name} is ${mesh.dimension}D.`);
  const mixed = paired(mesh);
  const whole = mixed.including();
  const halving = halvingOf(whole);
  return subdivide({ mesh: mixed }, (cell) => (shapeOfCell(whole, cell) === "triangle" ? THIRDS : halving(cell))).mesh;
}
