// A beam with no shear strain that is held all along, against deflection or against turning, has a shear force that the
// equations leave open, as it cannot be told from the forces of the supports. A trace of flexibility in that direction
// alone settles it.

import { Field, Space } from "@ritzfem/dof";
import { mapPoint } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { Survey } from "./divide.ts";
import type { Division } from "./division.ts";
import type { Units } from "./element.ts";

/** The flexibility of a held piece, relative to that of the structure. */
const SLACK = 1e-11;
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** An orthonormal basis of what is perpendicular to some vectors. */
function complementOf(vectors: readonly number[][]): number[][] {
  const basis: number[][] = [];
  const extend = (vector: number[]): number[][] => {
    const rest = basis.reduce((left, unit) => left.map((entry, k) => entry - dot(left, unit) * unit[k]), vector);
    const length = Math.hypot(...rest);
    if (length < 1e-6) return [];
    basis.push(rest.map((entry) => entry / length));
    return basis.slice(-1);
  };
  for (const vector of vectors) extend(vector);
  return AXES.flatMap(extend);
}

/** The axes that a prescribed value holds: those that it names, or all. */
function heldAxes(value: unknown): number[] {
  const keys = Object.getPrototypeOf(value) === Object.prototype ? Object.keys(value as object) : [];
  const named = keys.map((key) => ["x", "y", "z"].indexOf(key));
  return named.length === 0 || named.includes(-1) ? [0, 1, 2] : named;
}

/** The matrix of that flexibility, along the global axes. Undefined if no cell is held all along. */
export function slackOf(division: Division, { conditions }: Survey, dimension: number, units: Units): Form | undefined {
  const held = new Map<number, Record<"u" | "rotation", Set<number>>>();
  for (const { item, key, field, site } of conditions) {
    const axes = field === "rotation" && dimension === 2 ? [2] : heldAxes(item[key]);
    for (const piece of division.piecesOf(site.cells)) {
      const own = held.get(piece) ?? { u: new Set(), rotation: new Set() };
      for (const axis of axes) own[field].add(axis);
      held.set(piece, own);
    }
  }
  if (held.size === 0) return undefined;
  const slack = new Field(new Space(division.mesh, { family: "discontinuous", order: 0, components: [3, 3] }));
  for (const [piece, own] of held) {
    const { tangents, scale: length } = mapPoint(division.mesh, piece, [0.5]);
    const tangent = [0, 1, 2].map((axis) => (tangents[0][axis] ?? 0) / length);
    const heldAcross = (axes: Set<number>): number[][] =>
      complementOf([tangent, ...AXES.filter((_, axis) => !axes.has(axis))]);
    const directions = [...heldAcross(own.u), ...heldAcross(own.rotation).map((axis) => cross(axis, tangent))];
    const flexibility = SLACK / (units.stiffness * length);
    for (const [at, dof] of slack.space.cellDofs(piece).entries())
      for (const direction of directions)
        slack.values[dof] += flexibility * direction[Math.floor(at / 3)] * direction[at % 3];
  }
  return form`sym(${slack})`;
}
