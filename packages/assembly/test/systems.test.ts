// Prescribed values, reactions, several fields, and models that are not held.
import {
  assembleMatrix,
  assembleSystem,
  assembleVector,
  box,
  Dirichlet,
  Field,
  factorize,
  form,
  interpolate,
  Mesh,
  Region,
  rectangle,
  Space,
  solve,
  solveElasticity,
  solveHeat,
  solveWeak,
} from "ritzfem";
import { readMesh } from "ritzfem/node";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const CHOICES = ["skyline", "band", "csr"].flatMap((storage) =>
  ["penalty", "diagonal"].flatMap((dirichlet) => [
    { storage, dirichlet, method: "direct" },
    { storage, dirichlet, method: "cg", preconditioner: "ssor" },
  ]),
);
const square = (n = 6) => rectangle({ size: [1, 1], cells: [n, n], shape: "triangle" });
const laplace = form`dot(grad(u), grad(v)) * dx`;

test("all twelve choices agree, in metres and in millimetres, and the reactions balance the loads", () => {
  const results = [1, 1000].flatMap((unit) =>
    CHOICES.map((solver) => {
      const solution = solveElasticity({
        mesh: box({ size: [unit, 0.2 * unit, 0.1 * unit], cells: [8, 3, 2], shape: "tetrahedron" }),
        order: 2,
        materials: [{ young: 210e9 / unit ** 2, poisson: 0.3 }],
        conditions: [
          { on: "xmin", displacement: [1e-4 * unit, "1e-4 * z", -2e-4 * unit] },
          { on: "zmax", pressure: 1e5 / unit ** 2 },
          { bodyForce: [1e5 / unit ** 3, 0, 0] },
          { at: [0.93 * unit, 0.1 * unit, 0], force: [0, 500, 0] },
        ],
        solver,
      });
      expect(solution.solver).toMatchObject(solver);
      expectClose(solution.reaction("xmin"), [-2000, -500, 20000], 1e-7);
      return solution.field.nodeValues().map((value) => value / unit);
    }),
  );
  for (const result of results) expectClose(result, results[0], 1e-7);
});

test.each(["penalty", "diagonal"])(
  "%s: one factorisation serves new loads and values, and applying twice does no harm",
  (method) => {
    const space = new Space(square(), { order: 2 });
    const A = assembleMatrix(space, laplace, { storage: "skyline" });
    const b = assembleVector(space, form`-2 * v * dx`);
    new Dirichlet(space).fix("boundary", 7).apply(A, b, { method });
    const walls = new Dirichlet(space).fix("boundary", "x^2 + 1").apply(A, b, { method }).apply(A, b, { method });
    const factor = factorize(A, { inPlace: true });
    expectClose(factor.solve(b), interpolate(space, "x^2 + 1").values);
    expectClose(walls.reaction(factor.solve(b), "boundary"), 2);

    assembleVector(space, form`-6 * v * dx`, { into: b });
    walls.fix("boundary", (_, y) => 3 * y * y).applyToVector(b);
    expectClose(factor.solve(b), interpolate(space, "3 * y^2").values);
    expectClose(walls.reaction(factor.solve(b), "boundary"), 6);
  },
);

test("on a Gmsh mesh, what a source and a flux put in leaves through the walls", async () => {
  const mesh = await readMesh(new URL("../../../meshes/plate.msh", import.meta.url));
  const space = new Space(mesh, { order: 2 });
  const A = assembleMatrix(space, form`${3} * ${laplace}`, { storage: "skyline" });
  const b = assembleVector(space, form`2 * v * dx + 5 * v * ds("outlet")`);
  const walls = new Dirichlet(space).fix("wall", 1).apply(A, b, { method: "penalty", penalty: 1e14 });
  expectClose(walls.reaction(new Field(space, solve(A, b)), "wall"), -2 * mesh.measure() - 5);
});

test("a matrix is assembled again in place, and refuses a form that it cannot hold", () => {
  const space = new Space(square());
  const A = assembleMatrix(space, laplace);
  const once = A.values.slice();
  expect(assembleMatrix(space, form`${3} * ${laplace}`, { into: A })).toBe(A);
  expectClose(
    A.values,
    once.map((value) => 3 * value),
  );
  expect(() => assembleMatrix(space, form`grad(u)[0] * v * dx`, { into: A })).toThrow("not symmetric");
});

test.each(CHOICES.filter(({ method }) => method === "direct"))(
  "Stokes gives Poiseuille flow with $storage and $dirichlet",
  (solver) => {
    for (const sign of ["-", "+"]) {
      const solution = solveWeak({
        mesh: square(),
        fields: { u: { order: 2, components: 2, test: "v" }, p: { order: 1, test: "q" } },
        residual: `(inner(grad(u), grad(v)) - p * div(v) ${sign} q * div(u)) * dx`,
        conditions: [
          { on: "boundary", u: ["y * (1 - y)", 0] },
          { at: [0, 0], p: 5 },
        ],
        solver,
      });
      expectClose(solution.value("[u[0], u[1], p]", [0.4, 0.3]), [0.21, 0, 4.2], 1e-9);
    }
  },
);

test.each(["penalty", "diagonal"])("%s: a pressure that is known only up to a constant is named", (dirichlet) => {
  const cavity = {
    mesh: square(16),
    fields: { u: { order: 2, components: 2, test: "v" }, p: { order: 1, test: "q" } },
    residual: "(inner(grad(u), grad(v)) - p * div(v) - q * div(u)) * dx",
    solver: { dirichlet },
  };
  expect(() => solveWeak({ ...cavity, conditions: [{ on: "boundary", u: ["y^2", 0] }] })).toThrow(
    "p can change by any constant",
  );
  const open = solveWeak({ ...cavity, conditions: [{ on: ["xmin", "ymin", "ymax"], u: ["y * (1 - y)", 0] }] });
  expectClose(open.value("p", [0, 0.5]), 2, 1e-9);
});

test("a field lives on part of the mesh", () => {
  const mesh = square();
  mesh.addGroup("right", (x) => x > 0.5);
  const space = new Space(mesh, { on: "right" });
  expect(space.dofCount).toBe(4 * 7);
  const { matrix, vector } = assembleSystem(space, form`${laplace} - 2 * v * ds("xmax")`);
  new Dirichlet(space).fix((x) => x === 0.5, 1).apply(matrix, vector);
  const u = new Field(space, solve(matrix, vector));
  expectClose([u.at([0.5, 0.2]), u.at([1, 0.2])], [1, 2]);
  expect(u.nodeValues()[0]).toBeNaN();
  expect(() => u.at([0.1, 0.1])).toThrow("outside the part");
});

test("a load on the edge of a field's part reaches it from either side", () => {
  const mesh = square();
  for (const [on, wall] of [
    [(x) => x > 0.5, "xmax"],
    [(x) => x < 0.5, "xmin"],
  ]) {
    const middle = new Region({
      sides: Array.from(
        mesh.edges((x) => x === 0.5),
        (edge) => 8 * (edge >> 4) + (edge & 15),
      ),
    });
    const residual = form`${laplace} - 2 * v * ds(${middle})`;
    const solution = solveWeak({ mesh, fields: { u: { on } }, residual, conditions: [{ on: wall, u: 0 }] });
    expectClose(
      [solution.value("u", [0.5, 0.3]), solution.integral("u", middle), solution.integral("u")],
      [1, 1, 0.25],
    );
  }
});

test("DOFs map to nodes and back, and one component has a pattern of its own", () => {
  const space = new Space(square(3), { fields: { u: { order: 2, components: 2 }, p: { order: 1 } } });
  expect(space.dofCount).toBe(2 * 49 + 16);
  for (let dof = 0; dof < space.dofCount; dof++) {
    const { node, field, component } = space.locate(dof);
    expect(space.dof(node, { field, component })).toBe(dof);
  }
  expect(space.pattern({ field: "u", component: 1 }).size).toBe(49);
  expect(space.pattern({ field: "p" }).columns.length).toBe(16 + 2 * 33); // 33 edges
});

test("reverse Cuthill–McKee narrows the band of a long strip", () => {
  const mesh = rectangle({ size: [50, 1], cells: [200, 2] });
  const [rcm, natural] = ["rcm", "natural"].map((ordering) =>
    assembleMatrix(new Space(mesh, { ordering }), laplace, { storage: "band" }),
  );
  expect(rcm.values.length * 20).toBeLessThan(natural.values.length);
});

test("two materials in series conduct as their resistances add", () => {
  const mesh = square();
  mesh.addGroup("right", (x) => x > 0.5);
  const conditions = [
    { on: "xmin", temperature: 0 },
    { on: "xmax", flux: 6 },
  ];
  const solution = solveHeat({
    mesh,
    materials: [{ conductivity: 1 }, { on: "right", conductivity: "3 + 0 * x" }],
    conditions,
  });
  expectClose(solution.field.at([1, 0.5]), 4);
  expectClose(solution.value("heatFlux", [0.8, 0.5]), [-6, 0]);
  expect(() => solveHeat({ mesh, materials: [{ on: "right", conductivity: 3 }], conditions })).toThrow(
    "Cell 0 of the mesh has no material",
  );
});

test("a collapsed cell has a gradient at its nodes", () => {
  const mesh = new Mesh({
    coordinates: [0, 0, 1, 0, 1, 1, 0, 1, 2, 0],
    cells: { quadrilateral4: [0, 1, 2, 3, 1, 4, 4, 2] },
  });
  const { pointData } = solveHeat({
    mesh,
    materials: [{ conductivity: 1 }],
    conditions: [{ on: "boundary", temperature: "x + 2 * y" }],
  }).nodalResults();
  expectClose(pointData.heatFlux.values, Array(5).fill([-1, -2]));
});

test("a mistake in the report is found before the solve", () => {
  const phases = [];
  const problem = {
    mesh: square(),
    materials: [{ conductivity: 1 }],
    report: { mean: { integral: "TT" } },
    onProgress: ({ phase }) => phases.push(phase),
  };
  expect(() => solveHeat(problem)).toThrow('Did you mean "T"?');
  expect(phases).toEqual(["setup"]);
});

test("a surface in 3D has its own Laplacian", () => {
  const flat = square();
  const coordinates = Array.from({ length: flat.nodeCount }, (_, n) => [
    0.6 * flat.coordinates[2 * n],
    flat.coordinates[2 * n + 1],
    0.8 * flat.coordinates[2 * n],
  ]);
  const mesh = new Mesh({ coordinates, cells: { triangle3: flat.blocks[0].nodes } });
  const solution = solveWeak({
    mesh,
    order: 2,
    residual: form`${laplace} + 2 * v * dx`,
    conditions: [{ on: "boundary", u: "(z / 0.8)^2" }],
  });
  expectClose(solution.field.at([0.3, 0.4, 0.4]), 0.25);
  expectClose(solution.integral("abs(normal[2])"), 0.6);
});

test.each(CHOICES)("a model that is not held says what is free with $storage, $dirichlet and $method", (solver) => {
  const materials = [{ young: 2e11, poisson: 0.3 }];
  const plane =
    (conditions, model = "plane-stress") =>
    () =>
      solveElasticity({ mesh: square(), model, materials, conditions, solver });
  expect(plane([{ on: "ymin", displacement: { y: 0 } }])).toThrow("it can translate along x. ");
  expect(plane([{ at: [1, 0.5], displacement: [0, 0] }])).toThrow("it can rotate about (1, 0.5). ");
  expect(plane([], "axisymmetric")).toThrow("it can translate along y. ");
  const hinged = [{ on: (x, y) => x === 0 && y === 0, displacement: [0, 0, 0] }];
  expect(() =>
    solveElasticity({ mesh: box({ size: [1, 1, 1], cells: [2, 2, 2] }), materials, conditions: hinged, solver }),
  ).toThrow("it can rotate about z through (0, 0, 0.5). ");
  const apart = new Mesh({ coordinates: [[0], [1], [2], [3]], cells: { line2: [0, 1, 2, 3] } });
  const heated = { mesh: apart, materials: [{ conductivity: 1 }], conditions: [{ at: [0], temperature: 1 }], solver };
  expect(() => solveHeat(heated)).toThrow("with node 3 at (3) is not held: T can change by any constant");
  const bowTie = new Mesh({
    coordinates: [0, 0, 1, 0, 1, 1, 0, 1, 2, 1, 2, 2, 1, 2],
    cells: { quadrilateral4: [0, 1, 2, 3, 2, 4, 5, 6] },
  });
  const clamped = [{ on: (x) => x === 0, displacement: [0, 0] }];
  expect(() =>
    solveElasticity({ mesh: bowTie, model: "plane-strain", materials, conditions: clamped, solver }),
  ).toThrow("with node 6 at (1, 2) is not held: it can rotate about (1, 1). ");
});
