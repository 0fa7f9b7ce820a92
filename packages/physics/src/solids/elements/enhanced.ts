// The first-order brick with Wilson's incompatible modes, in Taylor's form, which passes the patch test. The strain has a
// further part for each component of a displacement that is quadratic along each axis. Their amplitudes are condensed in the
// cell: they are those of least energy under the moduli at rest, which for a linear law is exact.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { UNIT } from "../laws/law.ts";
import { entriesOf, rangeOf, solverOf, strainTensor, strainVector } from "../tensors.ts";
import { atCentre, dimensionOf, fullDegreeOf, jacobianOf, plainMean, tangentsOf, throughGaussPoints } from "./cell.ts";
import { conjugatesOf, type Element, isBrick, type Patch, strainOf } from "./element.ts";

/** The strain of each mode. An even stress does no work on any. */
function modesOf(patch: Patch): Form[] {
  const { depth } = patch;
  const axes = rangeOf(dimensionOf(patch));
  const tangents = tangentsOf(patch);
  const atMiddle = atCentre(patch, tangents);
  const duals = form`transpose(inv(${atMiddle}))`;
  const offset = form`reference - ${plainMean(patch, form`${depth} * reference`)} / ${plainMean(patch, depth)}`;
  const slopes = form`${offset} * det(${atMiddle}) / det(${tangents})`;
  return axes.flatMap((along) => {
    const gradient = form`${slopes}[${along}] * ${duals}[${along}]`;
    return axes.map((component) => strainVector(form`outer(${UNIT}[${component}], ${gradient})`));
  });
}

/**
 * At large strain it is close to the logarithmic strain, and has the same trace. A further stretch of the material adds to
 * that as it does to a small strain, and a rigid rotation leaves it alone.
 */
function elasticStrainOf(patch: Patch): Form {
  const { gradient, large, moduli } = patch;
  if (!large) return form`${gradient} - ${moduli.thermalStrain}`;
  // Interpolation changes nothing at the Gauss points. It lets each step be differentiated alone, which is far less work.
  const green = throughGaussPoints(patch, 2, strainOf(patch, gradient));
  const shrinking = form`inv(${UNIT} + ${moduli.thermalStrain})`;
  const squared = form`${shrinking} * (${UNIT} + 2 * ${green}) * ${shrinking}`;
  return throughGaussPoints(patch, 2, form`log(det(${squared})) / 6 * ${UNIT} - 2 * dev(inv(${squared} + ${UNIT}))`);
}

function enhancementOf(patch: Patch): Form {
  const list = modesOf(patch);
  const modes = form`${list}`;
  const stresses = form`${jacobianOf(patch)} * ${modes} * ${patch.moduli.stiffness}`;
  const elastic = strainVector(elasticStrainOf(patch));
  const lowerTriangle = list.flatMap((_, row) =>
    list.slice(0, row + 1).map((mode) => form`dot(${stresses}[${row}], ${mode})`),
  );
  const stiffness = plainMean(patch, form`${lowerTriangle}`);
  const solve = solverOf(list.length, (row, column) => form`${stiffness}[${(row * (row + 1)) / 2 + column}]`);
  const forces = plainMean(patch, form`${stresses} * ${elastic}`);
  const amplitudes = atCentre(patch, form`-${solve(entriesOf(forces, list.length))}`);
  return strainTensor(form`dot(${amplitudes}, ${modes})`);
}

export const enhanced: Element = {
  appliesTo: (cells) => cells.order === 1 && isBrick(cells),
  // A hexahedron is left with three changes of volume that its modes cannot undo.
  cures: ({ shape }) => ({ volume: shape === "quadrilateral", bending: true }),
  behaviourOf(patch) {
    const { gradient, large } = patch;
    const enhancement = enhancementOf(patch);
    const assumed = form`${gradient} + ${large ? form`(${UNIT} + ${gradient}) * ${enhancement}` : enhancement}`;
    const response = patch.responseTo(assumed);
    return {
      conjugates: [conjugatesOf(patch, response, assumed)],
      response,
      degree: fullDegreeOf(patch),
      weight: patch.depth,
      strain: throughGaussPoints(patch, 2, response.strain),
      stress: throughGaussPoints(patch, 2, response.stress),
    };
  },
};
