// Writes Gmsh's format 4.1 as text. Elements that are in the same groups make one entity.

import { tellTask } from "@ritzfem/base";
import type { DataArrays, Mesh, Results } from "@ritzfem/mesh";
import {
  type Encoded,
  Lines,
  labelsOf,
  lowerElement,
  MEMBERS,
  PARTS,
  type Part,
  positionOf,
  snapshotOf,
  writtenGroups,
  writtenNodes,
} from "@ritzfem/mesh/internal";
import { GMSH_TYPES } from "./codes.ts";

interface Entity {
  readonly dimension: number;
  readonly tag: number;
  readonly physicals: readonly number[];
  readonly part: Part;
  /** Its members, by Gmsh's type. */
  readonly members: Map<number, number[]>;
}

const CODES = new Map([...GMSH_TYPES].map(([code, type]) => [type, code]));
const TOLD_EVERY = 2 ** 14;
const HIGHEST_TAG = 2 ** 31;

/** The dimension of a cell, a side, an edge or a node. */
function dimensionOfMember(mesh: Mesh, part: Part, member: number): number {
  if (part === "edges" || part === "nodes") return Number(part === "edges");
  return mesh.cellDimension(MEMBERS[part].cell(member)) - Number(part === "sides");
}

/** Each kind of member, with each dimension that it can have in a mesh. */
function kindsOfMembers(mesh: Mesh): { part: Part; dimension: number }[] {
  const dimensions = [...new Set(mesh.blocks.map(({ firstCell }) => mesh.cellDimension(firstCell)))];
  return [
    ...dimensions.map((dimension) => ({ part: "cells" as const, dimension })),
    ...dimensions.filter(Boolean).map((dimension) => ({ part: "sides" as const, dimension: dimension - 1 })),
    { part: "edges", dimension: 1 },
    { part: "nodes", dimension: 0 },
  ];
}

/** The entities, and the physical names as "dimension number name". A name shares the number of an equal group. */
function entitiesOf(mesh: Mesh, warnings: string[]): { entities: Entity[]; names: string[] } {
  const groups = writtenGroups(mesh);
  const isNumbered = (key: unknown): boolean => typeof key === "number" && key > 0 && key < HIGHEST_TAG;
  let free = Math.max(0, ...groups.filter(([key]) => isNumbered(key)).map(([key]) => Number(key)));
  const entities: Entity[] = [];
  const names: string[] = [];
  const named = new Set<string>();
  for (const { part, dimension } of kindsOfMembers(mesh)) {
    const ofDimension = (members: Int32Array): Int32Array =>
      mesh.origin ? members.filter((member) => dimensionOfMember(mesh, part, member) === dimension) : members;
    const numbered = groups
      .filter(([key]) => isNumbered(key))
      .map(([key, region]) => [key, ofDimension(region[part])] as const);
    const physicals = new Map<number, number[]>();
    for (const [key, region] of groups) {
      const members = ofDimension(region[part]);
      const isEmpty =
        dimension === mesh.dimension &&
        part === "cells" &&
        typeof key === "string" &&
        PARTS.every((each) => region[each].length === 0);
      if (members.length === 0 && !isEmpty) continue;
      const equal = numbered.find(([number, other]) =>
        typeof key === "number"
          ? number === key
          : !isEmpty &&
            !named.has(`${dimension} ${number}`) &&
            other.length === members.length &&
            other.every((member, at) => member === members[at]),
      );
      const number = equal ? Number(equal[0]) : ++free;
      if (typeof key === "string") {
        named.add(`${dimension} ${number}`);
        names.push(`${dimension} ${number} "${key.replace(/["\p{Cc}]/gu, "_")}"`);
      }
      if (typeof key === "string" ? /["\p{Cc}]/u.test(key) : !equal)
        warnings.push(
          `The group ${key} is written as ${typeof key === "string" ? names.at(-1)?.replace(/^\d+ \d+ /, "") : number}.`,
        );
      if (equal && typeof key === "string") continue;
      for (const member of members) physicals.get(member)?.push(number) ?? physicals.set(member, [number]);
    }
    // Gmsh would drop cells of no group when it saves the file, and meshio cannot read a mix.
    const rest = mesh.groups.size > 0 || mesh.origin ? [free + 1] : [];
    const cells = part === "cells" ? ofDimension(mesh.cells()) : undefined;
    if (cells && physicals.size < cells.length) free++;
    const known = new Map<string, Entity>();
    for (const member of cells ?? physicals.keys()) {
      if (cells && member % TOLD_EVERY === TOLD_EVERY - 1) tellTask("Sorting the cells", member / mesh.cellCount);
      const own = physicals.get(member) ?? rest;
      const key = dimension === 0 ? `${member}` : own.join();
      const entity = known.get(key) ?? {
        dimension,
        tag: entities.length + 1,
        physicals: own,
        part,
        members: new Map(),
      };
      if (!known.has(key)) entities.push(entity);
      known.set(key, entity);

      const code = CODES.get(lowerElement(mesh, part, member).type) as number;
      entity.members.get(code)?.push(member) ?? entity.members.set(code, [member]);
    }
  }
  return { entities: entities.sort((a, b) => a.dimension - b.dimension), names };
}

/** Gmsh takes 1, 3 or 9 components. A vector of 2 is padded, and any other array is split. */
function writeData(
  lines: Lines,
  section: string,
  arrays: DataArrays,
  rows: readonly (readonly [number, number])[],
  step: number,
  time: number,
): void {
  for (const [name, { values, components }] of Object.entries(arrays)) {
    const width = components === 2 ? 3 : [3, 9].includes(components) ? components : 1;
    for (let first = 0; first < components; first += width) {
      const title = `${name}${components > width ? `[${first}]` : ""}`.replace(/["\p{Cc}]/gu, "_");
      lines.add(`$${section}\n1\n"${title}"\n1\n${time}\n3\n${step}\n${width}\n${rows.length}`);
      for (const [label, row] of rows)
        lines.add(
          label,
          ...Array.from({ length: width }, (_, k) =>
            row < 0 || k >= components ? 0 : values[row * components + first + k],
          ),
        );
      lines.add(`$End${section}`);
    }
  }
}

/** About how many lines the file has. */
function lineCountOf(results: Results, { nodeCount, cellCount }: Mesh): number {
  const { pointData, cellData } = snapshotOf(results);
  const inStep = Object.keys(pointData).length * nodeCount + Object.keys(cellData).length * cellCount;
  return 2 * nodeCount + cellCount + inStep * (results.steps?.length || 1);
}

export function encodeGmsh(results: Results): Encoded {
  const { mesh } = snapshotOf(results);
  const lines = new Lines(lineCountOf(results, mesh));
  const warnings: string[] = [];
  const nodeLabels = labelsOf(mesh, "node", warnings, HIGHEST_TAG);
  const cellLabels = labelsOf(mesh, "cell", warnings, HIGHEST_TAG);
  const { entities, names } = entitiesOf(mesh, warnings);
  const range = (labels: ArrayLike<number>): number[] =>
    [Math.min, Math.max].map((pick) => Array.from(labels).reduce((a, b) => pick(a, b)));
  lines.add("$MeshFormat\n4.1 0 8\n$EndMeshFormat");
  if (results.partial) lines.add("$Comments\nThese results are partial: the run could not go on.\n$EndComments");
  if (names.length > 0) lines.add(["$PhysicalNames", names.length, ...names, "$EndPhysicalNames"].join("\n"));
  lines.add("$Entities");
  lines.add(...[0, 1, 2, 3].map((dimension) => entities.filter((entity) => entity.dimension === dimension).length));
  const { min, max } = mesh.bounds();
  const box = [min, max].flatMap((corner) =>
    [0, 1, 2].map((axis) => corner[axis] ?? (axis === 2 ? mesh.planeOffset : 0)),
  );
  for (const { dimension, tag, physicals, part, members } of entities) {
    if (dimension > 0) lines.add(tag, ...box, physicals.length, ...physicals, 0);
    else
      lines.add(
        tag,
        ...positionOf(mesh, lowerElement(mesh, part, [...members.values()][0][0]).nodes[0]),
        physicals.length,
        ...physicals,
      );
  }
  const nodes = writtenNodes(mesh);
  lines.add("$EndEntities\n$Nodes");
  lines.add(1, nodes.length, ...range(Array.from(nodes, (node) => nodeLabels[node])));
  lines.add(mesh.dimension, (entities.findLast(({ part }) => part === "cells") as Entity).tag, 0, nodes.length);
  for (const node of nodes) lines.add(nodeLabels[node]);
  for (const node of nodes) lines.add(...positionOf(mesh, node));

  const blocks = entities.flatMap((entity) =>
    [...entity.members].map(([code, members]) => ({ ...entity, code, members })),
  );
  const count = blocks.reduce((total, { members }) => total + members.length, 0);
  let [lowest, highest] = range(cellLabels);
  lines.add("$EndNodes\n$Elements");
  lines.add(blocks.length, count, lowest, highest + count - mesh.cellCount);
  const elements: [number, number][] = [];
  for (const { dimension, tag, part, code, members } of blocks) {
    lines.add(dimension, tag, code, members.length);
    for (const member of members) {
      elements.push(part === "cells" ? [cellLabels[member], member] : [++highest, -1]);
      lines.add(
        elements[elements.length - 1][0],
        ...lowerElement(mesh, part, member).nodes.map((node) => nodeLabels[node]),
      );
    }
  }
  lines.add("$EndElements");
  const steps = Array.from({ length: results.steps?.length || 1 }, (_, step) => snapshotOf(results, step));
  if (steps.some((step) => step.mesh !== mesh)) warnings.push("The steps on other meshes than the last are left out.");
  for (const [step, snapshot] of steps.filter((each) => each.mesh === mesh).entries()) {
    const { pointData, cellData, time, frequency, loadFactor } = snapshot;
    const moment = time ?? frequency ?? loadFactor ?? step;
    writeData(
      lines,
      "NodeData",
      pointData,
      Array.from(nodes, (node) => [nodeLabels[node], node] as const),
      step,
      moment,
    );
    writeData(lines, "ElementData", cellData, elements, step, moment);
  }
  return { bytes: lines.bytes(), warnings };
}
