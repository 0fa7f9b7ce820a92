// The mesher, sweeps, moves and refinement, held to areas and volumes from geometry.
import {
  adapt,
  box,
  extract,
  extrude,
  form,
  integrate,
  interpolate,
  interval,
  merge,
  mirror,
  Region,
  rectangle,
  refine,
  revolve,
  rotate,
  Space,
  scale,
  solveWeak,
  translate,
  triangulate,
} from "ritzfem";
import { readMesh } from "ritzfem/node";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { range, seeded } from "../../../test/reference-matrix.ts";
import { root } from "../../../test/references.ts";

const { PI, cos, sin, hypot } = Math;
const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
];
const pointOf = (mesh, node) => [mesh.coordinates[2 * node], mesh.coordinates[2 * node + 1]];
const gap = (a, b) => hypot(a[0] - b[0], a[1] - b[1]);
const anglesOf = (points) =>
  points.map((point, at) => {
    const [a, b] = [points.at(at - 1), points[(at + 1) % points.length]];
    return (
      (Math.acos((gap(point, a) ** 2 + gap(point, b) ** 2 - gap(a, b) ** 2) / (2 * gap(point, a) * gap(point, b))) *
        180) /
      PI
    );
  });
const trianglesOf = (mesh) =>
  range(mesh.cellCount).map((cell) =>
    mesh
      .cellNodes(cell)
      .slice(0, 3)
      .map((node) => pointOf(mesh, node)),
  );
const leastAngle = (triangles) => triangles.reduce((least, points) => Math.min(least, ...anglesOf(points)), 60);

test("random outlines at any scale get 25°, away from their sharp corners", () => {
  for (let seed = 0; seed < 130; seed++) {
    const random = seeded(seed);
    const [unit, count] = [10 ** ((seed % 13) - 6), 5 + random.below(25)];
    const polar = (radius, angle) => [unit * (3 + radius * cos(angle)), unit * radius * sin(angle)];
    const outline = range(count).map((k) => polar(0.35 + random(), (2 * PI * (k + 0.7 * random())) / count));
    const hole = range(3).map((k) => polar(0.02 + 0.1 * random(), 2 * k + random()));
    const size = unit * (0.04 + 0.2 * random());
    const mesh = triangulate({ outline: seed % 2 ? outline : outline.toReversed(), holes: [hole], size });
    const area = (ring) =>
      Math.abs(ring.reduce((sum, [x, y], k) => sum + (x - ring.at(k - 1)[0]) * (y + ring.at(k - 1)[1]), 0)) / 2;
    expectClose(mesh.measure(), area(outline) - area(hole), 1e-10);
    const sharp = outline.filter((_, k) => anglesOf(outline)[k] < 60);
    const away = trianglesOf(mesh).filter(
      (points) => !sharp.some((tip) => points.some((point) => gap(point, tip) < size)),
    );
    expect(leastAngle(away), `seed ${seed}`).toBeGreaterThanOrEqual(25);
  }
});

test("a needle, a cusp and a grid of holes all end with a mesh", () => {
  expectClose(
    triangulate({
      outline: [
        [0, 0],
        [1, 0],
        [1, 1e-5],
      ],
      size: 0.05,
    }).measure(),
    5e-6,
    1e-9,
  );
  expectClose(
    triangulate({
      outline: [
        [0, 0],
        {
          arc: [
            [1, 0],
            [0, 1],
          ],
          center: [1, 1],
        },
      ],
      size: 0.05,
      order: 2,
    }).measure(),
    1 - PI / 4,
    1e-3,
  );
  const holes = range(36).map((k) => square(1 + 2 * (k % 6), 1 + 2 * Math.floor(k / 6), 1));
  expectClose(triangulate({ outline: square(0, 0, 13), holes, size: 0.5 }).measure(), 169 - 36);
});

test("regions that touch, nest or fill a hole share their nodes and keep their names", () => {
  const core = { circle: [1, 1], radius: 0.5, name: "seam" };
  const mesh = triangulate({
    order: 2,
    size: 0.2,
    regions: [
      { name: "left", outline: square(0, 0, 2), holes: [core] },
      { name: "core", outline: core, size: 0.05 },
      {
        name: "right",
        outline: [
          {
            line: [
              [2, 0.5],
              [3, 0.5],
            ],
            name: "base",
          },
          [3, 1.5],
          [2, 1.5],
        ],
      },
      { name: "corner", outline: square(0, 0, 0.3) },
    ],
  });
  expectClose(
    ["left", "core", "right", "corner", "seam", "base", "boundary"].map((name) => mesh.measure(name)),
    [3.91 - PI / 4, PI / 4, 1, 0.09, PI, 1, 10],
    1e-6,
  );
  const fine = refine(mesh);
  for (const node of fine.nodes("seam")) expect(gap(pointOf(fine, node), [1, 1])).toBeCloseTo(0.5, 12);
  expect(leastAngle(trianglesOf(mesh))).toBeGreaterThanOrEqual(25);
});

test("edges follow the size, and quadrilaterals keep to the curve", () => {
  const graded = triangulate({ outline: square(0, 0, 1), size: (x) => 0.01 + 0.05 * x });
  const ratios = trianglesOf(graded).map(([a, b]) => gap(a, b) / (0.01 + 0.025 * (a[0] + b[0])));
  expectClose(ratios.reduce((a, b) => a + b) / ratios.length, 1, 0.12);
  const mesh = triangulate({
    outline: { curve: (t) => [2 * cos(t), sin(t)], range: [0, 2 * PI] },
    size: 0.2,
    shape: "quadrilateral",
    order: 2,
  });
  expect(mesh.blocks.map(({ type }) => type)).toEqual(["quadrilateral9"]);
  for (const [x, y] of Array.from(mesh.nodes("boundary"), (node) => pointOf(mesh, node)))
    expect(hypot(x / 2, y)).toBeCloseTo(1, 12);
  expectClose(mesh.measure(), 2 * PI, 1e-5);
});

test("a bad outline is refused with the place", () => {
  expect(() =>
    triangulate({
      outline: [
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
      ],
    }),
  ).toThrow("The outlines cross at (1, 1).");
  expect(() =>
    triangulate({
      outline: [
        [0, 0],
        [2, 2],
        [2, 0],
        [0, 2],
      ],
      size: Math.SQRT2,
    }),
  ).toThrow("The outlines cross at (1, 1).");
  expect(() => triangulate({ outline: square(0, 0, 1), holes: [square(3, 3, 1)] })).toThrow(
    /hole at \([34].*is outside/,
  );
  expect(() => triangulate({ outline: square(0, 0, 1), holes: [{ circle: [1, 0.3], radius: 0.1 }] })).toThrow(
    /cross at|is outside/,
  );
  expect(() =>
    triangulate({
      outline: [
        [0, 0],
        [1, 0],
      ],
    }),
  ).toThrow(/encloses nothing/);
  expect(() => triangulate({ outline: square(0, 0, 1), size: 1e-5 })).toThrow(/the limit is/);
});

test.each(["triangle", "quadrilateral"])("a half disc of %ss sweeps a prism and a ball", (shape) => {
  const half = triangulate({
    outline: [
      {
        arc: [
          [0, -1],
          [1, 0],
          [0, 1],
        ],
        name: "round",
      },
    ],
    name: "body",
    size: 0.4,
    order: 2,
    shape,
  });
  const prism = extrude(half, { by: 3, layers: [1, 2] });
  expectClose(
    ["body", "round", "start", "end"].map((name) => prism.measure(name)),
    [1.5 * PI, 3 * PI, PI / 2, PI / 2],
    1e-4,
  );
  const ball = revolve(half, { layers: 12 });
  expectClose(
    [ball.measure("body"), ball.measure("round"), ball.measure("boundary")],
    [(4 * PI) / 3, 4 * PI, 4 * PI],
    5e-4,
  );
  expectClose(revolve(half, { angle: 90, layers: 4 }).measure("end"), PI / 2, 1e-4);
  expect(() => revolve(translate(half, [-0.5]), { layers: 8 })).toThrow(/both sides of the axis/);
});

test("moves, merging and extracting keep the groups", () => {
  const block = box({ size: [1, 2, 3], cells: [2, 2, 2], shape: "tetrahedron" });
  const turned = scale(rotate(block, { angle: 90, center: [1, 0, 0] }), 2);
  expectClose(
    [turned.bounds().min, turned.normal(turned.sides("xmax")[0])],
    [
      [-2, -2, 0],
      [0, 1, 0],
    ],
  );
  const both = merge([block, mirror(block, { normal: [1, 0, 0] })]);
  expectClose([both.nodeCount, both.measure("xmax"), both.measure("boundary")], [45, 12, 32]);
  expect(() => merge([block, block])).toThrow(/overlap/);
  const skin = extract(both, "boundary");
  expectClose([skin.dimension, skin.measure(), skin.measure("zmax"), skin.sides().length], [2, 32, 4, 0]);
  const low = extract(block, (_x, _y, z) => z < 1.5);
  expectClose([low.measure(), low.measure("xmin")], [3, 3]);
  expectClose(extrude(interval({ size: 2, cells: 3 }), { by: [0, 1], layers: 2 }).measure("xmax"), 1);
});

function expectSameBody(fine, coarse) {
  for (const key of [undefined, "boundary", ...coarse.groupNames])
    expectClose(fine.measure(key), coarse.measure(key), 1e-7);
}

test("uniform refinement conforms for every shape, and carries fields", async () => {
  const solids = await Promise.all(
    ["mixed", "mixed-order2", "mixed-serendipity"].map((name) => readMesh(`${root}meshes/${name}.msh`)),
  );
  for (const mesh of [
    ...solids,
    interval({ size: 1, cells: 3 }),
    ...["triangle", "quadrilateral"].map((shape) => rectangle({ size: [1, 2], cells: [2, 3], shape })),
  ]) {
    const formula = "x + 2 * y - z";
    const fine = refine({
      ...interpolate(new Space(mesh), formula).nodalResults(),
      cellData: { one: { values: new Float64Array(mesh.cellCount).fill(1), components: 1 } },
    });
    expectSameBody(fine.mesh, mesh);
    expect(fine.mesh.cellCount).toBeGreaterThanOrEqual(2 ** mesh.dimension * mesh.cellCount);
    expect(fine.mesh.repairs.unusedNodes).toBe(0);
    expectClose(fine.pointData.u.values, interpolate(new Space(fine.mesh), formula).nodeValues());
    expect(fine.cellData.one.values).toEqual(new Float64Array(fine.mesh.cellCount).fill(1));
  }
});

test("local refinement conforms and keeps its angles", () => {
  const random = seeded(4);
  const flat = triangulate({ outline: square(0, 0, 1), name: "all", size: 0.3, order: 2 });
  for (const first of [flat, box({ size: [1, 1.3, 0.8], cells: [2, 2, 2], shape: "tetrahedron" })]) {
    let mesh = first;
    for (let pass = 0; pass < 6; pass++)
      mesh = refine(mesh, { on: new Region({ cells: range(4).map(() => random.below(mesh.cellCount)) }) });
    expectSameBody(mesh, first);
    expect(mesh.cellCount).toBeGreaterThan(first.cellCount + 70);
    if (first === flat) expect(leastAngle(trianglesOf(mesh))).toBeGreaterThan(12.5);
  }
});

test.each([1, 2])("on the L-shaped domain, adapting restores the rate of order %i", (order) => {
  const shape = triangulate({
    outline: [
      [0, 0],
      [1, 0],
      [1, 1],
      [-1, 1],
      [-1, -1],
      [0, -1],
    ],
    size: 0.5,
  });
  const corner = form`(x^2 + y^2)^(1 / 3) * sin(2 / 3 * (atan2(-x - y, y - x) + 3 * pi / 4))`;
  const errors = [];
  const solve = (mesh) => {
    const solution = solveWeak({
      mesh,
      order,
      residual: "dot(grad(u), grad(v)) * dx",
      conditions: [{ on: "boundary", u: corner }],
    });
    const error = form`grad(${solution.field} - ${corner})`;
    errors.push([solution.field.space.dofCount, Math.sqrt(integrate(mesh, form`dot(${error}, ${error}) * dx`))]);
    return solution;
  };
  const { passes } = adapt(shape, solve, { unknowns: 12_000 });
  const [from, to] = [errors.find(([unknowns]) => unknowns > 1000), errors.at(-1)];
  // Uniform refinement would give 1/3 at either order.
  expect(Math.log(from[1] / to[1]) / Math.log(to[0] / from[0])).toBeGreaterThan(0.93 * (order / 2));
  expect(Math.abs(Math.log(passes.at(-1).error / (to[1] / 1.355)))).toBeLessThan(Math.log(3));
  expect(() => adapt(shape, solve, { tolerance: 1e-9, unknowns: 100 })).toThrow(/error is still/);
});
