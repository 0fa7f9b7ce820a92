// Writes a mesh as the model data of an Abaqus input file. The types of the elements only stand for their shapes.

import { type CellType, type Mesh, Region, type Results } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfSide,
  cellTypeOf,
  type Encoded,
  Lines,
  labelsOf,
  localSide,
  lostFields,
  nodalBasis,
  positionOf,
  referenceCell,
  usedNodes,
  writtenGroups,
  writtenNodes,
} from "@ritzfem/mesh/internal";
import { COLLAPSED, nodeOrder } from "../node-order.ts";
import { elementOrder, facesOf } from "./elements.ts";

const SHELLS: Partial<Record<CellType, string>> = {
  triangle3: "S3",
  triangle6: "STRI65",
  quadrilateral4: "S4",
  quadrilateral8: "S8R",
  quadrilateral9: "S9R5",
};
const PLANES: Partial<Record<CellType, string>> = { triangle3: "CPS3", triangle6: "CPE6", quadrilateral4: "CPS4" };
const LOWER: Partial<Record<CellType, string>> = { line2: "B31", line3: "B32", point1: "MASS" };
const HIGHEST_LABEL = 1e9;
const PER_LINE = 16;

/** How a cell is written: Abaqus's name, which of our nodes it takes, and the vertices of ours in each of its faces. */
function elementFor(mesh: Mesh, given: CellType): { name: string; order: number[]; faces: number[][] } {
  const { shape, dimension, order } = nodalBasis(given);
  const type = dimension === 3 ? cellTypeOf(shape, order, true) : given;
  if (type === "pyramid13") {
    const nodes = nodeOrder(type, COLLAPSED.pyramid, 20);
    return {
      name: "C3D20",
      order: nodes,
      faces: facesOf("hexahedron").map((face) => face.map((corner) => nodes[corner])),
    };
  }
  const plane = mesh.coordinateDimension === 2 && mesh.plain.blocks.every((block) => PLANES[block.type]);
  const name =
    (dimension < mesh.dimension ? LOWER[type] : undefined) ??
    (plane ? PLANES : SHELLS)[type] ??
    `${dimension === 1 ? "T" : "C"}3D${nodalBasis(type).nodeCount}`;
  return { name, order: elementOrder(type), faces: facesOf(shape) };
}

export function encodeAbaqus(results: Results): Encoded {
  const { mesh } = results;
  const lines = new Lines(mesh.nodeCount + mesh.cellCount);
  const warnings = lostFields(results);
  const nodeLabels = labelsOf(mesh, "node", warnings, HIGHEST_LABEL);
  const cellLabels = labelsOf(mesh, "cell", warnings, HIGHEST_LABEL);
  const list = (numbers: readonly number[], goesOn = false): void => {
    for (let at = 0; at < numbers.length; at += PER_LINE)
      lines.add(numbers.slice(at, at + PER_LINE).join(", ") + (goesOn && at + PER_LINE < numbers.length ? "," : ""));
  };
  const elements = mesh.blocks.map(({ type }) => elementFor(mesh, type));
  // Lone nodes are written, and those of cells if their elements have them.
  const used = usedNodes(mesh.blocks, mesh.nodeCount).map((isUsed) => 1 - isUsed);
  for (const [at, { nodes, count }] of mesh.blocks.entries())
    for (let first = 0; first < nodes.length; first += nodes.length / count)
      for (const local of elements[at].order) used[nodes[first + local]] = 1;
  lines.add("*HEADING\nWritten by ritzfem\n*NODE");
  // CalculiX reads 20 characters of a field.
  const short = (value: number): string => (`${value}`.length <= 20 ? `${value}` : value.toExponential(13));
  for (const node of writtenNodes(mesh))
    if (used[node]) lines.add([nodeLabels[node], ...positionOf(mesh, node).map(short)].join(", "));
  for (const [at, { type, count, firstCell }] of mesh.blocks.entries()) {
    const { name, order } = elements[at];
    if (order.length !== nodalBasis(type).nodeCount)
      warnings.push(`Abaqus has no ${type}, so those cells are written as ${name}.`);
    lines.add(`*ELEMENT, TYPE=${name}`);
    for (let cell = firstCell; cell < firstCell + count; cell++) {
      const nodes = mesh.cellNodes(cell);
      list([cellLabels[cell], ...order.map((local) => nodeLabels[nodes[local]])], true);
    }
  }
  const taken = new Set<string>();
  for (const [key, { cells, sides, edges, nodes }] of writtenGroups(mesh)) {
    const given = `${key}`.replace(/^surface:/, "");
    let name = (typeof key === "number" ? `group${key}` : given.replace(/[,"=\p{Cc}]/gu, "_")).slice(0, 76);
    for (const stem = name; taken.has(name.toUpperCase()); ) name = `${stem}_${taken.size + name.length}`;
    taken.add(name.toUpperCase());
    if (name !== given) warnings.push(`The group ${key} is named ${name}.`);
    const quoted = /^[a-z_][\w-]*$/i.test(name) ? name : `"${name}"`;
    if (cells.length > 0) lines.add(`*ELSET, ELSET=${quoted}`);
    list(Array.from(cells, (cell) => cellLabels[cell]));
    if (edges.length > 0) warnings.push(`The edges of the group ${key} are written as their nodes.`);
    const touched = mesh.nodes(new Region({ sides, edges, nodes })).filter((node) => used[node]);
    if (given === `${key}` ? touched.length > 0 || cells.length === 0 : nodes.length > 0) {
      lines.add(`*NSET, NSET=${quoted}`);
      list(Array.from(touched, (node) => nodeLabels[node]));
    }
    const faces = sides.filter((side) => mesh.cellDimension(cellOfSide(side)) > 1);
    if (faces.length === 0) continue;
    lines.add(`*SURFACE, NAME=${quoted}, TYPE=ELEMENT`);
    for (const side of faces) {
      const block = blockOf(mesh, cellOfSide(side));
      const { faces: own, name: type } = elements[mesh.blocks.indexOf(block)];
      const corners = referenceCell(nodalBasis(block.type).shape).sides[localSide(side)];
      const face = own.findIndex((each) => corners.every((corner) => each.includes(corner)));
      lines.add(`${cellLabels[cellOfSide(side)]}, ${type.startsWith("S") ? "E" : "S"}${face + 1}`);
    }
  }
  return { bytes: lines.bytes(), warnings };
}
