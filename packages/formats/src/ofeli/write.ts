// Writes OFELI's XML. It has no groups, only one code for each cell, and one digit for each DOF of a node or a side.

import { type Mesh, Region, type Results } from "@ritzfem/mesh";
import {
  cellTypeOf,
  type Encoded,
  Lines,
  lostFields,
  nodalBasis,
  positionOf,
  usedNodes,
  writtenGroups,
  writtenNodes,
} from "@ritzfem/mesh/internal";
import { nodeOrder } from "../node-order.ts";
import { escapeXml } from "../xml.ts";

const CODED = /^(node|side):(\d+)(?::(\d))?$/;
/** A pyramid is written as a hexahedron whose top is one point. */
const COLLAPSED_PYRAMID = "0 1 2 3 4 4 4 4";

/** The digits of each node or side that has any. A group that is not from OFELI gets a free label in every DOF. */
function boundaryCodes(mesh: Mesh, dofs: number, warnings: string[]): Record<"node" | "side", Map<number, number[]>> {
  const codes = { node: new Map<number, number[]>(), side: new Map<number, number[]>() };
  const used = mesh.groupNames.map((name) => Number(CODED.exec(name)?.[2]));
  let free = 0;
  for (const [key, { sides, edges, nodes }] of writtenGroups(mesh)) {
    const [coded, kind, given, dof] = CODED.exec(`${key}`) ?? [];
    if ((coded && dofs > 1 && dof === undefined) || sides.length + edges.length + nodes.length === 0) continue;
    if (!coded)
      do free++;
      while (used.includes(free));
    const label = Number(given ?? free);
    if (!coded)
      warnings.push(`The group ${key} ${dofs > 1 && label > 9 ? "is left out" : `becomes the code ${label}`}.`);
    if (!coded && dofs > 1 && label > 9) continue;
    const mark = (part: Map<number, number[]>, members: Int32Array): void => {
      for (const member of members)
        part.set(
          member,
          (part.get(member) ?? Array(dofs).fill(0)).map((old, at) => (Number(dof ?? at) === at ? label : old)),
        );
    };
    if (kind !== "side") mark(codes.node, mesh.nodes(new Region({ sides, edges, nodes })));
    if (kind !== "node") mark(codes.side, sides);
  }
  return codes;
}

function materialCodes(mesh: Mesh, warnings: string[]): { codes: Float64Array; names: Map<number, string> } {
  const codes = new Float64Array(mesh.cellCount);
  const names = new Map<number, string>();
  let free = Math.max(0, ...[...mesh.groups.keys()].filter((key) => typeof key === "number"));
  // Numbers go first, so that a name for the same cells can take their code.
  for (const [key, { cells }] of [...mesh.groups].sort(
    ([a], [b]) => Number(typeof a === "string") - Number(typeof b === "string"),
  )) {
    if (cells.length === 0) continue;
    const earlier = codes[cells[0]];
    const same =
      earlier > 0 &&
      !names.has(earlier) &&
      codes.filter((code) => code === earlier).length === cells.length &&
      cells.every((cell) => codes[cell] === earlier);
    if (!(same && typeof key === "string") && cells.some((cell) => codes[cell] > 0)) {
      warnings.push(`A cell has one material code, so the cells of the group ${key} are not marked.`);
      continue;
    }
    const code = typeof key === "number" ? key : same ? earlier : ++free;
    for (const cell of cells) codes[cell] = code;
    if (typeof key === "string") names.set(code, key.replace(/^material:/, "").replace(/\s/g, "_"));
  }
  return { codes: codes.map((code) => code || free + 1), names };
}

export function encodeOfeli(results: Results): Encoded {
  const { mesh } = results;
  const lines = new Lines();
  const warnings = lostFields(results);
  const dofs = 1 + Math.max(0, ...mesh.groupNames.map((name) => Number(CODED.exec(name)?.[3] ?? 0)));
  const boundary = boundaryCodes(mesh, dofs, warnings);
  const materials = materialCodes(mesh, warnings);
  const packed = (digits: number[] = []): number => digits.reduce((code, digit) => 10 * code + digit, 0);
  const orders = mesh.blocks.map(({ type }) => {
    const linear = cellTypeOf(nodalBasis(type).shape, 1);
    if (linear === "pyramid5") warnings.push("OFELI has no pyramids, so they are written as collapsed hexahedra.");
    return linear === "pyramid5" ? nodeOrder(linear, COLLAPSED_PYRAMID, 8) : nodeOrder(linear);
  });
  if (mesh.order === 2) warnings.push("Cells are written with their vertices alone, so curved ones become straight.");
  const labels = new Int32Array(mesh.nodeCount);
  const used = usedNodes(mesh.blocks, mesh.nodeCount);
  for (const node of writtenNodes(mesh)) labels[node] = 1 - used[node];
  for (const [at, { nodes, count }] of mesh.blocks.entries())
    for (let first = 0; first < nodes.length; first += nodes.length / count)
      for (const local of orders[at]) labels[nodes[first + local]] = 1;
  const axes = mesh.planeOffset === 0 && !mesh.lower.coordinates ? mesh.coordinateDimension : 3;
  lines.add(
    `<?xml version="1.0" encoding="UTF-8"?>\n<OFELI_File>\n<info><title></title><date></date><author></author></info>`,
  );
  lines.add(`<Mesh dim="${axes}" nb_dof="${dofs}">\n<Nodes>`);
  let count = 0;
  let kept = true;
  for (let node = 0; node < mesh.nodeCount; node++) {
    if (!labels[node]) continue;
    labels[node] = ++count;
    kept &&= count - 1 === mesh.nodeNumber(node) - mesh.nodeNumber(0);
    lines.add(...positionOf(mesh, node).slice(0, axes), packed(boundary.node.get(node)));
  }
  if (!kept) warnings.push("The nodes are numbered anew.");
  lines.add("</Nodes>");
  for (const [at, { type, count: cells, firstCell }] of mesh.blocks.entries()) {
    const { shape } = nodalBasis(type);
    lines.add(
      `<Elements shape="${shape === "wedge" ? "pentahedron" : shape === "pyramid" ? "hexahedron" : shape}" nodes="${orders[at].length}">`,
    );
    for (let cell = firstCell; cell < firstCell + cells; cell++) {
      const nodes = mesh.cellNodes(cell);
      lines.add(...orders[at].map((local) => labels[nodes[local]]), materials.codes[cell]);
    }
    lines.add("</Elements>");
  }
  for (const [at, shape] of ["point", "line", "triangle", "quadrilateral"].entries()) {
    const sides = [...boundary.side].filter(([side]) => mesh.sideVertices(side).length === at + 1);
    if (sides.length === 0) continue;
    lines.add(`<Sides shape="${shape}" nodes="${at + 1}">`);
    for (const [side, digits] of sides)
      lines.add(...mesh.sideVertices(side).map((node) => labels[node]), packed(digits));
    lines.add("</Sides>");
  }
  if (materials.names.size > 0)
    lines.add("<Material>", ...[...materials.names].flatMap(([code, name]) => [code, escapeXml(name)]), "</Material>");
  lines.add("</Mesh>\n</OFELI_File>");
  return { bytes: lines.bytes(), warnings };
}
