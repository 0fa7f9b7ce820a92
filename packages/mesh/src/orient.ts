// Turns flipped cells the right way round, and refuses those that are flat or tangled.
import { InputError } from "@ritzfem/base";
import { nodalBasis } from "./basis.ts";
import { type CellBlock, cellCountOf, type Geometry, gradientTables, nodesOfCell, Tangents } from "./geometry.ts";
import { quadrature } from "./quadrature.ts";
import { matchSides } from "./topology.ts";

/** Cells, with what a message calls them. */
interface Labelled extends Geometry {
  readonly name: string;
  nodeNumber(node: number): number;
  cellNumber(cell: number): number;
}

/** A cell is flat if its least height is below this share of its length, or is lost in rounding. */
const FLATNESS = 1e-12;

/** The square of the area that two tangents span. */
function squaredArea(t: Float64Array, a: number, b: number): number {
  const x = t[a + 1] * t[b + 2] - t[a + 2] * t[b + 1];
  const y = t[a + 2] * t[b] - t[a] * t[b + 2];
  const z = t[a] * t[b + 1] - t[a + 1] * t[b];
  return x * x + y * y + z * z;
}

function isFlat({ entries: t, origin }: Tangents, dimension: number, measure: number): boolean {
  let product = 1;
  let longest = 0;
  for (let k = 0; k < 3 * dimension; k += 3) {
    const length = Math.sqrt(t[k] * t[k] + t[k + 1] * t[k + 1] + t[k + 2] * t[k + 2]);
    product *= length;
    if (length > longest) longest = length;
  }
  let base = dimension === 1 ? 1 : longest;
  if (dimension === 3) base = Math.sqrt(Math.max(squaredArea(t, 0, 3), squaredArea(t, 3, 6), squaredArea(t, 6, 0)));
  const distance = Math.max(Math.abs(origin[0]), Math.abs(origin[1]), Math.abs(origin[2]));
  return !(measure > base * (FLATNESS * longest + 2 * Number.EPSILON * distance) + 8 * Number.EPSILON * product);
}

function refuse(mesh: Labelled, cell: number, cause: string): InputError {
  const numbers = Array.from(nodesOfCell(mesh, cell), (node) => mesh.nodeNumber(node));
  return new InputError(`Cell ${mesh.cellNumber(cell)} of ${mesh.name} (nodes ${numbers.join(", ")}) ${cause}.`);
}

/** Is told of a cell that is tangled only near a node, which is then kept. */
export type Excuse = (number: number) => void;

function orientBlock(mesh: Labelled, block: CellBlock, excuse: Excuse | undefined): number {
  const { shape, nodes, dimension, nodeCount, order } = nodalBasis(block.type);
  const straight = nodeCount === dimension + 1;
  const inside = gradientTables(block.type, quadrature(shape, straight ? 0 : order + 1).points);
  // The Jacobian may vanish at a node, as in a collapsed or quarter-point cell, but not change sign there.
  const samples = straight ? inside : [...inside, ...gradientTables(block.type, nodes.flat())];
  const mirror = nodes.map(([x, y, ...z]) =>
    nodes.findIndex((node) => node.join() === (dimension === 1 ? [1 - x] : [y, x, ...z]).join()),
  );
  const tangents = new Tangents();
  const { span } = tangents;
  const axes = mesh.coordinateDimension;
  const reference = new Float64Array(3);
  let flipped = 0;
  for (let cell = block.firstCell; cell < block.firstCell + block.count; cell++) {
    tangents.load(mesh, block, cell);
    for (let at = 0; at < samples.length; at++) {
      const scale = tangents.compute(samples[at]);
      if (at === 0) {
        if (isFlat(tangents, dimension, scale)) throw refuse(mesh, cell, "is flat");
        for (let i = 0; i < 3; i++) reference[i] = span[i] / scale / scale;
      }
      const ratio = span[0] * reference[0] + span[1] * reference[1] + span[2] * reference[2];
      if (!(ratio <= (at < inside.length ? 0 : -1e-3))) continue;
      if (!excuse || at < inside.length) throw refuse(mesh, cell, "is tangled: its Jacobian changes sign");
      excuse(mesh.cellNumber(cell));
      break;
    }
    if (dimension < axes || reference[dimension === 1 ? 0 : 2] > 0) continue;
    const own = nodesOfCell(mesh, cell);
    own.set(mirror.map((from) => own[from]));
    flipped++;
  }
  return flipped;
}

/** Refuses flat and tangled lower cells. A line of two nodes may have no length, as a spring or a gap may. */
export function checkLowerCells(mesh: Labelled, firstLower: number): void {
  for (const block of mesh.blocks)
    if (block.firstCell >= firstLower && nodalBasis(block.type).nodeCount > 2) orientBlock(mesh, block, undefined);
}

/** Returns how many cells were flipped. */
export function orientCells(mesh: Labelled, excuse?: Excuse): number {
  const flipped = mesh.blocks.reduce((total, block) => total + orientBlock(mesh, block, excuse), 0);
  // A cell that is inside out because a node crossed its far side would, once turned, overlap a neighbour.
  const { folded } = flipped > 0 && flipped < cellCountOf(mesh.blocks) ? matchSides(mesh) : { folded: undefined };
  if (folded) throw refuse(mesh, folded[0], `is tangled: it overlaps cell ${mesh.cellNumber(folded[1])}`);
  return flipped;
}
