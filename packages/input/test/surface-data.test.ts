// Data of a surface in a result file, as loads and prescribed values on the sides of a solid.
import { interpolate } from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import { encodeResults } from "@ritzfem/formats";
import { Mesh } from "@ritzfem/mesh";
import { interval, rectangle } from "@ritzfem/meshing";
import { expect, test } from "vitest";
import { expectClose } from "../../../test/compare.ts";
import { solveProblem } from "../src/index.ts";

/** A file of the unit square or interval, put somewhere, with the point data `p` and the cell data `c`. */
function surface(place, point, cell = point, flat = rectangle({ size: [1, 1], cells: [3, 5], shape: "triangle" })) {
  const axes = flat.coordinateDimension;
  const coordinates = Array.from({ length: flat.nodeCount }, (_, node) =>
    place(...flat.coordinates.subarray(axes * node, axes * (node + 1))),
  );
  const mesh = new Mesh({ coordinates, cells: { [flat.blocks[0].type]: flat.blocks[0].nodes } });
  const p = { values: interpolate(new Space(mesh), point).nodeValues(), components: 1 };
  const constants = new Space(mesh, { family: "discontinuous", order: 0 });
  const c = { values: interpolate(constants, cell).cellValues(), components: 1 };
  return encodeResults({ mesh, pointData: { p }, cellData: { c } }, "vtu").bytes;
}

const onEnd = (u, v) => [2, u, v];
const block = (shape = "hexahedron", cells = [2, 2, 2]) =>
  `mesh: { box: { size: [2, 1, 1], cells: [${cells}], shape: ${shape} } }`;
const heat = (field, rest, mesh = block()) => `physics: heat
${mesh}
parameters: { a: { file: s.vtu, field: ${field} } }
${rest.includes("materials") ? "" : "materials: [{ conductivity: 1 }]"}
${rest}
`;
const heated = (on) => `conditions: [{ on: ${on}, flux: a }, { on: xmin, temperature: 0 }]
report: { Q: { reaction: xmin } }`;
const solve = (text, file) => solveProblem(text, { name: "p.yaml", readFile: () => file });
const reportOf = async (text, file) => {
  const { report, warnings } = await solve(text, file);
  expect(warnings).toEqual([]);
  return Object.values(report).flat();
};

test.each(["hexahedron", "tetrahedron"])("a flux of another mesh reaches the faces of a %s", async (shape) => {
  const file = surface(onEnd, "4 * y + 16 * z", "10");
  for (const field of ["p", "c", "p, outside: 0", "c, outside: 0"])
    expectClose(await reportOf(heat(field, heated("xmax"), block(shape)), file), [-10], 1e-11);
  // The faces that abut on the surface take nothing from it, however fine they are.
  const slab = block(shape, [40, 2, 2]);
  const coarse = surface(onEnd, "10", "10", rectangle({ size: [1, 1], cells: [1, 1] }));
  expectClose(await reportOf(heat("p, outside: 1", heated("boundary"), slab), coarse), [-19], 1e-10);
});

test("a side takes the mean of cell data that is finer than it, and a line gives its data to a plane", async () => {
  const fine = surface(onEnd, "0", "y^2", rectangle({ size: [1, 1], cells: [4, 4] }));
  expectClose(await reportOf(heat("c", heated("xmax")), fine), [-(1 + 9 + 25 + 49) / 256], 1e-12);
  const line = surface((u) => [2, u], "20 * y", "10", interval({ size: 1, cells: 3 }));
  const plate = "mesh: { rectangle: { size: [2, 1], cells: [2, 2] } }";
  for (const field of ["p", "c"]) expectClose(await reportOf(heat(field, heated("xmax"), plate), line), [-10], 1e-11);
});

test("two meshes of a curved wall find each other, and the thin layer at its ends takes nothing", async () => {
  const arc = (u) => [2 * Math.cos((u * Math.PI) / 2), 2 * Math.sin((u * Math.PI) / 2)];
  const ring = { coordinates: [], cells: { quadrilateral4: [] } };
  for (let k = 0; k <= 5; k++)
    ring.coordinates.push(...[0.5, 0.98, 1].map((scale) => arc(k / 5).map((x) => scale * x)));
  for (let k = 0; k < 15; k++) if (k % 3 < 2) ring.cells.quadrilateral4.push([k, k + 1, k + 4, k + 3]);
  const rest = `conditions: [{ on: boundary, temperature: 0 }]
report: { load: { integral: a, on: boundary } }`;
  for (const cells of [3, 23]) {
    const file = surface(arc, "7", "7", interval({ size: 1, cells }));
    const text = heat("c, outside: 0", rest, `mesh: { arrays: ${JSON.stringify(ring)} }`);
    expectClose(await reportOf(text, file), [7 * 20 * Math.sin(Math.PI / 20)], 1e-11);
  }
});

test("it serves as a pressure, a prescribed value, an ambient that radiates, and the thickness of a sheet", async () => {
  const file = surface(onEnd, "300 + 20 * y");
  const pressed = `physics: elasticity
${block("tetrahedron")}
order: 2
parameters: { a: { file: s.vtu, field: p } }
materials: [{ young: 1e6, poisson: 0.3 }]
conditions: [{ on: xmin, displacement: [0, 0, 0] }, { on: xmax, pressure: a }]
report: { force: { reaction: xmin } }`;
  expectClose((await solve(pressed, file)).report.force, [310, 0, 0], 1e-9);
  const held = `materials: [{ conductivity: 1 + T / 300 }]
conditions: [{ on: xmax, temperature: a }]
report: { T: { value: T, at: [2, 0.25, 0.5] } }`;
  expectClose(await reportOf(heat("p", held), file), [305], 1e-11);
  const radiating = `conditions: [{ on: xmax, radiation: { emissivity: 1, ambient: a } }]
report: { T: { value: T, at: [0, 0, 0] } }`;
  expectClose(await reportOf(heat("p", radiating), surface(onEnd, "400")), [400], 1e-9);
  const coated = `materials: [{ conductivity: 1 }, { on: xmax, conductivity: 1, thickness: a / 1000 }]
conditions: [{ on: xmin, temperature: 0 }, { on: xmax, source: 1 }]
report: { Q: { reaction: xmin } }`;
  expectClose(await reportOf(heat("p", coated), file), [-0.31], 1e-11);
});

test.each([
  ["p", "conditions: [{ on: xmin, temperature: 0 }, { source: a }]", /p.yaml:3.*"a" is known only on a surface/],
  ["c, outside: 0", "conditions: [{ on: xmin, temperature: 0 }, { source: a > 1 }]", "is known only on a surface"],
  ["p", heated("ymax"), /on a side of cell \d+ .* which s.vtu does not cover in full/],
  ["p", heated("xmax").replace("flux: a", 'flux: "grad(a)[1]"'), "has no gradient"],
  [
    "p",
    `${heated("xmax").split("\n")[0]}\nreport: { E: { integral: T }, d: { derivative: E, by: a } }`,
    "no gradient by",
  ],
])("%s is refused in %s", async (field, rest, message) => {
  await expect(solve(heat(field, rest), surface(onEnd, "10"))).rejects.toThrow(message);
});

test("a surface in other units is refused, even with a value for outside", async () => {
  const far = surface((u, v) => [2000, 1000 * u, 1000 * v], "10");
  await expect(solve(heat("p, outside: 0", heated("xmax")), far)).rejects.toThrow("lies on no side");
});
