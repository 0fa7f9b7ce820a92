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

/** The deviator is `sign * scale * B`. The greatest eigenvalue of B is `root`, which lies furthest from the others. */
function isolated(A: Form): Record<"B" | "sign" | "scale" | "root" | "projector", Form> {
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
  return { B, sign, scale, root, projector };
}

function ofSolid(A: Form): Form {
  const { B, sign, scale, root, projector } = isolated(A);
  const gap = form`${scale} * norm(${B} + ${root} / 2 * (${UNIT} - 3 * ${projector})) / sqrt(2)`;
  const mean = form`tr(${A}) / 3`;
  const apart = form`${mean} + ${sign} * ${scale} * ${root}`;
  const pair = form`${mean} - ${sign} * ${scale} * ${root} / 2`;
  return form`if(${sign} > 0, [${apart}, ${pair} + ${gap}, ${pair} - ${gap}], [${pair} + ${gap}, ${pair} - ${gap}, ${apart}])`;
}

/** Orthonormal rows, of which the last is an eigenvector. */
function axesAroundIsolated(A: Form): Form {
  const { projector: P } = isolated(A);
  const longest = form`if(${P}[0, 0] > 0.3, ${P}[0], if(${P}[1, 1] > 0.3, ${P}[1], if(${P}[2, 2] > 0.3, ${P}[2], [0, 0, 1])))`;
  const third = form`${longest} / norm(${longest})`;
  const across = form`cross(${third}, if(abs(${third}[0]) > 0.6, [0, 1, 0], [1, 0, 0]))`;
  const first = form`${across} / norm(${across})`;
  return form`[${first}, cross(${third}, ${first}), ${third}]`;
}

/** The eigenvectors as rows, in no order. One rotation of Jacobi's parts the two that may lie close. */
export function principalAxes(A: Form, isPlane: boolean): Form {
  const axes = isPlane ? UNIT : axesAroundIsolated(A);
  const entry = (i: number, j: number): Form => form`dot(${axes}[${i}], ${A} * ${axes}[${j}])`;
  const half = form`(${entry(0, 0)} - ${entry(1, 1)}) / 2`;
  const shear = entry(0, 1);
  const reach = form`abs(${half}) + norm([${half}, ${shear}])`;
  const tangent = form`if(${half} < 0, -1, 1) * ${shear} / if(${reach} > 0, ${reach}, 1)`;
  const cosine = form`1 / sqrt(1 + ${tangent}^2)`;
  return form`[${cosine} * (${axes}[0] + ${tangent} * ${axes}[1]), ${cosine} * (${axes}[1] - ${tangent} * ${axes}[0]), ${axes}[2]]`;
}

/** `isPlane` says that the matrix has no entries between the third axis and the others. */
export function principalValues(matrix: Form, isPlane: boolean): Form {
  return isPlane ? ofPlane(matrix) : ofSolid(matrix);
}
