// How a material is given that remembers its past.
import type { Quantity } from "@ritzfem/forms";

/** Von Mises's plasticity. */
export interface Plasticity {
  /** The yield stress: an expression, which may use `plasticStrain`, or rows of a plastic strain and its stress. */
  readonly yield: Quantity;
  /** The slope of the stress against the plastic strain that is due to the yield surface moving, after Prager. */
  readonly kinematic?: Quantity;
}

/** Norton's creep, whose rate is coefficient × vonMises^exponent × time^timeExponent. */
export interface Creep {
  readonly coefficient: Quantity;
  readonly exponent: Quantity;
  /** Above -1. The default is 0. */
  readonly timeExponent?: Quantity;
}

/** A term of Prony's series: the fractions of the instantaneous moduli that relax, and their time of relaxation. */
export interface Relaxation {
  readonly time: Quantity;
  readonly shear?: Quantity;
  readonly bulk?: Quantity;
}

export interface Inelasticity {
  readonly plastic?: Plasticity;
  /** This and `viscoelastic` act in an analysis in time. A static step takes no time. */
  readonly creep?: Creep;
  readonly viscoelastic?: readonly Relaxation[];
}

export const INELASTIC_KEYS = ["plastic", "creep", "viscoelastic"] as const;
/** The equivalent strains, and the work per volume that they have taken. */
export const INELASTIC_RESULTS = ["plasticStrain", "creepStrain", "dissipation"];

export function flows({ plastic, creep }: Inelasticity): boolean {
  return (plastic ?? creep) !== undefined;
}

export function isInelastic(material: Inelasticity): boolean {
  return INELASTIC_KEYS.some((key) => material[key] !== undefined);
}
