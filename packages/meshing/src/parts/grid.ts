// One part of a grid, made without the rest.
import { type Lattice, meshOfBricks } from "../generators.ts";
import { type MeshPart, partOf } from "./cut.ts";

/** How many slabs to cut along each axis, for at most `count` parts: the largest blocks are smallest, ghosts included. */
function cutsOf(counts: readonly number[], count: number): { cuts: number[]; bricks: number } {
  if (counts.length === 0) return { cuts: [], bricks: 1 };
  const choices = Array.from({ length: Math.min(count, counts[0]) }, (_, at) => {
    const rest = cutsOf(counts.slice(1), Math.floor(count / (at + 1)));
    return {
      cuts: [at + 1, ...rest.cuts],
      bricks: (Math.ceil(counts[0] / (at + 1)) + Math.min(at, 2) / 2) * rest.bricks,
    };
  });
  return choices.reduce((best, choice) => (choice.bricks <= best.bricks ? choice : best));
}

export function partOfGrid(lattice: Lattice, part: number, count: number): MeshPart {
  const { counts, origin, size } = lattice;
  const { cuts } = cutsOf(counts, count);
  const strides = cuts.map((_, axis) => cuts.slice(0, axis).reduce((a, b) => a * b, 1));
  const idle = part >= cuts.reduce((a, b) => a * b);
  const edge = (axis: number, next: number): number =>
    Math.ceil((((Math.floor(part / strides[axis]) % cuts[axis]) + next) * counts[axis]) / cuts[axis]);
  const from = counts.map((_, axis) => (idle ? 0 : Math.max(0, edge(axis, 0) - 1)));
  const to = counts.map((total, axis) => (idle ? 1 : Math.min(total, edge(axis, 1) + 1)));
  const mesh = meshOfBricks(lattice, from, to);
  const [xs, ys = [0], zs = [0]] = from.map((first, axis) =>
    Array.from(
      { length: to[axis] - first },
      (_, at) => strides[axis] * Math.floor(((first + at) * cuts[axis]) / counts[axis]),
    ),
  );
  const owners = new Int32Array(mesh.cellCount);
  const inBrick = mesh.cellCount / (xs.length * ys.length * zs.length);
  let cell = 0;
  for (const z of zs)
    for (const y of ys) for (const x of xs) for (let k = 0; k < inBrick; k++) owners[cell++] = idle ? -1 : x + y + z;
  mesh.whole = {
    groups: new Map(Array.from(mesh.groups.keys(), (key) => [key, ["sides"]])),
    bounds: { min: [...origin], max: origin.map((low, axis) => low + size[axis]) },
  };
  // Of a brick at a corner, some triangles or tetrahedra touch none of the part's own.
  return inBrick > 1 && cuts.filter((slabs) => slabs > 1).length > 1
    ? partOf(mesh, owners, part, mesh.whole)
    : { mesh, owners };
}
