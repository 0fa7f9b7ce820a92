// Flows and mixed solids in space, iterated on by field, against the direct solve.
import { expect, test } from "vitest";
import { solveProblem } from "../src/file/run.ts";

const box = (cells, size = [1, 1, 1], shape = "tetrahedron") => ({ box: { size, cells, shape } });
const still = [0, 0, 0];
const stirred = [{ on: "boundary", velocity: still }, { bodyForce: ["z", 0, 0] }];
const stokes = { physics: "stokes", mesh: box([4, 4, 4]), materials: [{ viscosity: 1 }], conditions: stirred };
const duct = {
  physics: "navier-stokes",
  mesh: box([10, 3, 3], [4, 1, 1]),
  materials: [{ viscosity: 0.02, density: 1 }],
  conditions: [
    { on: "xmin", velocity: ["16 * y * (1 - y) * z * (1 - z)", 0, 0] },
    { on: ["ymin", "ymax", "zmin", "zmax"], velocity: still },
  ],
};
const fields = (order) => ({ u: { order, components: 3, test: "v" }, p: { order: 1, test: "q" } });

async function solved(problem, solver) {
  const { solution } = await solveProblem(JSON.stringify({ ...problem, solver }), { onWarning: () => {} });
  return solution;
}

// The limits are on the iterations of all the solves together.
test.each([
  ["a closed box", 32, stokes],
  ["hexahedra", 50, { ...stokes, mesh: box([3, 3, 3], [1, 1, 1], "hexahedron") }],
  ["the MINI element", 70, { ...stokes, order: 1 }],
  [
    "a plane",
    50,
    {
      ...stokes,
      mesh: { rectangle: { size: [1, 1], cells: [16, 16] } },
      conditions: [{ on: "boundary", velocity: [0, 0] }, { bodyForce: ["y", 0] }],
    },
  ],
  ["a penalty", 45, stokes, { dirichlet: "penalty" }],
  ["MINRES on a skyline", 90, stokes, { method: "minres", storage: "skyline" }],
  [
    "a stiff body in the Earth's mantle",
    60,
    {
      ...stokes,
      mesh: box([4, 4, 4], [4e5, 4e5, 4e5]),
      materials: [{ viscosity: "if(max(abs(x - 2e5), max(abs(y - 2e5), abs(z - 2e5))) < 1e5, 1e23, 1e19)" }],
    },
  ],
  [
    "a long capillary",
    50,
    {
      ...stokes,
      mesh: box([40, 2, 2], [0.04, 1e-3, 1e-3]),
      materials: [{ viscosity: 1e-3 }],
      conditions: [duct.conditions[1], { on: "xmin", pressure: 100 }],
    },
  ],
  [
    "slip walls and a period",
    45,
    {
      ...stokes,
      conditions: [
        { on: "zmin", velocity: still },
        { on: ["zmax", "ymin", "ymax"], slip: true },
        { bodyForce: ["z", 0, "sin(2 * pi * x)"] },
      ],
      constraints: [{ periodic: ["xmin", "xmax"] }],
    },
  ],
  ["convection", 420, duct],
  ["short steps in time", 280, { ...duct, analysis: { time: { end: 2e-3, step: 1e-3 } } }],
  [
    "a beam of rubber",
    70,
    {
      physics: "weak",
      mesh: box([12, 2, 2], [0.6, 0.1, 0.1]),
      fields: fields(2),
      residual: "(2e6 * inner(sym(grad(u)), grad(v)) - p * div(v) - q * div(u) - p * q / 1e10 + 1e4 * v[2]) * dx",
      conditions: [{ on: "xmin", u: still }],
    },
  ],
  [
    "stabilised elements of equal order",
    45,
    {
      physics: "weak",
      mesh: box([7, 7, 7]),
      fields: fields(1),
      residual:
        "(inner(grad(u), grad(v)) - p * div(v) + q * div(u) + 0.02 * cellSize^2 * dot(grad(p), grad(q)) - z * v[0]) * dx",
      conditions: [
        { on: "boundary", u: still },
        { at: [0, 0, 0], p: 0 },
      ],
    },
  ],
  [
    "a temperature whose units hide the flow",
    55,
    {
      physics: "weak",
      mesh: box([4, 4, 4]),
      fields: { T: { order: 2, test: "s" }, ...fields(2) },
      residual: "(1e30 * dot(grad(T), grad(s)) + inner(grad(u), grad(v)) - p * div(v) - q * div(u) - T * v[2]) * dx",
      conditions: [
        { on: "boundary", u: still },
        { at: [0, 0, 0], p: 0 },
        { on: "xmin", T: 1 },
        { on: "xmax", T: 0 },
      ],
    },
  ],
])("%s", async (_, limit, problem, more = {}) => {
  const direct = await solved(problem, { ...more, method: "direct" });
  const iterated = await solved(problem, { preconditioner: "schur", tolerance: 1e-10, ...more });
  const { space, values } = direct.field;
  for (const { name } of space.fields) {
    const dofs = Array.from(space.dofs(undefined, { field: name }));
    const size = Math.hypot(...dofs.map((dof) => values[dof]));
    expect(Math.hypot(...dofs.map((dof) => iterated.field.values[dof] - values[dof])) / size).toBeLessThan(1e-6);
  }
  expect(iterated.solver.iterations).toBeLessThan(limit);
});

test("a large flow in space is iterated on, and a small one factored", async () => {
  expect((await solved(stokes)).solver.method).toBe("direct");
  // The elements hold this flow exactly.
  const exact = "[y^2, z^2, x^2]";
  const conditions = [{ on: "boundary", velocity: ["y^2", "z^2", "x^2"] }];
  const solution = await solved({ ...stokes, mesh: box([11, 11, 11]), conditions });
  expect(solution.solver).toMatchObject({ method: "gmres", preconditioner: "schur" });
  expect(solution.integral(`norm(u - ${exact})^2 + (p - 2 * (x + y + z - 1.5))^2`)).toBeLessThan(1e-16);
});
