import { solveDarcy, solveElectrostatics } from "ritzfem";
import {
  conductances,
  LOWER_CELLS,
  NEAR_PROBE,
  PROBE,
  SCALAR_APART,
  SCALAR_EXCLUDED,
  SCALAR_FACTORS,
  SCALAR_REFUSED,
  scalarMesh,
  supply,
} from "./scalar.ts";
import { describePairs, inTime, MODES, optional, STEADY } from "./suite.ts";

const PRESSURE = "M L-1 T-2";
const VOLTAGE = "M L2 T-3 I-1";
const PERMITTIVITY = "M-1 L-3 T4 I2";
const EXPLICIT = ["forward-euler", "rk4"];

const held = (condition) => ({ conditions: [condition], loads: [(solution) => solution.reaction(condition.on)] });

const shared = {
  ...SCALAR_APART,
  excluded: SCALAR_EXCLUDED,
  warned: [[{ analysis: "modes" }, /have no effect on the modes/]],
  tolerances: (row) => ({
    moved: row.analysis === "adaptive" || row.shape === "pyramid" ? 5e-3 : 1e-5,
    slice: 5e-3,
    refined: { default: 0.04, reaction: 0.1, flux: Number.POSITIVE_INFINITY },
  }),
  balance: (solution, _, loads) => [[solution.reaction("left")], ...loads.map((load) => [load(solution)])],
};

describePairs({
  ...shared,
  physics: ["darcy"],
  solve: () => solveDarcy,
  eigenvalue: "T-1",
  base: (w) => ({
    mesh: scalarMesh(w),
    parameters: { s: 1, ramp: "tau^2 * (3 - 2 * tau)" },
    material: { storativity: w.q(2, "M-1 L T2"), viscosity: w.q(1, "M L-1 T-1") },
    conditions: [{ on: "left", pressure: w.q("s * ramp * (1 + 0.2 * sin(pi * Y)^2)", PRESSURE) }],
  }),
  factors: {
    ...SCALAR_FACTORS,
    lower: LOWER_CELLS,
    analysis: { ...STEADY, ...MODES, ...inTime(["bdf2", "backward-euler", "crank-nicolson", ...EXPLICIT], 1 / 30) },
    permeability: conductances("permeability", "L2"),
    layer: optional((w) => ({ layer: { permeability: w.q(2, "L2"), viscosity: w.q(1.5, "M L-1 T-1") } })),
    weight: optional((w) => ({ weight: w.vector(["0.4 * ramp", "0.1 * ramp", 0], "M L-2 T-2") })),
    end: {
      pressure: (w) => held({ on: "right", pressure: w.q("2 * ramp", PRESSURE) }),
      flux: (w) => supply({ on: "right", flux: w.q("0.3 * s * ramp", "L T-1") }, "0.3"),
    },
    source: optional((w) => supply({ on: "layer", source: w.q("ramp * X", "T-1") }, "X")),
  },
  refused: SCALAR_REFUSED,
  observe: (solution, w) => ({
    p: [PROBE, NEAR_PROBE].flatMap((point) => w.read(solution.value("p", w.point(point)), PRESSURE)),
    flux: w.read(solution.value("velocity", w.point(NEAR_PROBE)), "L T-1"),
    reaction: [solution.reaction("left") / w.total(1, "L3 T-1"), (0.3 * solution.integral(1)) / w.total(1, "L3")],
  }),
  gradient: { of: () => ({ integral: "p^2" }) },
});

describePairs({
  ...shared,
  physics: ["electrostatics"],
  solve: () => solveElectrostatics,
  eigenvalue: "M-1 L-5 T4 I2",
  base: (w) => ({
    mesh: scalarMesh(w),
    parameters: { s: 1 },
    conditions: [{ on: "left", potential: w.q("s * tau * (1 + 0.5 * sin(pi * Y)^2)", VOLTAGE) }],
  }),
  factors: {
    ...SCALAR_FACTORS,
    lower: LOWER_CELLS,
    analysis: { ...STEADY, ...MODES, ...inTime(["bdf2", "crank-nicolson", "rk4"], 1 / 2) },
    permittivity: conductances("permittivity", PERMITTIVITY),
    layer: optional((w) => ({ layer: { permittivity: w.q(2, PERMITTIVITY) } })),
    end: {
      potential: (w) => held({ on: "right", potential: w.q("2 * tau", VOLTAGE) }),
      surfaceCharge: (w) => supply({ on: "right", surfaceCharge: w.q("0.3 * s * tau", "I T L-2") }, "0.3"),
    },
    charge: optional((w) => supply({ charge: w.q("tau * X", "I T L-3") }, "X")),
  },
  refused: [...SCALAR_REFUSED, [{ analysis: "rk4" }, /rk4 needs dt/]],
  observe: (solution, w) => ({
    V: [PROBE, NEAR_PROBE].flatMap((point) => w.read(solution.value("V", w.point(point)), VOLTAGE)),
    flux: w.read(solution.value("D", w.point(NEAR_PROBE)), "I T L-2"),
    reaction: [solution.reaction("left") / w.total(1, "I T"), (0.3 * solution.integral(1)) / w.total(1, "L3")],
  }),
  gradient: { of: () => ({ integral: "dot(E, D)" }) },
});
