// The eigenvalues of a symmetric 3×3 matrix, falling. The cubic's trigonometric solution loses half its digits where two are
// equal. Here only the one that lies furthest from the others is taken from the cubic, and the gap between those two is the
// norm of what is left of the matrix, so all three are right to the rounding of the largest.

import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { UNIT } from "./laws/law.ts";

/** The first guess is within 0.007, and each step squares the error. */
const NEWTON_STEPS = 3;

/** The third axis is a principal one, so Mohr's circle gives the other two. */
function ofPlane(A: Form): Form {
  const centre = form`(${A}[0, 0] + ${A}[1, 1]) / 2`;
  const radius = form`norm([(${A}[0, 0] - ${A}[1, 1]) / 2, ${A}[0, 1]])`;
  const high = form`${centre} + ${radius}`;
  const low = form`${centre} - ${radius}`;
  const third = form`${A}[2, 2]`;
  return form`[max(${high}, ${third}), max(${low}, min(${high}, ${third})), min(${low}, ${third})]`;
}

function ofSolid(A: Form): Form {
  // The second pass removes the trace that rounding leaves of a large pressure.
  const deviator = form`dev(dev(sym(${A})))`;
  const scale = form`norm(${deviator}) / sqrt(6)`;
  const scaled = form`${deviator} / if(${scale} > 0, ${scale}, 1)`;
  const sign = form`if(det(${scaled}) < 0, -1, 1)`;
  // The eigenvalues of B are the roots of λ³ − 3λ − det B, and the greatest lies between √3 and 2.
  const B = form`${sign} * ${scaled}`;
  const determinant = form`${sign} * det(${scaled})`;
  let root = form`sqrt(3) + (1 - sqrt(3) / 2) * ${determinant}`;
  for (let step = 0; step < NEWTON_STEPS; step++) root = form`(2 * ${root}^3 + ${determinant}) / (3 * ${root}^2 - 3)`;
  const projector = form`(${B} * ${B} + ${root} * ${B} + (${root}^2 - 3) * ${UNIT}) / (3 * ${root}^2 - 3)`;
  const gap = form`${scale} * norm(${B} + ${root} / 2 * (${UNIT} - 3 * ${projector})) / sqrt(2)`;
  const mean = form`tr(${A}) / 3`;
  const apart = form`${mean} + ${sign} * ${scale} * ${root}`;
  const pair = form`${mean} - ${sign} * ${scale} * ${root} / 2`;
  return form`if(${sign} > 0, [${apart}, ${pair} + ${gap}, ${pair} - ${gap}], [${pair} + ${gap}, ${pair} - ${gap}, ${apart}])`;
}

/** `isPlane` says that the matrix has no entries between the third axis and the others. */
export function principalValues(matrix: Form, isPlane: boolean): Form {
  return isPlane ? ofPlane(matrix) : ofSolid(matrix);
}
