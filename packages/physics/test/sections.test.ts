// The constants of sections meet closed forms, and those of shapes meet the solution of their meshed outlines.
import { rectangle, rotate, sectionConstants, translate, triangulate } from "ritzfem";
import { describe, expect, test } from "vitest";

const { PI, sqrt, sin, cos, abs } = Math;

const corners = (width, height) => [
  [-width / 2, -height / 2],
  [width / 2, -height / 2],
  [width / 2, height / 2],
  [-width / 2, height / 2],
];

function iOutline({ width, height, web, flange }) {
  const right = [
    [width / 2, -height / 2],
    [width / 2, flange - height / 2],
    [web / 2, flange - height / 2],
  ];
  const side = [...right, ...right.map(([y, z]) => [y, -z]).reverse()];
  return [...side, ...side.map(([y, z]) => [-y, -z])];
}

function expectRatios(found, expected, tolerance) {
  for (const [key, value] of Object.entries(expected))
    for (const [k, each] of [value].flat().entries())
      expect(abs([found[key]].flat()[k] / each - 1), key).toBeLessThan(tolerance);
}

function expectLike(shape, outline, tolerance) {
  const { area, inertia, torsion, shearArea } = sectionConstants({ outline });
  expectRatios(sectionConstants(shape), { area, inertia, torsion, shearArea }, tolerance);
}

describe("an outline", () => {
  test("an equilateral triangle has Saint-Venant's torsion constant", () => {
    const outline = triangulate({
      outline: [
        [0, 0],
        [2, 0],
        [1, sqrt(3)],
      ],
      size: 0.5,
    });
    const expected = { area: sqrt(3), centroid: [1, 1 / sqrt(3)], torsion: (sqrt(3) * 16) / 80 };
    expectRatios(sectionConstants({ outline }), { ...expected, inertia: [sqrt(3) / 6, sqrt(3) / 6] }, 1e-10);
  });

  test("a hollow ellipse has the torsion constant of the difference of two", () => {
    const ellipse = (scale) => ({ curve: (t) => [2 * scale * cos(t), scale * sin(t)], range: [0, 2 * PI] });
    const outline = triangulate({ outline: ellipse(1), holes: [ellipse(0.5)], size: 0.2, order: 2 });
    expectRatios(sectionConstants({ outline }), { torsion: ((PI * 8) / 5) * (1 - 0.5 ** 4) }, 1e-4);
  });

  test("a half disc has its shear centre 8/5π of the radius from its flat side, wherever it lies", () => {
    const half = triangulate({
      outline: [
        {
          arc: [
            [0, -1],
            [1, 0],
            [0, 1],
          ],
        },
      ],
      size: 0.2,
      order: 2,
    });
    const outline = translate(rotate(half, { angle: 30 }), [1000, -500]);
    const apart = 8 / (5 * PI) - 4 / (3 * PI);
    const difference = PI / 8 - (PI / 8 - 8 / (9 * PI));
    const expected = {
      shearCenter: [apart * cos(PI / 6), apart * sin(PI / 6)],
      product: -difference * sin(PI / 6) * cos(PI / 6),
      torsion: PI / 2 - 4 / PI,
    };
    expectRatios(sectionConstants({ outline }), expected, 1e-3);
  });
});

describe("a shape is like its outline", () => {
  test.each([
    [1, 1],
    [1, 1.5],
    [10, 1],
  ])("a rectangle of %d by %d", (width, height) => {
    expectLike({ rectangle: [width, height] }, rectangle({ size: [width, height], cells: [16, 6] }), 1e-5);
  });

  test("a circle and a thick pipe", () => {
    const disc = { outline: { circle: [0, 0], radius: 2 }, size: 0.4, order: 2 };
    expectLike({ circle: { diameter: 4 } }, triangulate(disc), 1e-4);
    const holes = [{ circle: [0, 0], radius: 0.8 }];
    expectLike({ pipe: { radius: 2, thickness: 1.2 } }, triangulate({ ...disc, holes }), 1e-4);
  });

  test("a thick box and a thick I", () => {
    const sizes = { width: 4, height: 6, web: 1.2, flange: 0.7 };
    expectLike({ box: sizes }, triangulate({ outline: corners(4, 6), holes: [corners(1.6, 4.6)], size: 0.2 }), 2e-3);
    expectLike({ i: sizes }, triangulate({ outline: iOutline(sizes), size: 0.2 }), 2e-3);
  });
});

test("thin walls have the constants of Bredt and of open sections", () => {
  const sizes = { width: 1, height: 1, thickness: 1e-5 };
  expectRatios(sectionConstants({ box: sizes }), { torsion: 1e-5, shearArea: [(5 / 12) * 4e-5] }, 1e-3);
  expectRatios(sectionConstants({ i: sizes }), { torsion: 1e-15, shearArea: [(5 / 6) * 2e-5] }, 1e-3);
});

test("sizes may use parameters", () => {
  const plain = sectionConstants({ box: { width: 4, height: 6, thickness: 1 } });
  const { torsion, shearArea } = sectionConstants({ box: { width: "a", height: "1.5 * a", thickness: 1 } }, { a: 4 });
  expectRatios(plain, { torsion, shearArea }, 1e-12);
});

test.each([
  [{}, /needs one of rectangle/],
  [{ circle: 5 }, /A circle is given as \{ radius \} or \{ diameter \}/],
  [{ circle: { radius: 1, diameter: 2 } }, /A circle is given as/],
  [{ rectangle: [1, -2] }, /\[width, height\], two positive numbers, but is 1, -2/],
  [{ rectangle: [1, 2], area: 2 }, /"rectangle" takes no "area"/],
  [{ rectangel: [1, 2] }, /rectangle/],
  [{ pipe: { diameter: 2, thickness: 1.5 } }, /thickness over its radius must be at most 1, but is 1.5/],
  [{ box: { width: 2, height: 4, thickness: 1 } }, /web's thickness over the width must be below 0.5/],
  [{ i: { width: 2, height: 4, web: 1, flange: 2 } }, /flange's thickness over the height must be below 0.5/],
  [{ i: [2, 4, 1, 1] }, /Give an I section as \{ width, height, web, flange \}/],
  [{ area: 1, inertia: [1, 4], torsion: 1, product: 2 }, /product .* between -1 and 1/],
  [{ area: 1, inertia: [1, 4] }, /needs "torsion"/],
])("%j is refused", (section, message) => {
  expect(() => sectionConstants(section)).toThrow(message);
});

test("an outline in two pieces is refused", () => {
  const regions = [0, 3].map((shift) => ({ outline: corners(1, 1).map(([y, z]) => [y + shift, z]) }));
  expect(() => sectionConstants({ outline: triangulate({ regions, size: 1 }) })).toThrow(/one piece, but .* has 2/);
});
