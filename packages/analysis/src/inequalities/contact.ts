// Frictionless contact with rigid shapes: the gaps of the nodes that may touch, and the pressure that their forces make.

import { assembleVector } from "@ritzfem/assembly";
import { asFunction } from "@ritzfem/assembly/internal";
import { Field, Space } from "@ritzfem/dof";
import { describePoint, elementOn } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { parseForm } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { Region } from "@ritzfem/mesh";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";
import { fail, within } from "../places.ts";
import type { Limit } from "./substitution.ts";

export interface Obstacle {
  /** The condition that it came from. */
  readonly item: object;
  readonly on: Selector;
  readonly distance: Quantity;
  /** The true area for each unit of the sides' measure, with a 2D model's depth. At large strain it depends on `u`. */
  readonly area: Form;
  /** Whether the nodes are taken where they have moved to, and not where they began. */
  readonly follows: boolean;
}

/** A node that may touch an obstacle. */
export interface Candidate {
  readonly obstacle: Obstacle;
  readonly node: number;
  readonly normal: readonly number[];
  readonly gap: number;
}

/** A candidate that touches after a correction, with its motion along the normal in terms of the bounded variables. */
export interface Touch {
  readonly node: number;
  readonly terms: Limit["terms"];
}

export function extentOf({ mesh }: Space): number {
  const { min, max } = mesh.bounds();
  return Math.hypot(...max.map((high, axis) => high - min[axis]));
}

export function candidatesOf(space: Space, obstacle: Obstacle, x: Float64Array, t: number): Candidate[] {
  const { item, on, distance, follows } = obstacle;
  const { firstDof, components } = space.fields[0];
  const step = 1e-6 * extentOf(space);
  const compiled = typeof distance === "function" ? undefined : asFunction(asForm(asForm(distance), { t }));
  const at = ([a, b, c = 0]: readonly number[]): number =>
    compiled ? compiled(a, b, c)[0] : Number((distance as (...args: number[]) => number)(a, b, c, t));
  const candidateAt = (node: number): Candidate => {
    const moved = x.subarray(firstDof[node], firstDof[node] + components);
    const point = space.position(node).map((value, axis) => value + (follows ? moved[axis] : 0));
    const slope = point.map(
      (value, axis) => (at(point.with(axis, value + step)) - at(point.with(axis, value - step))) / (2 * step),
    );
    const normal = slope.map((value) => value / Math.hypot(...slope));
    const gap =
      at(point) / Math.hypot(...slope) +
      (follows ? 0 : normal.reduce((sum, share, axis) => sum + share * moved[axis], 0));
    if (!Number.isFinite(gap))
      fail(`The distance to a rigid shape has no value or no direction at ${describePoint(point)}.`);
    return { obstacle, node, normal, gap };
  };
  const nodes = space.nodesOn(on).filter((node) => firstDof[node] >= 0);
  return within(item, () => Array.from(nodes, candidateAt));
}

/** The force on each node. Where several nodes bear on one variable, as periodic ones do, they share its force by their areas. */
function nodalForces(
  touches: readonly Touch[],
  multipliers: Float64Array,
  areaOf: (node: number) => number,
): Map<number, number> {
  const bearings = touches.flatMap(({ node, terms }) =>
    terms
      .filter(([variable, weight]) => multipliers[variable] * (terms.length > 1 ? 1 : weight) < 0)
      .map(([variable, weight]) => ({ node, variable, weight, share: terms.length > 1 ? weight : 1 })),
  );
  const areas = new Float64Array(multipliers.length);
  for (const { node, variable, weight } of bearings) areas[variable] += weight * areaOf(node);
  const forces = new Map<number, number>();
  for (const { node, variable, share } of bearings)
    forces.set(node, (forces.get(node) ?? 0) - (share * areaOf(node) * multipliers[variable]) / areas[variable]);
  return forces;
}

/** At each vertex, its share of the forces over its share of the area. Where faces meet, that is the mean of their pressures. */
export function contactPressure(
  space: Space,
  obstacles: readonly Obstacle[],
  state?: { readonly values: Float64Array; readonly touches: readonly Touch[]; readonly multipliers: Float64Array },
): Field {
  const [{ name, test, support }] = space.fields;
  const cells = support && new Region({ cells: space.mesh.cells().filter((cell) => support[cell]) });
  const linear = new Space(space.mesh, { fields: { u: { order: 1, on: cells } }, ordering: "natural" });
  const pressure = new Field(linear);
  if (!state) return pressure;
  const on = obstacles.map((obstacle) => obstacle.on);
  const area = asForm(obstacles[0].area, { u: new Field(space, state.values, name) });
  const areas = assembleVector(linear, form`v * ${area} * ds(${on})`);
  const weights = assembleVector(space, form`${parseForm(test)}[0] * ${area} * ds(${on})`).map(Math.abs);
  // The vertices of a quadratic triangle have no weight, and then share alike.
  const least = 1e-9 * weights.reduce((a, b) => Math.max(a, b));
  const areaOf = (node: number): number => least + weights[space.fields[0].firstDof[node]];
  const forces = nodalForces(state.touches, state.multipliers, areaOf);
  for (const side of space.mesh.sides(on)) {
    const { nodes, basis } = elementOn(space, space.fields[0], cellOfSide(side));
    const vertices = linear.cellDofs(cellOfSide(side));
    for (const local of basis.sideNodes[localSide(side)]) {
      const shares = basis.shares[local];
      const force = (forces.get(nodes[local]) ?? 0) / shares.reduce((a, b) => a + b);
      forces.delete(nodes[local]);
      for (const [vertex, share] of shares.entries())
        if (share !== 0) pressure.values[vertices[vertex]] += (force * share) / areas[vertices[vertex]];
    }
  }
  return pressure;
}
