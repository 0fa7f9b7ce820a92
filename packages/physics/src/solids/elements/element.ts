// What an element of solids is given, and what it makes of that. Each assumes a displacement gradient of its own, which it
// finds within the cell from the displacement alone. So all have the same unknowns, and a positive definite stiffness.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { CellShape } from "@ritzfem/mesh";
import { UNIT } from "../laws/law.ts";
import type { Moduli } from "../moduli.ts";
import { greenStrainOf, type Response, type SolidModel } from "../response.ts";
import { strainVector, stressTensor } from "../tensors.ts";

/** The shape of some cells, and the order of their displacement. */
export interface CellKind {
  readonly shape: CellShape;
  readonly order: number;
}

/** The cells of one shape that have one element. */
export interface Patch extends CellKind {
  readonly kind: SolidModel;
  readonly depth: Form;
  /** Of the displacement, 3×3. */
  readonly gradient: Form;
  readonly large: boolean;
  readonly moduli: Moduli;
  /** What the materials make of any 3×3 displacement gradient. */
  responseTo(gradient: Form): Response;
}

/** A stress, the rate of it that is damped, and the strain on whose variation they work. */
export interface Conjugates {
  readonly stress: Form;
  readonly rate: Form;
  readonly strain: Form;
}

export interface Behaviour {
  readonly conjugates: readonly Conjugates[];
  /** Of the quadrature of their work, and what that is multiplied by. */
  readonly degree: number;
  readonly weight: Form;
  /** The materials' answer to the gradient that it assumes. */
  readonly response: Response;
  /** The results. */
  readonly strain: Form;
  readonly stress: Form;
  /** Twice the energy per volume that the control of hourglassing holds. */
  readonly hourglassEnergy?: Form;
}

export interface Element {
  /** Cells to which it does not apply keep the standard element. */
  appliesTo(cells: CellKind): boolean;
  cures(cells: CellKind): { readonly volume: boolean; readonly bending: boolean };
  behaviourOf(patch: Patch): Behaviour;
}

export function isBrick({ shape }: CellKind): boolean {
  return shape === "quadrilateral" || shape === "hexahedron";
}

/**
 * At large strain the moduli at rest damp the rate of deformation. The law's own tangent would need its third derivatives
 * through the assumed strain, which no kernel can hold.
 */
export function conjugatesOf({ large, moduli }: Patch, response: Response, gradient: Form): Conjugates {
  const pair = { stress: response.firstPiola, strain: gradient };
  if (!large) return { ...pair, rate: response.firstPiolaRate };
  const inverse = form`inv(${UNIT} + ${gradient})`;
  const elastic = strainVector(
    form`dt(${gradient}) * ${inverse} - dt(${moduli.thermalStrain}) * inv(${UNIT} + ${moduli.thermalStrain})`,
  );
  return { ...pair, rate: form`${stressTensor(form`${moduli.stiffness} * ${elastic}`)} * transpose(${inverse})` };
}

/** The strain of a displacement gradient, which at large strain is Green's. */
export function strainOf({ large }: Patch, gradient: Form): Form {
  return large ? greenStrainOf(gradient) : form`sym(${gradient})`;
}

/** The strain that is free of stress, in the same measure. */
export function freeStrainOf(patch: Patch): Form {
  return strainOf(patch, patch.moduli.thermalStrain);
}
