// Circles and pipes. Their constants are exact at any thickness.

import { fail } from "@ritzfem/analysis/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { BeamSection, KnownSection, Pair, RoundSize, SectionKind, SectionReader } from "./section.ts";
import { positiveSize } from "./section.ts";

const STRESS_POINTS = 24;
const DRAWN_SIDES = 24;

/** The angle from y of the line along which a vector is largest. Its components may be complex amplitudes. */
function directionOf([y, z]: Pair): Form {
  // This is twice the real part of y conj(z), in a form that unknowns may stand in, as they do for a gradient.
  const product = form`(norm(${y} + ${z})^2 - norm(${y} - ${z})^2) / 2`;
  return form`atan2(${product}, norm(${y})^2 - norm(${z})^2) / 2`;
}

/** Unit vectors at equal angles, of which the first is at `start`. */
function spokes(start: Form, count: number): Pair[] {
  const y = form`cos(${start})`;
  const z = form`sin(${start})`;
  return Array.from({ length: count }, (_, k) => {
    const cosine = Math.cos((2 * Math.PI * k) / count);
    const sine = Math.sin((2 * Math.PI * k) / count);
    return [form`${cosine} * ${y} - ${sine} * ${z}`, form`${sine} * ${y} + ${cosine} * ${z}`];
  });
}

function circleLoop(radius: number): number[][] {
  const angles = Array.from({ length: DRAWN_SIDES }, (_, k) => (2 * Math.PI * k) / DRAWN_SIDES);
  return angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
}

const ROUND: SectionKind = {
  stressPoints([outer, inner], { inertia, torsion }, { shearForce, torque, stressSlopes }) {
    const bent = directionOf(stressSlopes);
    const onSurface = ([y, z]: Pair): Pair => [form`${outer} * ${y}`, form`${outer} * ${z}`];
    const twisting = form`${torque} * ${outer} / ${torsion}`;
    const perForce = form`(${outer}^2 + ${outer} * ${inner} + ${inner}^2) / (3 * ${inertia[0]})`;
    const directions = [...spokes(bent, STRESS_POINTS), ...spokes(form`${directionOf(shearForce)} + pi / 2`, 2)];
    return {
      corners: spokes(bent, 2).map(onSurface),
      points: directions.map(([y, z]) => ({
        at: onSurface([y, z]),
        shear: form`${twisting} + ${perForce} * (${shearForce[1]} * ${y} - ${shearForce[0]} * ${z})`,
      })),
    };
  },
  loops: ([outer, inner]) => [circleLoop(outer), ...(inner > 0 ? [circleLoop(inner).reverse()] : [])],
};

function outerRadius(given: RoundSize, name: string, others: readonly string[], reader: SectionReader): Form {
  const { radius, diameter } = given;
  if ((radius === undefined) === (diameter === undefined))
    fail(`A ${name} is given as { ${["radius", ...others].join(", ")} } or { ${["diameter", ...others].join(", ")} }.`);
  requireKnownKeys(given, ["radius", "diameter", ...others]);
  return diameter === undefined
    ? positiveSize(reader, radius ?? 0, `The radius of a ${name}`)
    : form`${positiveSize(reader, diameter, `The diameter of a ${name}`)} / 2`;
}

function annulus(outer: Form, thickness: Form): KnownSection {
  const inner = form`${outer} - ${thickness}`;
  const area = form`pi * ${thickness} * (${outer} + ${inner})`;
  const squares = form`${outer}^2 + ${inner}^2`;
  const inertia = form`${area} * ${squares} / 4`;
  const shearArea = form`6 * ${area} / (7 + 20 * (${outer} * ${inner} / ${squares})^2)`;
  return {
    kind: ROUND,
    sizes: [outer, inner],
    profile: { area, inertia: [inertia, inertia], torsion: form`2 * ${inertia}`, shearAreas: [shearArea, shearArea] },
  };
}

export function circle(given: RoundSize, reader: SectionReader): KnownSection {
  const radius = outerRadius(given, "circle", [], reader);
  return annulus(radius, radius);
}

export function pipe(given: NonNullable<BeamSection["pipe"]>, reader: SectionReader): KnownSection {
  const radius = outerRadius(given, "pipe", ["thickness"], reader);
  const thickness = positiveSize(reader, given.thickness ?? fail('A pipe needs a "thickness".'), "A pipe's thickness");
  reader.require(form`${thickness} / ${radius}`, "A pipe's thickness over its radius", "at most 1", ([x]) => x <= 1);
  return annulus(radius, thickness);
}
