// Bounds, contact and gradients in simulations. The obstacle and Hertz problems are in published.ts.
import {
  box,
  Field,
  interpolate,
  interval,
  rectangle,
  Space,
  solveElasticity,
  solveHeat,
  solveProblem,
  solveTruss,
  solveWeak,
} from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";

const block = (more, ...conditions) =>
  solveElasticity({
    mesh: box({ size: [1, 1, 2], cells: [2, 2, 3], shape: "hexahedron" }),
    materials: [{ young: 100, poisson: 0.25, ...more.material }],
    order: more.order,
    solver: more.solver,
    conditions: [{ on: "xmin", displacement: { x: 0 } }, { on: "ymin", displacement: { y: 0 } }, ...conditions],
  });

test.each([{}, { order: 2 }, { solver: { dirichlet: "penalty", storage: "skyline" } }])(
  "a block closes a gap and is then pressed evenly: %j",
  (more) => {
    const pressed = (z) => block(more, { on: "zmax", displacement: { z } }, { on: "zmin", contact: "z + 0.01" });
    expectClose(pressed(-0.03).value("contactPressure", [0.3, 0.6, 0]), 1, 1e-8);
    expectClose(pressed(-0.03).reaction("zmax"), [0, 0, -1], 1e-8);
    expectClose(pressed(-0.005).value("[contactPressure, u[2]]", [0.3, 0.6, 0]), [0, -0.005], 1e-8);
  },
);

test("a body that only a floor holds carries its load, and one that is pulled away is refused", () => {
  const floor = { on: "zmin", contact: "z" };
  expectClose(block({}, { on: "zmax", pressure: 2 }, floor).value("[contactPressure, u[2]]", [1, 1, 0]), [2, 0], 1e-8);
  const rubber = block({ material: { law: "neo-hookean" } }, { on: "zmax", traction: [0, 0, -20] }, floor);
  const [wider, deeper] = rubber.value("u", [1, 1, 0]);
  expectClose(rubber.integral("contactPressure", "zmin") * (1 + wider) * (1 + deeper), 20, 1e-7);
  expect(() => block({}, { on: "zmax", pressure: -2 }, floor)).toThrow(
    /has lifted off its contact, and nothing else holds it/,
  );
});

test("a slanted wall pushes along its normal", () => {
  const wedge = solveElasticity({
    mesh: rectangle({ size: [1, 1], cells: [6, 6] }),
    model: "plane-strain",
    materials: [{ young: 100, poisson: 0.3 }],
    conditions: [
      { on: "ymax", displacement: [0, -0.05] },
      { on: "ymin", contact: "y + 0.02 * x" },
    ],
  });
  const [along, down] = wedge.reaction("ymax");
  expectClose(along / down, 0.02, 1e-7);
});

test("bounds hold in nonlinear problems and in time, and crossed ones are refused", async () => {
  const mesh = interval({ size: 1, cells: 200 });
  const rope = solveWeak({
    mesh,
    energy: "(sqrt(1 + dot(grad(u), grad(u))) - 1) * dx",
    bounds: { u: { lower: "0.25 - 50 * abs(x - 0.5)" } },
    conditions: [{ on: "boundary", u: 0 }],
  });
  expectClose(rope.field.at(0.2), 0.1, 1e-8);
  const { history } = solveHeat({
    mesh,
    materials: [{ conductivity: 1, density: 1, specificHeat: 1 }],
    conditions: [{ source: 2 }],
    bounds: { T: { upper: 1 } },
    analysis: { time: { end: 1, step: 0.125 } },
    report: { middle: { value: "T", at: [0.5] } },
  });
  expectClose(
    history.map(({ middle }) => middle),
    [0.25, 0.5, 0.75, 1, 1, 1, 1, 1],
    1e-8,
  );
  const crossed =
    "physics: weak\nmesh: { interval: { size: 1, cells: 4 } }\nenergy: u^2 * dx\nbounds:\n  u: { lower: x, upper: 0.5 }";
  await expect(solveProblem(crossed)).rejects.toThrow(/:5.*lower bound 0.75 is above the upper bound 0.5/);
});

const mesh = rectangle({ size: [2, 1], cells: [6, 3] });
const design = new Space(mesh);
const PROBLEMS = {
  "nonlinear heat with a flow": (parameters) =>
    solveHeat({
      mesh,
      order: 2,
      parameters,
      materials: [{ conductivity: "a * k * (1 + T^2 / 10)", density: 1, specificHeat: 1, velocity: "b" }],
      conditions: [
        { on: "xmin", temperature: "a^2 * y" },
        { on: "xmax", convection: { coefficient: "b[0]", ambient: 1 } },
        { at: [1, 0.4], power: "b[1]" },
      ],
      report: { whole: { integral: "a * dot(heatFlux, heatFlux)" }, point: { value: "T * k", at: [1.3, 0.3] } },
    }),
  "a solid that slides": (parameters) =>
    solveElasticity({
      mesh,
      model: "plane-stress",
      thickness: "k",
      parameters,
      materials: [{ young: 10, poisson: "a / 5" }],
      constraints: [{ slide: "ymin" }],
      conditions: [
        { on: "xmin", displacement: { x: "a * y / 10" } },
        { on: "xmax", traction: "b" },
      ],
      report: { whole: { integral: "vonMises^4" }, point: { value: "stress[0, 0]", at: [1.3, 0.3] } },
    }),
};

test.each(Object.entries(PROBLEMS))("adjoint gradients match finite differences: %s", (_, solve) => {
  const k = interpolate(design, "1 + x * y / 3").values;
  const [step, direction] = [1e-5, k.map((_, dof) => Math.sin(dof))];
  const at = (a, b, along) =>
    solve({
      a: 1.2 + a,
      b: [0.7, -0.4 + b],
      k: new Field(
        design,
        k.map((value, dof) => value + along * direction[dof]),
      ),
    });
  for (const name of ["whole", "point"]) {
    const found = at(0, 0, 0).gradient(name, ["a", "b", "k"]);
    const slopes = [found.a, found.b[1], found.k.reduce((sum, slope, dof) => sum + slope * direction[dof], 0)];
    for (const [which, slope] of slopes.entries()) {
      const [ahead, behind] = [step, -step].map((by) => at(...[0, 0, 0].with(which, by)).report[name]);
      expectClose(slope, (ahead - behind) / (2 * step), 1e-6);
    }
  }
});

test("a problem file reports a derivative", async () => {
  const { report } = await solveProblem(`
physics: heat
mesh: { interval: { size: 1, cells: 4 } }
parameters: { k: 4 }
materials: [{ conductivity: k }]
conditions: [{ on: xmin, temperature: 0 }, { on: xmax, flux: 3 }]
report: { end: { value: T, at: 1 }, slope: { derivative: end, by: k } }`);
  expectClose([report.end, report.slope], [3 / 4, -3 / 16]);
});

test.each([undefined, 3e-3])("a mass on a spring gains no energy at a stop, with the tolerance %s", (tolerance) => {
  // The end has the mass 1 and the stiffness 1. It comes to rest at the stop, and swings back as far.
  const { frames } = solveTruss({
    mesh: interval({ size: 1, cells: 1 }),
    materials: [{ young: 1, area: 1, density: 3 }],
    conditions: [{ displacement: { y: 0 } }, { at: [0], displacement: { x: 0 } }],
    initial: { u: ["-x", 0] },
    bounds: { u: { component: 0, upper: 0.5 } },
    analysis: { time: { end: 7, step: 0.03, tolerance } },
  });
  const later = frames.filter(({ time }) => time > 2.2).map((frame) => frame.value("u", [1])[0]);
  expectClose(Math.min(...later), -0.5, 5e-3);
});

test("a bar that strikes a wall leaves it at its own speed, after a wave has run there and back", () => {
  const { frames } = solveWeak({
    mesh: interval({ size: 1, cells: 100 }),
    residual: "(dt(dt(u)) * v + dot(grad(u), grad(v))) * dx",
    initialRate: { u: 1 },
    bounds: { u: { on: "xmax", upper: 0.1 } },
    analysis: { time: { end: 3, step: 0.005, frames: 6 } },
  });
  expectClose(frames[2].value("u", [1]), 0.1);
  expectClose(frames[6].integral("u"), 0.1 - (3 - 2.1), 0.02);
});

const tied = (constraint, on) =>
  solveWeak({
    mesh: interval({ size: 1, cells: 2 }),
    residual: "(dot(grad(u), grad(v)) - 8 * v) * dx",
    conditions: [{ at: [0.5], u: 0 }],
    constraints: [constraint],
    bounds: { u: { on, upper: 0.25 } },
  });

test.each(["xmin", "xmax"])("a bound on %s holds for both of two periodic ends", (on) => {
  const solution = tied({ periodic: ["xmin", "xmax"] }, on);
  expectClose([solution.value("u", [0]), solution.value("u", [1])], [0.25, 0.25]);
});

test("a bound that is passed where a value depends on several others is refused", () => {
  const terms = [
    { at: [0], coefficient: 3 },
    { at: [0.5], coefficient: -1 },
    { at: [1], coefficient: -1 },
  ];
  const solve = () =>
    solveWeak({
      mesh: interval({ size: 1, cells: 2 }),
      residual: "(dot(grad(u), grad(v)) + (u - 8) * v) * dx",
      constraints: [{ equation: terms }],
      bounds: { u: { on: "xmin", upper: 0.25 } },
    });
  expect(solve).toThrow(/The bound at \(0\) cannot be imposed/);
});
