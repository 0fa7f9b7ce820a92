// Meshes and problems that the tests of solid elements share.
import { Mesh } from "@ritzfem/mesh";
import { box, rectangle } from "@ritzfem/meshing";
import { runCalculix, tablesOf } from "../../../test/calculix.ts";
import { range } from "../../../test/reference-matrix.ts";
import { solveElasticity } from "../src/index.ts";

export const solve = (problem) => solveElasticity({ onWarning() {}, ...problem });

export function pointsOf({ coordinates, nodeCount, coordinateDimension }) {
  const stride = coordinates.length / nodeCount;
  return range(nodeCount).map((node) =>
    Array.from(coordinates.subarray(stride * node, stride * node + coordinateDimension)),
  );
}

/** The same cells and groups, with every node moved. */
export function mapped(mesh, move) {
  const cells = Object.fromEntries(mesh.blocks.map(({ type, nodes }) => [type, nodes.slice()]));
  return new Mesh({ coordinates: pointsOf(mesh).map(move), cells, groups: Object.fromEntries(mesh.groups) });
}

/** A quarter of Lamé's cylinder, of radii 10 and 20, in plane strain. `exact` is the motion of the bore. */
export function thickCylinder(material, { cells = [6, 8], shape, solid = false, pressure = 100, ...more } = {}) {
  const grid = solid
    ? box({ size: [1, 1, 2], cells: [...cells, 1], shape })
    : rectangle({ size: [1, 1], cells, shape });
  const mesh = mapped(grid, ([r, turn, ...z]) => [
    (10 + 10 * r) * Math.cos((Math.PI / 2) * turn),
    (10 + 10 * r) * Math.sin((Math.PI / 2) * turn),
    ...z,
  ]);
  const conditions = [
    { on: "ymin", displacement: { y: 0 } },
    { on: "ymax", displacement: { x: 0 } },
    { on: "xmin", pressure },
    ...(solid ? [{ on: ["zmin", "zmax"], displacement: { z: 0 } }] : []),
  ];
  return solve({ mesh, model: solid ? "solid" : "plane-strain", materials: [material], conditions, ...more });
}

/** What CalculiX finds for the bricks of a mesh that is clamped at "xmin" and has a force at each node of "xmax". */
export function byCalculix(folder, mesh, type, { young, poisson }, force) {
  const [{ nodes, count }] = mesh.blocks;
  const size = nodes.length / count;
  const lines = [
    "*NODE, NSET=ALL",
    ...pointsOf(mesh).map((point, node) => [node + 1, ...point.map((each) => each.toFixed(12))].join()),
    `*ELEMENT, TYPE=${type}, ELSET=CELLS`,
    ...range(count).map((cell) =>
      [cell + 1, ...nodes.subarray(size * cell, size * (cell + 1)).map((node) => node + 1)].join(),
    ),
    "*MATERIAL, NAME=M\n*ELASTIC",
    `${young},${poisson}`,
    "*SOLID SECTION, ELSET=CELLS, MATERIAL=M\n*STEP\n*STATIC\n*BOUNDARY",
    ...Array.from(mesh.nodes("xmin"), (node) => `${node + 1},1,3`),
    "*CLOAD",
    ...Array.from(mesh.nodes("xmax")).flatMap((node) => force.map((each, axis) => `${node + 1},${axis + 1},${each}`)),
    "*NODE PRINT, NSET=ALL\nU\n*END STEP\n",
  ];
  return tablesOf(runCalculix(folder, lines.join("\n")))[0].rows;
}
