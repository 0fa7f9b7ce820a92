// Each piece of ready physics that no example covers meets a closed form.

import { Mesh } from "@ritzfem/mesh";
import { box, interval, rectangle } from "@ritzfem/meshing";
import { test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import {
  solveAcoustics,
  solveDarcy,
  solveElasticity,
  solveElectrostatics,
  solveFrame,
  solveHeat,
  solveMagnetics,
  solveNavierStokes,
  solveStokes,
  solveTruss,
} from "../src/index.ts";

const { PI, sin, cos, exp, sqrt, log } = Math;
const cube = box({ size: [1, 1, 1], cells: [1, 1, 1] });
const square = (cells) => rectangle({ size: [1, 1], cells: [cells, cells] });
const ROLLERS = ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, displacement: { [axis]: 0 } }));

test("anisotropic conduction, and a table of conductivities", () => {
  const conditions = [{ on: "boundary", temperature: "x^2 + x * y" }, { source: -8 }];
  const { field } = solveHeat({
    mesh: square(3),
    order: 2,
    materials: [
      {
        conductivity: [
          [3, 1],
          [1, 2],
        ],
      },
    ],
    conditions,
  });
  expectClose(field.at([0.4, 0.7]), 0.44);
  const wall = solveHeat({
    mesh: interval({ size: 1, cells: 30 }),
    order: 2,
    parameters: {
      k: [
        [0, 1],
        [100, 3],
      ],
    },
    materials: [{ conductivity: "table(T, k)" }],
    conditions: [
      { on: "xmin", temperature: 0 },
      { on: "xmax", temperature: 100 },
    ],
  });
  expectClose([wall.reaction("xmax"), wall.field.at(0.5)], [200, 50 * (sqrt(5) - 1)], 1e-6);
});

test("an orthotropic solid, turned, stretches and swells by its constants, in 3D and in plane stress", () => {
  const wood = {
    young: [10, 2, 1],
    poisson: [0.3, 0.2, 0.4],
    shear: [0.7, 0.6, 0.5],
    expansion: [1e-3, 2e-3, 3e-3],
    axes: [
      [0, 1, 0],
      [-1, 0, 0],
    ],
  };
  const pull = { on: "xmax", pressure: -1 };
  const strains = [1 / 2 + 0.02, -0.3 / 10 + 0.01, -0.4 / 2 + 0.03];
  expectClose(
    solveElasticity({ mesh: cube, materials: [wood], warming: 10, conditions: [...ROLLERS, pull] }).value(
      "u",
      [1, 1, 1],
    ),
    strains,
  );
  const sheet = solveElasticity({
    mesh: square(2),
    model: "plane-stress",
    materials: [wood],
    warming: 10,
    conditions: [...ROLLERS.slice(0, 2), pull],
  });
  expectClose([sheet.value("u", [1, 1]), sheet.value("strain[2, 2]", [1, 1])], strains);
});

test("a spinning disc, and a bar that hangs", () => {
  const disc = solveElasticity({
    mesh: rectangle({ size: [1, 0.01], cells: [20, 1] }),
    order: 2,
    model: "axisymmetric",
    materials: [{ young: 1, poisson: 0.3, density: 2 }],
    conditions: [
      { on: "ymin", displacement: { y: 0 } },
      { on: "xmin", displacement: { x: 0 } },
      { centrifugal: { speed: 3 } },
    ],
  });
  expectClose(disc.value("stress[0, 0]", [0, 0]), (3.3 / 8) * 18, 2e-3);
  expectClose(
    solveElasticity({
      mesh: cube,
      materials: [{ young: 5, poisson: 0, density: 2 }],
      conditions: [...ROLLERS, { gravity: [0, 0, 10] }],
    }).value("u[2]", [1, 1, 1]),
    2,
  );
});

test("a neo-Hookean cube under a pressure that follows it", () => {
  const [mu, lambda, stretch] = [0.4, 0.4, 0.7];
  const pressure = -(mu * (stretch ** 2 - 1) + 3 * lambda * log(stretch)) / stretch ** 3;
  const squeezed = solveElasticity({
    mesh: cube,
    materials: [{ law: "neo-hookean", young: 1, poisson: 0.25 }],
    conditions: [...ROLLERS, { on: ["xmax", "ymax", "zmax"], pressure }],
  });
  expectClose(
    [squeezed.value("u", [1, 1, 1]), squeezed.value("stress[0, 0]", [0.5, 0.5, 0.5])],
    [-0.3, -0.3, -0.3, -pressure],
    1e-9,
  );
});

test.each(["newmark", "central-difference"])("a damped bar vibrates, by %s", (scheme) => {
  const bar = solveElasticity({
    mesh: rectangle({ size: [1, 0.1], cells: [30, 1] }),
    model: "plane-stress",
    materials: [{ young: 1, poisson: 0, density: 1 }],
    conditions: [{ on: "xmin", displacement: [0, 0] }],
    damping: { mass: 0.2 },
    initialRate: { u: ["sin(pi * x / 2)", 0] },
    analysis: { time: { end: 3, step: 0.02, scheme } },
  });
  const omega = sqrt(PI ** 2 / 4 - 0.01);
  expectClose(
    [bar.value("u[0]", [1, 0]), bar.value("dt(u)[0]", [1, 0])],
    [sin(3 * omega) / omega, cos(3 * omega) - (0.1 * sin(3 * omega)) / omega].map((value) => value * exp(-0.3)),
    3e-3,
  );
});

test("a tripod, a bent cantilever in 3D, and a beam's modes and shear", () => {
  const feet = [0, 1, 2].map((k) => [cos((2 * PI * k) / 3), sin((2 * PI * k) / 3), 0]);
  const tripod = solveTruss({
    mesh: new Mesh({
      coordinates: [[0, 0, 1], ...feet],
      cells: {
        line2: [
          [0, 1],
          [2, 0],
          [0, 3],
        ],
      },
    }),
    materials: [{ young: 1, area: 1 }],
    conditions: [
      { on: (_x, _y, z) => z === 0, displacement: [0, 0, 0] },
      { at: [0, 0, 1], force: [0, 0, 3] },
    ],
  });
  expectClose(tripod.value("u[2]", [0, 0, 1]), 2 * sqrt(2));
  const section = { young: 2.6, poisson: 0.3, area: 10, inertia: [2, 7], torsion: 3 };
  const bent = solveFrame({
    mesh: new Mesh({
      coordinates: [
        [0, 0],
        [3, 0],
        [3, 2],
      ],
      cells: {
        line2: [
          [0, 1],
          [2, 1],
        ],
      },
    }),
    dimension: 3,
    materials: [section],
    conditions: [
      { at: [0, 0], displacement: [0, 0, 0], rotation: [0, 0, 0] },
      { at: [3, 2], force: [0, 0, 1] },
    ],
  });
  expectClose(bent.value("u[2]", [3, 2]), (27 + 8) / (3 * 2.6 * 2) + (4 * 3) / 3, 1e-6);
  const beam = {
    mesh: interval({ size: 2, cells: 12 }),
    materials: [{ young: 3, poisson: 0.5, area: 1e3, inertia: 0.5, density: 1e-3 }],
    conditions: [{ on: "xmin", displacement: [0, 0], rotation: 0 }],
  };
  expectClose(
    solveFrame({ ...beam, analysis: { modes: 2 } }).eigenvalues,
    [1.8751041, 4.6940911].map((root) => (root / 2) ** 4 * 1.5),
    1e-4,
  );
  const stubby = solveFrame({
    ...beam,
    materials: [{ ...beam.materials[0], shearArea: 4 }],
    conditions: [...beam.conditions, { lineLoad: [0, 1] }],
  });
  expectClose([stubby.value("u[1]", 2), stubby.reaction("xmin", "rotation")], [16 / 12 + 4 / 8, -2], 1e-9);
});

test("Poiseuille's flow drags its walls, and Taylor and Green's vortex decays", () => {
  const channel = solveStokes({
    mesh: square(3),
    materials: [{ viscosity: 2 }],
    conditions: [
      { on: "xmin", pressure: 16 },
      { on: ["ymin", "ymax"], velocity: [0, 0] },
    ],
    report: { drag: { force: "ymin" } },
  });
  expectClose([channel.value("u", [0.5, 0.5]), channel.report.drag[0]], [1, 0, 8]);
  const vortex = "exp(-0.2 * pi^2 * t) * [sin(pi * x) * cos(pi * y), -cos(pi * x) * sin(pi * y)]";
  for (const scheme of ["bdf2", "crank-nicolson"]) {
    const flow = solveNavierStokes({
      mesh: square(12),
      materials: [{ viscosity: 0.1, density: 1 }],
      conditions: [{ on: "boundary", slip: true }],
      initial: { u: vortex },
      analysis: { time: { end: 0.3, step: 0.01, scheme } },
    });
    expectClose(flow.value("u", [0.25, 1 / 3]), flow.value(vortex, [0.25, 1 / 3]), 1e-3);
    expectClose(flow.value("p", [0, 0]), 0.5 * exp(-0.12 * PI ** 2), 0.06);
  }
});

test("a column drains, and at rest its pressure is hydrostatic", () => {
  const column = {
    mesh: interval({ size: 1, cells: 10 }),
    order: 2,
    materials: [{ permeability: 2, viscosity: 4, storativity: 0.5 }],
    conditions: [{ on: "xmax", pressure: 0 }],
  };
  expectClose(solveDarcy({ ...column, weight: -9.8 }).field.at(0), 9.8);
  expectClose(
    solveDarcy({
      ...column,
      initial: { p: "cos(pi * x / 2)" },
      analysis: { time: { end: 0.2, step: 0.002 } },
    }).field.at(0),
    exp(-0.05 * PI ** 2),
    1e-4,
  );
});

test("a piston drives a wave into a matched duct, and a room has its modes", () => {
  const duct = {
    mesh: rectangle({ size: [2, 0.5], cells: [20, 2] }),
    order: 3,
    materials: [{ speed: 340, density: 1.2 }],
  };
  const [omega, conditions] = [
    2 * PI * 200,
    [
      { on: "xmin", acceleration: "2 * pi * 200 * i" },
      { on: "xmax", impedance: 408 },
    ],
  ];
  expectClose(
    solveAcoustics({ ...duct, frequency: 200, conditions }).value("p", [1.5, 0]),
    [408 * cos((1.5 * omega) / 340), -408 * sin((1.5 * omega) / 340)],
    1e-5,
  );
  expectClose(solveAcoustics({ ...duct, analysis: { modes: 4 } }).frequencies, [0, 85, 170, 255], 1e-5);
});

test("a slab of current in 3D, and iron that saturates", () => {
  const slab = solveMagnetics({
    mesh: box({ size: [1, 1, 1], cells: [5, 2, 2] }),
    materials: [{ permeability: 2 }],
    conditions: [{ on: ["xmin", "xmax", "zmin", "zmax"], potential: [0, 0, 0] }, { currentDensity: [0, 0, 3] }],
  });
  expectClose(slab.value("B", [0.9, 0.3, 0.3]), [0, 2.4, 0], 1e-5);
  const iron = solveMagnetics({
    mesh: square(8),
    order: 3,
    materials: [{ permeability: "1 / (1 + dot(B, B))" }],
    conditions: [{ on: "xmin", potential: 0 }, { currentDensity: 4 }],
  });
  expectClose(iron.value("B[1]", [0.5, 0.5]), -1, 1e-4);
});

test("the electric field between plates points down the potential, and a layer of dielectric weakens it", () => {
  const plates = solveElectrostatics({
    mesh: interval({ size: 2, cells: 2 }),
    materials: [{ permittivity: 1 }, { on: (x) => x > 1, permittivity: 4 }],
    conditions: [
      { on: "xmin", potential: 5 },
      { on: "xmax", potential: 0 },
    ],
  });
  expectClose(
    [plates.value("E", 0.5), plates.value("E", 1.5), plates.value("D", 1.5), plates.reaction("xmin")],
    [4, 1, 4, 4],
  );
});
