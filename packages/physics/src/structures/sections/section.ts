// What a beam's cross-section is given as, and what the beam needs to know of it. Points of a section are (y, z), along the
// beam's local axes, from the centroid.

import type { Form, Quantity } from "@ritzfem/forms";
import type { Mesh } from "@ritzfem/mesh";

/** The outer size of a round section: one of the two. */
export interface RoundSize {
  readonly radius?: Quantity;
  readonly diameter?: Quantity;
}

/** The outer sizes of a section, along the local y and z, and the thicknesses of its walls. */
export interface WallSizes {
  readonly width: Quantity;
  readonly height: Quantity;
  /** Of all walls, unless `web` or `flange` is given. */
  readonly thickness?: Quantity;
  /** The thickness of each wall that runs along z. */
  readonly web?: Quantity;
  /** The thickness of each wall that runs along y. */
  readonly flange?: Quantity;
}

/** A section by its constants. With `area` alone, it is that of a truss. */
export interface SectionNumbers {
  readonly area?: Quantity;
  /** The second moments about the local y and z through the centroid: ∫z² and ∫y². */
  readonly inertia?: Quantity;
  /** ∫yz. The default is 0. */
  readonly product?: Quantity;
  /** Saint-Venant's torsion constant. */
  readonly torsion?: Quantity;
  /** One number, or those along y and z. Without it, the beam is Euler and Bernoulli's. */
  readonly shearArea?: Quantity;
  /** From the centroid. The default is the centroid. */
  readonly shearCenter?: Quantity;
  /** ∫y(y² + z²) and ∫z(y² + z²), which the buckling of a section with one axis of symmetry or none depends on. */
  readonly thirdMoments?: Quantity;
  /** Where the axial stress is looked at: a list of [y, z] from the centroid. */
  readonly points?: readonly Quantity[];
}

/** A cross-section: one shape, an outline, or numbers. */
export interface BeamSection extends SectionNumbers {
  /** The width, along the local y, and the height, along the local z. */
  readonly rectangle?: Quantity;
  readonly circle?: RoundSize;
  readonly pipe?: RoundSize & { readonly thickness: Quantity };
  readonly box?: WallSizes;
  readonly i?: WallSizes;
  /** A flat mesh of the section, whose x and y are the beam's local y and z. */
  readonly outline?: Mesh;
}

export type Pair = readonly [Form, Form];

/** The constants of a section. Each is a number that may vary along the beam. */
export interface Profile {
  readonly area: Form;
  readonly inertia: Pair;
  readonly torsion: Form;
  /** Those that are left out are zero. */
  readonly product?: Form;
  readonly shearCenter?: Pair;
  /** ∫y(y² + z²) and ∫z(y² + z²). */
  readonly thirdMoments?: Pair;
  /** Without them, the section takes no shear strain. */
  readonly shearAreas?: Pair;
  /** The shear strain along y, times G, under a unit shear force along z. */
  readonly shearCoupling?: Form;
}

/** What stresses a section. */
export interface SectionLoads {
  readonly shearForce: Pair;
  /** About the shear centre. */
  readonly torque: Form;
  /** The derivatives of the axial stress by y and z. */
  readonly stressSlopes: Pair;
}

/** A point of a section, and the size of the shear stress there. */
export interface StressPoint {
  readonly at: Pair;
  readonly shear: Form;
}

/** Where a section's stresses may be largest. */
export interface StressPoints {
  /** One of these has the largest axial stress, and one the least. */
  readonly corners: readonly Pair[];
  readonly points: readonly StressPoint[];
}

/** How the quantities of a section are read and checked: on the cells of a model, or as plain numbers. */
export interface SectionReader {
  quantity(value: Quantity): Form;
  require(value: Quantity, name: string, wanted: string, test: (entries: number[]) => boolean): void;
  /** A value that a positive quantity has or is near to. */
  typical(value: Form): number;
}

/** A kind of section. Sections of one kind differ only in a list of sizes. */
export interface SectionKind {
  stressPoints(sizes: readonly Form[], profile: Profile, loads: SectionLoads): StressPoints;
  /** The outer boundary, anticlockwise, and then those of the holes, clockwise. */
  loops(sizes: readonly number[]): number[][][];
}

/** A section that has been checked. */
export interface KnownSection {
  readonly kind: SectionKind;
  readonly sizes: readonly Form[];
  readonly profile: Profile;
}

/** Reads a length, an area or the like. */
export function positiveSize(reader: SectionReader, value: Quantity, name: string): Form {
  reader.require(value, name, "a positive number", (entries) => entries.length === 1 && entries[0] > 0);
  return reader.quantity(value);
}

/** The signs of y and z in each quadrant, anticlockwise. */
export const QUADRANTS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
] as const;

/** The corners of a rectangle about the centroid, anticlockwise. */
export function rectangleLoop(width: number, height: number): number[][] {
  return QUADRANTS.map(([signY, signZ]) => [(signY * width) / 2, (signZ * height) / 2]);
}
