import { Mesh, Region } from "@ritzfem/mesh";
import { box, rectangle } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { solveCoupled, solveStructure } from "../src/index.ts";
import { isLinear, mirror, near, SHELL_TYPES, surfaceMesh } from "./shell-cases.ts";

const STEEL = { young: 200e3, poisson: 0.3 };
const PLY = { young: [140e3, 10e3, 10e3], poisson: [0.3, 0.3, 0.4], shear: [5e3, 5e3, 3.5e3] };
const CLAMPED = { displacement: [0, 0, 0], rotation: [0, 0, 0] };
const solve = (problem) => solveStructure({ onWarning() {}, ...problem });
const strip = (cells = [4, 1]) => rectangle({ size: [10, 1], cells });
const cylinder = (r, s) => [10 * Math.sin((Math.PI / 2) * r), 5 * s, 10 * Math.cos((Math.PI / 2) * r)];
const saddle = (r, s) => [r + 0.2 * s, s, 0.4 * r * s + 0.2 * r * r];

function expectNear(actual, expected, tolerance = 1e-7) {
  const wanted = [expected].flat(9);
  const size = Math.max(...wanted.map(Math.abs));
  const found = [actual].flat(9);
  expect(found).toHaveLength(wanted.length);
  for (const [at, value] of found.entries())
    expect(Math.abs(value - wanted[at]) / size, `${found} for ${wanted}`).toBeLessThan(tolerance);
}

describe.each(SHELL_TYPES)("%s", (type) => {
  test.each([[[1, 1]], [[2, 3]]])("a free model of %j curved cells has exactly six zero modes", (cells) => {
    const whole = surfaceMesh(type, cells, saddle);
    const nodes = whole.cellNodes(0);
    const single = new Mesh({
      coordinates: nodes.map((node) => [...whole.coordinates.subarray(3 * node, 3 * node + 3)]),
      cells: { [type]: [[...nodes.keys()]] },
    });
    const mesh = cells[0] === 1 ? single : whole;
    const { eigenvalues } = solve({
      mesh,
      materials: [{ ...STEEL, density: 1, thickness: 0.02 }],
      analysis: { modes: 7 },
    });
    // A square plate of this size has about 120 times its bending stiffness over its mass.
    expect(eigenvalues[6]).toBeGreaterThan((20 * STEEL.young * 0.02 ** 2) / 12);
    expect(Math.max(...eigenvalues.slice(0, 6).map(Math.abs))).toBeLessThan(1e-8 * eigenvalues[6]);
  });

  test("it passes the patch test in stretching and in bending", () => {
    const run = (curved, motion) =>
      solve({
        mesh: surfaceMesh(type, [3, 3], (r, s) => [r, s], { distortion: 0.3, curved }),
        materials: [{ young: 12, poisson: 0, thickness: 0.1 }],
        conditions: [{ on: "boundary", ...motion }],
      });
    const stretched = run(0.05, { displacement: ["1e-3 * (x + 2 * y)", "3e-3 * y", 0], rotation: [0, 0, -1e-3] });
    const bent = run(0, {
      displacement: [0, 0, "-1e-3 * (x^2 + x * y + 2 * y^2)"],
      rotation: ["-1e-3 * (x + 4 * y)", "1e-3 * (2 * x + y)", 0],
    });
    for (const point of [
      [0.13, 0.41],
      [0.5, 0.55],
      [0.9, 0.8],
    ]) {
      expectNear(stretched.value("membraneForce", point), [1.2e-3, 1.2e-3, 1.2e-3, 3.6e-3]);
      expectNear(bent.value("bendingMoment", point), [2e-6, 1e-6, 1e-6, 4e-6]);
    }
  });

  test("a curved shell that warms freely has no stress", () => {
    const solution = solve({
      mesh: surfaceMesh(type, [3, 3], saddle),
      materials: [{ ...STEEL, expansion: 1e-5, thickness: 0.05, offset: 0 }],
      warming: 100,
      conditions: [
        [0, 0],
        [1, 0],
        [0, 1],
      ].map(([r, s]) => ({ at: saddle(r, s), displacement: ["1e-3 * x", "1e-3 * y", "1e-3 * z"] })),
    });
    expectNear(
      solution.value("u", saddle(1, 1)),
      saddle(1, 1).map((each) => 1e-3 * each),
    );
    expect(solution.max("vonMises")).toBeLessThan(1e-7 * 200);
    expect(solution.warnings.join()).toBe("");
  });

  test("a cylinder under pressure has the hoop force p R", () => {
    const mesh = surfaceMesh(type, isLinear(type) ? [48, 16] : [6, 2], cylinder, { distortion: 0 });
    const solution = solve({
      mesh,
      materials: [
        {
          ...STEEL,
          thickness: 0.1,
          axes: [
            [0, 1, 0],
            [1, 0, 0],
          ],
        },
      ],
      conditions: [mirror("x"), mirror("y"), mirror("z"), { pressure: -1 }],
    });
    expectNear(solution.mean("membraneForce"), [0, 0, 0, 10], 2e-3);
    expectNear(solution.mean("norm([u[0], u[2]])"), 100 / (0.1 * STEEL.young), 5e-3);
  });
});

test("one row of four-node cells bends exactly in its plane", () => {
  const solution = solve({
    mesh: strip(),
    materials: [{ ...STEEL, thickness: 0.01 }],
    conditions: [
      { on: "xmin", displacement: { x: 0, z: 0 }, rotation: { y: 0 } },
      { at: [0, 0], displacement: { y: 0 } },
      { on: "xmax", traction: ["y - 0.5", 0, 0] },
    ],
  });
  expectNear(solution.value("u[1]", [10, 0]), -50 / STEEL.young, 1e-5);
  expectNear(solution.value("stress[0, 0]", [3, 1]), 0.5, 1e-5);
});

describe("sections", () => {
  const cantilever = (material, conditions, more = {}) =>
    solve({
      mesh: strip(),
      order: 2,
      materials: [material],
      conditions: [{ on: "xmin", ...CLAMPED }, ...conditions],
      ...more,
    });
  const PLAIN = { young: 1e6, poisson: 0, thickness: 0.1 };
  const RIGIDITY = (1e6 * 0.1 ** 3) / 12;

  test("a cantilever has the forces and stresses of a beam", () => {
    const solution = cantilever(PLAIN, [{ on: "xmax", totalForce: [2, 0, -0.01] }]);
    const at = [5, 0.3];
    expectNear(solution.value("membraneForce", at), [2, 0, 0, 0]);
    expectNear(solution.value("bendingMoment", at), [0.05, 0, 0, 0]);
    expectNear(solution.value("transverseShear", at), [-0.01, 0], 1e-6);
    expectNear(
      solution.value("[stressTop[0, 0], stress[0, 0], stressBottom[0, 0], stress[0, 2]]", at),
      [50, 20, -10, -0.15],
    );
    expectNear(
      solution.value("[vonMises, vonMisesTop, vonMisesBottom, principalStressBottom[2], 1e6 * strainTop[0, 0]]", at),
      [50, 50, 10, -10, 50],
    );
    expectNear(solution.reaction("xmin", "rotation"), [0, -0.1, 0]);
    expect(solution.warnings).toEqual([]);
  });

  test("a pull on the nodes of an offset shell bends it", () => {
    const solution = cantilever({ ...PLAIN, offset: 0.05 }, [{ on: "xmax", lineLoad: [1, 0, 0] }]);
    expectNear(solution.value("[stressTop[0, 0], stressBottom[0, 0]]", [3, 0.5]), [-20, 40]);
    expectNear(solution.value("u[2]", [10, 0.5]), (0.05 * 50) / RIGIDITY);
  });

  test("an offset leaves the twist of a strip as it is", () => {
    const twistOf = (offset) =>
      solve({
        mesh: strip([20, 2]),
        materials: [{ young: 1e6, poisson: 0, thickness: 0.02, offset }],
        conditions: [
          { on: "xmin", ...CLAMPED },
          { on: "xmax", totalMoment: [0.001, 0, 0] },
        ],
      }).mean("rotation[0]", "xmax");
    expectNear(twistOf(0.5), twistOf(0));
  });

  test("a curved shell with an offset is the one that is meshed at its middle", () => {
    const arch = (radius, offset) => {
      const map = (r, s) => cylinder(r, s).map((each, axis) => (axis === 1 ? each : (each * radius) / 10));
      const problem = {
        mesh: surfaceMesh("quadrilateral9", [6, 1], map, { distortion: 0 }),
        materials: [{ ...STEEL, density: 1, thickness: 0.2, offset }],
        conditions: [{ on: (x) => x < 1e-9, ...CLAMPED }],
      };
      const loaded = solve({ ...problem, conditions: [...problem.conditions, { gravity: [0, 0, -1] }] });
      const [eigenvalue] = solve({ ...problem, analysis: { modes: 1 } }).eigenvalues;
      return { weight: loaded.reaction((x) => x < 1e-9)[2], eigenvalue };
    };
    const { weight, eigenvalue } = arch(10, 1);
    expectNear(weight, 0.2 * 5 * 11 * (Math.PI / 2), 1e-3);
    expectNear(eigenvalue, arch(11, 0).eigenvalue, 1e-3);
  });

  test("the weight of an offset shell acts at its middle, and its inertia too", () => {
    const heavy = { ...PLAIN, density: 3, offset: 0.5 };
    expectNear(cantilever(heavy, [{ gravity: [1, 0, 0] }]).reaction("xmin", "rotation"), [0, -1.5, 0]);
    const free = (offset) =>
      solve({
        mesh: strip([8, 1]),
        order: 2,
        materials: [{ ...heavy, offset }],
        analysis: { modes: 8 },
      }).frequencies.slice(6);
    expectNear(free(0.5), free(0), 2e-3);
  });

  test("a thickness may vary", () => {
    const solution = cantilever(
      { ...PLAIN, thickness: "0.2 - 0.01 * x" },
      [{ on: "xmax", totalMoment: [0, 0.01, 0] }],
      { mesh: strip([16, 1]) },
    );
    expectNear(solution.value("rotation[1]", [10, 0.5]), (0.12 / 1e6) * (50 / 0.1 ** 2 - 50 / 0.2 ** 2), 1e-4);
  });

  test("a gradient of temperature curls a free plate, and stresses a clamped one", () => {
    const materials = [{ ...STEEL, thickness: 0.1, expansion: 1e-5, warmingGradient: 200 }];
    const free = solve({ mesh: strip(), materials, conditions: [{ at: [0, 0], ...CLAMPED }] });
    expectNear(free.value("u[2]", [10, 1]), -1e-3 * 101);
    expect(free.max("vonMises")).toBeLessThan(1e-6);
    const held = solve({ mesh: strip([4, 2]), materials, warming: 5, conditions: [{ on: "boundary", ...CLAMPED }] });
    expectNear(held.value("[stressTop[0, 0], stressBottom[1, 1]]", [4, 0.4]), [-15 / 0.35, 5 / 0.35]);
  });

  test("two metals curl as Timoshenko's strip does", () => {
    const layers = [
      { thickness: 0.06, young: 2e5, expansion: 1e-5 },
      { thickness: 0.03, young: 1e5, expansion: 2e-5 },
    ];
    const solution = cantilever({ poisson: 0, layers }, [], { warming: 10, conditions: [{ at: [0, 0], ...CLAMPED }] });
    const [m, n] = [2, 2];
    const curvature = (6 * 1e-4 * (1 + m) ** 2) / (0.09 * (3 * (1 + m) ** 2 + (1 + m * n) * (m * m + 1 / (m * n))));
    expectNear(solution.value("rotation[1]", [10, 0]), 10 * curvature);
  });

  test("layers of one material are that material", () => {
    const load = [{ on: "xmax", totalForce: [1, 0.01, 0.001], totalMoment: [0.01, 0, 0] }];
    const material = {
      ...PLY,
      axes: [
        [Math.sqrt(3), 1, 0],
        [0, 1, 0],
      ],
    };
    const whole = cantilever({ ...material, thickness: 0.3 }, load);
    const layered = cantilever({ ...material, layers: [0.05, 0.15, 0.1].map((thickness) => ({ thickness })) }, load);
    const turned = cantilever({ ...PLY, layers: [{ thickness: 0.3, angle: 30 }] }, load);
    for (const name of ["u", "stressTop", "stress", "strainBottom"])
      expectNear(layered.value(name, [6, 0.3]), whole.value(name, [6, 0.3]));
    // The relief of shear and of drilling are judged along the section's axes, which differ.
    for (const name of ["u", "layerStressTop"])
      expectNear(turned.value(name, [6, 0.3]), whole.value(name, [6, 0.3]), 2e-3);
  });

  test("a laminate of 64 layers is shown, and one past the limit is refused", () => {
    const load = [{ on: "xmax", totalForce: [1, 0.01, 0.001] }];
    const stackOf = (count) => ({ ...PLY, layers: Array(count).fill({ thickness: 0.3 / count, angle: 30 }) });
    const stack = cantilever(stackOf(64), load);
    expectNear(stack.value("stressTop", [6, 0.3]), cantilever(stackOf(1), load).value("stressTop", [6, 0.3]));
    expect(() => stack.shownResults()).not.toThrow();
    expect(() => cantilever(stackOf(129), load)).toThrow(/129 layers, and the limit is 128/);
  });

  test("a layer that is pulled off its axis has the stresses and the strains of Mohr's circle", () => {
    const solution = solve({
      mesh: strip(),
      materials: [{ ...PLY, layers: [{ thickness: 0.1, angle: 30 }] }],
      conditions: [
        { at: [0, 0], ...CLAMPED },
        { on: "xmin", pressure: -8 },
        { on: "xmax", pressure: -8 },
      ],
    });
    expectNear(solution.value("layerStress[0]", [4, 0.5]), [6, -2 * Math.sqrt(3), 0, -2 * Math.sqrt(3), 2, 0, 0, 0, 0]);
    expectNear(
      solution.value("strain[0, 0]", [4, 0.5]),
      8 * (9 / 16 / 140e3 + (3 / 16) * (1 / 5e3 - 0.6 / 140e3) + 1 / 16 / 10e3),
    );
    expectNear(solution.value("strain[2, 2]", [4, 0.5]), -(6 * 0.3) / 140e3 - (2 * 0.4) / 10e3);
  });

  test("materials may differ in their layers, beside a membrane", () => {
    const mesh = strip([6, 1]);
    for (const [name, from] of [
      ["middle", 3],
      ["end", 6],
    ])
      mesh.addGroup(name, new Region({ cells: mesh.cells((x) => x > from) }));
    const solution = solve({
      mesh,
      materials: [
        PLAIN,
        { on: "middle", poisson: 0, layers: [1e6, 2e6, 1e6].map((young) => ({ young, thickness: 0.1 })) },
        { ...PLAIN, on: "end", membrane: true },
      ],
      conditions: [{ on: "xmin", ...CLAMPED }, { displacement: { z: 0 } }, { on: "xmax", lineLoad: [1, 0, 0] }],
    });
    expectNear(
      [1, 4, 9].map((x) => solution.value("vonMises", [x, 0.5])),
      [10, 5, 10],
    );
    expectNear(solution.value("u[0]", [10, 0]), (10 / 3) * (1e-5 + 2.5e-6 + 1e-5));
    expect(() => solution.value("rotation", [9, 0.5])).toThrow(/outside the part/);
  });

  test("a spinning ring has the hoop stress ρ ω² R²", () => {
    const solution = solve({
      mesh: surfaceMesh("quadrilateral8", [6, 1], cylinder),
      materials: [{ ...STEEL, density: 2, thickness: 0.1 }],
      conditions: [mirror("x"), mirror("y"), mirror("z"), { centrifugal: { speed: 0.5, axis: [0, 1, 0] } }],
    });
    expectNear(solution.mean("principalStress[0]"), 50, 1e-3);
  });

  test("heat in a shell strains it", () => {
    const solution = solveCoupled({
      mesh: surfaceMesh("triangle6", [2, 2], cylinder),
      physics: {
        heat: { thickness: 0.1, materials: [{ conductivity: 1 }], conditions: [{ on: "boundary", temperature: 70 }] },
        structure: {
          warming: "T - 20",
          materials: [{ ...STEEL, expansion: 1e-5, thickness: 0.1 }],
          conditions: [mirror("x"), mirror("y"), mirror("z")],
        },
      },
    });
    expectNear(solution.value("u", [10, 5, 0]), [5e-3, 2.5e-3, 0]);
  });

  test("a gradient by the thickness is that of the closed form", () => {
    const solution = cantilever({ ...PLAIN, thickness: "h" }, [{ on: "xmax", lineMoment: [0, 0.01, 0] }], {
      parameters: { h: 0.1 },
    });
    expectNear(solution.gradient({ value: "stressTop[0, 0]", at: [3, 0.5] }, ["h"]).h, (-2 * 6) / 0.1, 1e-6);
    expectNear(solution.gradient({ value: "rotation[1]", at: [10, 0.5] }, ["h"]).h, (-3 * 0.1) / RIGIDITY / 0.1, 1e-6);
  });
});

describe("folds, branches and normals", () => {
  const arm = (r, s) => [Math.min(2, 4 * r), s, Math.max(0, 4 * r - 2)];
  const MATERIALS = [{ young: 12e6, poisson: 0, thickness: 0.01 }];

  test("a fold passes a moment", () => {
    const mesh = surfaceMesh("quadrilateral4", [4, 1], arm, { straight: [2, 1] });
    const solution = solve({
      mesh,
      materials: MATERIALS,
      conditions: [
        { on: (x) => near(x, 0), ...CLAMPED },
        { on: (_x, _y, z) => near(z, 2), lineMoment: [0, 0.01, 0] },
      ],
    });
    expectNear(solution.value("u", [2, 0, 2]), [0.06, 0, -0.02]);
  });

  test("a branch shares a moment between its sheets", () => {
    const coordinates = [
      [0, 0],
      [-1, 0],
      [2, 0],
      [0, 1],
    ].flatMap(([x, z]) => [
      [x, 0, z],
      [x, 1, z],
    ]);
    const mesh = new Mesh({ coordinates, cells: { quadrilateral4: [2, 4, 6].map((far) => [0, far, far + 1, 1]) } });
    const solution = solve({
      mesh,
      order: 2,
      materials: MATERIALS,
      conditions: [
        { on: (x) => x === -1 || x === 2, displacement: { x: 0, y: 0 }, rotation: [0, 0, 0] },
        { on: (x, _y, z) => x === 0 && z === 0, displacement: { z: 0 } },
        { on: (_x, _y, z) => z === 1, lineMoment: [0, 0.03, 0] },
      ],
    });
    expectNear(solution.value("rotation[1]", [0, 0.5, 0]), 0.02, 1e-6);
  });

  test("a cell whose normal disagrees is turned, and named where that matters", () => {
    const sound = surfaceMesh("quadrilateral4", [4, 2], cylinder);
    const quadrilateral4 = Array.from(sound.cells(), (cell) =>
      cell === 5 ? sound.cellNodes(cell).toReversed() : sound.cellNodes(cell),
    );
    const mesh = new Mesh({ coordinates: sound.coordinates, coordinateDimension: 3, cells: { quadrilateral4 } });
    const run = (own, load) =>
      solve({
        mesh: own,
        materials: [{ ...STEEL, thickness: 1 }],
        conditions: [{ on: (x) => near(x, 0), ...CLAMPED }, load],
      });
    const pressed = run(mesh, { pressure: 0.01 });
    expectNear(pressed.value("u", [10, 5, 0]), run(sound, { pressure: 0.01 }).value("u", [10, 5, 0]));
    expect(pressed.warnings.join()).toMatch(new RegExp(`normal of cell ${mesh.cellNumber(5)} .* was turned`));
    expect(run(mesh, { traction: [0, 0, 0.01] }).warnings).toEqual([]);
  });

  test("a moment about the normal is warned of", () => {
    const solution = solve({
      mesh: strip(),
      materials: MATERIALS,
      conditions: [
        { on: "xmin", ...CLAMPED },
        { at: [10, 1], moment: [0, 0, 1e-4] },
      ],
    });
    expect(solution.warnings.join()).toMatch(/turned about its own normal/);
  });

  test("a large turn is warned of", () => {
    const solution = solve({
      mesh: strip(),
      materials: MATERIALS,
      conditions: [
        { on: "xmin", ...CLAMPED },
        { on: "xmax", lineMoment: [0, 0.1, 0] },
      ],
    });
    expect(solution.warnings.join()).toMatch(/turns by 0.875 rad/);
  });
});

describe.each([1, 2])("a skin on a solid of order %i", (order) => {
  test("shares its load, and each has its own results", () => {
    const solution = solve({
      mesh: box({ size: [4, 1, 1], cells: [2, 1, 1] }),
      order,
      materials: [
        { young: 100, poisson: 0 },
        { on: ["zmin", "zmax"], young: 1000, poisson: 0, thickness: 0.05 },
      ],
      conditions: [
        { on: "xmin", ...CLAMPED },
        { on: "xmax", displacement: { x: 0.04 } },
      ],
    });
    expectNear(solution.reaction("xmax")[0], 2);
    expectNear(
      [
        solution.value("stress[0, 0]", [1, 0.5, 0.5]),
        solution.value("membraneForce[0, 0]", [1, 0.5, 1]),
        solution.max("vonMises"),
      ],
      [1, 0.5, 10],
    );
    expect(() => solution.value("membraneForce", [1, 0.5, 0.5])).toThrow(/outside the part/);
    const { pointData } = solution.detailedResults();
    expectNear(
      pointData.vonMises.values.reduce((a, b) => Math.max(a, b)),
      10,
    );
  });
});

describe("bad input", () => {
  const run =
    (material, more = {}) =>
    () =>
      solve({ mesh: strip(), materials: [material], conditions: [{ on: "xmin", ...CLAMPED }], ...more });
  const SHELL = { ...STEEL, thickness: 1 };

  test.each([
    [STEEL, {}, /Cell \d+ of .* has no thickness/],
    [{ ...SHELL, thickness: "5 - x" }, {}, /thickness must be a positive number/],
    [{ ...SHELL, layers: [{ thickness: 1 }] }, {}, /"thickness" or "layers", not both/],
    [{ ...STEEL, layers: [{ thickness: 1 }, { angle: 3 }] }, {}, /Layer 2 needs a "thickness"/],
    [{ ...STEEL, layers: [{ thickness: 1, angel: 3 }] }, {}, /angle/],
    [{ ...SHELL, law: "hyperelastic" }, {}, /cannot have the law/],
    [{ ...SHELL, membrane: true, offset: 1 }, {}, /membrane does not bend/],
    [
      {
        ...SHELL,
        axes: [
          [0, 0, 1],
          [1, 0, 0],
        ],
      },
      {},
      /"axes" and the normal/,
    ],
    [{ ...SHELL, up: [0, 0, 1] }, {}, /"up" is for lines/],
    [SHELL, { order: 3 }, /order 1 or 2/],
    [SHELL, { conditions: [{ gravity: [0, 0, 1] }] }, /density/],
    [SHELL, { conditions: [{ on: "xmax", bodyForce: [0, 0, 1] }] }, /acts on cells/],
    [SHELL, { conditions: [{ lineLoad: [0, 0, 1] }] }, /needs "on"/],
    [SHELL, { conditions: [{ traction: [0, 1] }] }, /3 components/],
  ])("%j with %j is refused", (material, more, message) => expect(run(material, more)).toThrow(message));

  test("a surface that sticks out of a solid and has no material is refused by its number", () => {
    const mesh = new Mesh({
      coordinates: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
        [1, -1, 0],
      ],
      cells: { tetrahedron4: [[0, 1, 2, 3]], triangle3: [[0, 4, 1]] },
    });
    expect(() => solve({ mesh, materials: [STEEL] })).toThrow(/Cell \d+ of .* lies on no other cell/);
  });
});

test.each([true, false])("a skin on a solid of 20 nodes follows it at its centre, with membrane %s", (membrane) => {
  const mesh = bentCube("hexahedron20", 1, 0);
  mesh.addGroup("top", new Region({ sides: mesh.sides((_x, _y, z) => z > 0.99) }));
  const solution = solve({
    mesh,
    materials: [
      { young: 100, poisson: 0 },
      { on: "top", young: 100, poisson: 0, thickness: 1e-3, membrane },
    ],
    conditions: [
      { on: (_x, _y, z) => z < 0.01, displacement: [0, 0, 0] },
      { on: "top", pressure: 1 },
    ],
  });
  expectNear([solution.min("u[2]"), solution.value("u[2]", [1, 1, 1])], [-0.01, -0.01]);
});

test("curved triangles of order 2 give one answer, whichever of their nodes comes first", () => {
  const tips = [
    [0, 1, 2, 0, 2, 3],
    [1, 2, 0, 3, 0, 2],
    [2, 1, 0, 3, 2, 0],
  ].map((triangle3) => {
    const coordinates = [0, 0, 0, 1, 0, 0, 1.2, 1, 0.3, 0, 0.8, 0];
    const mesh = new Mesh({ coordinates, coordinateDimension: 3, cells: { triangle3 } });
    return solveStructure({
      mesh,
      order: 2,
      materials: [{ young: 2e3, poisson: 0.3, thickness: 0.08 }],
      conditions: [
        { on: (x) => x === 0, displacement: [0, 0, 0], rotation: [0, 0, 0] },
        { at: [1, 0, 0], force: [1e-3, 1e-3, 1e-3] },
      ],
      onWarning() {},
    }).value("u", [1, 0, 0]);
  });
  for (const tip of tips.slice(1)) expectClose(tip, tips[0], 1e-10);
});

test("multigrid knows that a shell's rotations go with its rigid motions", () => {
  const { solver } = solveStructure({
    mesh: rectangle({ size: [1, 1], cells: [40, 40] }),
    materials: [{ young: 2e5, poisson: 0.3, thickness: 0.05 }],
    conditions: [{ on: "xmin", displacement: [0, 0, 0], rotation: [0, 0, 0] }, { pressure: 1e-3 }],
    solver: { method: "cg", preconditioner: "amg" },
  });
  expect(solver.iterations).toBeLessThan(30);
});
