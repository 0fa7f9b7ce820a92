// The rates of a shell's strains at large displacement, for its damping. They are written out, since the derivative in time of
// the strains themselves would make a kernel several times as large. A rigid motion has none.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { assumedMembraneStrain } from "./membrane.ts";
import type { Motion } from "./motion.ts";
import type { Element, Strains } from "./strains.ts";
import { slopesOf, transformed } from "./surface.ts";
import { atNodes, shearTying } from "./tying.ts";

export function strainRatesOf(element: Element, motion: Motion): Omit<Strains, "stretched"> {
  const { shape, order, surface, offset, poisson } = element;
  const { tangents, director, frame, dual } = surface;
  const nodal = (value: Form): Form => sampled(atNodes(shape, order), value);
  const lifted = (displacement: Form, swing: Form): Form =>
    slopesOf(offset ? form`${displacement} + ${nodal(form`${offset} * ${swing}`)}` : displacement);
  const swing = motion.swing(director);
  const swinging = form`cross(dt(rotation), ${director} + ${swing})`;
  const fibre = form`${director} + ${nodal(swing)}`;
  const fibreRate = nodal(swinging);
  const deformed = form`${tangents} + ${lifted(motion.displacement, swing)}`;
  const moving = lifted(form`dt(u)`, swinging);
  const membrane = assumedMembraneStrain(shape, order, surface, form`sym(${deformed} * transpose(${moving}))`, poisson);
  const curvature = form`${dual} * ${slopesOf(director)} * transpose(${frame})`;
  const bent = form`sym(${moving} * transpose(${slopesOf(fibre)}) + ${deformed} * transpose(${slopesOf(fibreRate)}))`;
  const tying = shearTying(shape, order);
  const lean = sampled(tying, form`${tangents} * ${director}`);
  const sheared = sampled(tying, form`${moving} * ${fibre} + ${deformed} * ${fibreRate}`);
  // The rows are the axes of the frame as they have stretched, and their velocities relative to a node's own turning.
  const stretched = form`${dual} * ${deformed}`;
  const slip = (axis: number): Form =>
    form`(${dual} * ${moving})[${axis}] - cross(dt(rotation), ${stretched}[${axis}])`;
  return {
    membrane,
    bending: form`${transformed(bent, dual)} - sym(${curvature} * ${membrane})`,
    shear: form`${dual} * (${sheared} - tr(${membrane}) / 2 * ${lean})`,
    drilling: nodal(form`(dot(${stretched}[0], ${slip(1)}) - dot(${stretched}[1], ${slip(0)})) / 2`),
  };
}
