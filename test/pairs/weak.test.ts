import { solveWeak } from "ritzfem";
import {
  describePairs,
  inTime,
  isBrief,
  optional,
  orders,
  PYRAMID_ORDERS,
  QUADRATURE,
  SHAPES,
  SOLID_SHAPES,
  SOLVERS,
  STEADY,
} from "./suite.ts";

const FIRST_ORDER = inTime(["bdf2", "backward-euler", "crank-nicolson", "forward-euler", "rk4"], 1 / 10);
const { adaptive, ...SECOND_ORDER } = inTime(["newmark", "central-difference"], 1 / 10);
const IN_TIME = Object.keys({ ...FIRST_ORDER, ...SECOND_ORDER });
const EXPLICIT = ["forward-euler", "rk4", "central-difference"];
/** These meshes are too coarse for a second mode. */
const FIRST_MODE = { modes: () => ({ analysis: { modes: 1 }, parameters: { tau: 1 } }) };

const nothing = () => ({});
const isLowest = ({ order = "1" }) => order === "1";

function meshOf(w) {
  const { model, shape } = w.row;
  if (isBrief(w.row)) return w.mesh([2, 2, 1]);
  if (w.kind === "refined") return w.mesh(model === "solid" ? [2, 2, 1] : [4, 3]);
  if (!isLowest(w.row)) return w.mesh([2, model === "solid" && w.row.tie !== "periodic" ? 1 : 2, 1]);
  // A lumped mass needs as many bricks of pyramids as of other cells.
  const few = shape === "pyramid" && w.row.analysis !== "central-difference";
  return w.mesh(model === "solid" ? (few ? [2, 2, 1] : [4, 3, 1]) : [6, 4]);
}

/** The term with the rates of a field, if the analysis has any. */
function inertiaOf(w, field, test) {
  if (w.row.analysis in SECOND_ORDER) return [`${w.q(0.3, "T2")} * inner(dt(dt(${field})), ${test}) * dx`];
  return w.row.analysis in FIRST_ORDER ? [`${w.q(1, "T")} * inner(dt(${field}), ${test}) * dx`] : [];
}

const shared = {
  physics: ["weak"],
  solve: () => solveWeak,
  eigenvalue: "",
  adapts: (row) => row.model !== "line",
};
const sharedFactors = {
  shape: SHAPES,
  solver: SOLVERS,
  analysis: { ...STEADY, ...FIRST_MODE, ...FIRST_ORDER, ...SECOND_ORDER },
  quadrature: QUADRATURE,
  cubic: optional((w) => ({ energy: `inner(u, u)^2 / ${w.q(4, "K2")} * dx` })),
  // The sum of its increments is u itself, if each is committed once.
  history: optional((w) => ({
    history: { sum: { components: w.row.family ? w.dimension : 1, update: "previous(sum) + u - previous(u)" } },
    residual: "0.5 * inner(sum, v) * dx",
  })),
  complex: optional(() => ({ residual: "0.7 * i * inner(u, v) * dx" })),
};
const SHARED_REFUSED = [
  [{ history: "yes", complex: "yes" }, /complex problem|needs real coefficients/],
  [{ history: "yes", analysis: ["crank-nicolson", "forward-euler", "rk4"] }, /History variables are updated once/],
  [{ complex: "yes", cubic: "yes" }, /A complex problem must be/],
  [{ complex: "yes", analysis: ["modes", ...IN_TIME] }, /needs real coefficients/],
];
const WARNED = [
  [{ analysis: "modes" }, /have no effect on the modes|not in equilibrium/],
  [{ analysis: "loadSteps", complex: "yes" }, /"loadSteps" has no effect/],
];

/** The means of some expressions over the body, with their imaginary parts. */
function means(solution, w, expressions) {
  const parts = expressions.flatMap((each) => [`real(${each})`, `imag(${each})`]);
  return solution.integral(`[${parts}]`).map((total) => total / solution.integral(1) / w.unit("K"));
}

const DIFFUSION = "k * dot(grad(u), grad(v)) * dx";
const PENALTY = "penalty * k / cellSize";

/** A way to write -div(k grad(u)), with u = g on the left and the inflow h on the right. The refined world takes the first. */
const conforming = (field) => () => ({
  fields: { u: { test: "v", ...field } },
  residual: [DIFFUSION, '-h * v * ds("right")'],
  conditions: [{ on: "left", u: "g" }],
});

const METHODS = {
  lagrange: conforming({}),
  mini: conforming({ family: "mini" }),
  "crouzeix-raviart": conforming({ family: "crouzeix-raviart" }),
  discontinuous: (w) => ({
    parameters: { penalty: 6 * w.dimension * w.row.order ** 2 },
    fields: { u: { test: "v", family: "discontinuous" } },
    residual: [
      DIFFUSION,
      `(avg(${PENALTY}) * jump(u) * jump(v) - dot(avg(k * grad(u)), normal) * jump(v) - dot(avg(k * grad(v)), normal) * jump(u)) * dS`,
      `((${PENALTY} * v - k * dot(grad(v), normal)) * (u - g) - k * dot(grad(u), normal) * v) * ds("left")`,
      '-h * v * ds("right")',
    ],
  }),
  "raviart-thomas": (w) => ({
    fields: { u: { test: "v", family: "discontinuous", order: 0 }, flux: { test: "q", family: "raviart-thomas" } },
    residual: ["(div(flux) * v + u * div(q) - dot(flux, q) / k) * dx", '-g * dot(q, normal) * ds("left")'],
    conditions: [
      ...(w.row.tie === "periodic" ? [] : [{ on: ["bottom", "top"], flux: w.vector([0, 0, 0]) }]),
      ...(w.dimension === 3 ? [{ on: ["front", "back"], flux: w.vector([0, 0, 0]) }] : []),
      { on: "right", flux: w.vector(["-h", 0, 0]) },
    ],
  }),
};

describePairs({
  ...shared,
  base: (w) => ({
    mesh: meshOf(w),
    parameters: {
      s: 1,
      ramp: "tau^2 * (3 - 2 * tau)",
      k: w.q("0.2 + 0.2 * s * X", "L2"),
      f: w.q("ramp * (X + Y)", "K"),
      g: w.q("s * ramp * (0.5 + 0.4 * Y * (1 - Y))", "K"),
      h: w.q("0.3 * ramp", "K L"),
    },
    residual: ["u * v * dx", '-f * v * dx("layer")', ...inertiaOf(w, "u", "v")],
  }),
  factors: {
    model: { line: nothing, plane: nothing, solid: nothing },
    order: orders(1, 2, 3),
    method: Object.fromEntries(
      Object.entries(METHODS).map(([name, method]) => [
        name,
        (w) => (w.kind === "refined" ? METHODS.lagrange : method)(w),
      ]),
    ),
    ...sharedFactors,
    second: {
      no: nothing,
      "on a part": (w) => ({
        fields: { c: { test: "e", on: "layer" } },
        residual: [
          '(k * dot(grad(c), grad(e)) + c * e + (c - u) * (e - v)) * dx("layer")',
          ...inertiaOf(w, "c", "e").map((term) => `${term}("layer")`),
        ],
      }),
      "with no rate": () => ({
        fields: { c: { test: "e", family: "discontinuous", order: 0 } },
        residual: "(c * e + (c - u) * (e - v)) * dx",
      }),
    },
    tie: {
      no: nothing,
      periodic: () => ({ constraints: [{ periodic: ["bottom", "top"] }] }),
    },
    bounds: optional((w) => ({ bounds: { u: { upper: w.q(0.7, "K") } } })),
  },
  excluded: [
    ...SOLID_SHAPES,
    { model: "line", tie: "periodic" },
    { model: "line", shape: "brick" },
    { method: ["mini", "crouzeix-raviart", "raviart-thomas"], order: ["2", "3"] },
    { method: "raviart-thomas", model: "line" },
  ],
  costly: [
    { analysis: EXPLICIT, method: "discontinuous", model: ["plane", "solid"] },
    { analysis: EXPLICIT, method: ["mini", "crouzeix-raviart"], model: "solid" },
    { analysis: EXPLICIT, order: "3", model: "plane" },
    { analysis: EXPLICIT, order: "3", method: "discontinuous" },
    { analysis: IN_TIME, order: ["2", "3"], model: "solid" },
    { analysis: IN_TIME, method: "discontinuous", model: "solid" },
  ],
  refused: [
    ...SHARED_REFUSED,
    PYRAMID_ORDERS,
    [{ method: ["mini", "crouzeix-raviart"], shape: ["brick", "wedge", "pyramid"] }, /mini|crouzeix/],
    [{ method: "raviart-thomas", shape: ["wedge", "pyramid"] }, /raviart/],
    [{ bounds: "yes", analysis: ["modes", ...EXPLICIT] }, /Bounds and contact need/],
    [{ tie: "periodic", method: ["discontinuous", "raviart-thomas"] }, /periodic boundary is not available/],
    [{ tie: "periodic", second: "with no rate" }, /periodic boundary is not available/],
    [{ bounds: "yes", complex: "yes" }, /Bounds and contact need/],
    [{ method: "raviart-thomas", analysis: [...EXPLICIT, "newmark"] }, /of every field/],
    [{ second: "with no rate", analysis: [...EXPLICIT, "newmark"] }, /of every field/],
  ],
  warned: WARNED,
  observe: (solution, w) => ({ u: means(solution, w, ["u", "u * (X - 1)", "u * Y"]) }),
  tolerances: (row) => ({
    moved: row.analysis === "adaptive" || row.shape === "pyramid" ? 5e-3 : 1e-4,
    refined: 0.04,
  }),
  gradient: {
    of: () => ({ integral: "abs(u)^2" }),
    unless: [{ bounds: "yes" }, { complex: "yes" }, { history: "yes" }],
  },
});

const OPERATORS = {
  nedelec: { field: { family: "nedelec" }, strain: "curl" },
  "raviart-thomas": { field: { family: "raviart-thomas" }, strain: "div" },
  lagrange: { strain: "grad" },
};

describePairs({
  ...shared,
  title: "weak, with a vector",
  base(w) {
    const { field = { components: w.dimension }, strain } = OPERATORS[w.row.family];
    return {
      mesh: w.kind === "refined" && !isBrief(w.row) ? w.mesh([6, 4, 2]) : meshOf(w),
      fields: { u: { test: "v", ...field } },
      parameters: { s: 1, ramp: "tau^2 * (3 - 2 * tau)", f: w.vector(["ramp * (X + Y)", "ramp * X", "ramp * Y"], "K") },
      energy: `(${w.q("0.1 * s", "L2")} * inner(${strain}(u), ${strain}(u)) + dot(u, u)) / 2 * dx - dot(f, u) * dx`,
      residual: inertiaOf(w, "u", "v").concat("dot(u, v) * dx"),
      conditions: [{ on: "left", u: w.vector(["0.3 * ramp * s", "0.5 * ramp", "0.2 * ramp * Y * (1 - Y)"], "K") }],
    };
  },
  factors: {
    model: { plane: nothing, solid: nothing },
    family: { nedelec: nothing, "raviart-thomas": nothing, lagrange: nothing },
    ...sharedFactors,
    tie: {
      no: nothing,
      periodic: () => ({ constraints: [{ periodic: ["bottom", "top"] }] }),
      slide: () => ({ constraints: [{ slide: "right" }] }),
    },
  },
  excluded: SOLID_SHAPES,
  refused: [
    ...SHARED_REFUSED,
    [{ family: ["nedelec", "raviart-thomas"], shape: ["wedge", "pyramid"] }, /nedelec|raviart/],
    [{ family: ["nedelec", "raviart-thomas"], tie: ["periodic", "slide"] }, /is not available for "u"/],
  ],
  warned: WARNED,
  observe: (solution, w) => ({
    u: means(solution, w, ["dot(u, f)", "dot(u, f) * Y"]).map((mean) => mean / w.unit("K")),
  }),
  tolerances: (row) => ({
    moved: row.analysis === "adaptive" || row.shape === "pyramid" ? 5e-3 : 1e-4,
    // The elements are of the lowest order, and there are only four bricks of pyramids, whose mass may be lumped.
    refined: row.shape !== "pyramid" ? 0.04 : EXPLICIT.includes(row.analysis) ? 0.12 : 0.08,
  }),
  gradient: { of: () => ({ integral: "norm(u)^2" }), unless: [{ complex: "yes" }, { history: "yes" }] },
});
