// The strains of a shell, after Reissner and Mindlin. A point at the distance ζ from the middle surface lies at x + ζ d, and
// moves by u + ζ w, where w is what the rotation adds to the director d. Green's strain is written once, with or without its
// quadratic terms, and with the exact w it holds for rotations of any size.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { assumedMembraneStrain } from "./membrane.ts";
import type { Motion } from "./motion.ts";
import { type Surface, slopesOf, transformed } from "./surface.ts";
import { atNodes, type ShellOrder, type ShellShape, shearTying } from "./tying.ts";

export interface Element {
  readonly shape: ShellShape;
  readonly order: ShellOrder;
  /** The middle surface, and how far it lies from the nodes along the director. */
  readonly surface: Surface;
  readonly offset: Form | undefined;
  /** The section's contraction in its plane. */
  readonly poisson: Form;
}

/** All are in the frame of the surface. */
export interface Strains {
  readonly membrane: Form;
  /** The change of curvature: what the strain gains per length along the normal. */
  readonly bending: Form;
  readonly shear: Form;
  /** By how much the rotation about the normal differs from that of the surface itself. */
  readonly drilling: Form;
  /** The rows are what the axes of the frame have become. */
  readonly stretched: Form;
}

/** Strains by their covariant components, before they are tied. */
export type Covariant = Pick<Strains, "membrane" | "bending" | "shear">;

const less = (strain: Form, excess: Form | undefined): Form => (excess ? form`${strain} - ${excess}` : strain);

/** Those of a surface that only stretches. */
export function membraneStrainsOf(
  { shape, order, surface, poisson }: Element,
  motion: Motion,
  excess?: Covariant,
  moved: Form = slopesOf(motion.displacement),
): Strains {
  const { tangents, frame, dual } = surface;
  const halfway = motion.order === "first" ? tangents : form`${tangents} + ${moved} / 2`;
  const green = less(form`sym(${halfway} * transpose(${moved}))`, excess?.membrane);
  const membrane = assumedMembraneStrain(shape, order, surface, green, poisson);
  const stretched = form`${frame} + ${dual} * ${moved}`;
  return { membrane, bending: form`[[0, 0], [0, 0]]`, shear: form`[0, 0]`, drilling: form`0`, stretched };
}

/** What the rotations add to a vector that is given at the nodes. */
export function swingBetweenNodes({ shape, order }: Pick<Element, "shape" | "order">, motion: Motion, arm: Form): Form {
  return sampled(atNodes(shape, order), motion.swing(arm));
}

/**
 * A cell of order 1 that bends by an angle 2a has the curvature of the chord between its directors, 2 sin a. This gives it
 * that of the arc, by the series of the arcsine. It adds nothing below the third order in the motion.
 */
function ofArc(bending: Form, { shape, surface: { base } }: Element): Form {
  const edges = [form`${base}[0]`, form`${base}[1]`];
  const spanning = shape === "triangle" ? [...edges, form`${base}[0] - ${base}[1]`] : edges;
  const chords = form`${spanning} * ${bending}`;
  const squaredSine = form`inner(${chords}, ${chords}) / ${shape === "triangle" ? form`8` : form`4`}`;
  return form`(1 + ${squaredSine} * (1 / 6 + ${squaredSine} * (3 / 40 + ${squaredSine} * 5 / 112))) * ${bending}`;
}

/** At large displacement it is the skew part of RᵀF in the plane, which is zero if R is the rotation of the surface. */
function drillingOf({ shape, order, surface }: Element, motion: Motion, moved: Form): Form {
  const { normal, frame, dual } = surface;
  const gradient = form`${dual} * ${moved}`;
  const inPlane = form`${gradient} * transpose(${frame})`;
  const ofSurface = form`(${inPlane}[0, 1] - ${inPlane}[1, 0]) / 2`;
  if (motion.order !== "exact") return form`dot(rotation, ${normal}) - ${ofSurface}`;
  const stretched = form`${frame} + ${gradient}`;
  const first = form`dot(${motion.swing(form`${frame}[0]`)}, ${stretched}[1])`;
  const second = form`dot(${motion.swing(form`${frame}[1]`)}, ${stretched}[0])`;
  return sampled(atNodes(shape, order), form`(${first} - ${second}) / 2 - ${ofSurface}`);
}

/** `excess` is taken off them. */
export function strainsOf(element: Element, motion: Motion, excess?: Covariant): Strains {
  const { shape, order, surface, offset } = element;
  const { tangents, director, frame, dual } = surface;
  const { displacement } = motion;
  const swing = motion.swing(director);
  const nodal = (value: Form): Form => sampled(atNodes(shape, order), value);
  const w = nodal(swing);
  const moved = slopesOf(offset ? form`${displacement} + ${nodal(form`${offset} * ${swing}`)}` : displacement);
  const { membrane, stretched } = membraneStrainsOf(element, motion, excess, moved);
  const curved = slopesOf(director);
  const deformed = motion.order === "first" ? tangents : form`${tangents} + ${moved}`;
  // A shell that only grows must neither bend nor shear, although its directors fan out and may lean.
  const curvature = form`${dual} * ${curved} * transpose(${frame})`;
  const bent = form`sym(${deformed} * transpose(${slopesOf(w)}) + ${moved} * transpose(${curved}))`;
  const bending = form`${transformed(less(bent, excess?.bending), dual)} - sym(${curvature} * ${membrane})`;
  const tying = shearTying(shape, order);
  const lean = sampled(tying, form`${tangents} * ${director}`);
  const sheared = sampled(tying, less(form`${deformed} * ${w} + ${moved} * ${director}`, excess?.shear));
  return {
    membrane,
    bending: motion.order === "exact" && order === 1 ? ofArc(bending, element) : bending,
    shear: form`${dual} * (${sheared} - tr(${membrane}) / 2 * ${lean})`,
    drilling: drillingOf(element, motion, moved),
    stretched,
  };
}
