// What the kinds with one scalar field share.
import { isBrief, optional, orders, PYRAMID_ORDERS, SHAPES, SOLID_SHAPES, SOLVERS } from "./suite.ts";

export const PROBE = [1.83, 0.56, 0.21];
export const NEAR_PROBE = [1.31, 0.44, 0.3];

export const SCALAR_FACTORS = {
  model: {
    line: (w) => ({ thickness: w.q("0.2 + 0.1 * X", "L2") }),
    plane: (w) => ({ thickness: w.thickness }),
    axisymmetric: (w) => (w.kind === "slice" ? {} : { model: "axisymmetric" }),
    solid: () => ({}),
  },
  shape: SHAPES,
  order: orders(1, 2, 3),
  solver: SOLVERS,
  periodic: optional(() => ({ constraints: [{ periodic: ["bottom", "top"] }] })),
};

export const LOWER_CELLS = {
  no: () => ({}),
  sheet: (w) => ({ lower: { on: "top", thickness: w.q("0.1 + 0.05 * X", "L") } }),
  wire: (w) => ({ lower: { on: "rib", area: w.q(0.02, "L2") } }),
};

export const SCALAR_EXCLUDED = [
  ...SOLID_SHAPES,
  { model: "line", periodic: "yes" },
  { model: "line", lower: "sheet" },
  { model: ["line", "plane", "axisymmetric"], lower: "wire" },
];
export const SCALAR_APART = {
  apart: "lower",
  costly: [
    { lower: ["sheet", "wire"], order: "3", analysis: ["bdf2", "backward-euler", "crank-nicolson", "adaptive"] },
    { lower: ["sheet", "wire"], order: ["1", "3"], analysis: ["forward-euler", "rk4"] },
    { lower: ["sheet", "wire"], specificHeat: "table", analysis: ["forward-euler", "rk4", "adaptive"] },
    { lower: ["sheet", "wire"], melting: "yes", analysis: ["forward-euler", "rk4", "adaptive"] },
  ],
};
export const SCALAR_REFUSED = [PYRAMID_ORDERS];

/** A condition, and what it brings in. */
export function supply(condition, inflow) {
  return { conditions: [condition], loads: [(solution) => solution.integral(inflow, condition.on)] };
}

export function scalarMesh(w) {
  const { order, model } = w.row;
  // The second mode may have a whole wave along Y.
  if (w.row.analysis === "modes") return w.mesh(order === "1" && w.kind !== "refined" ? [14, 14, 2] : [6, 6, 1]);
  if (w.kind === "refined") return w.mesh({ line: [24], solid: [6, 3, 2] }[model] ?? [12, 4]);
  if (isBrief(w.row)) return w.mesh(order === "1" && model !== "solid" ? [4, 2] : [2, 2, 1]);
  if (w.row.shape === "pyramid")
    return w.mesh(order === "1" ? [4, 3, 1] : [w.row.analysis === "forward-euler" ? 4 : 2, 2, 1]);
  if (model === "line") return w.mesh([order === "1" ? 16 : 6]);
  return w.mesh(
    model === "solid"
      ? { 1: [8, 4, 2], 2: [4, 2, 1], 3: [2, 2, 1] }[order]
      : { 1: [10, 6], 2: [4, 3], 3: [4, 2] }[order],
  );
}

/** A property that is a number, one for each axis, a matrix, or a function of position. */
export function conductances(name, dimensions) {
  const given = (value) => (w) => ({ material: { [name]: value(w) } });
  const along = [0.6, 0.3, 0.4];
  const diagonal = along.map((value, i) => along.map((_, j) => (i === j ? value : 0)));
  const coupled = [
    [0.6, 0.1, 0.05],
    [0.1, 0.4, -0.1],
    [0.05, -0.1, 0.5],
  ];
  return {
    number: given((w) => w.q("0.5 * s", dimensions)),
    "by axis": given((w) => (w.turned ? w.tensor(diagonal, dimensions) : w.q(along.slice(0, w.dimension), dimensions))),
    matrix: given((w) => w.tensor(coupled, dimensions)),
    function: given((w) => (x, y, z) => w.q(0.2 + 0.2 * w.inBody(x, y, z)[0], dimensions)),
  };
}
