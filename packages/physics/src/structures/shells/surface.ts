// The geometry of a shell at a point. Tensors in its plane are 2×2 matrices, by their covariant components or in a local frame.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, sampled, valueAt } from "@ritzfem/forms/internal";
import { referenceCell } from "@ritzfem/mesh/internal";
import type { ShellShape } from "./tying.ts";

export interface Surface {
  /** The rows are the derivatives of the position by r and by s. */
  readonly tangents: Form;
  /** The unit vector along the fibres at the nodes, and between them its interpolation. */
  readonly director: Form;
  /** Of length 1, on the side of the director. */
  readonly normal: Form;
  /** The rows are two orthonormal tangents, which are the same all over a flat cell. */
  readonly frame: Form;
  /** The ratio of the area to that in the reference cell. */
  readonly area: Form;
  /** The rows are the tangents in the frame; and the inverse, which takes covariant components to those in the frame. */
  readonly base: Form;
  readonly dual: Form;
  atCentre(value: Form): Form;
}

/** The rows are the derivatives by r and by s. */
export function slopesOf(vector: Form): Form {
  return form`[slope(${vector}, 0), slope(${vector}, 1)]`;
}

export const unit = (vector: Form): Form => form`${vector} / norm(${vector})`;

/** `lift` leads from the surface of the nodes to this one. */
export function surfaceOf(shape: ShellShape, director: Form, lift?: Form): Surface {
  const centre = valueAt(shape, referenceCell(shape).centre);
  const atCentre = (value: Form): Form => sampled(centre, value);
  const tangents = slopesOf(lift ? form`[x, y, z] + ${lift}` : form`[x, y, z]`);
  const across = form`cross(${tangents}[0], ${tangents}[1])`;
  const area = form`norm(${across})`;
  const normal = form`${across} * (if(dot(${across}, ${director}) < 0, -1, 1) / ${area})`;
  // The frame of the centre is turned by the least angle, so that it does not matter which node is the cell's first.
  const guide = atCentre(unit(form`${tangents}[0]`));
  const halfway = form`${normal} + ${atCentre(normal)}`;
  const first = form`${guide} - 2 * dot(${guide}, ${normal}) / dot(${halfway}, ${halfway}) * ${halfway}`;
  const frame = form`[${first}, cross(${normal}, ${first})]`;
  const base = form`${tangents} * transpose(${frame})`;
  return { tangents, director, normal, frame, area, base, dual: form`inv(${base})`, atCentre };
}

/** The normal of the deformed surface of the nodes, times the ratio of its area to the given one. */
export function deformedNormalOf(normal: Form): Form {
  const tangents = slopesOf(form`[x, y, z]`);
  const deformed = slopesOf(form`[x, y, z] + u`);
  return form`cross(${deformed}[0], ${deformed}[1]) / dot(cross(${tangents}[0], ${tangents}[1]), ${normal})`;
}

/** The components 11, 22 and 12 of a symmetric matrix, and the matrix again. */
export const packed = (matrix: Form): Form => form`[${matrix}[0, 0], ${matrix}[1, 1], ${matrix}[0, 1]]`;
export const unpacked = (list: Form): Form => form`[[${list}[0], ${list}[2]], [${list}[2], ${list}[1]]]`;

/** The symmetric matrix `by` · `matrix` · `by`ᵀ, whose two entries off the diagonal are one expression. */
export function transformed(matrix: Form, by: Form): Form {
  return unpacked(packed(form`${by} * ${matrix} * transpose(${by})`));
}
