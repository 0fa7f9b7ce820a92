// The separate bodies of fluid in a flow, and the level of the pressure in each.

import type { ProblemConstraint } from "@ritzfem/analysis";
import { type Formulation, fail, within } from "@ritzfem/analysis/internal";
import { connectedParts } from "@ritzfem/assembly/internal";
import { describePoint, elementOn } from "@ritzfem/dof/internal";
import { cellOfSide, Sets } from "@ritzfem/mesh/internal";
import type { BoundarySide } from "./boundary.ts";

/** Cells that are joined by nodes or by ties. */
export interface FluidRegion {
  readonly cells: number[];
  readonly pressureDofs: Int32Array;
  /** Those at which the pressure is prescribed. */
  readonly pins: Int32Array;
  readonly boundary: BoundarySide[];
  readonly closed: boolean;
}

export function fluidRegions(
  { space, subdomain, supports: { constraints } }: Formulation,
  boundary: BoundarySide[],
): FluidRegion[] {
  const velocity = space.field("u");
  const pressure = space.field("p");
  const parts = connectedParts(space, velocity);
  const partOfDof = new Int32Array(space.dofCount).fill(-1);
  for (const [part, nodes] of parts.entries())
    for (const node of nodes)
      partOfDof.fill(part, velocity.firstDof[node], velocity.firstDof[node] + velocity.components);
  const joined = new Sets(parts.length);
  for (const [dof, { independents }] of constraints.elimination.dependents)
    for (const independent of independents.keys())
      if (partOfDof[dof] >= 0 && partOfDof[independent] >= 0) joined.join(partOfDof[dof], partOfDof[independent]);

  const rootOf = (cell: number): number =>
    joined.rootOf(parts.length > 1 ? partOfDof[velocity.firstDof[elementOn(space, velocity, cell).nodes[0]]] : 0);
  const members = parts.map(() => ({ cells: [] as number[], sides: [] as BoundarySide[] }));
  for (const cell of subdomain.cells()) members[rootOf(cell)].cells.push(cell);
  for (const each of boundary) members[rootOf(cellOfSide(each.side))].sides.push(each);
  return members
    .filter(({ cells }) => cells.length > 0)
    .map(({ cells, sides }) => {
      const dofs = new Set<number>();
      for (const cell of cells)
        for (const node of elementOn(space, pressure, cell).nodes) dofs.add(pressure.firstDof[node]);
      const pressureDofs = Int32Array.from(dofs).sort();
      const pins = pressureDofs.filter((dof) => !Number.isNaN(constraints.values[dof]));
      return { cells, pressureDofs, pins, boundary: sides, closed: !sides.some(({ open }) => open) };
    });
}

/** Refuses a pressure around which every velocity is prescribed, since nothing determines it. */
export function requireFluid({ space, supports, subdomain }: Formulation): void {
  const velocity = space.field("u");
  const pressure = space.field("p");
  const fixed = supports.constraints.fixed();
  const determined = fixed.slice();
  const isFree = (node: number): boolean =>
    fixed.subarray(velocity.firstDof[node], velocity.firstDof[node] + velocity.components).includes(0);
  for (const cell of subdomain.cells())
    if (elementOn(space, velocity, cell).nodes.some(isFree))
      for (const node of elementOn(space, pressure, cell).nodes) determined[pressure.firstDof[node]] = 1;
  const held = supports.constraints.held();
  const dry = space.dofs(undefined, { field: "p" }).find((dof) => !determined[dof] && !held[dof]);
  if (dry !== undefined)
    fail(
      `The velocity is prescribed all around ${describePoint(space.locate(dry).position)}, so nothing determines the pressure there. ` +
        'Put the flow "on" the fluid\'s cells alone, or refine a corner that lies wholly on walls.',
    );
}

/** In a closed region the pressure is known only up to a constant. It gets the mean 0, unless it is given at a point. */
export function settlePressure(
  { space, supports }: Formulation,
  regions: readonly FluidRegion[],
  zeroMean?: ProblemConstraint,
): void {
  if (zeroMean && regions.some(({ closed, pins }) => !closed || pins.length > 0))
    within(zeroMean, () =>
      fail('An open side or a "pressure" already settles the level of "p", so it cannot be given a zero mean.'),
    );
  const closed = regions.filter((region) => region.closed);
  for (const { pins } of closed.filter((region) => region.pins.length > 1)) {
    const [first, second] = Array.from(pins.subarray(0, 2), (dof) => describePoint(space.locate(dof).position));
    fail(
      `The pressure is prescribed at both ${first} and ${second}, which makes fluid appear at one and vanish at the other. ` +
        'Give it at one point, or "on" open sides.',
    );
  }
  if (closed.length > 0)
    supports.constraints.settleLevels(
      "p",
      closed.map(({ pressureDofs }) => pressureDofs),
    );
}
