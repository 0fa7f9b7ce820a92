// The lengths over which members bend. A span is a run of cells between supports, free ends and joints of three or more.
import { mapPoint } from "@ritzfem/dof/internal";
import type { Mesh } from "@ritzfem/mesh";
import { Sets } from "@ritzfem/mesh/internal";

export interface Spans {
  readonly count: number;
  /** The length of the longest. */
  readonly longest: number;
  /** For each cell: its own length, and that of its span. */
  readonly cellLengths: Float64Array;
  readonly spanLengths: Float64Array;
}

export function spansOf(mesh: Mesh, supported: ReadonlySet<number>): Spans {
  const cellLengths = Float64Array.from(mesh.cells(), (cell) => mapPoint(mesh, cell, [0.5]).scale);
  const cellsAt = Array.from({ length: mesh.nodeCount }, (): number[] => []);
  for (const cell of mesh.cells()) for (const node of mesh.cellNodes(cell)) cellsAt[node].push(cell);
  const runs = new Sets(mesh.cellCount);
  for (const [node, cells] of cellsAt.entries())
    if (cells.length === 2 && !supported.has(node)) runs.join(cells[0], cells[1]);
  const spans = runs.lists(() => true);
  const spanLengths = new Float64Array(mesh.cellCount);
  for (const cells of spans) {
    const length = cells.reduce((sum, cell) => sum + cellLengths[cell], 0);
    for (const cell of cells) spanLengths[cell] = length;
  }
  return { count: spans.length, longest: spanLengths.reduce((a, b) => Math.max(a, b)), cellLengths, spanLengths };
}
