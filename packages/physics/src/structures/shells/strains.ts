// The strains of a shell, after Reissner and Mindlin. A point at the distance ζ from the middle surface lies at x + ζ d, and
// moves by u + ζ w, where w is what the rotation adds to the director d. Green's strain is written once, with or without its
// quadratic terms, so it holds for rotations of any size if w does.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { assumedMembraneStrain } from "./membrane.ts";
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
}

/** Those of a surface that only stretches. `quadratic` keeps the terms of second order, which give the stress stiffness. */
export function membraneStrainsOf(
  { shape, order, surface, poisson }: Element,
  quadratic: boolean,
  moved: Form = slopesOf(form`u`),
): Strains {
  const halfway = quadratic ? form`${surface.tangents} + ${moved} / 2` : surface.tangents;
  const membrane = assumedMembraneStrain(shape, order, surface, form`sym(${halfway} * transpose(${moved}))`, poisson);
  return { membrane, bending: form`[[0, 0], [0, 0]]`, shear: form`[0, 0]`, drilling: form`0` };
}

export function strainsOf(element: Element, quadratic: boolean): Strains {
  const { shape, order, surface, offset } = element;
  const { tangents, director, normal, frame, dual } = surface;
  const turned = form`cross(rotation, ${director})`;
  const swing = quadratic ? form`${turned} + cross(rotation, ${turned}) / 2` : turned;
  const nodal = (value: Form): Form => sampled(atNodes(shape, order), value);
  const w = nodal(swing);
  const moved = slopesOf(offset ? form`u + ${nodal(form`${offset} * ${swing}`)}` : form`u`);
  const { membrane } = membraneStrainsOf(element, quadratic, moved);
  const curved = slopesOf(director);
  const deformed = quadratic ? form`${tangents} + ${moved}` : tangents;
  // A shell that only grows must neither bend nor shear, although its directors fan out and may lean.
  const curvature = form`${dual} * ${curved} * transpose(${frame})`;
  const bent = transformed(form`sym(${deformed} * transpose(${slopesOf(w)}) + ${moved} * transpose(${curved}))`, dual);
  const tying = shearTying(shape, order);
  const lean = sampled(tying, form`${tangents} * ${director}`);
  const sheared = sampled(tying, form`${deformed} * ${w} + ${moved} * ${director}`);
  const inPlane = form`${dual} * ${moved} * transpose(${frame})`;
  return {
    membrane,
    bending: form`${bent} - sym(${curvature} * ${membrane})`,
    shear: form`${dual} * (${sheared} - tr(${membrane}) / 2 * ${lean})`,
    drilling: form`dot(rotation, ${normal}) - (${inPlane}[0, 1] - ${inPlane}[1, 0]) / 2`,
  };
}
