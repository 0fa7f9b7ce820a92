// Sheets, wires and fins in problems, against closed forms.
import {
  adapt,
  box,
  encodeResults,
  Mesh,
  parseResults,
  Region,
  rectangle,
  solveAcoustics,
  solveCoupled,
  solveDarcy,
  solveDeck,
  solveElasticity,
  solveElectrostatics,
  solveHeat,
  solveProblem,
  solveStokes,
  solveTruss,
  solveWeak,
} from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "./compare.ts";
import { finnedCube, ofOrder, Sketch } from "./mixed-meshes.ts";

const ENDS = [
  { on: "xmin", temperature: 10 },
  { on: "xmax", temperature: 0 },
];

function ribbedBox() {
  const mesh = box({ size: [2, 1, 3], cells: [2, 2, 2], shape: "tetrahedron" });
  return mesh.addGroup("rib", new Region({ edges: mesh.edges((_, y, z) => y === 0.5 && z === 1.5) }));
}

test.each([1, 2, 3])("a solid, a sheet on it and a wire in it conduct in parallel, at order %i", (order) => {
  const materials = [
    { on: "zmax", conductivity: 50, thickness: 0.1 },
    { on: "rib", conductivity: 400, area: 0.02 },
    { conductivity: 2 },
  ];
  const solution = solveHeat({ mesh: ribbedBox(), order, materials, conditions: ENDS });
  expectClose(solution.reaction("xmin"), (2 * 3 + 50 * 0.1 + 400 * 0.02) * 5, 1e-11);
  expectClose(
    [solution.integral(1), solution.integral(1, "zmax"), solution.integral(1, "rib")],
    [6.24, 0.2, 0.04],
    1e-12,
  );
  const { mesh, pointData } = solution.detailedResults();
  const fluxIn = (name) => pointData.heatFlux.values[3 * mesh.cellNodes(mesh.cells(name)[0])[0]];
  expectClose([fluxIn("zmax"), fluxIn("rib"), solution.warnings.length], [250, 2000, 0], 1e-10);
});

test("so do a fracture and a film, and a line in a plane or an axisymmetric model is a sheet", () => {
  const held = (key) => ENDS.map(({ on, temperature }) => ({ on, [key]: temperature }));
  const mesh = ribbedBox();
  const darcy = solveDarcy({
    mesh,
    materials: [{ permeability: 2 }, { on: "zmax", permeability: 50, thickness: 0.1 }],
    conditions: held("pressure"),
  });
  const field = solveElectrostatics({
    mesh,
    materials: [{ permittivity: 2 }, { on: "rib", permittivity: 50, area: 0.1 }],
    conditions: held("potential"),
  });
  expectClose([darcy.reaction("xmin"), field.reaction("xmin")], [55, 55], 1e-11);
  const plate = rectangle({ size: [2, 1], cells: [3, 2] });
  const inPlane = (size) =>
    solveHeat({
      mesh: plate,
      thickness: 3,
      materials: [{ conductivity: 2 }, { on: "ymax", conductivity: 50, ...size }],
      conditions: ENDS,
    });
  expectClose(
    [inPlane({ thickness: 0.1 }).reaction("xmin"), inPlane({ area: 0.1 }).reaction("xmin")],
    [105, 55],
    1e-11,
  );
  const rod = solveHeat({
    mesh: plate,
    model: "axisymmetric",
    materials: [{ conductivity: 2 }, { on: "xmax", conductivity: 50, thickness: 0.1 }],
    conditions: [
      { on: "ymin", temperature: 1 },
      { on: "ymax", temperature: 0 },
    ],
  });
  expectClose(rod.reaction("ymin"), 2 * Math.PI * 4 + 50 * 0.1 * 4 * Math.PI, 1e-11);
});

test("water at rest in a fracture that sticks out does not flow across it", () => {
  const materials = [{ permeability: 1 }, { on: "fin", permeability: 5, thickness: 0.1 }];
  const solution = solveDarcy({
    mesh: finnedCube(),
    materials,
    weight: [0, 0, -10],
    conditions: [{ on: "skin", pressure: 10 }],
  });
  expectClose(
    [...solution.value("velocity", [1.4, 0.3, 1]), solution.value("p", [0.5, 0.5, 0.5])],
    [0, 0, 0, 5],
    1e-11,
  );
});

// A fin of length 1 and conductance kA that loses hP per length and h A at its tip takes in
// sqrt(hP kA) (tanh m + r) / (1 + r tanh m), with m = sqrt(hP / kA) and r = h A / (m kA).
function finHeat(hP, kA, hA = 0) {
  const m = Math.sqrt(hP / kA);
  const r = hA / (m * kA);
  return (m * kA * (Math.tanh(m) + r)) / (1 + r * Math.tanh(m));
}

const cooled = (on, coefficient) => ({ on, convection: { coefficient, ambient: 0 } });

test.each([
  [1, 1],
  [1, 2],
  [2, 1],
])("a plate fin is cooled on both faces and at its tip, at the orders %i and %i", (...orders) => {
  const solution = solveHeat({
    mesh: finnedCube({ along: 12, cells: 1, orders }),
    order: 2,
    materials: [
      { on: "solid", conductivity: 1 },
      { on: "fin", conductivity: 40, thickness: 0.05 },
    ],
    conditions: [{ on: "solid", temperature: 1 }, cooled(["fin", "tip"], 4)],
  });
  expectClose(solution.reaction("solid"), finHeat(8, 2, 0.2), 1e-5);
  expect(solution.warnings).toEqual([]);
});

test("a pin fin is cooled all round, and a source acts in its volume", () => {
  const mesh = finnedCube({ along: 12, cells: 1 });
  const materials = [
    { conductivity: 1 },
    { on: "fin", conductivity: 1, thickness: 1 },
    { on: "wire", conductivity: 100, area: 0.01, perimeter: 0.4 },
  ];
  const held = { on: ["solid", "fin"], temperature: 1 };
  const pin = solveHeat({ mesh, order: 2, materials, conditions: [held, cooled(["wire", "end"], 5)] });
  expectClose(pin.reaction(held.on), finHeat(2, 1, 0.05), 1e-5);
  const heated = solveHeat({
    mesh,
    order: 2,
    materials,
    conditions: [held, { on: "wire", source: 600 }, { on: "end", power: 2 }],
  });
  expectClose([heated.value("T", [3, 0, 1]), heated.reaction(held.on)], [1 + 3 + 2, -8], 1e-11);
});

test("a sheet stores heat, and its thickness has a gradient", () => {
  const materials = [
    { conductivity: 1, density: 1, specificHeat: 1 },
    { on: "fin", conductivity: 1, density: 2, specificHeat: 5, thickness: "d" },
  ];
  const problem = { mesh: finnedCube(), materials, parameters: { d: 0.3 } };
  const warmed = solveHeat({
    ...problem,
    conditions: [{ on: "fin", flux: 3 }],
    analysis: { time: { end: 2, step: 0.5 } },
  });
  expectClose(warmed.integral("T", "solid") + 10 * warmed.integral("T", "fin"), 2 * 3 * 2, 1e-10);
  const steady = solveHeat({
    ...problem,
    conditions: [
      { on: "solid", temperature: 1 },
      { on: "tip", temperature: 0 },
    ],
  });
  expectClose(steady.gradient({ integral: "dot(heatFlux, heatFlux)" }, ["d"]).d, 1, 1e-10);
});

test("in a weak problem, a field or a dx makes lower cells take part", () => {
  const mesh = finnedCube();
  const conditions = [
    { on: "solid", u: 1 },
    { on: "end", u: 0 },
  ];
  const residual = 'dot(grad(u), grad(v)) * (dx + 2 * dx("fin") + 3 * dx("wire"))';
  const series = solveWeak({ mesh, residual, conditions: [...conditions, { on: "tip", u: 0.5 }] });
  expectClose(
    [series.reaction("solid"), series.reaction("end"), series.integral(1), series.integral("u", "wire")],
    [1, -1.5, 1, 0.25],
    1e-11,
  );
  const apart = solveWeak({
    mesh,
    fields: { u: { test: "v" }, w: { on: "fin", test: "q" }, lump: { on: "end", test: "r" } },
    residual: '(u - 3) * v * dx + (w - x) * q * dx("fin") + (2 * lump - x) * r * dx("end")',
  });
  expectClose(
    [apart.value("u", [0.5, 0.5, 0.5]), apart.value("w", [1.7, 0.2, 1]), apart.value("lump", [3, 0, 1])],
    [3, 1.7, 1.5],
    1e-11,
  );
  expect(apart.unknowns).toBe(27 + 9 + 1);
});

test("history variables live on lower cells too", () => {
  const solution = solveWeak({
    mesh: finnedCube(),
    history: { most: { update: "max(previous(most), u)" } },
    residual: '(u - x * sin(pi * t)) * v * (dx + dx("fin"))',
    analysis: { loadSteps: 2 },
  });
  expectClose([solution.integral("most", "fin"), solution.integral("most", "solid")], [1.5, 0.5], 1e-9);
});

test("a current heats a wire, and the solid expands, while the sheet of one kind is none of the other's", () => {
  const solution = solveCoupled({
    mesh: ribbedBox(),
    physics: {
      electrostatics: {
        on: "rib",
        materials: [{ on: "rib", permittivity: 4, area: 0.5 }],
        conditions: [
          { on: "xmin", potential: 6 },
          { on: "xmax", potential: 0 },
        ],
      },
      heat: {
        materials: [
          { conductivity: 1e9 },
          { on: "rib", conductivity: 1, area: 0.5 },
          { on: "zmax", conductivity: 1, thickness: 0.2 },
        ],
        conditions: [{ source: "dot(E, D)" }, cooled("zmax", 9)],
      },
      elasticity: {
        warming: "T",
        materials: [{ young: 1, poisson: 0.3, expansion: 0.01 }],
        conditions: ["x", "y", "z"].map((axis) => ({ on: `${axis}min`, displacement: { [axis]: 0 } })),
      },
    },
  });
  // The wire gives 4 × 3² × 0.5 × 2 = 36, which leaves through an area of 2.
  expectClose([solution.value("T", [1, 0.2, 1]), ...solution.value("u", [2, 1, 3])], [2, 0.04, 0.02, 0.06], 1e-5);
  expectClose(solution.integral("u[2]", "zmax"), 0.06 * 2 * 0.2, 1e-5);
  const { mesh, pointData } = solution.nodalResults();
  expect([mesh.cellCount, solution.warnings]).toEqual([48 + 8 + 2, []]);
  expect(Math.max(...pointData.vonMises.values)).toBeLessThan(1e-6);
});

const FINNED = `physics: heat
mesh: { file: fin.msh, steps: [{ refine: 1 }, { translate: [0, 0, 1] }] }
materials:
  - { on: solid, conductivity: 1 }
  - { on: fin, conductivity: 4, thickness: 0.5 }
  - { on: wire, conductivity: 8, area: 0.25 }
conditions: [{ on: solid, temperature: 3 }, { on: tip, temperature: 1 }, { on: end, temperature: 0 }]
report: { middle: { value: T, at: [1.5, 0.3, 2] }, out: { reaction: end }, heat: { integral: T, on: fin } }
`;

test("a problem file names the lower cells of a mesh file, and its result file has them", async () => {
  const readFile = () => encodeResults(finnedCube(), "gmsh").bytes;
  const result = await solveProblem(FINNED, { readFile });
  expectClose(Object.values(result.report), [2, -2, 1], 1e-11);
  expect(result.warnings).toEqual([]);
  const { mesh, pointData } = await parseResults(encodeResults(result.nodalResults(), "vtu").bytes);
  const whole = mesh.including(["fin", "wire"]);
  expect([whole.cellCount, pointData.T.values[whole.nodes("end")[0]]]).toEqual([8 * 48 + 32 + 4, 0]);
  const unnamed = await solveProblem(FINNED.replace(/ {2}- { on: wire.*\n/, "").replace(/, { on: end.*/s, "]"), {
    readFile,
    onWarning() {},
  });
  expect(unnamed.warnings.join()).toMatch(/Nodes that no cell uses/);
});

test("a problem file takes lower cells from arrays, with an order of their own", async () => {
  const { report, warnings } = await solveProblem(`physics: weak
mesh:
  arrays:
    coordinates: [[0, 0], [1, 0], [0, 1], [3, 0], [2, 0]]
    cells: { line3: [[1, 3, 4]], triangle3: [[0, 1, 2]] }
    groups: { rod: { cells: [0] }, plate: { cells: [1] } }
residual: (dot(grad(u), grad(v)) - v) * dx("rod")
conditions: [{ on: plate, u: 0 }]
report: { u: { value: u, at: [2.5, 0] } }
`);
  expectClose([report.u, warnings.length], [2 * 1.5 - 1.5 ** 2 / 2, 0], 1e-12);
});

test("a wire that runs through a solid without its nodes is warned of", () => {
  const sketch = new Sketch();
  sketch.addPart("solid", box({ size: [1, 1, 1], cells: [1, 1, 1] }), "cells");
  sketch.add("wire", "line2", [
    [0, 0, 0],
    [0.5, 0.5, 0.5],
  ]);
  const materials = [{ conductivity: 1 }, { on: "wire", conductivity: 1, area: 1 }];
  const { warnings } = solveHeat({
    mesh: sketch.mesh(),
    materials,
    conditions: [{ on: "solid", temperature: 0 }],
    onWarning() {},
  });
  expect(warnings).toEqual([expect.stringMatching(/lower cell 1 .* touches cell 0 at \(0.5, 0.5, 0.5\)/)]);
});

const heatWith = (material, conditions = [], mesh = finnedCube()) =>
  solveHeat({
    mesh,
    materials: [{ conductivity: 1 }, { conductivity: 1, ...material }],
    conditions: [{ on: "wall", temperature: 0 }, ...conditions],
  });

test.each([
  [() => heatWith({ on: "fin" }), 'give this material its "thickness"'],
  [() => heatWith({ on: "wire" }), 'give this material its "area"'],
  [() => heatWith({ on: "end", area: 1 }), "made of points"],
  [() => heatWith({ on: ["solid", "fin"], thickness: 1 }), "dimension 3 and 2"],
  [() => heatWith({ on: "fin", area: 1 }), 'Only a line has an "area"'],
  [() => heatWith({ on: "fin", thickness: -1 }), "thickness must be a positive number"],
  [() => heatWith({ on: "fin", thickness: 1, perimeter: 1 }), "Only a wire"],
  [() => heatWith({ on: "solid", thickness: 1 }), "Only a plane model has a thickness"],
  [() => heatWith({ on: "wire", area: 1 }, [cooled("wire", 1)]), 'needs a "perimeter"'],
  [() => heatWith({ on: "skin", thickness: 1 }, [{ on: "fin", source: 1 }]), '"fin" has none'],
  [() => heatWith({ on: "fin", thickness: 1 }, [cooled(["fin", "wire"], 1)]), '"wire" has none'],
  [() => heatWith({}, [], finnedCube().including("fin")), "has no material"],
  [
    () => heatWith({ on: "xmin" }, [], box({ size: [1, 1, 1], cells: [1, 1, 1] }).addGroup("wall", "xmax")),
    "has no cells",
  ],
  [
    () => solveElasticity({ mesh: finnedCube(), materials: [{ on: ["solid", "fin"], young: 1, poisson: 0 }] }),
    /"fin".*cannot use its lower cells/,
  ],
  [
    () => solveAcoustics({ mesh: finnedCube(), frequency: 1, materials: [{ speed: 1 }, { on: "skin", speed: 1 }] }),
    /"skin".*cannot use/,
  ],
  [
    () =>
      solveDarcy({
        mesh: finnedCube(),
        materials: [{ permeability: 1 }, { on: "fin", permeability: 1, thickness: 1 }],
        conditions: [{ on: "fin", flux: 1 }],
      }),
    "a supply per volume",
  ],
  [
    () =>
      solveTruss({
        mesh: new Mesh({ coordinates: [0, 1, 3, 2], cells: { line2: [0, 1], line3: [1, 2, 3] } }),
        order: 1,
        materials: [{ young: 1, area: 1 }],
      }),
    "line2 and line3",
  ],
])("what cannot be meant is refused (%#)", (solve, message) => expect(solve).toThrow(message));

test("a deck with elements of both orders is refused by name", async () => {
  const deck = `*NODE
1,0,0\n2,1,0\n3,0,1\n4,0.5,0\n5,0.5,0.5\n6,0,0.5\n7,1,1
*ELEMENT,TYPE=CPS6,ELSET=all\n1,1,2,3,4,5,6
*ELEMENT,TYPE=CPS3,ELSET=all\n2,2,7,3
*MATERIAL,NAME=steel\n*ELASTIC\n1,0.3
*SOLID SECTION,ELSET=all,MATERIAL=steel
*STEP\n*STATIC\n*END STEP
`;
  await expect(solveDeck(deck)).rejects.toThrow("the element CPS3 beside others of another order: line 12");
});

test("a constraint ties a lone node, whose load goes to the body", () => {
  const groups = { handle: new Region({ nodes: [2] }), plate: new Region({ cells: [0] }) };
  const mesh = new Mesh({ coordinates: [0, 2, 7], cells: { line2: [0, 1] }, groups });
  const solution = solveWeak({
    mesh,
    residual: '3 * dot(grad(u), grad(v)) * dx - 6 * v * dx("handle")',
    conditions: [{ at: [0], u: 0 }],
    constraints: [
      {
        equation: [
          { on: "handle", coefficient: 1 },
          { at: [2], coefficient: -2 },
        ],
      },
    ],
  });
  expectClose([solution.value("u", [2]), solution.value("u", [7])], [8, 16], 1e-12);
});

test("a solid of both orders stretches evenly and carries a flow, with no warning", () => {
  const grid = box({ size: [2, 1, 1], cells: [4, 2, 2], shape: "tetrahedron" });
  const sketch = new Sketch();
  sketch.addPart("linear", grid, "cells", (x) => x < 1);
  sketch.addPart("quadratic", grid, "cells", (x) => x > 1, ofOrder(2));
  const mesh = sketch.mesh();
  const rollers = ["x", "y", "z"].map((axis, at) => ({
    on: (...point) => point[at] === 0,
    displacement: { [axis]: 0 },
  }));
  const conditions = [...rollers, { on: (x) => x === 2, traction: [5, 0, 0] }];
  const solid = solveElasticity({ mesh, materials: [{ young: 1e4, poisson: 0.25 }], conditions });
  expectClose(solid.value("u", [2, 1, 1]), [1e-3, -1.25e-4, -1.25e-4], 1e-11);
  const flow = solveStokes({
    mesh,
    materials: [{ viscosity: 1 }],
    conditions: [{ on: "boundary", velocity: ["y * (1 - y)", 0, 0] }],
  });
  expectClose(flow.value("grad(p)", [1, 0.3, 0.4]), [-2, 0, 0], 1e-9);
  expect([...solid.warnings, ...flow.warnings, solid.detailedResults().mesh.order]).toEqual([2]);
});

test("a mesh with a fin adapts, and a zero mean counts the fin by its thickness", () => {
  const materials = [{ conductivity: 1 }, { on: "fin", conductivity: 1, thickness: 0.5 }];
  const conditions = [
    { on: "wall", flux: 1 },
    { on: "tip", flux: -2 },
  ];
  const solve = (mesh) => solveHeat({ mesh, materials, conditions, constraints: [{ zeroMean: "T" }] });
  const { solution, passes } = adapt(finnedCube(), solve, { unknowns: 60 });
  expectClose(
    [solution.integral("T"), solution.integral("heatFlux[0]", "fin"), solution.integral(1)],
    [0, 1, 1.5],
    1e-10,
  );
  expect([passes.length > 1, solution.warnings]).toEqual([true, []]);
});

test("a node set that repeats a fin's cells adds no rim to them, and one of its edge is that rim", async () => {
  const text = `*NODE
1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n9,3,0,1\n10,3,1,1
*ELEMENT,TYPE=C3D8,ELSET=block\n1,1,2,3,4,5,6,7,8
*ELEMENT,TYPE=S4,ELSET=fin\n2,6,9,10,7
*ELSET,ELSET=tip\n2
*NSET,NSET=fin\n6,7,9,10
*NSET,NSET=tip\n9,10
`;
  const { mesh } = await parseResults(text, { name: "fin.inp" });
  const materials = [{ conductivity: 1 }, { on: "fin", conductivity: 100, thickness: 0.1 }];
  const conditions = [
    { on: "block", temperature: 0 },
    { on: "fin", flux: 1 },
  ];
  const solution = solveHeat({ mesh, materials, conditions });
  expectClose([solution.reaction("block"), solution.field.space.mesh.sides("tip").length], [-4, 1], 1e-12);
});

test.each(["hexahedron", "tetrahedron"])("a kind on a sheet alone has its reaction on a wall of %s cells", (shape) => {
  const solution = solveCoupled({
    mesh: box({ size: [2, 1, 1], cells: [2, 2, 1], shape }),
    order: 2,
    physics: {
      electrostatics: {
        on: "zmax",
        materials: [{ on: "zmax", permittivity: 100, thickness: 0.1 }],
        conditions: ENDS.map(({ on, temperature }) => ({ on, potential: temperature })),
      },
    },
  });
  expectClose([solution.reaction("xmin"), solution.reaction("xmax")], [50, -50], 1e-11);
  expect(() => solution.reaction("ymin")).toThrow("reaction");
});

test("the results of a coupled weak field are whole at the edge of its cells, and NaN beyond", () => {
  const resultsOn = (mesh, on, wall) =>
    solveCoupled({
      mesh,
      physics: {
        heat: { materials: [{ conductivity: 1 }], conditions: [{ on: wall, temperature: 300 }] },
        weak: { fields: { c: { on, test: "w" } }, residual: `(c - T) * w * dx("${on}")` },
      },
    }).nodalResults().pointData.c.values;
  const strip = rectangle({ size: [2, 1], cells: [2, 1] }).addGroup("left", (x) => x < 1);
  strip.addGroup("corner", new Region({ nodes: [5] }));
  const rounded = (values) => Array.from(values, (value) => Number(value.toFixed(9)));
  expect(rounded(resultsOn(strip, "left", "xmin"))).toEqual([300, 300, Number.NaN, 300, 300, Number.NaN]);
  expect(rounded(resultsOn(strip, "corner", "xmin"))).toEqual([...Array(5).fill(Number.NaN), 300]);
});

test("in a mesh of both orders, a force on four nodes of a first-order cell acts at those four", () => {
  const sketch = new Sketch();
  const cubeAt = (x) => box({ size: [1, 1, 1], cells: [1, 1, 1], origin: [x, 0, 0] });
  sketch.addPart("near", cubeAt(0), "cells", undefined, ofOrder(2));
  sketch.addPart("far", cubeAt(1), "cells");
  const mesh = sketch.mesh();
  mesh.addGroup("wall", (x) => x === 0).addGroup("end", (x) => x === 2);
  const solution = solveElasticity({
    mesh,
    materials: [{ young: 1000, poisson: 0 }],
    conditions: [
      { on: "wall", displacement: [0, 0, 0] },
      { on: "end", force: [1, 0, 0] },
    ],
  });
  expectClose(solution.reaction("wall"), [-4, 0, 0], 1e-10);
  expect(solution.warnings.join()).toContain("each of the 4 nodes, which makes [4, 0, 0]");
});
