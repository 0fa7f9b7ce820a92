import { Mesh, solveStructure } from "ritzfem";
import { LAW_KEYS, LAWS } from "../../packages/physics/src/internal.ts";
import { StructureWorld } from "./structure-world.ts";
import { BUCKLING, describePairs, harmonic, inTime, MODES, optional, SOLVERS, STEADY } from "./suite.ts";

const STRESS = "M L-1 T-2";
const FORCE = "M L T-2";
const MOMENT = "M L2 T-2";
const PER_LENGTH = "M T-2";
const DENSITY = 0.5;
const BEAMS = ["rib", "post", "mast"];
const BOLTS = ["preload", "shortening"];
const SHELL_OFFSET = 0.02;
const RIB_OFFSET = [0.02, -0.05];
const STAY_AREA = 0.002;
const SKIN_THICKNESS = 0.03;
const MASS = 0.01;
const HOOK = [1.7, 0.6, 0.1];

const nothing = () => ({});
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const ramped = (w, components, dimensions) =>
  w.vector(
    components.map((each) => `ramp * (${each})`),
    dimensions,
  );
const still = (w) => w.vector([0, 0, 0], "L");
const together = (...parts) => ({
  conditions: parts.flatMap((part) => part.conditions ?? []),
  loads: parts.flatMap((part) => part.loads ?? []),
});

// Resultants, each a force and its moment about the origin. Only the plain world is asked for them.

const wrench = (at, force) => [...force, ...cross(at, force)];
const couple = (moment) => [0, 0, 0, ...moment];
const spread =
  (on, force, at = "[x, y, z]") =>
  (solution) =>
    [force, `cross(${at}, ${force})`].flatMap((each) => solution.integral(each, on));
const evenly = (on, force) => (solution) => wrench(solution.mean("[x, y, z]", on), force);

/** A condition with a vector, which is along x, y and z, or along axes that are the body's Y, Z and X. */
function load(w, where, key, vector, dimensions, resultant) {
  const value =
    w.row.axes === "yes"
      ? {
          axes: w.axes([0, 1, 0], [0, 1, 1]),
          [key]: w.q(
            [1, 2, 0].map((k) => `ramp * ${vector[k]}`),
            dimensions,
          ),
        }
      : { [key]: ramped(w, vector, dimensions) };
  return { conditions: [{ ...where, ...value }], loads: [resultant(vector)] };
}

const perSize = (w, on, key, vector, dimensions) =>
  load(w, { on }, key, vector, dimensions, () => spread(on, `[${vector}]`));
const lineMoment = (w, on, vector) =>
  load(w, { on }, "lineMoment", vector, FORCE, () => (solution) => couple(solution.integral(`[${vector}]`, on)));
const totalForce = (w, on, vector) => load(w, { on }, "totalForce", vector, FORCE, () => evenly(on, vector));
const moment = (w, where, key, vector) => load(w, where, key, vector, MOMENT, () => () => couple(vector));
const force = (w, where, at, vector) => load(w, where, "force", vector, FORCE, () => () => wrench(at, vector));

const middleOfShell = (w) => `[x, y, z] + ${w.row.offset === "yes" ? SHELL_OFFSET : 0} * shellAxes[2]`;

/** The resultants of a force per volume, which is a function of the place. */
function throughout(w, forceAt) {
  const [y, z] = w.row.offset === "yes" ? RIB_OFFSET : [0, 0];
  const { area } = SECTIONS[w.row.section];
  const parts = [
    ["block", 1],
    ["shell", "gauge", middleOfShell(w)],
    ["rib", area, `[x, y, z] + ${y} * beamAxes[1] + ${z} * beamAxes[2]`],
    ["post", area],
    ["mast", area],
    ["stay", STAY_AREA],
    ...(w.row.skin === "no" ? [] : [["skin", SKIN_THICKNESS]]),
  ];
  return parts.map(([on, size, at = "[x, y, z]"]) => spread(on, `(${size}) * ${forceAt(`(${at})`)}`, at));
}

const massesOf = (w) =>
  ({ no: [], masses: [w.within("mast", 1), w.within("shell", 1, 1)], "remote point": [HOOK] })[w.row.attached];

/** A force per mass, on the cells and on the point masses. */
function accelerating(w, condition, accelerationAt) {
  const onMass = (at) => (solution) =>
    wrench(at, solution.value(`${MASS} * ${accelerationAt(`[${at}]`)}`, w.at("block")));
  return {
    conditions: [condition],
    loads: [...throughout(w, (at) => `${DENSITY} * ${accelerationAt(at)}`), ...massesOf(w).map(onMass)],
  };
}

const lengths = (w, sizes) => Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, w.q(size, "L")]));
const onBeams = (keysOf) => ({ groups: Object.fromEntries(BEAMS.map((name) => [name, keysOf(name)])) });

/** The outline of an angle. */
function angleOf(w) {
  const corners = [0, 0, 0.1, 0, 0.1, 0.04, 0.04, 0.04, 0.04, 0.14, 0, 0.14];
  return new Mesh({
    coordinates: corners.map((each, k) => w.q(k % 2 ? each : w.sense * each, "L")),
    cells: { quadrilateral4: [0, 1, 2, 3, 0, 3, 4, 5] },
  });
}

const SECTIONS = {
  tapered: {
    area: "0.08 * (0.13 - 0.02 * X)",
    keys: (w) => ({ section: { rectangle: w.q([0.08, "0.13 - 0.02 * X"], "L") } }),
  },
  walls: {
    area: 0.0072,
    keys: (w, name) => ({
      section: {
        rib: { i: lengths(w, { width: 0.1, height: 0.12, web: 0.04, flange: 0.02 }) },
        post: { box: lengths(w, { width: 0.1, height: 0.12, thickness: 0.02 }) },
        mast: { pipe: lengths(w, { radius: 0.01 + 0.18 / Math.PI, thickness: 0.02 }) },
      }[name],
    }),
  },
  numbers: {
    area: 0.008,
    keys: (w, name) => ({
      area: w.q(0.008, "L2"),
      inertia: w.q([1.2e-5, 7e-6], "L4"),
      torsion: w.q(1e-5, "L4"),
      ...(name !== "mast" && { shearArea: w.q([0.006, 0.005], "L2") }),
    }),
  },
  unsymmetric: {
    area: 0.008,
    keys: (w, name) => ({
      section:
        name === "rib"
          ? { outline: angleOf(w) }
          : {
              area: w.q(0.008, "L2"),
              inertia: w.q([1.2e-5, 7e-6], "L4"),
              torsion: w.q(1e-5, "L4"),
              shearArea: w.q(0.006, "L2"),
              product: w.q(w.sense * 3e-6, "L4"),
              shearCenter: w.q([w.sense * 0.02, -0.01], "L"),
              thirdMoments: w.q([w.sense * 2e-7, 1e-7], "L5"),
            },
    }),
  },
};

/** The turn of the axes that reverses the shell's normal changes the signs of the couplings. */
function stiffnessOf(w) {
  const k = w.sense;
  return [
    [1300, 300, 200, 80 * k, 0, 0],
    [300, 900, 250, -50 * k, 0, 0],
    [200, 250, 800, 30 * k, 0, 0],
    [80 * k, -50 * k, 30 * k, 400, 0, 0],
    [0, 0, 0, 0, 300, 40 * k],
    [0, 0, 0, 0, 40 * k, 250],
  ];
}

const isotropic = (w, young) => ({ young: w.q(young, STRESS), poisson: 0.25 });
const gauged = (gauge, keys) => ({ parameters: { gauge }, groups: { shell: keys } });

const { newmark, hht, "central-difference": explicit } = inTime(["newmark", "hht", "central-difference"], 1 / 64);
const IN_TIME = {
  newmark,
  hht,
  "by modes in time"(w) {
    const { analysis, parameters } = newmark(w);
    const { scheme, ...time } = analysis.time;
    return { analysis: w.kind === "refined" ? analysis : { time: { ...time, modes: 10 } }, parameters };
  },
  "central-difference": explicit,
};
const HARMONIC = harmonic(1.5, 10);
/** These are compared with Newmark's scheme, or with a direct response. */
const BY_OTHER_MEANS = ["hht", "by modes in time", "central-difference", "harmonic by modes"];

describePairs({
  physics: ["structure"],
  solve: () => solveStructure,
  World: StructureWorld,
  // Contact and bolts would leave the steady rows without a balance or a gradient.
  sample: {
    rows: 10,
    without: [
      { analysis: Object.keys(STEADY), contact: "yes" },
      { analysis: Object.keys(STEADY), bolt: BOLTS },
    ],
  },
  elsewhere: [
    ...LAW_KEYS.filter((key) => !LAWS.linear.keys.includes(key)),
    "plastic",
    "creep",
    "viscoelastic",
    "initialStress",
    "initialStrain",
    "sectionPoints",
  ],
  eigenvalue: "T-2",
  base(w) {
    const common = { density: w.q(DENSITY, "M L-3"), expansion: w.q(1e-3, "K-1") };
    return {
      mesh: w.mesh(),
      largeDisplacement: false,
      parameters: { s: 1, ramp: "tau^2 * (3 - 2 * tau)" },
      groups: {
        block: { ...common, ...isotropic(w, 300), law: "linear" },
        shell: { ...common, axes: w.axes([2, 1, 0], [0, 1, 0]) },
        ...onBeams(() => ({ ...common, ...isotropic(w, "2000 * s"), up: w.axes([0.3, 0.8, 1])[0] })).groups,
        stay: { ...common, young: w.q(500, STRESS), area: w.q(STAY_AREA, "L2") },
      },
    };
  },
  factors: {
    analysis: { ...STEADY, ...MODES, ...BUCKLING, ...HARMONIC, ...IN_TIME },
    solver: SOLVERS,
    shape: { triangles: nothing, quadrilaterals: nothing, both: nothing },
    order: { 1: () => ({ order: 1 }), 2: () => ({ order: 2 }), serendipity: nothing },
    form: { curved: nothing, folded: nothing },
    element: Object.fromEntries(
      ["standard", "mixed", "enhanced", "reduced"].map((element) => [
        element,
        () => ({ groups: { block: { element } } }),
      ]),
    ),
    thickness: {
      uniform: (w) => gauged(0.08, { thickness: w.q("gauge", "L") }),
      varying: (w) => gauged("0.1 - 0.02 * X + 0.01 * Y", { thickness: w.q("gauge", "L") }),
      layers(w) {
        const layers = [
          { thickness: w.q(0.03, "L"), angle: 30 * w.sense },
          { thickness: w.q(0.04, "L"), ...isotropic(w, 200), expansion: w.q(2e-3, "K-1") },
          { thickness: w.q(0.02, "L"), angle: -60 * w.sense },
        ];
        return gauged(0.09, { layers: w.sense > 0 ? layers : layers.toReversed() });
      },
    },
    law: {
      isotropic: (w) => ({ groups: { shell: isotropic(w, 1000) } }),
      orthotropic: (w) => ({
        groups: {
          shell: {
            young: w.q(["1200 * s", 700, 500], STRESS),
            poisson: [0.3, 0.2, 0.25],
            shear: w.q([350, 250, 200], STRESS),
            expansion: w.q([1e-3, 2e-3, 5e-4], "K-1"),
          },
        },
      }),
      stiffness: (w) => ({ groups: { shell: { stiffness: w.q(stiffnessOf(w), STRESS) } } }),
    },
    offset: optional((w) => ({
      groups: {
        shell: { offset: w.q(w.sense * SHELL_OFFSET, "L") },
        rib: { offset: w.q([w.sense * RIB_OFFSET[0], RIB_OFFSET[1]], "L") },
      },
    })),
    skin: Object.fromEntries(
      ["no", "membrane", "shell"].map((level) => [
        level,
        (w) => {
          const skin = { ...isotropic(w, 900), density: w.q(DENSITY, "M L-3"), thickness: w.q(SKIN_THICKNESS, "L") };
          return level === "no" ? {} : { groups: { skin: { ...skin, membrane: level === "membrane" } } };
        },
      ]),
    ),
    section: Object.fromEntries(
      Object.entries(SECTIONS).map(([level, { keys }]) => [level, (w) => onBeams((name) => keys(w, name))]),
    ),
    releases: optional((w) => ({
      groups: {
        post: { releases: [{ at: w.at("post", 0), free: ["momentY", "momentZ"] }] },
        rib: { releases: [{ at: w.at("rib", 0), free: ["torsion", "shearY"] }] },
      },
    })),
    joint: {
      "shared nodes": nothing,
      tie: () => ({
        interactions: [{ tie: ["root", "face"] }, { tie: ["rib", "flank"] }, { tie: ["mast", "top"] }],
      }),
    },
    support: {
      clamped: (w) => ({
        conditions: [
          { on: "wall", displacement: still(w) },
          { on: "foot", displacement: still(w), rotation: [0, 0, 0] },
        ],
      }),
      moved: (w) => ({
        conditions: [
          { on: "wall", displacement: ramped(w, ["2e-4 * s * Y", 1e-4, 0], "L") },
          { at: w.at("post", 1), displacement: ramped(w, [0, 0, -2e-4], "L"), rotation: ramped(w, [1e-3, 0, 5e-4]) },
        ],
      }),
      "along axes": (w) => ({
        conditions: [
          { on: "wall", displacement: still(w) },
          { on: "foot", axes: w.axes([1, 0.2, 0.1]), displacement: { y: 0, z: 0 }, rotation: { y: 0, z: 0 } },
        ],
      }),
      "rigid body": (w) => ({
        interactions: [{ rigid: "wall", name: "pivot", at: w.place([-0.1, 0.4, 0]) }],
        conditions: [
          { point: "pivot", displacement: still(w), rotation: ramped(w, [0, 2e-4, 1e-4]) },
          { on: "foot", displacement: still(w), rotation: [0, 0, 0] },
        ],
      }),
    },
    loads: {
      pressures: (w) =>
        together(
          {
            conditions: [
              { on: "shell", pressure: w.q(`${w.sense} * 0.004 * ramp * X`, STRESS) },
              { on: ["tip", "bottom"], pressure: w.q("0.1 * ramp", STRESS) },
            ],
            loads: [
              spread("shell", "-0.004 * X * shellAxes[2]"),
              spread("tip", "-0.1 * gauge * normal", middleOfShell(w)),
              spread("bottom", "-0.1 * normal"),
            ],
          },
          force(w, { on: "head" }, w.within("mast", 1), [1e-3, 5e-4, -0.01]),
          moment(w, { at: w.at("post", 0.6) }, "moment", [2e-4, -1e-4, 3e-4]),
        ),
      spread: (w) =>
        together(
          perSize(w, "shell", "traction", [-0.02, 2e-3, "-0.003 * s"], STRESS),
          perSize(w, "top", "traction", [0.05, 0.02, -0.1], STRESS),
          load(w, { on: "tip" }, "traction", [-0.05, 0.01, 0], STRESS, (vector) =>
            spread("tip", `gauge * [${vector}]`, middleOfShell(w)),
          ),
          perSize(w, "tip", "lineLoad", [-0.01, 0, "-0.002 * Y"], PER_LENGTH),
          perSize(w, "mast", "lineLoad", [1e-3, "1e-3 * Z", -0.01], PER_LENGTH),
          perSize(w, "stay", "lineLoad", [0, 1e-3, -1e-3], PER_LENGTH),
          lineMoment(w, "tip", [0, 3e-4, 0]),
          lineMoment(w, "post", [2e-4, -1e-4, 3e-4]),
        ),
      totals: (w) =>
        together(
          totalForce(w, "shell", [-0.02, 2e-3, -3e-3]),
          totalForce(w, "tip", [-0.01, 0, -1e-3]),
          totalForce(w, "post", [1e-3, 2e-3, -0.01]),
          totalForce(w, "bottom", [0.02, 0.01, -0.05]),
          moment(w, { on: "tip" }, "totalMoment", [0, 3e-4, 0]),
          moment(w, { on: "rib" }, "totalMoment", [2e-4, -1e-4, 3e-4]),
          moment(w, { on: "face" }, "moment", [4e-3, -2e-3, 3e-3]),
        ),
    },
    axes: optional(nothing),
    volume: {
      no: nothing,
      bodyForce: (w) => ({
        conditions: [{ bodyForce: ramped(w, [-0.05, 0.02, -0.04], "M L-2 T-2") }],
        loads: throughout(w, () => "[-0.05, 0.02, -0.04]"),
      }),
      gravity: (w) =>
        accelerating(w, { gravity: ramped(w, [-0.1, 0.04, -0.08], "L T-2") }, () => "[-0.1, 0.04, -0.08]"),
      centrifugal: (w) =>
        accelerating(
          w,
          { centrifugal: { speed: w.q("0.2 * ramp", "T-1"), axis: w.turn[1], center: w.place([2, 0, 0.5]) } },
          (at) => `0.04 * [${at}[0] - 2, 0, ${at}[2] - 0.5]`,
        ),
    },
    warming: {
      no: nothing,
      yes: (w) => ({ warming: w.q("0.2 * ramp * (1 + Y)", "K") }),
      "with gradients": (w) => ({
        warming: w.q("0.1 * ramp", "K"),
        groups: {
          shell: { warmingGradient: w.q(`${w.sense} * 2 * s * ramp`, "K L-1") },
          ...onBeams(() => ({ warmingGradient: w.q([`${w.sense} * ramp`, "-2 * ramp"], "K L-1") })).groups,
        },
      }),
    },
    damping: optional((w) => ({ damping: { mass: w.q(1, "T-1"), stiffness: w.q(2e-4, "T") } })),
    springs: {
      no: nothing,
      between: (w) => ({
        interactions: [
          { between: ["head", w.at("shell", 0.5, 1)], spring: w.q("0.5 * s", "M T-2"), dashpot: w.q(0.01, "M T-1") },
          { along: "post", rotationalSpring: w.q(0.01, MOMENT), rotationalDashpot: w.q(1e-5, "M L2 T-1") },
        ],
      }),
      "to the ground": (w) => ({
        interactions: [
          { on: "head", spring: w.q([0.3, 0.1, 0.2], "M T-2"), axes: w.axes() },
          { at: w.at("shell", 0.8, 0.7), spring: w.q("0.2 * s", "M T-2"), direction: w.turn[2] },
          { foundation: w.q(30, "M L-2 T-2"), on: "bottom" },
          { foundation: w.q([0.2, 0.2, 0.2], STRESS), on: "mast" },
        ],
        loads: [
          (solution) =>
            wrench(w.within("mast", 1), solution.value("-[0.3 * u[0], 0.1 * u[1], 0.2 * u[2]]", w.at("mast", 1))),
          (solution) => wrench(...solution.value("[[x, y, z], [0, 0, -0.2 * u[2]]]", w.at("shell", 0.8, 0.7))),
          spread("bottom", "[0, 0, -30 * u[2]]"),
          spread("mast", "-0.2 * u"),
        ],
      }),
    },
    attached: {
      no: nothing,
      masses: (w) => ({
        interactions: [
          { on: "head", mass: w.q(MASS, "M"), inertia: w.q(2e-5, "M L2") },
          { at: w.at("shell", 1, 1), mass: w.q(MASS, "M") },
        ],
      }),
      "remote point": (w) => ({
        interactions: [
          { distributed: "tip", name: "hook", at: w.place(HOOK) },
          { point: "hook", mass: w.q(MASS, "M"), inertia: w.q(2e-5, "M L2") },
        ],
        ...together(
          force(w, { point: "hook" }, HOOK, [-4e-3, 5e-4, -1e-3]),
          moment(w, { point: "hook" }, "moment", [1e-4, 2e-4, 0]),
        ),
      }),
    },
    bolt: {
      no: nothing,
      preload: (w) => ({ interactions: [{ bolt: "stay", preload: w.q(1e-3, FORCE) }] }),
      shortening: (w) => ({ interactions: [{ bolt: "post", shortening: w.q(5e-4, "L") }] }),
    },
    contact: optional((w) => ({ conditions: [{ on: "bottom", contact: w.q("Z + 0.2 + 1e-4 * (0.55 - X)", "L") }] })),
  },
  excluded: [
    // These have no effect, and say so.
    { element: "enhanced", order: ["2", "serendipity"] },
    { element: "reduced", order: ["2", "serendipity"], shape: "triangles" },
  ],
  // An incomplete factor of these complex matrices is too poor, and GMRES says that it has stalled.
  costly: [{ analysis: "harmonic", solver: "gmres", order: ["2", "serendipity"] }],
  refused: [
    [{ element: "mixed", shape: "triangles", order: "1" }, /"element: mixed" cannot keep.*"order: 2"/],
    [{ element: ["enhanced", "reduced"], shape: "triangles", order: "1" }, /has none.*"order: 2"/],
    [
      {
        contact: "yes",
        analysis: ["modes", "buckling", ...Object.keys(HARMONIC), "by modes in time", "hht", "central-difference"],
      },
      /[Cc]ontact/,
    ],
  ],
  warned: [
    [{ analysis: "modes", damping: "yes" }, /undamped modes/],
    [{ analysis: "modes", springs: "between" }, /undamped modes/],
    [{ element: "reduced" }, /Hourglassing holds/],
  ],
  observe(solution, w) {
    const onShell = ["shell", 0.8, 0.57];
    const beams = [
      ["post", 0.3],
      ["mast", 0.8],
    ];
    const read = (name, places, dimensions) =>
      places.flatMap((place) => w.read(solution.value(name, w.at(...place)), dimensions));
    const inBlock = ["block", 0.7, 0.3, 0.6];
    return {
      u: read("u", [inBlock, onShell, ...beams], "L"),
      rotation: read("rotation", [onShell, ...beams]),
      stress: [
        ...read("stress", [inBlock], STRESS),
        ...read(w.sense > 0 ? "stressTop" : "stressBottom", [onShell], STRESS),
      ],
      axialForce: read("axialForce", [...beams, ["stay", 0.5]], FORCE),
      reaction: w.read(solution.reaction("foot"), FORCE),
    };
  },
  tolerances: (row) => ({
    // Which forces of dampers get a residual vector is decided by their size, which mixes the units of forces and moments.
    moved: /by modes/.test(row.analysis) && (row.damping === "yes" || row.springs === "between") ? 1e-4 : 1e-6,
    refined: BY_OTHER_MEANS.includes(row.analysis) && { default: 0.1, u: 0.03 },
  }),
  balance(solution, w, loads) {
    const { contact, form, offset, volume } = w.row;
    // The resultants here take the volume of a curved part from its nodes, and so are not those of one with an offset.
    if (contact === "yes" || (form === "curved" && offset === "yes" && volume !== "no")) return undefined;
    const held = (on) => [...solution.reaction(on), ...solution.reactionMoment(on, [0, 0, 0])];
    return [held("wall"), held("foot"), ...loads.map((resultant) => resultant(solution))];
  },
  gradient: {
    of: (w) => ({ value: "vonMises", at: w.at("shell", 0.8, 0.57) }),
    unless: [{ contact: "yes" }, { bolt: BOLTS }],
  },
});
