// What a truss or a frame is given as, and the checks of it that the two share.

import type { Located, Problem } from "@ritzfem/analysis";
import { fail, PROBLEM_KEYS } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Quantity } from "@ritzfem/forms";
import type { Selector } from "@ritzfem/mesh";

/** The material and the section of some bars. */
export interface BarMaterial {
  readonly on?: Selector;
  readonly young: Quantity;
  readonly area: Quantity;
  readonly density?: Quantity;
  /** Strain per degree. */
  readonly expansion?: Quantity;
}

/** The material and the section of some beams. */
export interface BeamMaterial extends BarMaterial {
  /** The second moment of area; in 3D, those about the local y and z axes. */
  readonly inertia: Quantity;
  /** The torsion constant, in 3D. */
  readonly torsion?: Quantity;
  /** Needed for torsion and for shear. */
  readonly poisson?: Quantity;
  /** Without it, the beam is Euler and Bernoulli's, with no shear strain and no rotary inertia in bending. */
  readonly shearArea?: Quantity;
  /** In 3D, a vector in the plane of the local x and z axes. The default is z, or x for a beam along z. */
  readonly up?: Quantity;
}

/** A support or a load. Vectors may be given as some of `{ x, y, z }` where they are prescribed. */
export interface BarCondition extends Located {
  readonly displacement?: Quantity;
  readonly force?: Quantity;
  /** Per length. */
  readonly lineLoad?: Quantity;
  /** The acceleration of gravity. */
  readonly gravity?: Quantity;
}

/** Bars with pinned joints. */
export interface TrussProblem<M = BarMaterial, C = BarCondition> extends Problem {
  /** 2 or 3. The default is 3 only if the mesh leaves the x-y plane. */
  readonly dimension?: number;
  /** The temperature above that at which the bars are free of stress. */
  readonly warming?: Quantity;
  readonly materials: readonly M[];
  readonly conditions?: readonly C[];
}

/** Beams with rigid joints. In 2D, a rotation and a moment are numbers. */
export type FrameProblem = TrussProblem<
  BeamMaterial,
  BarCondition & { readonly rotation?: Quantity; readonly moment?: Quantity }
>;

export type BeamCondition = NonNullable<FrameProblem["conditions"]>[number];

export type MemberProblem = TrussProblem<BarMaterial, BeamCondition>;

export const BAR_CONDITIONS = ["displacement", "force", "lineLoad", "gravity"];
export const BEAM_CONDITIONS = [...BAR_CONDITIONS, "rotation", "moment"];

export function dimensionOf(problem: MemberProblem): number {
  requireKnownKeys(problem, [...PROBLEM_KEYS, "materials", "dimension", "warming"]);
  const { mesh, dimension = Math.max(2, mesh.coordinateDimension) } = problem;
  if (mesh.dimension !== 1) fail(`Bars and beams need a mesh of lines, but ${mesh.name} has ${mesh.dimension}D cells.`);
  if (mesh.blocks.length > 1)
    fail(
      `Bars and beams need lines of one kind, but ${mesh.name} has ${mesh.blocks.map(({ type }) => type).join(" and ")} cells.`,
    );
  if (![2, 3].includes(dimension) || dimension < mesh.coordinateDimension)
    fail(`The dimension cannot be ${dimension} for ${mesh.name}.`);
  return dimension;
}

/** Whether the problem can be solved only with a positive definite matrix, which a mixed element does not have. */
export function needsDefiniteMatrix({ mesh, bounds = {}, solver = {} }: Problem): boolean {
  const { method = "direct", preconditioner = "none" } = solver;
  return Boolean(mesh.whole) || Object.keys(bounds).length > 0 || method !== "direct" || preconditioner !== "none";
}
