// Boxes and I sections. The formulas of thin walls say how their torsion constant and shear areas vary with their sizes, and
// a finite-element solution of the section corrects those for its thickness and its corners.

import { fail } from "@ritzfem/analysis/internal";
import { evaluateConstant } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { cornersOf, torsionOfRectangle } from "./rectangle.ts";
import type { KnownSection, SectionKind, SectionReader, StressPoint, WallSizes } from "./section.ts";
import { positiveSize, QUADRANTS, rectangleLoop } from "./section.ts";
import { solvedWalls, type WallShape } from "./wall-grid.ts";

/** The relative change of a size by which the correction is differentiated. */
const NUDGE = 1e-4;
/** Thinner walls, relative to the section, need no more correction than these, and their grid would lose digits. */
const THINNEST = 1e-3;
/** Where stresses are looked at along each wall, from its middle to its end. */
const ALONG_WALL = [0, 0.35, 0.7, 1];

/** The shear area of two thin flanges a `depth` apart, and the webs between them, which are `webs` thick in all. */
function thinShearArea(breadth: Form, depth: Form, webs: Form, flange: Form): Form {
  const ofFlange = form`${breadth} * ${flange} * ${depth} / 2`;
  const ofWeb = form`${webs} * ${depth}^2 / 8`;
  const inertia = form`${depth} * (${ofFlange} + 2 / 3 * ${ofWeb})`;
  const inWebs = form`${depth} / ${webs} * (${ofFlange}^2 + 4 / 3 * ${ofFlange} * ${ofWeb} + 8 / 15 * ${ofWeb}^2)`;
  return form`${inertia}^2 / (${inWebs} + ${flange} * ${depth}^2 * ${breadth}^3 / 24)`;
}

/** The shear flow around a box, over G and the twist. */
function circulationOf([width, height, web, flange]: readonly Form[]): Form {
  const breadth = form`${width} - ${web}`;
  const depth = form`${height} - ${flange}`;
  return form`${breadth} * ${depth} / (${breadth} / ${flange} + ${depth} / ${web})`;
}

/** The torsion constant and the shear areas along y and z, if the walls are thin. */
function thinConstants(shape: WallShape, sizes: readonly Form[]): Form[] {
  const [width, height, web, flange] = sizes;
  const depth = form`${height} - ${flange}`;
  if (shape === "i")
    return [
      form`2 * ${torsionOfRectangle(width, flange)} + ${depth} * ${web}^3 / 3`,
      form`5 / 3 * ${width} * ${flange}`,
      thinShearArea(width, depth, web, flange),
    ];
  const breadth = form`${width} - ${web}`;
  return [
    form`2 * ${breadth} * ${depth} * ${circulationOf(sizes)} + 2 / 3 * (${breadth} * ${flange}^3 + ${depth} * ${web}^3)`,
    thinShearArea(depth, breadth, form`2 * ${flange}`, web),
    thinShearArea(breadth, depth, form`2 * ${web}`, flange),
  ];
}

/**
 * The thin-walled constants, corrected at the typical sizes. Sizes that are no plain numbers may vary or be differentiated
 * by, so the correction then follows each as a power of it.
 */
function correctedConstants(
  shape: WallShape,
  sizes: readonly Form[],
  arePlain: boolean,
  reader: SectionReader,
): Form[] {
  const typical = sizes.map((size) => reader.typical(size));
  const correctionsAt = ([width, height, ...walls]: readonly number[]): number[] => {
    const numbers = [width, height, ...walls.map((wall) => Math.max(wall, THINNEST * Math.min(width, height)))];
    const constants = numbers.map((size) => form`${size}`);
    const thin = evaluateConstant<number[]>(thinConstants(shape, constants));
    return solvedWalls(shape, numbers).map((solved, k) => solved / thin[k]);
  };
  const corrections = correctionsAt(typical);
  const corrected = thinConstants(shape, sizes).map((thin, k) => form`${corrections[k]} * ${thin}`);
  if (arePlain) return corrected;
  // Only proportions count, so the width needs no power of its own. Each size is changed so that the section stays possible.
  const scale = form`${sizes[0]} / ${typical[0]}`;
  for (const at of [1, 2, 3]) {
    const factor = at === 1 ? 1 + NUDGE : 1 - NUDGE;
    for (const [k, nudged] of correctionsAt(typical.with(at, factor * typical[at])).entries()) {
      const power = Math.log(nudged / corrections[k]) / Math.log(factor);
      corrected[k] = form`${corrected[k]} * (${sizes[at]} / ${typical[at]} / ${scale})^${power}`;
    }
  }
  return corrected;
}

/** Some points for each quadrant and each place along a wall. */
function alongWalls(pointsAt: (fraction: number, signY: number, signZ: number) => StressPoint[]): StressPoint[] {
  return ALONG_WALL.flatMap((fraction) => QUADRANTS.flatMap(([signY, signZ]) => pointsAt(fraction, signY, signZ)));
}

/** The first moment of what lies beyond a height in the webs, which are `webs` thick in all. */
function momentBeyond(level: Form, [width, height, webs, flange]: readonly Form[]): Form {
  const clear = form`${height} / 2 - ${flange}`;
  return form`${width} * ${flange} * (${height} - ${flange}) / 2 + ${webs} * (${clear}^2 - ${level}^2) / 2`;
}

const BOX: SectionKind = {
  stressPoints(sizes, { inertia, torsion }, { shearForce, torque }) {
    const [width, height, web, flange] = sizes;
    const twist = form`${torque} / ${torsion}`;
    const circulation = circulationOf(sizes);
    const rateY = form`${shearForce[0]} / ${inertia[1]}`;
    const rateZ = form`${shearForce[1]} / ${inertia[0]}`;
    const points = alongWalls((fraction, signY, signZ) => {
      const y = form`${signY * fraction} * (${width} / 2 - ${web})`;
      const z = form`${signZ * fraction} * (${height} / 2 - ${flange})`;
      const inFlange = form`${rateY} * ${momentBeyond(y, [height, width, form`2 * ${flange}`, web])} / (2 * ${flange})`;
      const inWeb = form`${rateZ} * ${momentBeyond(z, [width, height, form`2 * ${web}`, flange])} / (2 * ${web})`;
      const aroundFlange = form`${twist} * (${circulation} / ${flange} + ${flange}) + ${rateZ} * ${y} * (${height} - ${flange}) / 2`;
      const aroundWeb = form`${twist} * (${circulation} / ${web} + ${web}) - ${rateY} * ${z} * (${width} - ${web}) / 2`;
      return [
        { at: [y, form`${signZ / 2} * ${height}`], shear: form`${inFlange} - ${signZ} * ${aroundFlange}` },
        { at: [form`${signY / 2} * ${width}`, z], shear: form`${inWeb} + ${signY} * ${aroundWeb}` },
      ];
    });
    return { corners: cornersOf(width, height), points };
  },
  loops: ([width, height, web, flange]) => [
    rectangleLoop(width, height),
    rectangleLoop(width - 2 * web, height - 2 * flange).reverse(),
  ],
};

const I_SECTION: SectionKind = {
  stressPoints(sizes, { inertia, torsion }, { shearForce, torque }) {
    const [width, height, web, flange] = sizes;
    const twist = form`${torque} / ${torsion}`;
    const rateY = form`${shearForce[0]} / ${inertia[1]}`;
    const rateZ = form`${shearForce[1]} / ${inertia[0]}`;
    const points = alongWalls((fraction, signY, signZ) => {
      const y = form`${(signY * fraction) / 2} * ${width}`;
      const z = form`${signZ * fraction} * (${height} / 2 - ${flange})`;
      const ofForceY = form`${rateY} * (${width}^2 / 4 - ${y}^2) / 2`;
      const ofForceZ = form`${(signY * signZ * (1 - fraction)) / 4} * ${rateZ} * (${width} - ${web}) * (${height} - ${flange})`;
      return [
        {
          at: [y, form`${signZ / 2} * ${height}`],
          shear: form`${ofForceY} + ${ofForceZ} - ${fraction < 1 ? signZ : 0} * ${twist} * ${flange}`,
        },
        {
          at: [form`${signY / 2} * ${web}`, z],
          shear: form`${rateZ} * ${momentBeyond(z, sizes)} / ${web} + ${signY} * ${twist} * ${web}`,
        },
      ];
    });
    return { corners: cornersOf(width, height), points };
  },
  loops([width, height, web, flange]) {
    const clear = height / 2 - flange;
    const right = [
      [width / 2, -height / 2],
      [width / 2, -clear],
      [web / 2, -clear],
      [web / 2, clear],
      [width / 2, clear],
      [width / 2, height / 2],
    ];
    return [[...right, ...right.map(([y, z]) => [-y, -z])]];
  },
};

function walled(shape: WallShape, given: WallSizes, reader: SectionReader): KnownSection {
  const title = shape === "box" ? "a box" : "an I section";
  const { width, height, thickness, web = thickness, flange = thickness } = given;
  const named = Object.entries({ width, height, web, flange });
  const sizes = named.map(([name, size]) =>
    positiveSize(
      reader,
      size ?? fail(`Give ${title} as { width, height, web, flange }, or as { width, height, thickness }.`),
      `The ${name} of ${title}`,
    ),
  );
  requireKnownKeys(given, ["width", "height", "thickness", "web", "flange"]);
  if ([thickness, given.web, given.flange].every((size) => size !== undefined))
    fail(`With "web" and "flange", ${title} takes no "thickness".`);
  const webCount = shape === "box" ? 2 : 1;
  const requireThinner = (wall: Form, whole: Form, name: string, limit: number): void =>
    reader.require(form`${wall} / ${whole}`, `In ${title}, ${name}`, `below ${limit}`, ([ratio]) => ratio < limit);
  requireThinner(sizes[2], sizes[0], "the web's thickness over the width", 1 / webCount);
  requireThinner(sizes[3], sizes[1], "the flange's thickness over the height", 0.5);

  const arePlain = named.every(([, size]) => typeof size === "number");
  const [torsion, shearAreaY, shearAreaZ] = correctedConstants(shape, sizes, arePlain, reader);
  const clear = form`${sizes[1]} - 2 * ${sizes[3]}`;
  const flanges = form`2 * ${sizes[0]} * ${sizes[3]}`;
  const webs = form`${webCount} * ${clear} * ${sizes[2]}`;
  const websApart = shape === "box" ? form`${sizes[0]} - ${sizes[2]}` : form`0`;
  return {
    kind: shape === "box" ? BOX : I_SECTION,
    sizes,
    profile: {
      area: form`${flanges} + ${webs}`,
      inertia: [
        form`(${flanges} * (${sizes[3]}^2 + 3 * (${sizes[1]} - ${sizes[3]})^2) + ${webs} * ${clear}^2) / 12`,
        form`(${flanges} * ${sizes[0]}^2 + ${webs} * (${sizes[2]}^2 + 3 * ${websApart}^2)) / 12`,
      ],
      torsion,
      shearAreas: [shearAreaY, shearAreaZ],
    },
  };
}

export const box = (given: WallSizes, reader: SectionReader): KnownSection => walled("box", given, reader);

export const iSection = (given: WallSizes, reader: SectionReader): KnownSection => walled("i", given, reader);
