// The mean of an expression over cells, sides, edges or nodes, and its integral along edges.

import { integrate } from "@ritzfem/assembly";
import { cellSampler, insetOf, type Patch, ruleOn, shapeOf } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { mapPoint, nest } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames, Piecewise } from "@ritzfem/forms/internal";
import { type Mesh, quadrature, Region, type Selector } from "@ritzfem/mesh";
import { markedIndices, pointInFrame } from "@ritzfem/mesh/internal";
import { anywhere, requireWhole } from "../communicator.ts";
import { fail } from "../places.ts";
import type { Evaluated } from "./context.ts";
import { kindOf, measureOf, summed } from "./integrals.ts";
import { failAsEmpty, patchesOf, type Selection, selectionOf } from "./selection.ts";

/** Enough for the square of a quartic. */
const EDGE_DEGREE = 8;

export interface Averaging {
  /** In any state of the step. */
  mean(solution: Evaluated): Value;
  /** Over cells and sides: an integral whose derivative by anything is that of the mean. */
  linearized?(solution: Evaluated): Form;
}

const divided = (value: Value, by: number): Value =>
  typeof value === "number" ? value / by : value.map((each) => divided(each, by));

function byIntegrals(mesh: Mesh, expression: Form, measure: Form, { marks }: Selection): Averaging {
  const inside =
    marks &&
    new Piecewise([
      [undefined, 0],
      [new Region({ cells: markedIndices(marks) }), 1],
    ]);
  const integralOf = (value: Form): Form =>
    inside ? form`if(${inside} > 0, ${value}, 0 * ${value}) * ${measure}` : form`${value} * ${measure}`;
  const total = (value: Form, { names }: Evaluated): Value =>
    summed(mesh, integrate(mesh, asForm(integralOf(value), names)));
  // Naming the fields makes the size that of the cells and sides which their own integral is over.
  const sizeIn = (solution: Evaluated): number =>
    (total(form`1 + 0 * norm(${expression})`, solution) as number) || failAsEmpty();
  const mean = (solution: Evaluated): Value => divided(total(expression, solution), sizeIn(solution));
  return {
    mean,
    linearized: (solution) => integralOf(form`(${expression} - ${mean(solution)}) / ${sizeIn(solution)}`),
  };
}

/** The integral along lines, with a weight, or the sum over points; and the same of 1. */
function sumOnPatches(mesh: Mesh, value: Form, weight: Form, patches: readonly Patch[]): { sum: Value; size: number } {
  const shape = shapeOf(mesh, value);
  const sums = new Float64Array(shape.reduce((a, b) => a * b, 1));
  const readValues = cellSampler(mesh, value, true);
  const readWeights = cellSampler(mesh, weight, true);
  const inset = insetOf(mesh, value);
  let size = 0;
  for (const patch of patches) {
    const { frame, batch } = patch;
    const [direction] = frame.directions;
    const { points, weights } = direction ? quadrature("line", EDGE_DEGREE) : { points: [0], weights: [1] };
    for (const [point, share] of Array.from(weights).entries()) {
      const rule = ruleOn(mesh, { ...patch, inset }, [[points[point]]]);
      const values = readValues(batch.cells, rule);
      const depths = readWeights(batch.cells, rule);
      for (const [at, cell] of batch.cells.entries()) {
        const { position, tangents } = mapPoint(mesh, cell, pointInFrame(frame, [points[point]]));
        const along = (axis: number): number => direction.reduce((sum, step, k) => sum + step * tangents[k][axis], 0);
        const length = direction ? share * depths[at] * Math.hypot(...position.map((_, axis) => along(axis))) : 1;
        for (let k = 0; k < sums.length; k++) sums[k] += length * values[at * sums.length + k];
        if (sums.some(Number.isNaN)) fail(`This gives NaN in cell ${mesh.cellNumber(cell)} of ${mesh.name}.`);
        size += length;
      }
    }
  }
  return { sum: nest(sums, shape), size };
}

/** Whether a selection has edges of a solid, and neither cells nor sides. */
export function isAlongEdges({ context: { subdomain } }: Evaluated, on: Selector | undefined): on is Selector {
  const { mesh } = subdomain;
  if (on === undefined || mesh.dimension < 3) return false;
  const has = (part: "cells" | "sides" | "edges"): boolean =>
    anywhere(mesh, mesh.has(part, on) && mesh[part](on).length > 0);
  return !has("sides") && !has("cells") && has("edges");
}

export function lineIntegral(solution: Evaluated, confined: boolean, expression: Quantity, on: Selector): Value {
  const { mesh } = solution.context.subdomain;
  requireWhole(mesh, "an integral along edges");
  const selection = selectionOf(solution, confined, expression, on);
  if (selection.members.size > 1) fail("The selection has both edges and single nodes, which have no integral.");
  return sumOnPatches(mesh, asForm(expression, solution.names), form`1`, patchesOf(solution, selection, true)).sum;
}

/** Whether all of a selection lies where a depth that grows with the radius is zero. */
function isOnAxis(mesh: Mesh, weight: Form | undefined, on: Selector | undefined): boolean {
  if (!weight || on === undefined || !freeNames(weight).has("x")) return false;
  const tolerance = 1e-9 * Math.abs(mesh.bounds().max[0]);
  const isOff = (node: number): boolean => Math.abs(mesh.coordinates[node * mesh.coordinateDimension]) > tolerance;
  return !anywhere(mesh, mesh.nodes(on).some(isOff));
}

export function averagingOf(solution: Evaluated, confined: boolean, given: Quantity, on?: Selector): Averaging {
  const { mesh } = solution.context.subdomain;
  const expression = asForm(given);
  const selection = selectionOf(solution, confined, given, on);
  const [part = failAsEmpty(), other] = selection.members.keys();
  if (other) fail(`The selection has both ${part} and ${other}, which have no mean together. Ask for each apart.`);
  const { weight } = confined ? solution.context : kindOf(solution, given);
  const onAxis = part !== "cells" && isOnAxis(mesh, weight, on);
  if (part === "cells" || (part === "sides" && !onAxis))
    return byIntegrals(mesh, expression, measureOf(solution, confined, given, on), selection);
  requireWhole(mesh, "a mean over edges, nodes or an axis");
  const patches = patchesOf(solution, selection, true);
  const depth = weight && !onAxis ? weight : form`1`;
  return {
    mean({ names }) {
      const { sum, size } = sumOnPatches(mesh, asForm(expression, names), asForm(depth, names), patches);
      return divided(sum, size);
    },
  };
}
