// Magnetic fields and eddy currents, against exact solutions and against what must not change an answer.

import { Mesh, Region } from "@ritzfem/mesh";
import { box, extract, extrude, rectangle, rotate, scale, translate, triangulate } from "@ritzfem/meshing";
import { describe, expect, test } from "vitest";
import { bentCube } from "../../../test/cells.ts";
import { expectClose } from "../../../test/compare.ts";
import { solveMagnetics } from "../src/index.ts";

const { PI, abs, exp } = Math;
const MU0 = 4e-7 * PI;
const quiet = (problem) => solveMagnetics({ materials: [{ permeability: 1 }], ...problem, onWarning: () => {} });
const warningsOf = (problem) => quiet(problem).warnings.join("\n");
const sound = (problem) => {
  const solution = quiet(problem);
  expect(solution.warnings).toEqual([]);
  return solution;
};
const tight = (on) => ({ on, potential: [0, 0, 0] });
const cube = (n, shape = "tetrahedron") => box({ size: [1, 1, 1], cells: [n, n, n], shape });

/** Rings of tetrahedra in a flux-tight tube, whose free ends make a long solenoid of the coil between the radii 1 and 1.3. */
function solenoid() {
  const radii = [0, 0.25, 0.5, 0.75, 1, 1.15, 1.3, 1.65, 2];
  const square = box({ size: [16, 16, 0.5], cells: [16, 16, 1], origin: [-8, -8, 0], shape: "tetrahedron" });
  const ringOf = (x, y) => Math.max(abs(x), abs(y));
  const coordinates = Array.from({ length: square.nodeCount }, (_, node) => {
    const [x, y, z] = square.coordinates.subarray(3 * node);
    const factor = radii[Math.round(ringOf(x, y))] / (Math.hypot(x, y) || 1);
    return [factor * x, factor * y, z];
  });
  const between = (inner, outer) =>
    new Region({ cells: square.cells((x, y) => ringOf(x, y) > inner && ringOf(x, y) < outer) });
  return new Mesh({
    coordinates,
    cells: { tetrahedron4: Array.from(square.cells(), (cell) => square.cellNodes(cell)) },
  })
    .addGroup("core", between(0, 4))
    .addGroup("coil", between(4, 6))
    .addGroup("hollow", between(2, 8))
    .addGroup("r2", new Region({ sides: square.sides(["xmin", "xmax", "ymin", "ymax"]) }));
}
const AROUND = "[-y, x, 0] / sqrt(x^2 + y^2)";
const winding = { on: "coil", currentDensity: `current * ${AROUND}` };

describe("in 3D", () => {
  const coil = { mesh: solenoid(), parameters: { current: 1e6 }, materials: [{ permeability: MU0 }] };
  const conditions = [tight("r2"), winding];
  // H falls by 0.3 J across the coil, and the whole flux is zero.
  const inside = 3e5 * (1 - (1.3 ** 3 - 1) / (3 * 0.3 * 4));

  test.each([{}, { method: "cg", preconditioner: "ssor" }, { dirichlet: "penalty" }, { storage: "skyline" }])(
    "a coil's potential is in Coulomb's gauge and gives its energy, with the solver %o",
    (solver) => {
      const field = sound({ ...coil, conditions, solver });
      expectClose(field.value("H", [0, 0, 0.2]), [0, 0, inside], 0.01);
      expectClose(field.value("A", [0.7, 0, 0.2]), [0, (MU0 * inside * 0.7) / 2, 0], 0.03);
      expectClose(field.integral(`current * dot(A, ${AROUND})`, "coil"), field.integral("dot(B, H)"), 1e-3);
    },
  );

  test("a coil does not depend on the frame or on the units, and its derivatives are those of its answers", () => {
    const report = { value: { value: "A[1]", at: [0.7, 0.1, 0.2] } };
    const plain = sound({ ...coil, conditions, report });
    const moved = sound({
      mesh: translate(rotate(scale(coil.mesh, 1e3), { angle: 90, axis: [1, 0, 0] }), [0, 4e4, 0]),
      materials: [{ permeability: MU0 / 1e3 }],
      conditions: [tight("r2"), { on: "coil", currentDensity: "[-z, 0, x] / sqrt(x^2 + z^2)" }],
    });
    expectClose(moved.value("1e3 * A[2]", [700, 4e4 - 200, 100]), plain.report.value, 1e-6);
    expectClose(plain.gradient("value", ["current"]).current, plain.report.value / 1e6, 1e-7);
  });

  test.each([1e3, 1e5, 1e8])("iron of relative permeability %d has the exact field", (relative) => {
    const saturating = `${relative * MU0} / (1 + 1e-20 * dot(B, B))`;
    for (const [shape, permeability] of [
      ["hexahedron", saturating],
      ["tetrahedron", relative * MU0],
    ]) {
      const mesh = box({ size: [1, 1, 1], cells: [4, 2, 2], shape })
        .addGroup("iron", (x) => x > 0.75)
        .addGroup("sheet", (x) => x > 0.5 && x < 0.75);
      const materials = [{ permeability: MU0 }, { on: "iron", permeability }];
      const field = sound({
        mesh,
        materials,
        conditions: [tight(["xmax", "zmin", "zmax"]), { on: "sheet", currentDensity: [0, 0, 4] }],
      });
      expectClose(field.integral("H[1]", "iron"), 0.25, 2e-6);
    }
  });

  test("a core takes no current from a faceted coil, and may saturate", () => {
    // The core carries next to no H, since the flux must return through the air.
    const iron = sound({
      ...coil,
      conditions,
      materials: [...coil.materials, { on: "core", permeability: 1e5 * MU0 }],
    });
    const flux = MU0 * 3e5 * (4 - (1.3 ** 3 - 1) / 0.9);
    expect(Math.sqrt(iron.integral(`norm(B / ${flux} - [0, 0, 1])^2`, "core") / (PI / 2))).toBeLessThan(0.04);
    const permeability = `${MU0} * (1 + 1e3 / (1 + (dot(B, B) / 0.3)^3))`;
    const saturated = sound({ ...coil, conditions, materials: [...coil.materials, { on: "core", permeability }] });
    const [inner, outer] = [0, 1.7].map((x) => saturated.value("H[2]", [x, 0, 0.2]));
    expect(inner).toBeGreaterThan(1e4);
    expectClose(inner - outer, 3e5, 0.01);
    expectClose(saturated.value("A[1]", [0.7, 0, 0.2]), 0.35 * saturated.value("B[2]", [0, 0, 0.2]), 0.03);
  });

  test.each(["tetrahedron4", "tetrahedron10", "hexahedron8", "hexahedron20"])(
    "a magnet and a given flux, on bent %s cells",
    (type) => {
      const mesh = bentCube(type, 3);
      const free = sound({ mesh, materials: [{ permeability: 2, remanence: [1, 2, 3] }] });
      expectClose(free.integral("B"), [1, 2, 3], 0.01);
      const given = sound({ mesh, conditions: [{ on: "boundary", potential: "[-y, x, 0] / 2" }] });
      expectClose(given.integral("B"), [0, 0, 1], 1e-6);
      expectClose(given.integral("A"), [-0.25, 0.25, 0], 0.01);
    },
  );

  test("a core takes no current from a coil that is given for all cells", () => {
    const materials = [...coil.materials, { on: "core", permeability: 1e5 * MU0 }];
    const currentDensity = { hollow: [0, 0, 0], core: [0, 0, 0], coil: winding.currentDensity };
    const [own, everywhere] = [winding, { currentDensity }].map((each) =>
      sound({ ...coil, materials, conditions: [tight("r2"), each] }),
    );
    expectClose(everywhere.value("B", [0.9, 0.1, 0.1]), own.value("B", [0.9, 0.1, 0.1]), 2e-3);
  });

  test("the gauge does not depend on the permeability, keeps each given potential, and leaves out what circles a hole", () => {
    const materials = [{ permeability: 1 }, { on: (x) => x > 0.5, permeability: 1e8 }];
    const harmonic = sound({
      mesh: cube(4, "hexahedron"),
      materials,
      conditions: [{ on: "boundary", potential: "[y, x, 0]" }],
    });
    expectClose(harmonic.value("A", [0.4, 0.6, 0.4]), [0.6, 0.4, 0], 1e-6);
    const plates = sound({ mesh: cube(2, "hexahedron"), conditions: [{ on: ["zmin", "zmax"], potential: [1, 0, 0] }] });
    expectClose([plates.value("A[0]", [0.3, 0.3, 0]), plates.value("A[0]", [0.3, 0.3, 1])], [1, 1]);
    const opposed = (offset) =>
      sound({
        mesh: extract(coil.mesh, "hollow"),
        conditions: [{ on: "coil", currentDensity: `(z - ${offset}) * ${AROUND}` }],
      });
    // What is left over of the two halves would otherwise be divided by the small mass term.
    expect(opposed(0.251).integral("dot(A, A)")).toBeLessThan(2 * opposed(0.25).integral("dot(A, A)"));
  });

  test("a current that has no field is refused, or warned of if it is a small part", () => {
    const mesh = cube(4).addGroup("stub", (x, y, z) => abs(x - 0.5) < 0.25 && abs(y - 0.5) < 0.25 && z < 0.5);
    const along = { currentDensity: [0, 0, 1] };
    const open = /No magnetic field exists, since the current starts or ends/;
    expect(() => quiet({ mesh, conditions: [tight("boundary"), { ...along, on: "stub" }] })).toThrow(open);
    expect(() =>
      quiet({ mesh, conditions: [tight("boundary"), { currentDensity: "[x, y, z] - [1, 1, 1] / 2" }] }),
    ).toThrow(open);
    expect(() => quiet({ mesh, conditions: [tight("xmin"), along] })).toThrow(open);
    expect(() => quiet({ mesh, conditions: [tight(["zmin", "zmax"]), along] })).toThrow(open);
    sound({ mesh, conditions: [tight(["zmin", "zmax", "xmin"]), along] });
    const ramped = [tight("boundary"), { on: "stub", currentDensity: [0, 0, "t"] }];
    expect(() => quiet({ mesh, conditions: ramped, analysis: { loadSteps: 2 } })).toThrow(open);
    const gap = coil.mesh.cells((x, y) => x > 0 && y > 0 && y < 0.3);
    const cut = new Region({ cells: coil.mesh.cells("coil").filter((cell) => !gap.includes(cell)) });
    expect(() => quiet({ ...coil, conditions: [tight("r2"), { ...winding, on: cut }] })).toThrow(open);
    const tapering = { currentDensity: [0, 0, "z"] };
    expect(warningsOf({ mesh, conditions: [tight("boundary"), tapering] })).toMatch(/% of the current is left out/);
    const ring = extract(coil.mesh, "hollow");
    expect(() => quiet({ ...coil, mesh: ring, conditions: [winding] })).toThrow(/circles a hole/);
    expectClose(sound({ ...coil, mesh: ring, conditions }).value("H", [1.7, 0, 0.2]), [0, 0, -3e5], 0.01);
  });

  test("a slab gives the plane field", () => {
    const materials = (remanence) => [{ permeability: "1 + x", remanence }];
    const plane = sound({
      mesh: rectangle({ size: [1, 1], cells: [4, 4] }),
      materials: materials([0.1, "0.2 * y"]),
      conditions: [{ on: ["xmin", "ymax"], potential: 0 }, { currentDensity: "x + y" }],
    });
    const solid = sound({
      mesh: box({ size: [1, 1, 1], cells: [4, 4, 2] }),
      materials: materials([0.1, "0.2 * y", 0]),
      conditions: [tight(["xmin", "ymax", "zmin", "zmax"]), { currentDensity: [0, 0, "x + y"] }],
    });
    expectClose(solid.value("[A[2], H[0], H[1]]", [0.6, 0.3, 0.4]), plane.value("[A, H[0], H[1]]", [0.6, 0.3]), 1e-4);
  });

  test("what it cannot do is refused or warned of", () => {
    const driven = { mesh: cube(2), conditions: [tight("boundary"), { currentDensity: [0, 0, 1] }] };
    for (const more of [{ frequency: 50 }, { analysis: { modes: 1 } }, { analysis: { time: { end: 1, step: 1 } } }])
      expect(() => quiet({ ...driven, ...more })).toThrow(/only in 2D/);
    expect(() => quiet({ ...driven, constraints: [{ periodic: ["xmin", "xmax"] }] })).toThrow(/periodic/);
    expect(warningsOf({ ...driven, order: 2 })).toMatch(/order 2 has no effect/);
    const paved = triangulate({ outline: { circle: [0, 0], radius: 1 }, size: 0.5, shape: "quadrilateral" });
    expect(warningsOf({ ...driven, mesh: extrude(paved, { by: 1, layers: 1 }) })).toMatch(/hexahedra are so distorted/);
    const turned = sound({ mesh: cube(2), materials: [{ permeability: 1, remanence: [0, 0, "i"] }] });
    expectClose(turned.value("B[2]", [0.4, 0.5, 0.6]), [0, 1], 1e-6);
    const complex = [tight("r2"), { on: "coil", currentDensity: `i * (1 + x / 9) * ${AROUND}` }];
    expect(warningsOf({ ...coil, conditions: complex })).toMatch(/large gradient/);
  });
});

describe("eddy currents", () => {
  const strip = (cells, size = [1, 1]) => rectangle({ size, cells: [cells, 1] });
  const copper = [{ permeability: 2, conductivity: 3 }];
  const magnet = {
    mesh: rectangle({ size: [0.1, 0.1], cells: [6, 6] }).addGroup("m", (x) => x < 0.05),
    order: 2,
    materials: [{ permeability: MU0 }, { on: "m", permeability: MU0, conductivity: 6e5, remanence: [0, 1.2] }],
  };
  const grounded = [{ on: "boundary", potential: 0 }];

  test("a magnet induces nothing at a frequency", () => {
    const still = quiet({ ...magnet, frequency: 50, conditions: grounded });
    expect(still.integral("abs(J)^2")).toBe(0);
    expect(still.warnings.join()).toMatch(/steady field of this magnet is left out/);
    const conditions = [...grounded, { currentDensity: 1e4 }];
    const materials = magnet.materials.map(({ remanence: _, ...rest }) => rest);
    const [withMagnet, without] = [magnet, { ...magnet, materials }].map((each) =>
      quiet({ ...each, frequency: 50, conditions }),
    );
    expectClose(withMagnet.value("H", [0.02, 0.03]), without.value("H", [0.02, 0.03]));
  });

  test.each(["bdf2", "backward-euler", "crank-nicolson"])("a magnet is there before the start, by %s", (scheme) => {
    const analysis = { time: { end: 2e-4, step: 1e-4, scheme } };
    const run = sound({ ...magnet, conditions: grounded, analysis });
    expectClose(run.value("B", [0.02, 0.03]), sound({ ...magnet, conditions: grounded }).value("B", [0.02, 0.03]));
    expect(abs(run.value("J", [0.02, 0.03]))).toBeLessThan(1e-3);
    expectClose(sound({ ...magnet, analysis }).value("B", [0.02, 0.03]), [0, 1.2]);
    const stepped = { conditions: [{ on: "boundary", potential: "0.1 * y" }], analysis };
    const materials = magnet.materials.map(({ remanence: _, ...rest }) => rest);
    expectClose(
      sound({ ...magnet, ...stepped }).value("J", [0.02, 0.03]),
      sound({ ...magnet, ...stepped, materials }).value("J", [0.02, 0.03]),
      1e-8,
    );
    const switched = sound({ ...magnet, conditions: grounded, analysis, initial: { A: 0 } });
    expect(abs(switched.value("J", [0.04, 0.05]))).toBeGreaterThan(1e6);
  });

  test("the total current meets Ampère's law, and its loss is the work of the source", () => {
    const mesh = strip(16).addGroup("wire", (x) => x > 0.5);
    const conditions = [
      { on: "xmin", potential: 0 },
      { on: "wire", currentDensity: 5 },
    ];
    const field = sound({ mesh, order: 3, materials: copper, frequency: 0.5, conditions });
    expectClose(field.integral("totalCurrentDensity"), field.value("-H[1]", [0, 0.5]), 1e-4);
    expectClose(field.integral("totalCurrentDensity - J"), [2.5, 0]);
    expectClose(field.integral("abs(J)^2 / 3"), field.integral("-5 * real(J) / 3", "wire"));
    const named = sound({
      mesh,
      materials: copper,
      frequency: 0.5,
      conditions,
      parameters: { totalCurrentDensity: 7 },
    });
    expect(named.value("totalCurrentDensity", [0, 0])).toBe(7);
  });

  test.each(["bdf2", "backward-euler", "crank-nicolson", "forward-euler", "rk4"])("a field decays, by %s", (scheme) => {
    const slab = { mesh: strip(10), materials: copper, conditions: [{ on: "xmin", potential: 0 }] };
    const run = sound({
      ...slab,
      initial: { A: "sin(pi * x / 2)" },
      analysis: { time: { end: 1, step: 0.01, scheme } },
    });
    const rate = PI ** 2 / 24;
    expectClose(run.value("[A, J / 3]", [1, 0]), [exp(-rate), rate * exp(-rate)], 5e-3);
  });

  test.each(["bdf2", "crank-nicolson"])("air follows a current that is switched on, by %s", (scheme) => {
    const mesh = strip(4)
      .addGroup("plate", (x) => x < 0.25)
      .addGroup("wire", (x) => x > 0.75);
    const run = sound({
      mesh,
      materials: [{ permeability: 1 }, { on: "plate", permeability: 1, conductivity: 5 }],
      conditions: [
        { on: "xmin", potential: 0 },
        { on: "wire", currentDensity: 4 },
      ],
      analysis: { time: { end: 0.5, step: 0.1, scheme } },
    });
    expectClose(run.value("H", [0.6, 0.5]), [0, -1], 1e-8);
  });

  test("a skin that the mesh does not resolve is warned of, whatever the cells' width", () => {
    const skin = (cells, order) => ({
      mesh: strip(cells, [1, 30]),
      order,
      frequency: 100 / (6 * PI),
      materials: copper,
      conditions: [{ on: "xmin", potential: 1 }],
    });
    // The skin depth is 0.1, and the loss for each unit of surface is σ ω² δ / 4.
    const loss = (problem) => quiet(problem).integral("abs(J)^2 / 6") / 30 / ((3 * (100 / 3) ** 2 * 0.1) / 4);
    for (const [cells, order] of [
      [10, 1],
      [5, 2],
    ]) {
      sound(skin(cells, order));
      expectClose(loss(skin(cells, order)), 1, 0.1);
    }
    for (const [cells, order] of [
      [3, 1],
      [2, 2],
    ]) {
      expect(warningsOf(skin(cells, order))).toMatch(/skin depths thick/);
      expect(abs(loss(skin(cells, order)) - 1)).toBeGreaterThan(0.1);
    }
  });

  test("a negative conductivity is refused, and what would be misread is warned of", () => {
    const slab = { mesh: strip(2), frequency: 1e-3, conditions: grounded };
    for (const conductivity of [-1, "x - 0.5", "i - 1"])
      expect(() => quiet({ ...slab, materials: [{ permeability: 1, conductivity }] })).toThrow(
        /conductivity must be zero or/,
      );
    const floating = { mesh: strip(2), constraints: [{ zeroMean: "A" }], conditions: [{ currentDensity: 1 }] };
    expect(() => quiet(floating)).toThrow(/no solution exists/);
    expect(warningsOf({ ...slab, parameters: { B: 2 } })).toMatch(/parameter "B" is not used/);
    expect(warningsOf({ ...slab, materials: [{ permeability: "1 + i" }] })).toMatch(/permeability feeds the field/);
    sound({ ...slab, materials: [{ permeability: "1 - i" }] });
    expect(warningsOf({ ...slab, conditions: [...grounded, { currentDensity: "sin(t)" }] })).toMatch(/depends on t/);
  });
});
