// What takes a shell's results into its deformed state. The stretch U and the rotation are those of the polar decomposition.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";

const UNIT = form`[[1, 0], [0, 1]]`;

/** A linear law may thin a layer to nothing, and further. Its stress then stays a number. */
const lengthOf = (square: Form): Form => form`sqrt(abs(${square}) + 1e-30)`;

/** The square root of a positive definite 2×2 matrix. */
function rootOf(matrix: Form): Form {
  const determinant = lengthOf(form`det(${matrix})`);
  return form`(${matrix} + ${determinant} * ${UNIT}) / sqrt(abs(tr(${matrix})) + 2 * ${determinant})`;
}

/** The stretch in the plane, from Green's strain there. */
export function stretchOf(strain: Form): Form {
  return rootOf(form`${UNIT} + 2 * [[${strain}[0, 0], ${strain}[0, 1]], [${strain}[0, 1], ${strain}[1, 1]]]`);
}

/** The rows are a section's axes and its normal, as they have turned. The rows of `stretched` are what its two axes have become. */
export function turnedAxesOf(stretched: Form): Form {
  const tangents = form`inv(${rootOf(form`${stretched} * transpose(${stretched})`)}) * ${stretched}`;
  return form`[${tangents}[0], ${tangents}[1], cross(${tangents}[0], ${tangents}[1])]`;
}

/** A force or a moment per deformed length, in the turned axes. */
export function trueResultant(resultant: Form, stretch: Form): Form {
  return form`${stretch} * ${resultant} * ${stretch} / det(${stretch})`;
}

/** Cauchy's stress in the turned axes, from Piola's second stress and Green's strain. All are 3×3. */
export function cauchyStress(stress: Form, strain: Form): Form {
  const U = stretchOf(strain);
  const across = lengthOf(form`1 + 2 * ${strain}[2, 2]`);
  const whole = form`[[${U}[0, 0], ${U}[0, 1], 0], [${U}[0, 1], ${U}[1, 1], 0], [0, 0, ${across}]]`;
  return form`sym(${whole} * ${stress} * ${whole}) / (det(${U}) * ${across})`;
}
