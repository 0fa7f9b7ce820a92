// What one kind of physics sees of another's sheets, and the faces of fins and rods, against closed forms.
import { box, Field, interpolate, interval, rectangle, Space, solveCoupled, solveHeat } from "ritzfem";
import { expect, test } from "vitest";
import { expectClose } from "./compare.ts";
import { finnedCube } from "./mixed-meshes.ts";

/** A foil of conductance 100 × 0.1 × 1 / 2 carries the current of a unit voltage, and takes a power of 5. */
function foil(conditions, { on = undefined, mesh = box({ size: [2, 1, 1], cells: [2, 2, 1] }), top = "zmax" } = {}) {
  return solveCoupled({
    mesh,
    order: 2,
    physics: {
      electrostatics: {
        on,
        materials: [...(on ? [] : [{ permittivity: 1e-14 }]), { on: top, permittivity: 100, thickness: 0.1 }],
        conditions: [
          { on: "xmin", potential: 0 },
          { on: "xmax", potential: 1 },
        ],
      },
      heat: { materials: [{ conductivity: 1 }], conditions: [{ on: "ymin", temperature: 0 }, ...conditions] },
    },
  });
}

test.each([
  { source: "dot(D, E)" },
  { on: "zmax", source: "dot(D, E)" },
  { on: "zmax", source: 25 },
  { on: "zmax", flux: "0.1 * dot(D, E)" },
  { on: ["zmax", "ymax"], flux: "0.1 * dot(D, E)" },
  { on: "zmax", flux: "10 * dot(grad(V), grad(V))" },
])("the Joule heat of a foil that heat does not name arrives as %j", (condition) => {
  for (const on of [undefined, "zmax"]) {
    const solution = foil([condition], { on });
    expectClose([solution.reaction("ymin", "T"), solution.integral("dot(D, E)")], [-5, 5], 1e-10);
    expect(solution.warnings).toEqual([]);
  }
});

test("so does that of a line in a plane, while a source that reads no current stays in the solid", () => {
  const plane = { mesh: rectangle({ size: [2, 1], cells: [2, 2] }), top: "ymax" };
  expectClose(foil([{ source: "dot(D, E)" }], plane).reaction("ymin", "T"), -5, 1e-10);
  expectClose(foil([{ source: 1 }]).reaction("ymin", "T"), -2, 1e-10);
});

test("a prescribed value is refused if it reads a kind that has only a sheet on its sides", () => {
  const held = [{ on: "zmax", temperature: "V" }];
  expectClose(foil(held).value("T", [1, 0.5, 1]), 0.5, 1e-10);
  expect(() => foil(held, { on: "zmax" })).toThrow("electrostatics is only in a sheet on these sides");
});

test("Joule heat in a fin that has no temperature is warned of, or refused if the fin is named", () => {
  const solve = (on) =>
    solveCoupled({
      mesh: finnedCube(),
      physics: {
        electrostatics: {
          materials: [{ permittivity: 1 }, { on: "fin", permittivity: 1, thickness: 0.1 }],
          conditions: [
            { on: "wall", potential: 0 },
            { on: "tip", potential: 1 },
          ],
        },
        heat: {
          materials: [{ conductivity: 1 }],
          conditions: [
            { on: "wall", temperature: 0 },
            { on, source: "dot(D, E)" },
          ],
        },
      },
    });
  expect(solve(undefined).warnings.join()).toContain("Give this kind a material there too");
  expect(() => solve("fin")).toThrow("of electrostatics, which sticks out");
});

test("an integral at the top level counts a sheet whatever its integrand is, but a normal means the sides", () => {
  const solution = solveCoupled({
    mesh: box({ size: [1, 1, 1], cells: [1, 1, 1] }),
    physics: {
      heat: {
        materials: [{ conductivity: 1 }, { on: "zmax", conductivity: 1, thickness: 0.1 }],
        conditions: [{ on: "xmin", temperature: 1 }],
      },
      darcy: {
        materials: [{ permeability: 1 }],
        conditions: [
          { on: "zmin", pressure: 3 },
          { on: "zmax", pressure: 1 },
        ],
      },
    },
  });
  const integrals = (on) => ["1", "T", "p", "p * T"].map((integrand) => solution.integral(integrand, on));
  expectClose([...integrals(undefined), ...integrals("zmax")], [1.1, 1.1, 2.1, 2.1, 0.1, 0.1, 0.1, 0.1], 1e-12);
  expectClose(solution.integral("dot(velocity, normal)", "zmax"), 2, 1e-12);
});

test("the boundary has the faces of a fin and a wire that stick out, and a coating once", () => {
  const solution = solveHeat({
    mesh: finnedCube(),
    materials: [
      { conductivity: 1 },
      { on: ["fin", "skin"], conductivity: 1, thickness: 0.1 },
      { on: "wire", conductivity: 1, area: 0.01, perimeter: 0.4 },
    ],
    conditions: [
      { on: "solid", temperature: 0 },
      { on: "boundary", flux: 1 },
    ],
  });
  expectClose(solution.reaction("solid"), -(6 + 2 + 0.4), 1e-11);
});

test("a rod with a perimeter is the fin of the textbooks", () => {
  const mesh = interval({ size: 1, cells: 40 }).addGroup("rod", (x) => x >= 0);
  const supplyWith = (on) =>
    solveHeat({
      mesh,
      order: 3,
      materials: [{ conductivity: 50, area: 0.01, perimeter: 0.4 }],
      conditions: [
        { on: "xmin", temperature: 1 },
        { on, convection: { coefficient: 5, ambient: 0 } },
      ],
    }).reaction("xmin");
  // T'' = m² T with m² = h P / (k A) = 4, and k A m = 1. A tip that is cooled has h / (m k) = 0.05, and h A is 0.05 too.
  const insulated = Math.tanh(2);
  const cooled = (insulated + 0.05) / (1 + 0.05 * insulated);
  const supplies = [undefined, "rod", ["rod", "xmax"], "boundary"].map(supplyWith);
  expectClose(supplies, [insulated, insulated, cooled, cooled + 0.05], 1e-9);
});

test("a field of the plain mesh is refused where a solve reads it on a fin, and only there", () => {
  const mesh = finnedCube();
  const k = interpolate(new Space(mesh), "2 + 0 * x");
  const solve = (conductivity, ...conditions) =>
    solveHeat({
      mesh,
      materials: [{ conductivity: k }, { on: "fin", conductivity, thickness: 0.1 }],
      conditions: [{ on: "wall", temperature: k }, ...conditions],
    });
  expectClose(solve("1 + T", { on: "solid", source: k }).reaction("wall"), -2, 1e-8);
  const refusal = 'of "fin", where it has no value';
  expect(() => solve(k)).toThrow(refusal);
  expect(() => solve(1, { source: k })).toThrow(refusal);
  expect(() => solve(1, { on: "tip", temperature: k })).toThrow(refusal);
  expect(() => solve(1, { source: Field.fromCells(mesh, Array(mesh.cellCount).fill(1)) })).toThrow(refusal);
});
