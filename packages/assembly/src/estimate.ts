// Estimates the error in each cell from how far a flux is from its own smooth version: Zienkiewicz and Zhu, Int. J.
// Numer. Methods Eng. 24 (1987).

import { InputError, requireKnownKeys } from "@ritzfem/base";
import { type Field, Space, type Value } from "@ritzfem/dof";
import type { Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { highestCells } from "@ritzfem/mesh/internal";
import { integrateByCell, shapeOf } from "./evaluate.ts";
import { interpolate } from "./transfer/interpolation.ts";

/** The error of a flux in the L² norm. */
export interface ErrorEstimate {
  readonly cells: Float64Array;
  readonly total: number;
  /** `total` over the norm of the flux. */
  readonly relative: number;
}

/**
 * `flux` is the gradient of the field by default. It is smoothed apart in each of `regions`, such as materials, between
 * which it may truly jump. Only the field's cells of the highest dimension have an error.
 */
export function estimateError(
  field: Field<Value>,
  options: { readonly flux?: Quantity; readonly regions?: readonly Selector[] } = {},
): ErrorEstimate {
  requireKnownKeys(options, ["flux", "regions"]);
  const { mesh } = field.space;
  const { order, support: all } = field.space.field(field.name);
  const support = highestCells(mesh, all);
  const flux = asForm(options.flux ?? form`grad(${field})`);
  const owners = new Int32Array(mesh.cellCount);
  for (const [at, region] of (options.regions ?? []).entries())
    for (const cell of mesh.cells(region)) owners[cell] = at + 1;
  const squares = new Float64Array(mesh.cellCount);
  let norm = 0;
  for (const owner of new Set(owners)) {
    const on = new Region({
      cells: mesh.cells().filter((cell) => owners[cell] === owner && (!support || support[cell])),
    });
    if (on.cells.length === 0) continue;
    const smooth = interpolate(
      new Space(mesh, { order: Math.max(1, order), components: shapeOf(mesh, flux), on, ordering: "natural" }),
      flux,
    );
    for (const [cell, square] of integrateByCell(
      mesh,
      form`inner(${flux} - ${smooth}, ${flux} - ${smooth})`,
      on,
    ).entries())
      squares[cell] += square;
    norm += integrateByCell(mesh, form`inner(${flux}, ${flux})`, on).reduce((a, b) => a + b);
  }
  const total = Math.sqrt(squares.reduce((a, b) => a + b));
  return { cells: squares.map(Math.sqrt), total, relative: total === 0 ? 0 : total / Math.sqrt(norm) };
}

/** The fewest cells that hold `share` of the squared error: Dörfler, SIAM J. Numer. Anal. 33 (1996). */
export function markCells({ cells, total }: ErrorEstimate, share = 0.5): Region {
  if (!(share > 0 && share <= 1)) throw new InputError(`The share must be above 0 and at most 1, not ${share}.`);
  const order = Int32Array.from(cells.keys()).sort((a, b) => cells[b] - cells[a]);
  let count = 0;
  for (let sum = 0; count < order.length && sum < share * total * total; count++) sum += cells[order[count]] ** 2;
  return new Region({ cells: order.subarray(0, count) });
}
