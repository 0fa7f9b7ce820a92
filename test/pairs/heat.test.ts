import { solveHeat } from "ritzfem";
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
import { describePairs, inTime, isBrief, MODES, optional, STEADY } from "./suite.ts";

const POWER = "M L2 T-3";
const FLUX = "M T-3";
const CONDUCTIVITY = "M L T-3 K-1";
const SPECIFIC_HEAT = "L2 T-2 K-1";
const EXPLICIT = ["forward-euler", "rk4"];

describePairs({
  physics: ["heat"],
  solve: () => solveHeat,
  eigenvalue: "T-1",
  base: (w) => ({
    mesh: scalarMesh(w),
    parameters: { s: 1, theta: `T / ${w.unit("K")}`, ramp: "tau^2 * (3 - 2 * tau)" },
    material: { density: w.q(2, "M L-3") },
    conditions: [{ on: "left", temperature: w.q("1 + s * ramp * (1 + 0.2 * sin(pi * Y)^2)", "K") }],
    ...((w.row.analysis !== "modes" || w.row.conductivity === "by temperature") && { initial: { T: w.q(1, "K") } }),
  }),
  factors: {
    ...SCALAR_FACTORS,
    lower: {
      ...LOWER_CELLS,
      wire: (w) => ({
        lower: { ...LOWER_CELLS.wire(w).lower, perimeter: w.q(0.1, "L") },
        ...supply({ on: "rib", flux: w.q("0.2 * ramp", FLUX) }, "0.2 * 0.1 / 0.02"),
      }),
    },
    analysis: {
      ...STEADY,
      ...MODES,
      ...inTime(["bdf2", "backward-euler", "crank-nicolson", ...EXPLICIT], 1 / 20),
    },
    conductivity: {
      ...conductances("conductivity", CONDUCTIVITY),
      "by temperature": (w) => ({ material: { conductivity: w.q("0.3 + 0.1 * s * theta", CONDUCTIVITY) } }),
    },
    specificHeat: {
      number: (w) => ({ material: { specificHeat: w.q(1, SPECIFIC_HEAT) } }),
      linear: (w) => ({ material: { specificHeat: w.q("0.7 + 0.2 * theta", SPECIFIC_HEAT) } }),
      table: (w) => ({
        material: { specificHeat: w.q("table(theta, [[1, 1], [1.3, 1.6], [1.8, 1.1]])", SPECIFIC_HEAT) },
      }),
    },
    layer: optional((w) => ({ layer: { conductivity: w.q(1.2, CONDUCTIVITY), density: w.q(3, "M L-3") } })),
    velocity: optional((w) => {
      const velocity = w.vector([0.3, 0.1, 0.05], "L T-1");
      return { material: { velocity } };
    }),
    melting: optional((w) => ({
      material: { melting: { latentHeat: w.q(0.3, "L2 T-2"), solidus: w.q(1.2, "K"), liquidus: w.q(1.7, "K") } },
    })),
    flux: optional((w) => supply({ on: "right", flux: w.q("0.3 * s * ramp", FLUX) }, w.q("0.3 * s * ramp", FLUX))),
    source: {
      no: () => ({}),
      expression: (w) =>
        supply({ source: w.q("ramp * (X - 0.5 * Y)", "M L-1 T-3") }, w.q("ramp * (X - 0.5 * Y)", "M L-1 T-3")),
      function(w) {
        const inTime = !(w.row.analysis in { ...STEADY, ...MODES });
        const source = (...place) =>
          w.q(w.inBody(...place)[0] * (inTime ? place[3] / w.q(isBrief(w.row) ? 0.04 : 1, "T") : 0.5), "M L-1 T-3");
        return supply({ on: "layer", source }, source);
      },
    },
    power: optional((w) => ({
      conditions: [{ at: w.point([1.5, 0, 0]), power: w.total("0.01 * ramp", POWER) }],
      loads: [() => 0.01],
    })),
    convection: optional((w) =>
      supply(
        { on: "right", convection: { coefficient: w.q(0.6, "M T-3 K-1"), ambient: w.q("1 + 2 * ramp", "K") } },
        "0.6 * (3 - T)",
      ),
    ),
    radiation: optional((w) => ({
      ...supply(
        { on: "right", radiation: { emissivity: 0.8, ambient: w.q(1, "K") } },
        "0.8 * 0.004 * (16 - (T + 1)^4)",
      ),
      absoluteZero: w.q(-1, "K"),
      stefanBoltzmann: w.q(0.004, "M T-3 K-4"),
    })),
    bounds: optional((w) => ({ bounds: { T: { upper: w.q(2.3, "K") } } })),
    tie: optional((w) => ({ interactions: [{ tie: ["bottom", "top"], tolerance: w.q(1.01, "L") }] })),
  },
  ...SCALAR_APART,
  apart: ["lower", "tie"],
  costly: [...SCALAR_APART.costly, ...SCALAR_APART.costly.map(({ lower, ...rule }) => ({ ...rule, tie: "yes" }))],
  excluded: [...SCALAR_EXCLUDED, { model: "line", tie: "yes" }],
  refused: [
    ...SCALAR_REFUSED,
    [{ lower: ["sheet", "wire"], velocity: "yes", melting: "yes" }, /both "melting" and a "velocity"/],
    [{ bounds: "yes", analysis: ["modes", ...EXPLICIT] }, /Bounds and contact need/],
    [{ analysis: "modes", velocity: "yes" }, /Modes need.*symmetric.*flow/],
  ],
  warned: [[{ analysis: "modes", conductivity: "by temperature" }, /not in equilibrium/]],
  observe: (solution, w) => ({
    T: [PROBE, NEAR_PROBE].flatMap((point) => w.read(solution.value("T", w.point(point)), "K")),
    heatFlux: w.read(solution.value("heatFlux", w.point(NEAR_PROBE)), FLUX),
    reaction: [solution.reaction("left") / w.total(1, POWER), (0.3 * solution.integral(1)) / w.total(1, "L3")],
  }),
  tolerances(row) {
    // No rule integrates a kink or a pyramid exactly, and its points move when a cell is renumbered.
    const rough =
      row.melting === "yes" || row.specificHeat === "table" || row.velocity === "yes" || row.shape === "pyramid";
    return {
      moved:
        rough || row.analysis === "adaptive"
          ? { default: row.melting === "yes" ? 0.02 : 5e-3, heatFlux: row.melting === "yes" ? 0.05 : 0.02 }
          : 1e-4,
      slice: 5e-3,
      refined: {
        default: 0.04,
        reaction: 0.1,
        heatFlux: Number.POSITIVE_INFINITY,
      },
    };
  },
  balance: (solution, { row }, loads) =>
    row.velocity === "yes" || row.bounds === "yes"
      ? undefined
      : [[solution.reaction("left")], ...loads.map((load) => [load(solution)])],
  gradient: { of: (w) => ({ value: "T", at: w.point(PROBE) }), unless: { bounds: "yes" } },
});
