// The element whose change of volume, and so whose pressure, is projected on polynomials of a low degree in each cell. That
// is the mixed method with a discontinuous pressure, condensed: B-bar at small strain, and F-bar from an energy at large.
import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled } from "@ritzfem/forms/internal";
import { referenceCell } from "@ritzfem/mesh/internal";
import { UNIT } from "../laws/law.ts";
import { entriesOf, solverOf } from "../tensors.ts";
import { atCentre, dimensionOf, fullDegreeOf, gaussInterpolation, meanOf, tuplesOf } from "./cell.ts";
import { type Conjugates, conjugatesOf, type Element, isBrick, type Patch } from "./element.ts";

const HIGHEST_DEGREE = 2;

/** The terms of the pressure besides the constant. They are polynomials in space, which keep their order in a distorted cell. */
function pressureTermsOf(patch: Patch): Form[] {
  const { shape, order } = patch;
  // A wedge can bear as much along its axis as a brick, and across that as a triangle.
  if (shape === "wedge" && order === 2) return [form`reference[2]`];
  const degree = Math.min(HIGHEST_DEGREE, order - (isBrick(patch) ? 1 : 2));
  const offset = form`[x, y, z] - ${atCentre(patch, form`[x, y, z]`)}`;
  return tuplesOf(dimensionOf(patch), degree + 1)
    .map((exponents) => exponents.flatMap((exponent, axis): Form[] => Array(exponent).fill(form`${offset}[${axis}]`)))
    .filter(({ length }) => length > 0 && length <= degree)
    .map((factors) => factors.reduce((a, b) => form`${a} * ${b}`));
}

/** The L² projection of a number on the polynomials of the pressure. */
function projected(patch: Patch, value: Form): Form {
  const mean = meanOf(patch, value);
  const terms = pressureTermsOf(patch);
  const { length } = terms;
  if (length === 0) return mean;
  const centred = form`${terms} - ${meanOf(patch, form`${terms}`)}`;
  const products = meanOf(patch, form`outer(${centred}, ${centred})`);
  const duals = solverOf(length, (row, column) => form`${products}[${row}, ${column}]`)(entriesOf(centred, length));
  return sumOf([mean, form`dot(${duals}, ${meanOf(patch, form`${centred} * ${value}`)})`]);
}

/** The elastic change of volume; or in an anisotropic material, that of an even swelling with the same pressure. */
function dilatationOf({ gradient, moduli, large }: Patch): Form {
  return large
    ? form`det(${UNIT} + ${gradient}) / det(${UNIT} + ${moduli.thermalStrain}) - 1`
    : form`inner(${moduli.swellingStress}, ${gradient} - ${moduli.thermalStrain})`;
}

/**
 * A quadratic displacement can change the volume linearly and no shape at all. Where the pressure is not linear, that would
 * cost nothing. So what the projection drops is resisted, by less than the mean shear modulus, which cannot lock.
 */
function remainderOf({ moduli }: Patch, strain: Form): Conjugates {
  const S = moduli.compliance;
  const byVolume = form`dot([1, 1, 1, 0, 0, 0], ${S} * [1, 1, 1, 0, 0, 0])`;
  const byShear = form`(2 * tr(${S}) - ${S}[3, 3] - ${S}[4, 4] - ${S}[5, 5] - 2 / 3 * ${byVolume}) / 5`;
  const stress = form`${strain} / (${byVolume} + ${byShear})`;
  return { stress, rate: form`dt(${stress})`, strain };
}

export const mixed: Element = {
  appliesTo: ({ shape, order }) => order > 1 || !referenceCell(shape).simplex,
  // First-order wedges and pyramids have so many cells for each node that even their mean volumes can lock.
  cures: (cells) => ({ volume: cells.order > 1 || isBrick(cells), bending: false }),
  behaviourOf(patch) {
    const { gradient, large, order } = patch;
    const own = dilatationOf(patch);
    const projection = projected(patch, own);
    // Interpolation changes nothing at the Gauss points, and gives the tangent one variable in place of every term's.
    const isMerged = large && order > 1 && isBrick(patch);
    const smooth = isMerged ? sampled(gaussInterpolation(patch, order + 1), projection) : projection;
    const assumed = large
      ? form`((1 + ${smooth}) / (1 + ${own}))^(1 / 3) * (${UNIT} + ${gradient}) - ${UNIT}`
      : form`${gradient} + (${smooth} - ${own}) * ${UNIT} / 3`;
    const response = patch.responseTo(assumed);
    const remainder = order === 2 && !isBrick(patch) ? [remainderOf(patch, form`${own} - ${smooth}`)] : [];
    return {
      conjugates: [conjugatesOf(patch, response, assumed), ...remainder],
      response,
      degree: fullDegreeOf(patch),
      weight: patch.depth,
      strain: patch.responseTo(gradient).strain,
      stress: response.stress,
    };
  },
};
