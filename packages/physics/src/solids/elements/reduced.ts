// The brick whose law is integrated at one Gauss point fewer along each axis. At first order that one point has the mean
// strain of the cell, as in Flanagan and Belytschko's element, so that it passes the patch test.
import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { UNIT } from "../laws/law.ts";
import type { Response } from "../response.ts";
import { strainTensor, stressVector } from "../tensors.ts";
import { atCentre, jacobianOf, plainMean, throughGaussPoints } from "./cell.ts";
import { type Behaviour, conjugatesOf, type Element, freeStrainOf, isBrick, type Patch } from "./element.ts";
import { type Control, controlOf, meanGradientOf } from "./hourglass.ts";

type Results = Pick<Behaviour, "strain" | "stress">;

/** The stress of the control is that of bending, without which a first-order cell would have none at its surface. */
function withBending(patch: Patch, gradient: Form, response: Response, { stresses }: Control): Results {
  const spread = (of: (stress: Form) => Form): Form =>
    sumOf(stresses.map(({ polynomial, stress }) => form`${polynomial} * ${throughGaussPoints(patch, 1, of(stress))}`));
  const deformation = form`${UNIT} + ${gradient}`;
  const cauchy = (stress: Form): Form =>
    patch.large ? form`${deformation} * ${stress} * transpose(${deformation}) / det(${deformation})` : stress;
  const elastic = (stress: Form): Form => strainTensor(form`${patch.moduli.compliance} * ${stressVector(stress)}`);
  const free = throughGaussPoints(patch, 2, freeStrainOf(patch));
  return {
    strain: form`${throughGaussPoints(patch, 1, response.strain)} + ${spread(elastic)} + ${free} - ${atCentre(patch, free)}`,
    stress: form`${throughGaussPoints(patch, 1, response.stress)} + ${spread(cauchy)}`,
  };
}

export const reduced: Element = {
  appliesTo: (cells) => cells.order <= 2 && isBrick(cells),
  cures: ({ order }) => ({ volume: order === 1, bending: true }),
  behaviourOf(patch) {
    const { order, depth } = patch;
    const gradient = order === 1 ? meanGradientOf(patch) : patch.gradient;
    const response = patch.responseTo(gradient);
    const control = controlOf(patch, gradient);
    const jacobian = jacobianOf(patch);
    const common = {
      conjugates: [conjugatesOf(patch, response, gradient), control.conjugates],
      response,
      degree: 2 * order - 1,
      hourglassEnergy: form`dot(${control.conjugates.stress}, ${control.conjugates.strain})`,
    };
    if (order === 1)
      return {
        ...common,
        weight: form`${depth} * ${plainMean(patch, jacobian)} / ${jacobian}`,
        ...withBending(patch, gradient, response, control),
      };
    return {
      ...common,
      weight: depth,
      strain: throughGaussPoints(patch, order, response.strain),
      stress: throughGaussPoints(patch, order, response.stress),
    };
  },
};
