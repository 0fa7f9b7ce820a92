// Published answers beside ours, from the problem files in examples/. Each row is [quantity, reference, ours, tolerance],
// where the tolerance is absolute. `npm run verification` writes them into the manual.

import { readFileSync } from "node:fs";
import { interval, rectangle, solveElasticity, solveNlp, solveProblem, solveStructure, solveWeak } from "ritzfem";
import { hockSchittkowski } from "../packages/optimize/test/hock-schittkowski.ts";
import { endShear, hingedRoof, onRing, rollUp, slitRing } from "../packages/physics/test/large-shell-cases.ts";
import { root } from "./root.ts";
import { onWarning, solveExample } from "./solve-example.ts";

const reportOf = async (name) => (await solveExample(name)).report;
const within = (share, quantity, reference, ours) => [quantity, reference, ours, share * Math.abs(reference)];
const listed = (share, name, references, ours) =>
  references.map((reference, at) => within(share, `${name} ${at + 1}`, reference, ours[at]));
const worst = (quantity, rows, tolerance) => [
  quantity,
  ...rows.reduce((a, b) => (Math.abs(b[0] - b[1]) > Math.abs(a[0] - a[1]) ? b : a)),
  tolerance,
];

/** The highest load before a roof snaps, and the lowest after. */
function limitLoads({ history }, highest, lowest) {
  const loads = history.map(({ loadFactor }) => 3000 * loadFactor);
  const peak = loads.findIndex((load, at) => load > loads[at + 1]);
  return [
    within(0.02, "First limit load", highest, loads[peak]),
    ["Second limit load", lowest, Math.min(...loads.slice(peak)), 45],
  ];
}

const GHIA = {
  y: [
    0.0547, 0.0625, 0.0703, 0.1016, 0.1719, 0.2813, 0.4531, 0.5, 0.6172, 0.7344, 0.8516, 0.9531, 0.9609, 0.9688, 0.9766,
  ],
  100: [
    -0.03717, -0.04192, -0.04775, -0.06434, -0.1015, -0.15662, -0.2109, -0.20581, -0.13641, 0.00332, 0.23151, 0.68717,
    0.73722, 0.78871, 0.84123,
  ],
  1000: [
    -0.18109, -0.20196, -0.2222, -0.2973, -0.38289, -0.27805, -0.10648, -0.0608, 0.05702, 0.18719, 0.33304, 0.46604,
    0.51117, 0.57492, 0.65928,
  ],
};

async function cavity(Re, tolerance) {
  const { solution } = await solveExample("lid-driven-cavity", { Re });
  return [
    worst(
      "u on x = 0.5, worst of 15",
      GHIA.y.map((y, at) => [GHIA[Re][at], solution.value("u[0]", [0.5, y])]),
      tolerance,
    ),
  ];
}

async function convection(Ra, nusselt, across, upwards) {
  const { solution, report } = await solveExample("natural-convection", { Ra });
  const largest = (valueAt) => Math.max(...Array.from({ length: 200 }, (_, at) => valueAt(at / 400)));
  const horizontal = largest((depth) => solution.value("u[0]", [0.5, 1 - depth]));
  const vertical = largest((x) => solution.value("u[1]", [x, 0.5]));
  return [
    within(0.01, "Nusselt number", nusselt, report.nusselt),
    within(0.01, "Largest u on x = 0.5", across, horizontal),
    within(0.01, "Largest v on y = 0.5", upwards, vertical),
  ];
}

/** The contact radius is that of the first vertex that carries no pressure. */
function hertz(solution, peak, radius) {
  const pressures = Array.from({ length: 80 }, (_, at) => solution.value("contactPressure", [at / 200, 0]));
  return [
    within(0.03, "Peak pressure (MPa)", peak, pressures[0]),
    ["Contact radius (mm)", radius, pressures.findIndex((pressure) => pressure < 0.1 * peak) / 200, 0.01],
  ];
}

async function biaxial(H, references) {
  const { history } = (await solveExample("nafems-nl1", { H })).solution;
  const corners = references.map((_, at) => history.find(({ time }) => time > (at + 0.9999) / 8).vonMises);
  return listed(0.015, "von Mises stress (MPa) at point", references, corners);
}

async function necking() {
  const { report, solution } = await solveExample("necking-bar");
  const highest = Math.max(...solution.history.map(({ force }) => force[1])) / 1000;
  return [
    within(0.03, "Radial displacement of the neck (mm)", -3.74, report.neck),
    ["Peak force, by its two bounds (kN)", 78.05, highest, 1.45],
  ];
}

/** Half of a 0/90/0 strip that is ten times as long as it is thick, in first-order cells. */
function pagano(element) {
  const ply = { young: [25, 1, 1], poisson: [0.25, 0.25, 0.25], shear: [0.5, 0.5, 0.2], element };
  const across = [
    [0, 0, 1],
    [0, 1, 0],
  ];
  const solution = solveElasticity({
    mesh: rectangle({ size: [5, 1], cells: [40, 24] }),
    model: "plane-strain",
    materials: [ply, { ...ply, on: (_, y) => Math.abs(y - 0.5) < 0.17, axes: across }],
    conditions: [
      { on: "xmin", displacement: { y: 0 } },
      { on: "xmax", displacement: { x: 0 } },
      { on: "ymax", pressure: "-1e-4 * sin(pi * x / 10)" },
    ],
  });
  return [
    within(0.002, "Deflection", 0.93164, solution.value("100 * u[1]", [5, 0.5])),
    within(0.01, "σxx at the top", 73.67, solution.value("1e4 * stress[0, 0]", [5, 1])),
  ];
}

/** The rows of a harmonic response at its highest peak. Each reference has its relative tolerance. */
function resonance({ history }, [frequency, amplitude, stress]) {
  const peak = history.reduce((a, b) => (b.amplitude > a.amplitude ? b : a));
  return [
    ...(history.length > 1 ? [within(frequency[1], "Resonance (Hz)", frequency[0], peak.frequency)] : []),
    within(amplitude[1], "Amplitude (mm)", amplitude[0], 1e3 * peak.amplitude),
    within(stress[1], "Stress (MPa)", stress[0], peak.stress / 1e6),
  ];
}

function deepBeam(harmonic, damping) {
  const solution = solveStructure({
    onWarning,
    mesh: interval({ size: [10], cells: [10] }),
    materials: [{ young: 200e9, poisson: 0.3, density: 8000, section: { rectangle: [2, 2] } }],
    conditions: [
      { on: "boundary", displacement: { y: 0, z: 0 } },
      { on: "xmin", displacement: { x: 0 }, rotation: { x: 0 } },
      { lineLoad: [0, 0, 1e6] },
    ],
    damping,
    analysis: { harmonic },
    report: { amplitude: { value: "abs(u[2])", at: [5] }, stress: { value: "maxAxialStress", at: [5] } },
  });
  return resonance(solution, [
    [42.65, 0.01],
    [13.45, 0.02],
    [241.9, 0.02],
  ]);
}

const DEEP_RAYLEIGH = { mass: 5.36, stiffness: 7.46e-5 };
// The stress is that of Navier's series. NAFEMS gives 30.03 MPa.
const THIN_PLATE = [
  [2.377, 0.005],
  [45.42, 0.02],
  [32.01, 0.03],
];

function thinPlate(harmonic) {
  const solution = solveStructure({
    onWarning,
    mesh: rectangle({ size: [10, 10], cells: [8, 8] }),
    order: 2,
    materials: [{ young: 200e9, poisson: 0.3, density: 8000, thickness: 0.05 }],
    conditions: [
      { on: ["xmin", "xmax"], displacement: [0, 0, 0], rotation: { x: 0 } },
      { on: ["ymin", "ymax"], displacement: [0, 0, 0], rotation: { y: 0 } },
      { pressure: 100 },
    ],
    damping: { mass: 0.299, stiffness: 1.339e-3 },
    analysis: { harmonic: { frequencies: [2.377], ...harmonic } },
    report: { amplitude: { value: "abs(u[2])", at: [5, 5] }, stress: { value: "abs(stressTop[0, 0])", at: [5, 5] } },
  });
  return resonance(solution, THIN_PLATE);
}

export const PUBLISHED = {
  "NAFEMS T3": async () => [["T (°C)", 36.6, (await reportOf("nafems-t3")).probe, 0.1]],
  "NAFEMS T4": async () => [["T (°C)", 18.25, (await reportOf("nafems-t4")).edge, 0.05]],
  "NAFEMS NL1, no hardening": () => biaxial(0, [5, 5, 5, 5, 5, 5, 3.917, 5]),
  "NAFEMS NL1, hardening": () => biaxial(62.5e3, [5, 5.862, 5.482, 6.362, 6.64, 7.322, 4.23, 5.673]),
  "Simo's necking bar": necking,
  "NAFEMS LE1": async () => [within(0.01, "σyy (MPa)", 92.7, (await reportOf("nafems-le1")).stress / 1e6)],
  "NAFEMS LE10": async () => [within(0.02, "σyy (MPa)", -5.38, (await reportOf("nafems-le10")).stress / 1e6)],
  "NAFEMS LE11": async () => [within(0.02, "σzz (MPa)", -105, (await reportOf("nafems-le11")).stress / 1e6)],
  "NAFEMS FV32": async () =>
    listed(
      0.002,
      "Hz of mode",
      [44.623, 130.03, 162.7, 246.05, 379.9, 391.44],
      (await solveExample("nafems-fv32")).solution.frequencies,
    ),
  "NAFEMS 5H, direct": () => deepBeam({ frequencies: [42.65] }, DEEP_RAYLEIGH),
  "NAFEMS 5H, modes, Rayleigh": () => deepBeam({ frequencies: [42.65], modes: 6 }, DEEP_RAYLEIGH),
  "NAFEMS 5H, modes, 2%": () => deepBeam({ frequencies: { from: 40, to: 45, count: 2 }, modes: 6, damping: 0.02 }),
  "NAFEMS 13H, direct": () => thinPlate({}),
  "NAFEMS 13H, modes, Rayleigh": () => thinPlate({ modes: 4 }),
  "NAFEMS 13H, modes, 2%": async () => resonance((await solveExample("frequency-response")).solution, THIN_PLATE),
  "Cook's membrane": async () => [within(0.002, "Deflection", 23.97, (await reportOf("cook-membrane")).deflection)],
  "Pagano's strip, enhanced": () => pagano("enhanced"),
  "Pagano's strip, reduced": () => pagano("reduced"),
  async "Lamé's cylinder"() {
    const { expansion, innerHoop, outerHoop } = await reportOf("lame-cylinder");
    return [
      within(5e-4, "Expansion (µm)", 9.07937, 1e3 * expansion),
      within(5e-3, "Inner hoop stress (MPa)", 166.667, innerHoop),
      within(5e-3, "Outer hoop stress (MPa)", 66.667, outerHoop),
    ];
  },
  "L-shaped membrane": async () =>
    listed(
      1e-5,
      "Eigenvalue",
      [9.6397238440219, 15.1972519, 2 * Math.PI ** 2, 29.5214811, 31.912636],
      (await solveExample("l-shape-modes")).solution.eigenvalues,
    ),
  "Maxwell, L-shaped": async () =>
    listed(
      0.01,
      "Eigenvalue",
      [1.47562182408, 3.53403136678, 9.86960440109, 9.86960440109, 11.3894793979],
      (await solveExample("maxwell-cavity")).solution.eigenvalues,
    ),
  async "Maxwell, square"() {
    const { eigenvalues } = solveWeak({
      mesh: rectangle({ size: [Math.PI, Math.PI], cells: [32, 32] }),
      fields: { u: { family: "nedelec" } },
      residual: "curl(u) * curl(v) * dx",
      conditions: [{ on: "boundary", u: [0, 0] }],
      analysis: { modes: { count: 10, above: 0.1 } },
    });
    return listed(0.01, "Eigenvalue", [1, 1, 2, 4, 4, 5, 5, 8, 9, 9], eigenvalues);
  },
  async "DFG 2D-1"() {
    const { force, front, back } = await reportOf("flow-past-cylinder");
    return [
      ["Drag", 5.57953523384, 500 * force[0], 0.01],
      ["Lift", 0.010618948146, 500 * force[1], 3e-4],
      ["Pressure drop", 0.11752016697, front - back, 3e-4],
    ];
  },
  "Lid-driven cavity, Re = 100": () => cavity(100, 0.01),
  "Lid-driven cavity, Re = 1000": () => cavity(1000, 0.02),
  "De Vahl Davis, Ra = 1e3": () => convection(1e3, 1.118, 3.649, 3.697),
  "De Vahl Davis, Ra = 1e4": () => convection(1e4, 2.243, 16.178, 19.617),
  "De Vahl Davis, Ra = 1e5": () => convection(1e5, 4.519, 34.73, 68.59),
  "De Vahl Davis, Ra = 1e6": () => convection(1e6, 8.8, 64.63, 219.36),
  async "Smith–Hutton"() {
    const text = readFileSync(`${root}examples/smith-hutton.yaml`);
    const [sharp, smooth] = await Promise.all(
      [1e6, 10].map(async (Pe) => (await solveProblem(text, { parameters: { Pe }, onWarning })).solution),
    );
    const outlet = Array.from({ length: 51 }, (_, at) => [
      1 + Math.tanh(10 * (1 - at / 25)),
      sharp.value("T", [at / 50, 0]),
    ]);
    const diffuse = [1.402, 1.146, 0.946, 0.775, 0.621, 0.48, 0.349, 0.227, 0.111].map((value, at) => [
      value,
      smooth.value("T", [(at + 1) / 10, 0]),
    ]);
    return [
      worst("Outlet at Pe = 1e6, worst of 51", outlet, 0.02),
      worst("Outlet at Pe = 10, worst of 9", diffuse, 0.01),
    ];
  },
  async Obstacle() {
    const [{ field }, h] = [(await solveExample("obstacle", { n: 128 })).solution, 4 / 128];
    const nodes = Array.from(field.nodeValues(), (u, node) => [Math.hypot(...field.space.position(node)), u]);
    const ball = (r) => Math.sqrt(1 - r * r);
    const exact = (r) => (r < 0.697965148223374 ? ball(r) : -0.680259411891717 * Math.log(r / 2));
    return [
      worst(
        "u, worst node",
        nodes.map(([r, u]) => [exact(r), u]),
        h * h,
      ),
      ["Contact radius", 0.697965, Math.max(...nodes.filter(([r, u]) => u < ball(r) + 1e-12).map(([r]) => r)), h],
    ];
  },
  "Hertz, cylinder": async () => hertz((await solveExample("hertz-cylinder")).solution, 2710.3, 0.23489),
  async "Hertz, sphere"() {
    const text = readFileSync(`${root}examples/hertz-cylinder.yaml`, "utf8")
      .replace("plane-strain", "axisymmetric")
      .replace("1000 / 16", "1000 / (64 * pi)");
    return hertz((await solveProblem(text)).solution, 4688.3, 0.31913);
  },
  "NAFEMS 5H, two beams"() {
    const problem = {
      mesh: interval({ size: 10, cells: 2 }),
      materials: [{ young: 200e9, poisson: 0.3, density: 8000, section: { rectangle: [2, 2] } }],
      damping: { mass: 5.36, stiffness: 7.46e-5 },
      conditions: [
        { at: 0, displacement: [0, 0, 0], rotation: { x: 0 } },
        { at: 10, displacement: { y: 0, z: 0 } },
        { lineLoad: [0, 0, 1e6] },
      ],
      onWarning,
    };
    const [response] = solveStructure({ ...problem, analysis: { harmonic: { frequencies: [42.65] } } }).frames;
    return [
      within(0.02, "Amplitude at mid-span (mm)", 13.45, 1e3 * response.value("norm(u)", 5)),
      within(0.02, "Extreme-fibre stress (MPa)", 241.9, response.value("maxAxialStress", 5) / 1e6),
    ];
  },
  "Twisted beam, four beams"() {
    const up = [0, "-sin(pi * x / 24)", "cos(pi * x / 24)"];
    const tipUnder = (force) =>
      solveStructure({
        mesh: interval({ size: 12, cells: 4 }),
        materials: [{ young: 29e6, poisson: 0.22, section: { rectangle: [1.1, 0.32] }, up }],
        conditions: [
          { at: 0, displacement: [0, 0, 0], rotation: [0, 0, 0] },
          { at: 12, force },
        ],
        onWarning,
      }).value("u", 12);
    return [
      within(0.01, "Tip along z", 5.424e-3, tipUnder([0, 0, 1])[2]),
      within(0.01, "Tip along y", 1.754e-3, tipUnder([0, 1, 0])[1]),
    ];
  },
  "Sze, Liu and Lo: end shear"() {
    const [along, , across] = solveStructure({ ...endShear("quadrilateral4", 16), onWarning }).value("u", [10, 0.5, 0]);
    return [within(0.005, "Tip along x", -3.286, along), within(0.005, "Tip along z", 6.698, across)];
  },
  "Sze, Liu and Lo: roll-up"() {
    const solution = solveStructure({ ...rollUp("quadrilateral4", 16), analysis: { loadSteps: 8 }, onWarning });
    return [
      ["Tip along x", -12, solution.value("u[0]", [12, 0.5, 0]), 0.03],
      ["Diameter", 12 / Math.PI, solution.value("u[2]", [6, 0.5, 0]), 0.03],
    ];
  },
  "Sze, Liu and Lo: slit ring"() {
    const solution = solveStructure({ ...slitRing("quadrilateral4", [6, 30]), onWarning });
    return [
      within(0.02, "Lift of the inner corner", 13.891, solution.value("u[2]", onRing(0, 1))),
      within(0.02, "Lift of the outer corner", 17.528, solution.value("u[2]", onRing(1, 1))),
    ];
  },
  "Sze, Liu and Lo: hinged roof": async () => limitLoads((await solveExample("snap-through")).solution, 2226, 519),
  "Sze, Liu and Lo: thin roof"() {
    const analysis = { arcLength: { loadFactor: 1 } };
    return limitLoads(solveStructure({ ...hingedRoof("quadrilateral4", 8, 6.35), analysis, onWarning }), 586, -386);
  },
  "Hock–Schittkowski": () =>
    hockSchittkowski().map(({ name, program, start, optimum }) => [
      name,
      optimum,
      solveNlp(program, start).objective,
      1e-6 * Math.max(1, Math.abs(optimum)),
    ]),
};
