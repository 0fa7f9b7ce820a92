// Turns flipped cells the right way round, and refuses those that are flat or tangled.
import { InputError } from "@ritzfem/base";
import { nodalBasis } from "./basis.ts";
import { type CellBlock, gradientTables, nodesOfCell, Tangents } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { quadrature } from "./quadrature.ts";
import { referenceCell } from "./reference.ts";
import { matchSides } from "./topology.ts";

/** A cell is flat if its tangents span less than this share of the product of their lengths. */
const FLATNESS = 1e-12;

function refuse(mesh: Mesh, cell: number, cause: string): InputError {
  const numbers = Array.from(nodesOfCell(mesh, cell), (node) => mesh.nodeNumber(node));
  return new InputError(`Cell ${mesh.cellNumber(cell)} of ${mesh.name} (nodes ${numbers.join(", ")}) ${cause}.`);
}

function orientBlock(mesh: Mesh, block: CellBlock): number {
  const { shape, nodes, dimension, nodeCount, order } = nodalBasis(block.type);
  const straight = nodeCount === dimension + 1;
  const inside = gradientTables(block.type, quadrature(shape, straight ? 0 : order + 1).points);
  // The Jacobian may vanish at a vertex, as in a collapsed or quarter-point cell, but not change sign there.
  const samples = straight ? inside : [...inside, ...gradientTables(block.type, referenceCell(shape).vertices.flat())];
  const mirror = nodes.map(([x, y, ...z]) =>
    nodes.findIndex((node) => node.join() === (dimension === 1 ? [1 - x] : [y, x, ...z]).join()),
  );
  const tangents = new Tangents();
  const { span, entries: t } = tangents;
  const axes = mesh.coordinateDimension;
  const reference = new Float64Array(3);
  let flipped = 0;
  for (let cell = block.firstCell; cell < block.firstCell + block.count; cell++) {
    for (let at = 0; at < samples.length; at++) {
      const scale = tangents.compute(mesh, block, cell, samples[at]);
      if (at === 0) {
        let [product, longest, distance] = [1, 0, 0];
        for (let k = 0; k < 3 * dimension; k += 3) {
          const length = Math.sqrt(t[k] * t[k] + t[k + 1] * t[k + 1] + t[k + 2] * t[k + 2]);
          product *= length;
          longest = Math.max(longest, length);
        }
        const corner = block.nodes[(cell - block.firstCell) * nodeCount] * axes;
        for (let axis = 0; axis < axes; axis++)
          distance = Math.max(distance, Math.abs(mesh.coordinates[corner + axis]));
        if (!(scale > product * (FLATNESS + (4 * Number.EPSILON * distance) / longest)))
          throw refuse(mesh, cell, "is flat");
        for (let i = 0; i < 3; i++) reference[i] = span[i] / scale / scale;
      }
      const ratio = span[0] * reference[0] + span[1] * reference[1] + span[2] * reference[2];
      if (ratio <= (at < inside.length ? 0 : -1e-3)) throw refuse(mesh, cell, "is tangled: its Jacobian changes sign");
    }
    if (dimension < axes || reference[dimension === 1 ? 0 : 2] > 0) continue;
    const own = nodesOfCell(mesh, cell);
    own.set(mirror.map((from) => own[from]));
    flipped++;
  }
  return flipped;
}

/** Returns how many cells were flipped. */
export function orientCells(mesh: Mesh): number {
  const flipped = mesh.blocks.reduce((total, block) => total + orientBlock(mesh, block), 0);
  // A cell that is inside out because a node crossed its far side would, once turned, overlap a neighbour.
  const { folded } = flipped > 0 && flipped < mesh.cellCount ? matchSides(mesh) : { folded: undefined };
  if (folded) throw refuse(mesh, folded[0], `is tangled: it overlaps cell ${mesh.cellNumber(folded[1])}`);
  return flipped;
}
