// The membrane strain that each element assumes. All of them pass the patch test, and are free of strain in a rigid motion.
import type { Form } from "@ritzfem/forms";
import { builtInForm as form, referenceMean, sampled } from "@ritzfem/forms/internal";
import { packed, type Surface, transformed, unit, unpacked } from "./surface.ts";
import { degreeOf, edgeStrains, membraneTying, type ShellOrder, type ShellShape } from "./tying.ts";

/** The covariant strains of each space that have no component along any edge. */
const BUBBLES = {
  triangle: [
    form`[0, 0, 1 - reference[0] - reference[1]]`,
    form`[2 * reference[1], 0, reference[1]]`,
    form`[0, 2 * reference[0], reference[0]]`,
  ],
  quadrilateral: [
    form`[reference[1] * (1 - reference[1]), 0, 0]`,
    form`[0, reference[0] * (1 - reference[0]), 0]`,
    form`[0, 0, 1]`,
  ],
};

/** The mean strain is kept, and the rest is tied. What tying adds to the mean is taken out again by bubbles, which leave the edges alone. */
function ofSecondOrder(shape: ShellShape, { area, base, dual }: Surface, covariant: Form): Form {
  const mean = referenceMean(shape, degreeOf(shape, 2));
  const integralOf = (value: Form): Form => sampled(mean, form`${area} * ${value}`);
  const inFrame = (components: Form): Form => packed(transformed(unpacked(components), dual));
  const even = form`${integralOf(inFrame(packed(covariant)))} / ${sampled(mean, area)}`;
  const rest = inFrame(
    sampled(membraneTying(shape), packed(form`${covariant} - ${transformed(unpacked(even), base)}`)),
  );
  const bubbles = form`transpose(${BUBBLES[shape].map(inFrame)})`;
  return unpacked(form`${even} + ${rest} - ${bubbles} * (inv(${integralOf(bubbles)}) * ${integralOf(rest)})`);
}

/**
 * The position is x₀ + r a + s b + r s c about the centre, and the displacement has the hourglass part r s h. The strains on
 * the edges hold c · h, which a warped cell cannot avoid when it bends. As in MITC4+ (Ko, Lee and Bathe, Comput. Struct. 182,
 * 2017), that is replaced by what it would be in a flat cell. Each hourglass mode then counts as pure bending in the plane.
 */
function ofQuadrilateral({ tangents, base, dual, area, atCentre }: Surface, covariant: Form, poisson: Form): Form {
  const tying = edgeStrains();
  const strains = sampled(tying, packed(covariant));
  const metric = sampled(tying, packed(form`${tangents} * transpose(${tangents})`));
  const centreBase = atCentre(base);
  const centreDual = atCentre(dual);
  const centreMetric = transformed(form`[[1, 0], [0, 1]]`, centreBase);
  // The part of c in the plane, along a and b; and the square of the rest.
  const taper = form`inv(${centreMetric}) * [${metric}[3], ${metric}[4]] / 2`;
  const warp = form`4 * (${metric}[0] - ${centreMetric}[0, 0]) - dot(${taper}, ${centreMetric} * ${taper})`;
  const onEdges = unpacked(strains);
  const slopes = form`[${strains}[3], ${strains}[4]]`;
  const dilatation = form`tr(${onEdges}) / (${metric}[0] + ${metric}[1])`;
  const excess = form`(dot(${taper}, ${slopes} - ${onEdges} * ${taper}) + ${warp} * ${dilatation}) / (4 - dot(${taper}, ${taper}))`;
  const even = form`${onEdges} - ${excess} * [[1, 0], [0, 1]]`;
  const hourglass = form`${slopes} - 2 * ${even} * ${taper}`;
  const bendingAlong = (tangent: Form, size: Form): Form => {
    const along = unit(tangent);
    return form`${size} / dot(${tangent}, ${tangent}) * ((1 + ${poisson}) * outer(${along}, ${along}) - ${poisson} * [[1, 0], [0, 1]])`;
  };
  const first = bendingAlong(form`${centreBase}[0]`, form`${hourglass}[0] * (reference[1] - 0.5)`);
  const second = bendingAlong(form`${centreBase}[1]`, form`${hourglass}[1] * (reference[0] - 0.5)`);
  return form`${transformed(even, centreDual)} + ${atCentre(area)} / ${area} * (${first} + ${second})`;
}

/** In the frame of the surface. `poisson` is the section's contraction, which only a quadrilateral of order 1 needs. */
export function assumedMembraneStrain(
  shape: ShellShape,
  order: ShellOrder,
  surface: Surface,
  covariant: Form,
  poisson: Form,
): Form {
  if (order === 2) return ofSecondOrder(shape, surface, covariant);
  return shape === "triangle" ? transformed(covariant, surface.dual) : ofQuadrilateral(surface, covariant, poisson);
}
