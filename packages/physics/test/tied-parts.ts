// Meshes of several parts that share no nodes, or only those that they are told to.
import { Mesh, Region } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { box, extrude, interval, rectangle } from "@ritzfem/meshing";

const plainOf = (shape, cells) => {
  const size = cells.map(() => 1);
  if (shape === "line") return interval({ size, cells });
  if (shape === "wedge")
    return extrude(rectangle({ size: [1, 1], cells: cells.slice(0, 2), shape: "triangle" }), {
      by: [0, 0, 1],
      layers: cells[2],
    });
  return (cells.length === 2 ? rectangle : box)({ size, cells, shape });
};

/**
 * Each part is `{ type, cells, map }`: the image of a unit grid, whose vertices are first moved by up to `distortion` of a cell
 * along each axis on which they are inside. It has the groups NAME, and NAME.x0 to NAME.z1 for its walls.
 */
export function partsMesh(parts, { shared = false } = {}) {
  let seed = 11;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return (2 * seed) / 2147483647 - 1;
  };
  const coordinates = [];
  const known = new Map();
  const cells = {};
  const walls = [];
  for (const [name, { type, cells: counts, map = (point) => point, distortion = 0 }] of Object.entries(parts)) {
    const { shape, nodeVertices } = nodalBasis(type);
    const plain = plainOf(shape, counts);
    const vertices = Array.from({ length: plain.nodeCount }, (_, node) =>
      counts.map((count, axis) => {
        const value = plain.coordinates[node * counts.length + axis];
        return value > 1e-9 && value < 1 - 1e-9 ? value + (distortion * random()) / count : value;
      }),
    );
    const nodeAt = (corners) => {
      const point = map(
        counts.map((_, axis) => corners.reduce((sum, each) => sum + vertices[each][axis], 0) / corners.length),
      );
      const key = shared ? point.map((value) => Math.round(1e8 * value)).join() : `${name} ${corners.toSorted()}`;
      if (!known.has(key)) known.set(key, coordinates.push(point) - 1);
      return known.get(key);
    };
    cells[type] ??= [];
    for (const cell of plain.cells()) {
      const corners = plain.cellNodes(cell);
      const at = cells[type].push(nodeVertices.map((own) => nodeAt(own.map((k) => corners[k])))) - 1;
      walls.push({ name, type, at });
      for (const [side, own] of referenceCell(shape).sides.entries())
        for (const axis of counts.keys())
          for (const end of [0, 1])
            if (own.every((k) => Math.abs(vertices[corners[k]][axis] - end) < 1e-9))
              walls.push({ name: `${name}.${"xyz"[axis]}${end}`, type, at, side });
    }
  }
  const types = Object.keys(cells);
  const firsts = types.map((_, k) => types.slice(0, k).reduce((sum, type) => sum + cells[type].length, 0));
  const members = {};
  for (const { name, type, at, side } of walls) {
    const cell = firsts[types.indexOf(type)] + at;
    members[name] ??= { cells: [], sides: [] };
    if (side === undefined) members[name].cells.push(cell);
    else members[name].sides.push(8 * cell + side);
  }
  const groups = Object.fromEntries(Object.entries(members).map(([name, own]) => [name, new Region(own)]));
  return new Mesh({ coordinates, cells, groups });
}

/** The map onto a brick, a rectangle or a line from one corner to the other. */
export const between = (low, high) => (point) =>
  low.map((start, axis) => start + (high[axis] - start) * (point[axis] ?? point[0]));
