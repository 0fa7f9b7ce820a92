// The regions of a mesh between which some expressions jump: those of materials, of values by group, and of tests of position.

import type { Space } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import { fold, Lowering, reachable, type Scalar } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { blockOf, type Hit, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import type { Batch, Rule } from "./batches.ts";
import { cellBatches } from "./batches.ts";
import { pieceOfEachCell, sweep } from "./sweep.ts";

export interface CellRegions {
  /** A number from 0 for each cell. */
  readonly ofCell: Int32Array;
  /** How far towards its centre a cell must be read to be sure of its own side of a test of position, as a fraction. */
  readonly inset: number;
}

const INSET = 1e-9;

/** The comparisons that depend on position and on nothing else that varies. */
function testsOfPosition(roots: readonly Scalar[]): Scalar[] {
  const dependence = fold<{ position: boolean; other: boolean }>(roots, ({ leaf }, args) => ({
    position: leaf?.kind === "coordinate" || args.some(({ position }) => position),
    other: leaf ? leaf.kind !== "coordinate" && leaf.kind !== "parameter" : args.some(({ other }) => other),
  }));
  return reachable(roots).filter(
    (node) => ["less", "atMost"].includes(node.operation) && dependence(node).position && !dependence(node).other,
  );
}

/** How far towards its centre a cell is read, so that some expressions that may jump at its sides have its own values. */
export function insetFor(roots: readonly Scalar[]): number {
  const mayJump = testsOfPosition(roots).length > 0 || reachable(roots).some(({ leaf }) => leaf?.kind === "function");
  return mayJump ? INSET : 0;
}

/** Divides the regions further by a whole number from -1 for each cell, and tells how many there are then. */
function subdivide(regions: Int32Array, marks: Int32Array): number {
  const numbers = new Map<number, number>();
  for (let cell = 0; cell < regions.length; cell++) {
    const key = (marks[cell] + 1) * regions.length + regions[cell];
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    regions[cell] = numbers.get(key) as number;
  }
  return numbers.size;
}

/** Undefined if there is only one region. */
export function regionsOf(space: Space, expressions: readonly Form[]): CellRegions | undefined {
  const { mesh } = space;
  const lowering = new Lowering(mesh, space);
  const tests = testsOfPosition(expressions.flatMap((expression) => lowering.lower(expression).entries));
  if (tests.length + lowering.cellValues.length === 0) return undefined;
  const ofCell = new Int32Array(mesh.cellCount);
  let count = 1;
  const seen = new Set<unknown>();
  for (const entry of lowering.cellValues) {
    if (!seen.has(entry.piecewise)) count = subdivide(ofCell, pieceOfEachCell(mesh, entry));
    seen.add(entry.piecewise);
  }
  let inset = 0;
  for (const test of tests) {
    const holds = new Int32Array(mesh.cellCount);
    for (const batch of cellBatches(mesh)) {
      const { centre } = referenceCell(nodalBasis(mesh.blocks[batch.block].type).shape);
      sweep(lowering, { values: [test], pointwise: true }, batch, { points: centre, weights: [1] }, (chunk) => {
        for (let at = 0; at < chunk.cells.length; at++) holds[chunk.cells[at]] = chunk.values[at];
      });
    }
    if (holds.includes(0) && holds.includes(1)) inset = INSET;
    count = subdivide(ofCell, holds);
  }
  return count > 1 ? { ofCell, inset } : undefined;
}

/** A reference point, moved a fraction of the way to the centre of its cell. */
export function movedInwards(point: ArrayLike<number>, centre: readonly number[], inset: number): number[] {
  return Array.from(point, (value, along) => value + inset * (centre[along] - value));
}

/** A batch and a rule for each cell at a point. Where there are several, each is read on its own side. */
export function pointRules(
  mesh: Mesh,
  hits: readonly Hit[],
  regions: CellRegions | undefined,
): (readonly [Batch & { readonly cells: Int32Array }, Rule])[] {
  const inset = hits.length > 1 ? (regions?.inset ?? 0) : 0;
  return hits.map(({ cell, reference }) => {
    const block = blockOf(mesh, cell);
    const { centre } = referenceCell(nodalBasis(block.type).shape);
    const batch = { block: mesh.blocks.indexOf(block), cells: Int32Array.of(cell) };
    return [batch, { points: movedInwards(reference, centre, inset), weights: [1] }];
  });
}
