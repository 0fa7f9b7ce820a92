import { solveFrame, solveTruss } from "ritzfem";
import { expect } from "vitest";
import { LineWorld } from "./line-world.ts";
import { DIRECT_SOLVERS, describePairs, inTime, MODES, optional, QUADRATURE, SOLVERS, STEADY } from "./suite.ts";

const STRESS = "M L-1 T-2";
const FORCE = "M L T-2";
const MOMENT = "M L2 T-2";
/** The size of the loads, which a small reaction is relative to. */
const LOAD = 0.02;
const GABLE = ["AB", "BC", "CD", "DE"];
const IN_SPACE = ["plane in 3D", "solid"];
const IN_TIME = inTime(["newmark", "central-difference"], 1 / 16);

const nothing = () => ({});
const inSpace = (vector) => [0, 1, 2].map((axis) => vector[axis] ?? 0);
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
/** A force at a point, and its moment about the origin. */
const wrench = (at, force) => [...inSpace(force), ...cross(at, inSpace(force))];
const ramped = (components) => components.map((each) => `ramp * (${each})`);
const still = (w) => w.vector([0, 0, 0], "L");

/** A rotation or a moment, which in 2D is about z. */
function axial(w, components, dimensions) {
  if (w.dimension === 2) return w.q(components[2], dimensions);
  return w.bodyDimension === 2 ? w.q([0, 0, components[2]], dimensions) : w.vector(components, dimensions);
}

function pointForce(w, where, at, force) {
  return {
    conditions: [{ ...where, force: w.vector(ramped(force), FORCE) }],
    loads: [() => wrench(at, force.slice(0, w.dimension))],
  };
}

function spread(w, condition, perLength) {
  const force = `[${inSpace(perLength.slice(0, w.dimension))}]`;
  const resultant = (solution) =>
    [force, `cross([X, Y, Z], ${force})`].flatMap((each) => solution.integral(each, condition.on));
  return { conditions: [condition], loads: [resultant] };
}

const lineLoad = (components, on) => (w) =>
  spread(w, { on, lineLoad: w.vector(ramped(components), "M T-2") }, components);

/** The terms of an equation for the displacement of a joint along a direction of the body. */
function termsAlong(w, joint, direction) {
  const origin = w.place([0, 0, 0]);
  return w
    .place(direction)
    .slice(0, w.dimension)
    .map((end, component) => ({
      on: joint,
      field: "u",
      component,
      coefficient: (end - origin[component]) / w.unit("L"),
    }));
}

const roller = (w) =>
  w.turned
    ? { constraints: [{ equation: termsAlong(w, "E", [0, 1, 0]) }] }
    : { conditions: [{ on: "E", displacement: { y: 0 } }] };

const factors = {
  solver: SOLVERS,
  analysis: { ...STEADY, ...MODES, ...IN_TIME },
  section: {
    uniform: () => ({ parameters: { size: 1 } }),
    tapered: () => ({ parameters: { size: "0.8 + 0.2 * rise" } }),
    stepped: () => ({ parameters: { size: "if(X > 1.23, 1.1, 1)" } }),
  },
  layer: optional((w) => ({ layer: { young: w.q(1600, STRESS), expansion: w.q(2e-3, "K-1") } })),
  force: {
    "at a joint": (w) => pointForce(w, { on: "B" }, w.along("B"), [0.02, -0.01, 0.005]),
    "on a member": (w) => pointForce(w, { at: w.at("BC", 0.4) }, w.along("BC", 0.4), [0.02, -0.01, 0.005]),
  },
  lineLoad: {
    no: nothing,
    uniform(w) {
      const each = lineLoad([0.003, -0.01, 0.004], "layer")(w);
      const total = [0.004, -0.02, 0.002];
      const whole = spread(w, { on: "layer", totalForce: w.vector(ramped(total), FORCE) }, total);
      const resultant = (solution) => whole.loads[0](solution).map((part) => part / solution.integral(1, "layer"));
      return { conditions: [...each.conditions, ...whole.conditions], loads: [...each.loads, resultant] };
    },
    varying: lineLoad(["0.01 * s * rise", "-0.02 * sin(2 * rise)", 0]),
    foundation: (w) => ({ conditions: [{ on: "layer", lineLoad: w.q("-2 * u", STRESS) }] }),
  },
  gravity: optional((w) =>
    spread(w, { gravity: w.vector(ramped([0.01, -0.04, 0]), "L T-2") }, [
      "2e-4 * density * size",
      "-8e-4 * density * size",
    ]),
  ),
  warming: {
    no: nothing,
    uniform: (w) => ({ warming: w.q("0.5 * ramp", "K") }),
    varying: (w) => ({ warming: w.q("0.5 * ramp * rise", "K") }),
  },
  tie: {
    no: nothing,
    equation: (w) => ({
      constraints: [
        { equation: [...termsAlong(w, "B", [1, 0, 0]), ...termsAlong(w, "D", [-1, 0, 0])], value: w.q(0, "L") },
      ],
    }),
    periodic: () => ({ constraints: [{ periodic: ["B", "D"] }] }),
  },
  bounds: optional((w) => ({ bounds: { u: { on: "C", component: 0, upper: w.q(2e-4, "L") } } })),
  quadrature: QUADRATURE,
};

const ends = {
  pinned: (w) => ({ conditions: [{ on: "E", displacement: still(w) }] }),
  roller,
  settling: (w) => ({ conditions: [{ at: w.at("E"), displacement: w.vector(ramped(["5e-4 * s", -0.001, 0]), "L") }] }),
};

const shared = {
  World: LineWorld,
  // A bound is on a component along the world's axes.
  world: (row) => ({ turns: row.bounds === "no" }),
  eigenvalue: "T-2",
  // The rounding of a beam's definite matrix swamps a finite difference.
  gradient: {
    of: (w) => ({ value: "axialForce", at: w.at("AB", 0.5) }),
    unless: [{ bounds: "yes" }, { solver: "cg" }],
  },
};
const BOUNDS_REFUSED = [{ bounds: "yes", analysis: ["modes", "central-difference"] }, /Bounds and contact need/];
const MODES_WARNED = [{ analysis: "modes" }, /have no effect on the modes/];

/** Forces ring at frequencies that the steps do not resolve. The steps at an impact are of first order. */
const byAnotherScheme = (row) =>
  row.bounds === "yes" ? { default: Number.POSITIVE_INFINITY, u: 0.1 } : { default: 0.1, u: 0.03 };

const baseOf = (w, density, rise) => ({
  parameters: { s: 1, ramp: "tau^2 * (3 - 2 * tau)", rise, density },
  material: {
    young: w.q("1000 * s", STRESS),
    area: w.q("0.02 * size", "L2"),
    density: w.q(density, "M L-3"),
    expansion: w.q(1e-3, "K-1"),
  },
});
const valuesAt = (solution, w, name, points, dimensions) =>
  points.flatMap((point) => w.read(solution.value(name, w.at(...point)), dimensions));
/** With these options the plain world alone has two-node bars. */
const hasTwoNodeBars = (row) => (row.analysis in STEADY && row.solver === "gmres") || row.quadrature === "yes";
const isBalanced = ({ lineLoad, bounds }) => lineLoad !== "foundation" && bounds === "no";

describePairs({
  ...shared,
  physics: ["truss"],
  solve: () => solveTruss,
  base(w) {
    const solid = w.row.model === "solid";
    return {
      ...baseOf(w, 12, "X - 1"),
      mesh: w.lines([...GABLE, "AC", "CE", "AE", "BE", ...(solid ? ["FB", "FC", "FD", "FE"] : [])]),
      conditions: [
        { on: solid ? ["A", "F"] : "A", displacement: still(w) },
        ...(w.kind === "slice" ? [{ displacement: { z: 0 } }] : []),
      ],
    };
  },
  factors: {
    model: { plane: (w) => ({ dimension: w.dimension }), solid: nothing },
    cells: { straight: nothing, curved: nothing },
    end: ends,
    ...factors,
  },
  excluded: [],
  refused: [BOUNDS_REFUSED, [{ cells: "curved" }, /A bar has two nodes/]],
  warned: [MODES_WARNED, [{}, /Here a bar has two nodes/], [{ analysis: "modes" }, /long for its axial waves/]],
  observe: (solution, w) => ({
    u: valuesAt(solution, w, "u", [["B"], ["C"], ["D"]], "L"),
    reaction: [...w.read(solution.reaction("A"), FORCE), LOAD],
    axialForce: ["AB", "CE", "DE"].flatMap((bar) => valuesAt(solution, w, "axialForce", [[bar, 0.5]], FORCE)),
  }),
  tolerances(row) {
    // The stiffness of a two-node bar is the mean, and not the harmonic mean.
    const twoNode = hasTwoNodeBars(row);
    const same = twoNode ? { default: 0.01, axialForce: Number.POSITIVE_INFINITY } : 1e-6;
    const moved = row.analysis === "adaptive" && !twoNode ? 5e-3 : same;
    // A bar is one cell, so that lumping its mass changes the frequencies by a tenth or more.
    const lumped = row.analysis === "central-difference" && { default: Number.POSITIVE_INFINITY, u: 0.2 };
    return { moved, slice: moved, refined: row.analysis in IN_TIME ? lumped || byAnotherScheme(row) : same };
  },
  balance(solution, w, loads) {
    if (!isBalanced(w.row)) return undefined;
    // No rule of quadrature is exact for a weight that jumps, neither that of the bars nor that of the resultant.
    if (hasTwoNodeBars(w.row) && w.row.section === "stepped" && w.row.gravity === "yes") {
      expect(solution.warnings.join()).toMatch(/This load jumps within a bar/);
      return undefined;
    }
    const held = ["A", "E", ...(w.row.model === "solid" ? ["F"] : [])];
    const terms = [
      ...held.map((on) => wrench(w.along(on), solution.reaction(on))),
      ...loads.map((load) => load(solution)),
    ];
    // A tie is a couple.
    return terms.map((term) => term.slice(0, w.row.tie === "no" ? 6 : 3));
  },
});

/** A slice is so stiff across its plane that its lowest modes are those in the plane. */
function sectionOf(w) {
  const inertia = "4e-4 * size^2";
  if (w.dimension === 2) return { inertia: w.q(inertia, "L4") };
  const across = w.row.up === "yes" ? 7e-4 : inertia;
  return { inertia: w.q([across, inertia], "L4"), torsion: w.q(5e-4, "L4") };
}

describePairs({
  ...shared,
  physics: ["frame"],
  solve: () => solveFrame,
  peaks: (solution, w) => ({ farthest: solution.max("norm(u)") / w.unit("L") }),
  base(w) {
    // What varies does so only on AB, as it is followed by many short pieces.
    const { parameters, material } = baseOf(w, 48, "min(10 * (X - 1), 1)");
    const cuts = w.kind === "refined" ? [0, 0.15, 1] : w.row.cells === "two" ? [0, 0.6, 1] : [0, 1];
    return {
      mesh: w.lines(GABLE, cuts),
      parameters,
      material: { ...material, ...sectionOf(w), poisson: 0.25 },
      conditions: [{ on: "A", displacement: still(w), rotation: axial(w, [0, 0, 0]) }],
    };
  },
  factors: {
    model: {
      line: (w) => ({ dimension: w.dimension }),
      plane: (w) => ({ dimension: w.dimension }),
      "plane in 3D": () => ({ dimension: 3 }),
      solid: nothing,
    },
    cells: { one: nothing, two: nothing, curved: nothing },
    end: {
      ...ends,
      turning: (w) => ({
        conditions: [{ on: "E", displacement: still(w), rotation: axial(w, ramped([0.001, 0, 0.002])) }],
      }),
      overhang: (w) => ({ conditions: [{ at: w.at("DE", 0.7), displacement: still(w) }] }),
    },
    ...factors,
    // The matrix of a beam is too ill-conditioned for a restarted method.
    solver: {
      ...DIRECT_SOLVERS,
      cg: (w) => (w.kind === "plain" ? { solver: { method: "cg", preconditioner: "ic", tolerance: 1e-10 } } : {}),
    },
    shearArea: optional((w) => ({ material: { shearArea: w.q("0.015 * size", "L2") } })),
    up: optional((w) => ({ material: { up: w.axes([0.3, 0.2, 1])[0] } })),
    moment: optional((w) => ({
      conditions: [{ at: w.at("CD", 0.3), moment: axial(w, ramped([0.001, -0.002, 0.003]), MOMENT) }],
      loads: [() => [0, 0, 0, ...(w.dimension === 3 ? [0.001, -0.002] : [0, 0]), 0.003]],
    })),
  },
  excluded: [
    { model: ["line", "plane"], up: "yes" },
    { model: "line", cells: "curved" },
  ],
  costly: [
    { analysis: Object.keys(IN_TIME), lineLoad: "foundation", model: IN_SPACE },
    ...[{ lineLoad: ["foundation", "varying"] }, { section: "tapered" }, { warming: "varying" }].flatMap((pieces) => [
      { ...pieces, analysis: Object.keys(IN_TIME), bounds: "yes" },
      { ...pieces, analysis: Object.keys(IN_TIME), solver: "cg" },
      { ...pieces, analysis: "adaptive", model: IN_SPACE },
    ]),
    // With no shear strain, a beam rings at every frequency, and steps that adapt follow them.
    { analysis: "adaptive", shearArea: "no", bounds: "yes" },
    { analysis: "adaptive", shearArea: "no", moment: "yes" },
    { analysis: "adaptive", model: IN_SPACE, cells: "curved" },
    { analysis: "central-difference", model: IN_SPACE, cells: ["two", "curved"] },
  ],
  refused: [BOUNDS_REFUSED, [{ analysis: "central-difference", shearArea: "no" }, /needs a "shearArea"/]],
  warned: [
    MODES_WARNED,
    [{ analysis: "modes", solver: "cg" }, /with a direct solver/],
    [{ quadrature: "yes" }, /"quadrature" has no effect/],
  ],
  observe(solution, w) {
    const probes = [
      ["AB", 0.3],
      ["BC", 0.7],
      ["DE", 0.4],
    ];
    return {
      u: valuesAt(solution, w, "u", probes, "L"),
      reaction: [...w.read(solution.reaction("A"), FORCE), LOAD],
      // The signs of a shear force and a moment depend on the direction of a cell.
      forces: ["axialForce", "norm(shearForce)"].flatMap((name) => valuesAt(solution, w, name, probes, FORCE)),
      moment: valuesAt(solution, w, "norm(moment)", probes, MOMENT),
    };
  },
  tolerances(row) {
    // Steps that adapt may differ, most of all at an impact, and the rotary inertia is lumped along the world's axes.
    // Bounds and an iterative solver take the element that has a trace of shear flexibility, and is ill-conditioned.
    const exact = row.bounds === "yes" || row.solver === "cg" ? 3e-4 : 1e-5;
    const moved = ["adaptive", "central-difference"].includes(row.analysis)
      ? { default: row.bounds === "yes" ? 0.15 : 0.03, u: 0.01 }
      : exact;
    return {
      moved,
      slice: row.analysis in STEADY ? moved : undefined,
      refined: row.analysis in IN_TIME ? byAnotherScheme(row) : exact,
      // The resultants of the loads are integrated by a rule that is not exact on a curve.
      balance: row.cells === "curved" ? 1e-5 : 1e-6,
    };
  },
  balance(solution, w, loads) {
    if (!isBalanced(w.row)) return undefined;
    const end = w.row.end === "overhang" ? w.along("DE", 0.7) : w.along("E");
    const isEnd = (x, y, z) => Math.hypot(x - end[0], y - end[1], z - end[2]) < 1e-9;
    const couple = (on) => [0, 0, 0, 0, 0, ...[solution.reaction(on, "rotation")].flat()].slice(-3);
    const terms = [
      wrench(w.along("A"), solution.reaction("A")),
      wrench(end, solution.reaction(isEnd)),
      ...(w.row.end === "turning" ? ["A", "E"] : ["A"]).map((on) => [0, 0, 0, ...couple(on)]),
      ...loads.map((load) => load(solution)),
    ];
    return terms.map((term) => term.slice(0, w.row.tie === "no" ? 6 : 3));
  },
});
