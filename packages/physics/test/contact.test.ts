// Contact where it meets other contacts, ties, supports and large strain. The expected values are those of uniform stress.
import { box, extrude, rectangle, rotate, solveElasticity, solveProblem, triangulate } from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const square = rectangle({ size: [1, 1], cells: [2, 2] });
const materials = [{ young: 1e6, poisson: 0.3 }];
const plate = (conditions, more) =>
  solveElasticity({ mesh: square, model: "plane-stress", order: 2, materials, conditions, onWarning() {}, ...more });
const ROLLERS = [
  { on: "xmin", displacement: { x: 0 } },
  { on: "ymin", displacement: { y: 0 } },
];

test.each([0, 30])("a corner obeys both the floor and the wall, turned by %d degrees", (angle) => {
  const cos = Math.cos((angle * Math.PI) / 180);
  const sin = Math.sin((angle * Math.PI) / 180);
  const solution = plate(
    [
      { on: "xmin", contact: `${cos} * x + ${sin} * y` },
      { on: "ymin", contact: `${cos} * y - ${sin} * x` },
      { on: "xmax", pressure: 400 },
      { on: "ymax", pressure: 1000 },
    ],
    { mesh: rotate(square, { angle }) },
  );
  expectClose(solution.value("1e3 * u", [0, 0]), [0, 0], 1e-7);
  const points = [
    [-sin / 2, cos / 2],
    [0, 0],
    [cos / 2, sin / 2],
  ];
  expectClose(
    points.map((point) => solution.value("contactPressure", point)),
    [400, 700, 1000],
    1e-7,
  );
  expect(solution.warnings).toEqual([]);
});

test("a cube is squeezed evenly in a box whose six walls may each touch any side", () => {
  const walls = ["x", "y", "z"].flatMap((axis) => [axis, `0.999 - ${axis}`]);
  const solution = solveElasticity({
    mesh: box({ size: [1, 1, 1], cells: [2, 2, 2], shape: "hexahedron" }),
    materials,
    conditions: walls.map((contact) => ({ on: "boundary", contact })),
  });
  expectClose(solution.value("1e3 * u", [1, 1, 1]), [-1, -1, -1], 1e-7);
  for (const point of [
    [1, 1, 1],
    [0, 1, 0.5],
    [0.5, 0.5, 0],
  ])
    expectClose(solution.value("contactPressure", point), 1e3 / (1 - 2 * 0.3), 1e-7);
});

test("a bound holds at a node that may also touch", () => {
  const conditions = [...ROLLERS, { on: "ymax", pressure: -5000, contact: "1.002 - y" }];
  const solution = plate(conditions, { bounds: { u: { on: "ymax", component: 1, upper: 0.001 } } });
  expectClose(solution.value("[1e3 * u[1], contactPressure]", [0.5, 1]), [1, 0], 1e-7);
});

const LID = [
  { on: "ymin", displacement: [0, 0] },
  { on: "ymax", contact: "0.999 - y" },
];

test.each([1, 2])("the pressure is uniform up to the periodic ends, at order %d", (order) => {
  const solution = plate(LID, { order, constraints: [{ periodic: ["xmin", "xmax"] }] });
  for (const x of [0, 0.5, 1]) expectClose(solution.value("contactPressure", [x, 1]), 1e3 / (1 - 0.3 ** 2), 1e-7);
});

test.each(["tetrahedron", "hexahedron"])("and up to the edges of a doubly periodic cell of the %s", (shape) => {
  const solution = solveElasticity({
    mesh: box({ size: [1, 1, 1], cells: [2, 1, 3], shape }),
    order: 2,
    materials: [{ young: 1e6, poisson: 0 }],
    constraints: [{ periodic: ["xmin", "xmax"] }, { periodic: ["zmin", "zmax"] }],
    conditions: [{ on: "ymin", displacement: [0, 0, 0] }, LID[1]],
  });
  for (const x of [0, 0.5, 1])
    for (const z of [0, 1 / 3, 1]) expectClose(solution.value("contactPressure", [x, 1, z]), 1e3, 1e-7);
});

test.each(["x", "(1 - x)"])("a lid that is lowest at one periodic end holds both: %s", (x) => {
  const lid = { on: "ymax", contact: `0.999 + 0.002 * ${x} - y` };
  const solution = plate([LID[0], lid], { order: 1, constraints: [{ periodic: ["xmin", "xmax"] }] });
  expectClose(solution.value("1e3 * u[1]", [0, 1]), -1, 1e-3);
});

test.each(["plane-strain", "axisymmetric"])("at large strain the pressure is Cauchy's stress, in %s", (model) => {
  const solution = plate([...ROLLERS, { on: "ymax", contact: "1 - 0.2 * t - y" }], {
    model,
    order: 1,
    materials: [{ law: "neo-hookean", young: 1e6, poisson: 0.45 }],
    analysis: { loadSteps: 4 },
  });
  expectClose(solution.value("contactPressure / stress[1, 1]", [0.5, 1]), -1, 1e-7);
});

const problem = (rest) => `physics: elasticity
model: plane-stress
mesh: { rectangle: { size: [1, 1], cells: [2, 2] } }
materials: [{ young: 1e6, poisson: 0.3 }]
conditions:
  - { on: xmin, displacement: { x: 0 } }
${rest}`;

test.each([
  ["  - { on: ymax, contact: 1.001 - y }", /:7.*u passes this contact at \(0, 1\), as a prescribed value/],
  ["bounds: { u: { component: 1, upper: 0.001 } }", /:7.*u passes this upper bound at .*, as a prescribed value/],
])("a side that is carried too far is refused: %s", async (limit, message) => {
  const carried = (y) =>
    problem(limit).replace("{ on: xmin, displacement: { x: 0 } }", `{ on: ymax, displacement: [0, ${y}] }`);
  await expect(solveProblem(carried(0.01))).rejects.toThrow(message);
  expect((await solveProblem(carried(0.001))).warnings).toEqual([]);
});

test("a corner that its support keeps inside a shape is warned of", () => {
  const { warnings } = plate([{ on: "xmin", displacement: [0, 0] }, LID[1]]);
  expect(warnings).toEqual([expect.stringMatching(/u passes this contact at \(0, 1\).*does not hold there/)]);
});

test("a body that is free to slide is not said to have lifted off", () => {
  const loads = [
    { on: "ymin", contact: "y" },
    { on: "ymax", traction: [100, -1000] },
  ];
  expect(() => plate(loads)).toThrow(/Contact has no friction/);
});

test("a distance without a value names its condition", async () => {
  await expect(solveProblem(problem("  - { on: ymax, contact: sqrt(0.2 - x) }"))).rejects.toThrow(/:7.*has no value/);
});

test("a node on a slanted sliding wall obeys a contact, whichever of its DOFs depends on the other", () => {
  const solution = plate(
    [
      { on: "ymax", pressure: 1000 },
      { on: "ymin", contact: "y - x" },
    ],
    {
      mesh: rotate(square, { angle: 45 }),
      constraints: [{ slide: "xmin" }],
    },
  );
  expectClose(solution.value("[1e3 * norm(u), contactPressure / 1000]", [0, 0]), [0, 1], 1e-7);
});

test("the pressure is uniform up to periodic sides whose nodes do not match", () => {
  const base = triangulate({
    outline: [
      {
        line: [
          [0, 0],
          [1, 0],
        ],
      },
      {
        line: [
          [1, 0],
          [1, 1],
        ],
        name: "east",
      },
      {
        line: [
          [1, 1],
          [0, 1],
        ],
      },
      {
        line: [
          [0, 1],
          [0, 0],
        ],
        name: "west",
      },
    ],
    size: (x) => 0.5 - 0.3 * x,
  });
  const mesh = extrude(base, { by: 1, layers: 1 });
  const solution = solveElasticity({
    mesh,
    order: 1,
    materials: [{ young: 1e6, poisson: 0 }],
    constraints: [{ periodic: ["west", "east"] }],
    conditions: [
      { on: "start", displacement: [0, 0, 0] },
      { on: "end", contact: "0.999 - z" },
    ],
  });
  expect(mesh.nodes("east").length).toBeGreaterThan(mesh.nodes("west").length);
  for (const x of [0, 1])
    for (const y of [0, 0.3, 0.5]) expectClose(solution.value("contactPressure", [x, y, 1]), 1e3, 1e-7);
});
