import { solveElasticity } from "ritzfem";
import { NEAR_PROBE, PROBE } from "./scalar.ts";
import {
  BUCKLING,
  describePairs,
  harmonic,
  inTime,
  MODES,
  optional,
  orders,
  PYRAMID_ORDERS,
  SHAPES,
  SOLID_SHAPES,
  SOLVERS,
  STEADY,
} from "./suite.ts";

const STRESS = "M L-1 T-2";
const FORCE = "M L T-2";
const DENSITY = 60;
const OTHER_ELEMENTS = ["mixed", "enhanced", "reduced"];
const CONNECTIONS = ["remote point", "bolt"];
const RARE = ["buckling", "harmonic", "harmonic by modes", "hht"];
const RUBBERS = ["mooney-rivlin", "yeoh", "ogden", "hyperelastic"];
const LARGE_LAWS = ["neo-hookean", ...RUBBERS];
const INELASTIC = ["plastic", "creep", "viscoelastic"];
const ORTHOTROPIC = ["orthotropic", "stiffness"];

/** A load, and its resultant. */
const load = (condition, resultant) => ({ conditions: [condition], loads: [resultant] });
const over = (on, integrand) => (solution) => solution.integral(integrand, on);
const isLarge = (w) => LARGE_LAWS.includes(w.row.law) || w.row.largeDisplacement === "yes";

/** The faces of a slice are held as its model has it: both, or for plane stress the one that is a plane of symmetry. */
function plane(model, faces) {
  return (w) => {
    if (w.kind === "slice") return { constraints: [{ slide: faces }] };
    return model === "axisymmetric" ? { model } : { model, thickness: w.thickness };
  };
}

function rubber(w, moduli, others) {
  const scaled = Object.entries(moduli).map(([key, value]) => [key, w.q(value, STRESS)]);
  return { material: { law: w.row.law, ...Object.fromEntries(scaled), ...others } };
}

const materialAxes = (w) => (w.bodyDimension === 3 ? w.axes([2, 1, 1], [0, 1, 0.4]) : w.axes([2, 1, 0], [0, 1, 0]));

describePairs({
  physics: ["elasticity"],
  solve: () => solveElasticity,
  eigenvalue: "T-2",
  base(w) {
    const { order, model } = w.row;
    const solid = { 1: [6, 4, 2], 2: [2, 2, 1], 3: [2, 1, 1] }[order];
    const flat = { 1: [12, 10], 2: [4, 3], 3: [2, 2] }[order];
    return {
      mesh: w.mesh(
        model === "solid" ? (w.kind === "refined" ? [4, 3, 2] : solid) : w.kind === "refined" ? [10, 4] : flat,
      ),
      parameters: { s: 1, ramp: "tau^2 * (3 - 2 * tau)" },
      material: { density: w.q(DENSITY, "M L-3"), expansion: w.q(1e-3, "K-1") },
    };
  },
  factors: {
    model: {
      "plane-stress": plane("plane-stress", "front"),
      "plane-strain": plane("plane-strain", ["front", "back"]),
      axisymmetric: plane("axisymmetric", ["front", "back"]),
      solid: () => ({}),
    },
    shape: SHAPES,
    order: orders(1, 2, 3),
    solver: SOLVERS,
    analysis: {
      ...STEADY,
      ...MODES,
      ...inTime(["newmark", "central-difference", "hht"], 1 / 24),
      ...BUCKLING,
      ...harmonic(0.25, 6),
    },
    law: {
      isotropic: (w) => ({ material: { young: w.q("1000 * s", STRESS), poisson: 0.25 } }),
      orthotropic: (w) => ({
        material: {
          young: w.q(["1200 * s", 700, 500], STRESS),
          poisson: [0.3, 0.2, 0.25],
          shear: w.q([350, 250, 200], STRESS),
          axes: materialAxes(w),
          expansion: w.q([1e-3, 2e-3, 5e-4], "K-1"),
        },
      }),
      stiffness: (w) => ({
        material: {
          stiffness: w.q(
            [
              [1300, 300, 200, 80, 0, 0],
              [300, 900, 250, -50, 0, 0],
              [200, 250, 800, 30, 0, 0],
              [80, -50, 30, 400, 0, 0],
              [0, 0, 0, 0, 300, 40],
              [0, 0, 0, 0, 40, 250],
            ],
            STRESS,
          ),
          axes: materialAxes(w),
        },
      }),
      "mooney-rivlin": (w) => rubber(w, { c10: "150 * s", c01: 50, bulk: 700 }),
      yeoh: (w) => rubber(w, { c10: "200 * s", c20: -100, c30: 400, bulk: 700 }),
      ogden: (w) => rubber(w, { mu: ["300 * s", 100], bulk: 700 }, { alpha: [1.3, -2] }),
      hyperelastic: (w) => rubber(w, { energy: "200 * s * (I1 - 3 - 2 * log(J)) + 200 * (J - 1)^2" }),
      "neo-hookean": (w) => ({ material: { law: "neo-hookean", young: w.q("1000 * s", STRESS), poisson: 0.25 } }),
    },
    // The loads take most of the body past its yield stress.
    nonlinearity: {
      no: () => ({}),
      plastic: (w) => ({
        material: { plastic: { yield: w.q("4 + 150 * plasticStrain", STRESS), kinematic: w.q(150, STRESS) } },
      }),
      creep: (w) => ({ material: { creep: { coefficient: w.q(1e-5, "M-3 L3 T5"), exponent: 3 } } }),
      viscoelastic: (w) => ({ material: { viscoelastic: [{ time: w.q(0.5, "T"), shear: 0.3, bulk: 0.1 }] } }),
      prestress: (w) => ({ material: { initialStress: w.q("-2 * Y", STRESS), initialStrain: "1e-3 * X" } }),
    },
    largeDisplacement: optional(() => ({ largeDisplacement: true })),
    layer: optional((w) => ({
      layer: {
        density: w.q(DENSITY, "M L-3"),
        ...(w.row.law in { isotropic: 1, "neo-hookean": 1 } && { young: w.q(1800, STRESS) }),
        ...(ORTHOTROPIC.includes(w.row.law) && { axes: w.axes() }),
      },
    })),
    support: {
      clamped: (w) => ({ conditions: [{ on: "left", displacement: w.vector([0, 0, 0], "L") }] }),
      moved: (w) => ({
        conditions: [{ on: "left", displacement: w.vector(["0.004 * s * ramp * Y", "0.002 * ramp", 0], "L") }],
      }),
      "along axes": (w) => ({
        conditions: [
          { on: "left", displacement: w.vector([0, 0, 0], "L") },
          { on: "top", axes: w.axes([1, 0.2, 0], [0, 1, 0]), displacement: { y: 0 } },
        ],
      }),
      sliding: (w) => ({
        conditions: [{ on: "left", displacement: w.vector([0, 0, 0], "L") }],
        constraints: [{ slide: "top" }],
      }),
      periodic: (w) => ({
        conditions: [{ on: "left", displacement: w.vector([0, 0, 0], "L") }],
        constraints: [{ periodic: ["bottom", "top"] }],
      }),
    },
    end: {
      pressure: (w) =>
        load({ on: "right", pressure: w.q("8 * ramp", STRESS) }, isLarge(w) ? undefined : over("right", "-8 * normal")),
      traction: (w) =>
        load(
          { on: "right", traction: w.vector(["8 * ramp", "s * ramp", "0.3 * ramp"], STRESS) },
          over("right", w.vector([8, 1, 0.3])),
        ),
      totalForce(w) {
        const total = w.round ? 90 : 2.5;
        const parts = [total, total / 8, 0].slice(0, w.dimension).map((part) => w.total(`${part} * ramp`, FORCE));
        return load({ on: "right", axes: w.axes(), totalForce: parts }, () => [total, total / 8, 0]);
      },
    },
    bodyForce: optional((w) =>
      load(
        { on: "layer", bodyForce: w.vector(["5 * ramp", "2 * X * ramp", 0], "M L-2 T-2") },
        over("layer", w.vector([5, "2 * X", 0])),
      ),
    ),
    gravity: optional((w) =>
      load(
        { gravity: w.vector(["0.05 * ramp", "-0.02 * ramp", 0], "L T-2") },
        over(undefined, w.vector([0.05 * DENSITY, -0.02 * DENSITY, 0])),
      ),
    ),
    centrifugal: optional((w) => {
      const center = w.round ? [0, w.point([0, 0])[1], 0] : w.point([0, 0, 0.25], 3);
      const axis = w.round ? [0, 1, 0] : w.axes([0, 0, 1])[0];
      const moved = (k) => (isLarge(w) ? ` + u[${k}]` : "");
      const arm = w.vector([`X${moved(0)}`, w.round ? 0 : `Y${moved(1)}`, 0]);
      return load(
        { centrifugal: { speed: w.q("0.3 * ramp", "T-1"), axis, center } },
        over(
          undefined,
          arm.map((each) => `${0.09 * DENSITY} * (${each})`),
        ),
      );
    }),
    force: optional((w) => ({
      conditions: [{ at: w.point([1.5, 0.5, 0]), force: w.vector([0, `${w.fraction} * 0.05 * ramp`, 0], FORCE) }],
      loads: [() => [0, 0.05, 0]],
    })),
    warming: optional((w) => ({ warming: w.q("ramp * (3 + 2 * Y)", "K") })),
    damping: {
      no: () => ({}),
      mass: (w) => ({ damping: { mass: w.q(2, "T-1") } }),
      stiffness: (w) => ({ damping: { stiffness: w.q(0.002, "T") } }),
    },
    element: {
      standard: () => ({}),
      mixed: () => ({ material: { element: "mixed" } }),
      enhanced: () => ({ material: { element: "enhanced" } }),
      reduced: () => ({ material: { element: "reduced" } }),
    },
    contact: optional((w) => ({ conditions: [{ on: "bottom", contact: w.q("Y + 0.001 * (2.05 - X)", "L") }] })),
    connection: {
      no: () => ({}),
      "remote point": (w) => ({
        interactions: [{ distributed: "right", name: "hook", at: w.point([2.2, 0.5, 0.25]) }],
        conditions: [
          { point: "hook", force: w.vector(["0.5 * ramp", "0.1 * ramp", 0], FORCE), rotation: [0, 0, 0] },
          { on: "front", moment: w.vector([0, 0, "0.05 * ramp"], "M L2 T-2") },
        ],
        loads: [() => [0.5, 0.1, 0]],
      }),
      // The body is a bolt that is cut in its middle, and whose end lies on a bed.
      bolt: (w) => ({
        interactions: [
          {
            bolt: "body",
            axis: w.turn[0],
            ...(w.row.layer === "yes" ? { preload: w.q(2, FORCE) } : { shortening: w.q(0.002, "L") }),
          },
          { foundation: w.q(500, "M L-2 T-2"), on: "right" },
        ],
        loads: [over("right", "-500 * dot(u, normal) * normal")],
      }),
    },
  },
  apart: ["element", "connection", "largeDisplacement"],
  rare: { analysis: RARE },
  few: { law: RUBBERS, nonlinearity: [...INELASTIC, "prestress"] },
  excluded: [
    // These connections are described for a solid of small strain.
    { connection: CONNECTIONS, model: ["plane-stress", "plane-strain", "axisymmetric"] },
    { connection: CONNECTIONS, law: LARGE_LAWS },
    { nonlinearity: ["creep", "viscoelastic"], analysis: [...Object.keys(STEADY), "modes", ...RARE.slice(0, 3)] },
    ...SOLID_SHAPES,
    { contact: "yes", support: "periodic" },
    // These have no effect, and say so. The mixed element of order 3 is slow, and has a test of its own.
    { element: "enhanced", order: ["2", "3"] },
    { element: ["mixed", "reduced"], order: "3" },
    { element: "reduced", order: "2", shape: ["simplex", "wedge", "pyramid"] },
  ],
  costly: [
    // A slice would have to be far finer to be in plane stress at such a tie, whatever the material.
    { nonlinearity: INELASTIC, model: "plane-stress", support: "periodic" },
    { law: RUBBERS, model: "solid", order: "3" },
    { largeDisplacement: "yes", element: OTHER_ELEMENTS },
    { largeDisplacement: "yes", law: ORTHOTROPIC, damping: "stiffness", model: "solid" },
    { largeDisplacement: "yes", connection: CONNECTIONS },
    { largeDisplacement: "yes", analysis: "adaptive", contact: "yes" },
    { connection: CONNECTIONS, order: ["1", "3"], analysis: ["newmark", "central-difference", "adaptive"] },
    { element: OTHER_ELEMENTS, model: "solid", shape: "brick", law: ["neo-hookean", ...ORTHOTROPIC] },
    { element: OTHER_ELEMENTS, analysis: "adaptive", contact: "yes" },
    { analysis: "adaptive", contact: "yes", law: "neo-hookean" },
    { analysis: "adaptive", contact: "yes", model: "solid" },
  ],
  refused: [
    PYRAMID_ORDERS,
    [{ element: "mixed", model: "plane-stress" }, /"element: mixed" has no meaning in plane stress/],
    [{ element: "mixed", shape: "simplex", order: "1" }, /"element: mixed" cannot keep.*"order: 2"/],
    [{ element: ["enhanced", "reduced"], shape: ["simplex", "wedge", "pyramid"], order: "1" }, /has none.*"order: 2"/],
    [{ nonlinearity: INELASTIC, law: ORTHOTROPIC }, /must be isotropic/],
    [{ nonlinearity: ["plastic", "creep"], law: "neo-hookean" }, /takes no "(plastic|creep)"/],
    [{ nonlinearity: ["plastic", "creep"], element: "enhanced" }, /would lock/],
    [{ contact: "yes", analysis: ["modes", "central-difference"] }, /Bounds and contact need/],
    [{ contact: "yes", analysis: RARE }, /contact/],
    [{ analysis: "harmonic by modes", end: "pressure", law: "neo-hookean" }, /symmetric/],
    [{ analysis: "harmonic by modes", end: "pressure", largeDisplacement: "yes" }, /symmetric/],
  ],
  refusedInRows: [
    [{ analysis: "modes", end: "pressure", law: LARGE_LAWS, model: "solid" }, /symmetric, and these are not/],
  ],
  warned: [
    [{ analysis: "modes", law: ["isotropic", ...ORTHOTROPIC] }, /have no effect on the modes/],
    [{ analysis: "modes", damping: ["mass", "stiffness"] }, /undamped modes/],
    [{ analysis: "modes", law: "neo-hookean", end: "pressure" }, /not symmetric/],
    [{ analysis: "modes", largeDisplacement: "yes", end: "pressure" }, /not symmetric/],
    [{ nonlinearity: ["plastic", "creep"], order: "1" }, /lock as the material flows/],
    [{ analysis: "buckling" }, /only if they are reversed/],
    [{ analysis: "buckling", end: "pressure" }, /not conservative/],
  ],
  peaks: (solution, w) => ({
    stresses: [solution.max("principalStress[0]"), solution.mean("vonMises")].map((each) => each / w.unit(STRESS)),
  }),
  observe: (solution, w) => ({
    u: [PROBE, NEAR_PROBE].flatMap((point) => w.read(solution.value("u", w.point(point)), "L")),
    stress: w.read(solution.value("stress", w.point(PROBE)), STRESS),
    reaction: [
      ...w
        .read(solution.reaction("left"), FORCE)
        .slice(w.round ? 1 : 0)
        .map((force) => force / w.fraction),
      (8 * solution.integral(1)) / w.total(1, "L3"),
    ],
  }),
  tolerances(row) {
    // Steps adapt by the largest component, which a turn changes; with contact, so does the step in which a node touches.
    const adapts = row.analysis === "adaptive" && (row.contact === "yes" ? 0.04 : 5e-3);
    const coarse = row.order === "1" || row.contact === "yes";
    // The kernels of other elements take long to make, so most of their rows do without other cells.
    // So do those in which a node may touch and let go in every step, under equations that are costly.
    const chatters =
      row.contact === "yes" &&
      ["newmark", "adaptive"].includes(row.analysis) &&
      (isLarge({ row }) || row.damping === "stiffness");
    const isQuick = (row.element === "standard" || row.law === "isotropic") && !chatters;
    // A stocky body buckles in waves that are as short as its cells, and cells of first order shift its resonances.
    const resolves = row.analysis !== "buckling" && !(row.analysis === "harmonic" && row.order === "1");
    return {
      moved: adapts || (row.shape === "pyramid" || row.model === "axisymmetric" ? 5e-3 : 1e-4),
      slice: isQuick && Math.max(adapts, row.model === "plane-stress" ? 0.02 : 5e-3),
      refined: isQuick &&
        resolves && { default: coarse ? 0.2 : 0.08, reaction: 0.15, stress: Number.POSITIVE_INFINITY },
    };
  },
  balance(solution, w, loads) {
    const { support, contact, end } = w.row;
    if (contact === "yes" || (end === "pressure" && isLarge(w))) return undefined;
    const held = solution.reaction(support === "along axes" || support === "sliding" ? ["left", "top"] : "left");
    // The hoop stress takes up what is radial.
    return [held, ...loads.map((resultant) => resultant(solution))].map((force) =>
      force.slice(w.round ? 1 : 0, w.dimension),
    );
  },
  gradient: {
    of: (w) => ({ value: "vonMises", at: w.point(PROBE) }),
    unless: [{ contact: "yes" }, { nonlinearity: INELASTIC }, { connection: "bolt", layer: "yes" }],
  },
});
