// The quadrature points at which history is kept, and the layout of their values: by cell, then point, then component.
import type { Space } from "@ritzfem/dof";
import { degreeFor, Lowering } from "@ritzfem/forms/internal";
import { type Batch, cellBatches, type Rule, sweepsOf } from "../batches.ts";

export type Sweep = readonly [Batch, Rule];

export interface CellRule {
  readonly cells: Int32Array;
  readonly degree: number;
}

/** The degree that a stiffness matrix needs on a block, for the space's field of highest order. */
function stiffnessDegree(space: Space, block: number): number {
  const lowering = new Lowering(space.mesh, space);
  const matrix = space.fields.map((_, index) => {
    const gradient = { kind: "trial", index, component: 0, axis: 0, side: 0, rate: 0 } as const;
    return { test: gradient, trial: gradient, coefficient: lowering.graph.one };
  });
  return degreeFor(lowering, { matrix }, block);
}

export class HistoryPoints {
  readonly space: Space;
  /** How many numbers each point has. */
  readonly width: number;
  /** Where the numbers of each cell start, and where the last end. */
  readonly starts: Uint32Array;
  /** Every cell, with its rule. */
  readonly sweeps: readonly Sweep[];
  private readonly degree: number | undefined;
  /** That of each cell which has a rule of its own, or else -1. */
  private readonly ownDegrees: Int32Array | undefined;

  constructor(space: Space, width: number, degree: number | undefined, rules: readonly CellRule[] = []) {
    const ownDegrees = new Int32Array(rules.length > 0 ? space.mesh.cellCount : 0).fill(-1);
    for (const rule of rules) for (const cell of rule.cells) ownDegrees[cell] = rule.degree;
    this.ownDegrees = rules.length > 0 ? ownDegrees : undefined;
    this.space = space;
    this.width = width;
    this.degree = degree;
    this.sweeps = cellBatches(space.mesh).flatMap((batch) => this.sweepsOf(batch));
    this.starts = new Uint32Array(space.mesh.cellCount + 1);
    for (const [batch, { weights }] of this.sweeps)
      for (const cell of this.cellsOf(batch)) this.starts[cell + 1] = weights.length * width;
    for (let cell = 1; cell < this.starts.length; cell++) this.starts[cell] += this.starts[cell - 1];
  }

  /** How many numbers there are in all. */
  get length(): number {
    return this.starts[this.starts.length - 1];
  }

  cellsOf({ block, cells }: Batch): Int32Array {
    const { firstCell, count } = this.space.mesh.blocks[block];
    return cells ?? new Int32Array(count).map((_, at) => firstCell + at);
  }

  /** The rules of a batch's cells, or of those among them that `marks` has. */
  sweepsOf(batch: Batch, marks?: Uint8Array): Sweep[] {
    const own = marks ? { ...batch, cells: this.cellsOf(batch).filter((cell) => marks[cell]) } : batch;
    if (own.cells?.length === 0) return [];
    const withDegree = (part: Batch, degree: number | undefined): Sweep[] =>
      sweepsOf(this.space, part, degree, () => stiffnessDegree(this.space, batch.block));
    const { ownDegrees } = this;
    if (!ownDegrees) return withDegree(own, this.degree);
    const cells = this.cellsOf(own);
    const degrees = [...new Set(cells.map((cell) => ownDegrees[cell]))];
    return degrees.flatMap((degree) =>
      withDegree(
        degrees.length > 1 ? { ...own, cells: cells.filter((cell) => ownDegrees[cell] === degree) } : own,
        degree < 0 ? this.degree : degree,
      ),
    );
  }
}
