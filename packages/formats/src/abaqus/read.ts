// Makes a mesh of an input file's elements, with its sets and surfaces as groups.

import { InputError } from "@ritzfem/base";
import type { CellType } from "@ritzfem/mesh";
import { type Mesh, Region } from "@ritzfem/mesh";
import { cellOfSide, type Excuse, joinLowerGroup, nodalBasis, partOfCell } from "@ritzfem/mesh/internal";
import { MeshBuilder } from "../builder.ts";
import type { Fetching } from "../fetching.ts";
import { type Assembly, assemble } from "./assembly.ts";
import { type Row, readCards } from "./cards.ts";
import { facesOf } from "./elements.ts";
import type { PartElement } from "./part.ts";

/** A mesh, and the ways to it from the numbers in its file. */
export interface NumberedMesh {
  readonly mesh: Mesh;
  /** These give -1 for what is not there. */
  nodeOf(label: number): number;
  cellOf(label: number): number;
  /** The side that is a face, from 1, of an element. */
  sideOf(label: number, face: number): number;
}

/** The types as which Gmsh lists the sides and edges of its groups. */
const MESHERS_SIDES = /^(CPS|M3D9|T3D)/;

/** A set of an instance is known by its own name, and by the instance's too if there are several. */
function keysOf(name: string, instances: readonly string[], tag = ""): string[] {
  const owner = instances.find((instance) => name.toUpperCase().startsWith(`${instance.toUpperCase()}.`));
  if (owner === undefined) return [tag + name];
  const own = name.slice(owner.length + 1);
  return [...(own ? [tag + own] : []), ...(instances.length > 1 ? [`instance:${own ? name : owner}`] : [])];
}

export function meshOfAssembly({ whole, instances }: Assembly, file: string, excuse?: Excuse): NumberedMesh {
  let reached: Row | undefined;
  const builder = new MeshBuilder(file, (cause) => reached?.error(cause) ?? new InputError(cause, { file }));
  for (const [label, [x, y, z]] of whole.nodes) builder.addNode(label, x, y, z);
  const places = new Map<number, number>();
  for (const [label, { type, nodes, row }] of whole.elements) {
    reached = row;
    places.set(label, builder.elementsOf(type).numbers.length);
    builder.addElement(builder.elementsOf(type), label, nodes);
  }
  const spellings = new Map<string, string>();
  const spelled = (key: string): string =>
    spellings.get(key.toUpperCase()) ?? (spellings.set(key.toUpperCase(), key) && key);
  const setKeys = (name: string): string[] => keysOf(name, instances).map(spelled);
  for (const { name, members } of whole.sets.element.values()) {
    for (const key of setKeys(name)) {
      for (const label of members) {
        const element = whole.elements.get(label);
        if (element) builder.elementsOf(element.type).join(key, places.get(label));
      }
    }
  }
  const typeOfKind = new Map<string, CellType>();
  for (const { kind, type } of whole.elements.values()) typeOfKind.set(kind, type);
  const dimension = Math.max(...Array.from(typeOfKind.values(), (type) => nodalBasis(type).dimension));
  const standalone = [...typeOfKind].some(
    ([kind, type]) => nodalBasis(type).dimension < dimension && !MESHERS_SIDES.test(kind),
  );
  const mesh = builder.finish({ excuse, standalone });
  const nodeOf = (label: number): number => builder.indexOf(label);
  const cellOf = (label: number): number => {
    const element = whole.elements.get(label);
    return element ? builder.cellOf(element.type, places.get(label) as number) : -1;
  };
  const sideOf = (label: number, face: number): number => {
    const { type, nodes } = whole.elements.get(label) ?? {};
    const corners = cellOf(label) >= 0 && type && facesOf(nodalBasis(type).shape)[face - 1];
    return corners && nodes
      ? partOfCell(
          mesh,
          cellOf(label),
          "sides",
          corners.map((corner) => nodeOf(nodes[corner])),
        )
      : -1;
  };
  /** What a surface has of lower elements: the whole of those with no face named, and the vertices of the others' faces. */
  const lowerSurface = (faces: readonly number[][]): { cells: number[]; loose: number[][] } => {
    const cells: number[] = [];
    const loose: number[][] = [];
    for (const [label, face] of faces.filter(([label]) => cellOf(label) < 0)) {
      const { type, nodes } = whole.elements.get(label) as PartElement;
      const corners = facesOf(nodalBasis(type).shape)[face - 1];
      if (face === 0) cells.push(builder.lowerCellOf(type, places.get(label) as number));
      else if (corners) loose.push(corners.map((corner) => nodeOf(nodes[corner])));
      else mesh.repairs.danglingElements++;
    }
    return { cells, loose };
  };
  for (const { name } of whole.sets.element.values())
    for (const key of setKeys(name)) mesh.addGroup(key, new Region({}));
  for (const { name, members } of whole.sets.node.values()) builder.addNodeSet(mesh, setKeys(name), members);
  // A surface joins the sets of its name, if there are any.
  const surfaceKeys = (name: string): string[] =>
    keysOf(name, instances, "surface:").map((key) => spellings.get(key.replace("surface:", "").toUpperCase()) ?? key);
  for (const { name, members } of whole.nodeSurfaces.values()) builder.addNodeSet(mesh, surfaceKeys(name), members);
  for (const { name, members } of whole.surfaces.values()) {
    const faces = Array.from(members, (member) => member.split(" ").map(Number)).filter(([label]) =>
      whole.defines("element", label),
    );
    const entire = new Set(faces.flatMap(([label, face]) => (face === 0 && cellOf(label) >= 0 ? [cellOf(label)] : [])));
    const lower = lowerSurface(faces);
    const listed = faces.flatMap(([label, face]) => (face > 0 && cellOf(label) >= 0 ? [sideOf(label, face)] : []));
    mesh.repairs.danglingElements += listed.filter((side) => side < 0).length;
    // With no face named, a shell is its own surface, and a solid means those of its faces that are free.
    const isShell = mesh.dimension < mesh.coordinateDimension;
    const free = isShell || entire.size === 0 ? [] : mesh.sides().filter((side) => entire.has(cellOfSide(side)));
    const region = new Region({
      sides: [...listed.filter((side) => side >= 0), ...free],
      cells: isShell ? [...entire] : [],
    });
    for (const key of surfaceKeys(name)) {
      mesh.addGroup(key, region);
      joinLowerGroup(mesh.lower, key, lower);
    }
  }
  return { mesh, nodeOf, cellOf, sideOf };
}

/** A warning of the first node, and of the first element, that a set or surface lists but that is not defined. */
function undefinedMembers(whole: Assembly["whole"]): string[] {
  const sets = {
    node: [...whole.sets.node.values(), ...whole.nodeSurfaces.values()],
    element: [...whole.sets.element.values(), ...whole.surfaces.values()],
  };
  return (["node", "element"] as const).flatMap((kind) => {
    const missing = sets[kind].flatMap(({ name, members }) =>
      whole.undefinedIn(kind, members).flatMap(([label, { endsRange }]) => (endsRange ? [] : [{ name, label }])),
    );
    if (missing.length === 0) return [];
    const others = new Set(missing.map(({ label }) => label)).size - 1;
    const more = others > 0 ? ` So are ${others} more.` : "";
    return [
      `The set ${missing[0].name} lists ${kind} ${missing[0].label}, which is not defined, and is left out.${more}`,
    ];
  });
}

export function* parseAbaqus(bytes: Uint8Array, name: string): Fetching<Mesh> {
  const assembly = assemble(yield* readCards(bytes, name));
  const { mesh } = meshOfAssembly(assembly, name);
  mesh.notes.push(...undefinedMembers(assembly.whole));
  return mesh;
}
