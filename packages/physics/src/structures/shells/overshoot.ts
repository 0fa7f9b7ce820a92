// By how much a shell's strains exceed those that the last step of Newton's method predicted. The tangent leaves that out of
// its stresses, which lets the method take far longer steps. In the residual it is zero.
import type { LastStepFields } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { swingOf, turnOfAttitude } from "../rotations.ts";
import type { Covariant, Element } from "./strains.ts";
import { slopesOf } from "./surface.ts";
import { atNodes } from "./tying.ts";

export function overshootOf({ shape, order, surface, offset }: Element, step: LastStepFields): Covariant {
  const { tangents, director } = surface;
  const nodal = (value: Form): Form => sampled(atNodes(shape, order), value);
  const before = swingOf(turnOfAttitude(form`${step.attitudeBefore}`), director);
  const after = swingOf(turnOfAttitude(form`${step.attitudeAfter}`), director);
  const predicted = form`cross(${step.spin}, ${director} + ${before})`;
  const missed = form`${after} - ${before} - ${predicted}`;
  const lifted = (displacement: Form, swing: Form): Form =>
    slopesOf(offset ? form`${displacement} + ${nodal(form`${offset} * ${swing}`)}` : displacement);
  // The rows of these are the tangents before the step, their change, and the part of that which was not predicted.
  const earlier = form`${tangents} + ${lifted(form`${step.displacementBefore}`, before)}`;
  const gained = lifted(form`${step.displacementChange}`, form`${after} - ${before}`);
  const strayed = offset ? slopesOf(nodal(form`${offset} * ${missed}`)) : form`0 * ${tangents}`;
  const fibre = form`${director} + ${nodal(before)}`;
  const against = (as: (vector: Form) => Form): Form =>
    form`(${earlier} + ${gained}) * ${as(nodal(missed))} + ${gained} * ${as(nodal(predicted))} + ${strayed} * ${as(fibre)}`;
  return {
    membrane: form`sym(${earlier} * transpose(${strayed})) + ${gained} * transpose(${gained}) / 2`,
    bending: form`sym(${against((vector) => form`transpose(${slopesOf(vector)})`)})`,
    shear: against((vector) => vector),
  };
}
