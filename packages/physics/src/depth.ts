// What a 2D mesh stands for: a slab of some thickness, or a body of revolution about the y axis.

import { type Formulation, fail } from "@ritzfem/analysis/internal";
import { requireChoice } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";

/** How a mesh of fewer than three dimensions is meant. */
export interface PlaneModel {
  /** In an axisymmetric model x is the radius, and integrals are over the whole circle. The default is `plane`. */
  readonly model?: "plane" | "axisymmetric";
  /** Of a plane model, or the cross-section of a line. The default is 1. */
  readonly thickness?: Quantity;
}

export const PLANE_MODEL_KEYS = ["model", "thickness"];

/** The radius below which a point is on the axis. */
export function axisTolerance(mesh: Mesh): number {
  const { min, max } = mesh.bounds();
  if (mesh.coordinateDimension === 3)
    fail(`An axisymmetric model needs a mesh in the x-y plane, which ${mesh.name} is not.`);
  if (min[0] < -1e-9 * max[0])
    fail(`In an axisymmetric model x is the radius, but ${mesh.name} reaches x = ${min[0]}.`);
  return 1e-9 * max[0];
}

export function depthOf(model: Formulation, { model: kind = "plane", thickness }: PlaneModel): Form {
  const { mesh } = model.space;
  const round = requireChoice("model", kind, ["plane", "axisymmetric"]) === "axisymmetric";
  if (thickness !== undefined && (round || mesh.dimension === 3)) fail("Only a plane model has a thickness.");
  if (round) axisTolerance(mesh);
  model.requirePositive({ thickness });
  model.traits.weight = round ? form`2 * pi * x` : thickness === undefined ? form`1` : model.quantity(thickness);
  return model.traits.weight;
}
