// The solid rectangle. Its torsion is Saint-Venant's series, in which the first few terms hold all that depends on the
// ratio of the sides.

import { sumOf } from "@ritzfem/analysis/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { KnownSection, Pair, SectionKind, SectionReader, StressPoint } from "./section.ts";
import { QUADRANTS, rectangleLoop } from "./section.ts";

/** Where stresses are looked at along each side, from its middle to its end. */
const ALONG_SIDE = [0, 0.25, 0.5, 0.7, 0.85];

const oddNumbers = (count: number): number[] => Array.from({ length: count }, (_, k) => 2 * k + 1);

/** The sum of a series over the odd numbers. The mean of the last two partial sums settles one that alternates. */
function seriesSum(term: (n: number) => number): number {
  const terms = oddNumbers(2000).map(term);
  return terms.reduceRight((a, b) => a + b) - terms[terms.length - 1] / 2;
}

/** The short side, the long side, and π/2 times their ratio. */
function sidesOf(width: Form, height: Form): { short: Form; long: Form; decay: Form } {
  const short = form`if(${width} < ${height}, ${width}, ${height})`;
  const long = form`if(${width} < ${height}, ${height}, ${width})`;
  return { short, long, decay: form`pi / 2 * ${long} / ${short}` };
}

/** 1 − tanh(n decay). */
const shortfall = (n: number, decay: Form): Form => form`(1 - tanh(${n} * ${decay}))`;

export function torsionOfRectangle(width: Form, height: Form): Form {
  const { short, long, decay } = sidesOf(width, height);
  const lacking = sumOf(oddNumbers(3).map((n) => form`${shortfall(n, decay)} / ${n ** 5}`));
  return form`${short}^3 * (${long} / 3 - 64 / pi^5 * ${short} * (${seriesSum((n) => n ** -5)} - ${lacking}))`;
}

/** The shear stress of torsion over G and the twist, on the side of this length, at a fraction of the way to its end. */
function torsionStress(length: Form, other: Form, fraction: number): Form {
  const { short, decay } = sidesOf(length, other);
  const fading = oddNumbers(Math.ceil(2 / (1 - fraction))).map((n) => {
    const power = (factor: number): Form => form`exp(${-n * factor} * ${decay})`;
    return form`(${power(1 - fraction)} + ${power(1 + fraction)}) / (1 + ${power(2)}) / ${n * n}`;
  });
  const onLong = form`1 - 8 / pi^2 * ${sumOf(fading)}`;
  const wave = (n: number): number => (Math.sin((n * Math.PI) / 2) * Math.cos((n * Math.PI * fraction) / 2)) / n ** 2;
  const lacking = sumOf(oddNumbers(2).map((n) => form`${wave(n)} * ${shortfall(n, decay)}`));
  const onShort = form`8 / pi^2 * (${seriesSum(wave)} - ${lacking})`;
  return form`${short} * if(${length} < ${other}, ${onShort}, ${onLong})`;
}

/** The corners of the rectangle around a section. */
export function cornersOf(width: Form, height: Form): Pair[] {
  return QUADRANTS.map(([signY, signZ]) => [form`${signY / 2} * ${width}`, form`${signZ / 2} * ${height}`]);
}

const RECTANGLE: SectionKind = {
  stressPoints([width, height], { area, torsion }, { shearForce, torque }) {
    const twist = form`${torque} / ${torsion}`;
    const peaks = shearForce.map((force) => form`1.5 * ${force} / ${area}`);
    const onSides = ALONG_SIDE.flatMap((fraction) => {
      const parabola = 1 - fraction ** 2;
      const alongY = form`${twist} * ${torsionStress(width, height, fraction)}`;
      const alongZ = form`${twist} * ${torsionStress(height, width, fraction)}`;
      return QUADRANTS.flatMap(([signY, signZ]): StressPoint[] => [
        {
          at: [form`${(signY * fraction) / 2} * ${width}`, form`${signZ / 2} * ${height}`],
          shear: form`${parabola} * ${peaks[0]} - ${signZ} * ${alongY}`,
        },
        {
          at: [form`${signY / 2} * ${width}`, form`${(signZ * fraction) / 2} * ${height}`],
          shear: form`${parabola} * ${peaks[1]} + ${signY} * ${alongZ}`,
        },
      ]);
    });
    const centre: StressPoint = { at: [form`0`, form`0`], shear: form`norm(${peaks})` };
    return { corners: cornersOf(width, height), points: [...onSides, centre] };
  },
  loops: ([width, height]) => [rectangleLoop(width, height)],
};

export function rectangle(given: Quantity, reader: SectionReader): KnownSection {
  const isPair = (entries: number[]): boolean => entries.length === 2 && entries.every((entry) => entry > 0);
  reader.require(given, "A rectangle", "[width, height], two positive numbers", isPair);
  const both = reader.quantity(given);
  const width = form`${both}[0]`;
  const height = form`${both}[1]`;
  const area = form`${width} * ${height}`;
  const shearArea = form`5 / 6 * ${area}`;
  return {
    kind: RECTANGLE,
    sizes: [width, height],
    profile: {
      area,
      inertia: [form`${area} * ${height}^2 / 12`, form`${area} * ${width}^2 / 12`],
      torsion: torsionOfRectangle(width, height),
      shearAreas: [shearArea, shearArea],
    },
  };
}
