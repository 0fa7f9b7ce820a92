// Sweeps a curve into a surface, or a surface into a solid: along a vector, or about an axis.

import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { CellShape, CellType, Mesh, Region, Turn } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfEdge,
  cellOfSide,
  cellTypeOf,
  cross,
  direction,
  dot,
  isSerendipity,
  nodalBasis,
  orientGroups,
  type Placement,
  placed,
  positionOf,
  requireCellCount,
  rotation,
  translation,
  triple,
  verticesOf,
} from "@ritzfem/mesh/internal";
import { Draft, takingPartAs } from "./draft.ts";

/** How a sweep is cut, and what its two ends are called. */
export interface SweepOptions {
  /** A count of equal layers, or the relative thickness of each. */
  readonly layers: number | readonly number[];
  /** The default is `start`. */
  readonly start?: string;
  /** The default is `end`. */
  readonly end?: string;
}

/** The corners of a swept cell: a vertex of the given one, and 0 or 1 for the near or the far end. */
type Corners = readonly (readonly [vertex: number, level: number])[];

/** A cell with vertices on the axis becomes the shape that is left of it. */
function sweptShape(onAxis: readonly boolean[]): [CellShape, Corners] {
  const { length } = onAxis;
  const count = onAxis.filter(Boolean).length;
  const first = onAxis.findIndex((on, at) => on && (count === 1 || onAxis[(at + 1) % length]));
  const [a, b, c, d] = onAxis.map((_, at) => (first + at) % length);
  if (length === 1)
    return [
      "line",
      [
        [0, 0],
        [0, 1],
      ],
    ];
  if (length === 2 && count === 1)
    return [
      "triangle",
      [
        [a, 0],
        [b, 0],
        [b, 1],
      ],
    ];
  if (length === 3 && count === 1)
    return [
      "pyramid",
      [
        [b, 0],
        [c, 0],
        [c, 1],
        [b, 1],
        [a, 0],
      ],
    ];
  if (length === 3 && count === 2)
    return [
      "tetrahedron",
      [
        [a, 0],
        [b, 0],
        [c, 0],
        [c, 1],
      ],
    ];
  if (length === 4 && count === 2 && first >= 0)
    return [
      "wedge",
      [
        [a, 0],
        [d, 0],
        [d, 1],
        [b, 0],
        [c, 0],
        [c, 1],
      ],
    ];
  if (length === 2)
    return [
      "quadrilateral",
      [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
    ];
  return [
    length === 3 ? "wedge" : "hexahedron",
    [0, 1].flatMap((level) => onAxis.map((_, vertex) => [vertex, level] as const)),
  ];
}

/** The swept type, and for each of its nodes, the given cell's node and how far along the layer it lies. */
function planFor(
  type: CellType,
  onAxis: readonly boolean[],
  { order, blocks }: Mesh,
): { type: CellType; nodes: number[][] } {
  const given = nodalBasis(type);
  const [shape, corners] = sweptShape(onAxis);
  const swept = cellTypeOf(shape, type === "point1" ? order : given.order, isSerendipity(blocks));
  const nodes = nodalBasis(swept).nodeVertices.map((own) => {
    const vertices = new Set(own.map((corner) => corners[corner][0]));
    const free = own.map((corner) => corners[corner]).filter(([vertex]) => !onAxis[vertex]);
    const node = given.nodeVertices.findIndex(
      (each) => each.length === vertices.size && each.every((vertex) => vertices.has(vertex)),
    );
    return [node, (order * free.reduce((sum, [, level]) => sum + level, 0)) / (free.length || 1)];
  });
  return { type: swept, nodes };
}

/** The share of the whole way at which each level of nodes lies. */
function levelsOf(mesh: Mesh, layers: SweepOptions["layers"]): number[] {
  const count = typeof layers === "number" ? layers : layers?.length;
  if (
    !(Number.isInteger(count) && count > 0) ||
    (typeof layers !== "number" && !layers.every((each) => each > 0 && each < Infinity))
  )
    throw new InputError(`"layers" must be a whole number from 1, or a list of positive thicknesses, not ${layers}.`);
  requireCellCount(count * mesh.cellCount);
  const levels = [0];
  for (let at = 0; at < count * mesh.order; at++)
    levels.push(levels[at] + (typeof layers === "number" ? 1 : layers[Math.floor(at / mesh.order)]));
  return levels.map((level) => level / levels[levels.length - 1]);
}

/** The edges of a group on a surface that are not also its sides. */
function edgesBeyondSides(mesh: Mesh, { sides, edges }: Region): Int32Array {
  if (mesh.dimension !== 2) return new Int32Array();
  const keyOf = (nodes: number[]): string => `${Math.min(nodes[0], nodes[1])} ${Math.max(nodes[0], nodes[1])}`;
  const known = new Set(Array.from(sides, (side) => keyOf(mesh.sideVertices(side))));
  return edges.filter((edge) => !known.has(keyOf(mesh.edgeNodes(edge))));
}

function sweep(
  mesh: Mesh,
  options: SweepOptions,
  placementAt: (share: number) => Placement,
  onAxis: Uint8Array,
  closed: boolean,
): Mesh {
  if (mesh.dimension === 3) throw new InputError(`Only curves and surfaces can be swept, and ${mesh.name} is a solid.`);
  const placements = levelsOf(mesh, options.layers).map(placementAt);
  const draft = new Draft();
  const last = placements.length - 1;
  const { order, plain } = mesh;
  const made = new Int32Array(mesh.nodeCount * placements.length).fill(-1);
  const nodeAt = (node: number, given: number): number => {
    const level = onAxis[node] || (closed && given === last) ? 0 : given;
    const at = level * mesh.nodeCount + node;
    if (made[at] < 0) made[at] = draft.addNode(placed(positionOf(mesh, node), placements[level]));
    return made[at];
  };
  const serendipity = isSerendipity(mesh.blocks);
  const plans = new Map<string, ReturnType<typeof planFor>>();
  const cornersOf = (cell: number): number[] => verticesOf(mesh, "cells", cell);
  const loneEdges = new Map([...mesh.groups].map(([key, region]) => [key, edgesBeyondSides(mesh, region)]));
  /** A cell at each node, which is a main one where there is any. */
  const cellsAt = new Int32Array(mesh.nodeCount).fill(-1);
  for (let level = 0; level < last; level += order) {
    const handles = mesh.cells().map((cell) => {
      const { type } = blockOf(mesh, cell);
      const nodes = mesh.cellNodes(cell);
      const flags = cornersOf(cell).map((node) => onAxis[node] === 1);
      // A lower cell on the axis sweeps nothing, and stays what it was.
      if (!flags.includes(false))
        return cell < plain.cellCount || level > 0
          ? -1
          : draft.addCell(
              type,
              nodes.map((node) => nodeAt(node, 0)),
            );
      const plan = plans.get(type + flags) ?? planFor(type, flags, mesh);
      plans.set(type + flags, plan);
      for (const node of nodes) if (cell < plain.cellCount || cellsAt[node] < 0) cellsAt[node] = cell;
      return draft.addCell(
        plan.type,
        plan.nodes.map(([local, along]) => nodeAt(nodes[local], level + along)),
      );
    });
    const swept = (vertices: number[]): number[] => [
      ...new Set([level, level + order].flatMap((each) => vertices.map((node) => nodeAt(node, each)))),
    ];
    for (const [key, { cells, sides, nodes }] of mesh.groups) {
      const add = (part: "cells" | "sides" | "edges", cell: number, vertices: number[] = []): void => {
        const own = swept(vertices);
        // What lies on the axis sweeps nothing, and stays what it was.
        const kind = part === "sides" && own.length === vertices.length ? "edges" : part;
        if (handles[cell] >= 0) draft.join(key, kind, handles[cell], own);
      };
      for (const cell of cells) add("cells", cell);
      for (const side of sides) add("sides", cellOfSide(side), mesh.sideVertices(side));
      for (const edge of loneEdges.get(key) ?? []) add("sides", cellOfEdge(edge), mesh.edgeNodes(edge).slice(0, 2));
      for (const node of nodes) {
        const isVertex = cellsAt[node] >= 0 && cornersOf(cellsAt[node]).includes(node);
        if (isVertex && !onAxis[node]) add("edges", cellsAt[node], [node]);
        for (let along = 0; along <= order; along += isVertex || !serendipity ? 1 : 2)
          draft.join(key, "nodes", nodeAt(node, level + along));
      }
    }
    const { start = "start", end = "end" } = options;
    for (const [name, at] of closed
      ? []
      : ([
          [start, 0],
          [end, last],
        ] as const)) {
      for (let cell = 0; cell < plain.cellCount && (at === level || at === level + order); cell++)
        if (handles[cell] >= 0)
          draft.join(
            name,
            "sides",
            handles[cell],
            cornersOf(cell).map((node) => nodeAt(node, at)),
          );
    }
  }
  const solid = draft.finish(mesh.name, { sources: [mesh] });
  // An edge has no normal, so the sides that edges sweep are given one.
  const withEdges = [...mesh.groups].filter(([, { edges }]) => mesh.dimension === 2 && edges.length > 0);
  orientGroups(
    solid,
    withEdges.map(([key]) => key),
  );
  return solid;
}

/** Lower cells that only name sides and nodes are swept as those. */
function toSweep(mesh: Mesh): Mesh {
  return mesh.origin || mesh.lower.standalone ? mesh.including() : mesh;
}

/** Sweeps a mesh along a vector, or by a distance along z. Each group is swept too. */
export function extrude(given: Mesh, options: SweepOptions & { readonly by: number | readonly number[] }): Mesh {
  const mesh = toSweep(given);
  requireKnownKeys(options, ["by", "layers", "start", "end"]);
  const by = triple("by", typeof options.by === "number" ? [0, 0, options.by] : options.by);
  direction("by", by);
  const placementAt = (share: number): Placement => translation(by.map((value) => share * value));
  return takingPartAs(given, sweep(mesh, options, placementAt, new Uint8Array(mesh.nodeCount), false));
}

/** Sweeps a mesh about a line, by default all the way round the y axis. Each group is swept too. */
export function revolve(given: Mesh, options: SweepOptions & Partial<Turn>): Mesh {
  const mesh = toSweep(given);
  requireKnownKeys(options, ["angle", "axis", "center", "layers", "start", "end"]);
  const { angle = 360, axis = [0, 1, 0], center } = options;
  if (!(angle !== 0 && Math.abs(angle) <= 360))
    throw new InputError(`The angle must be up to 360 degrees and not 0, but is ${angle}.`);
  const levels = levelsOf(mesh, options.layers);
  if (levels.some((level, at) => Math.abs(angle) * (levels[at + mesh.order] - level) > 120 + 1e-9))
    throw new InputError("A layer may turn by at most 120 degrees. Use more layers.");
  const unit = direction("axis", axis);
  const origin = triple("center", center);
  const arms = Array.from({ length: mesh.nodeCount }, (_, node) =>
    cross(
      unit,
      positionOf(mesh, node).map((value, k) => value - origin[k]),
    ),
  );
  const longest = arms[mesh.nodes().reduce((a, b) => (dot(arms[b], arms[b]) > dot(arms[a], arms[a]) ? b : a))];
  const onAxis = Uint8Array.from(arms, (arm) => Number(Math.hypot(...arm) <= 1e-9 * Math.hypot(...longest)));
  const across = mesh
    .nodes()
    .find(
      (node) => !onAxis[node] && dot(longest, arms[node]) < -0.999 * Math.hypot(...longest) * Math.hypot(...arms[node]),
    );
  if (across !== undefined)
    throw new InputError(`The mesh lies on both sides of the axis, as at (${positionOf(mesh, across).join(", ")}).`);
  const placementAt = (share: number): Placement => rotation({ angle: share * angle, axis, center });
  return takingPartAs(given, sweep(mesh, options, placementAt, onAxis, Math.abs(angle) === 360));
}
