// Reads OFELI's XML meshes. The code of a node or a side has a digit for each DOF, with the first DOF on the left.
import { decodeText, InputError, Words } from "@ritzfem/base";
import type { CellType, Mesh } from "@ritzfem/mesh";
import { CELL_TYPES, nodalBasis } from "@ritzfem/mesh/internal";
import { MeshBuilder } from "../builder.ts";
import { type Fetching, pathFrom } from "../fetching.ts";
import { nodeOrder } from "../node-order.ts";
import { parseXml, type XmlElement } from "../xml.ts";

const SHAPES = /^(?:(line)|(tria)|(quad)|(tetra)|(hexa)|(penta))/i;
const OURS = ["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "wedge"];
const MOST_DOFS = 9;

/** The words inside an element. Errors have their line in the file. */
class Content extends Words {
  private readonly element: XmlElement;

  constructor(element: XmlElement, file: string) {
    super(new TextEncoder().encode(`${element.text} `), file);
    this.element = element;
  }

  override error(cause: string): InputError {
    const line = (super.error(cause).place?.line ?? 1) - 1 + this.element.place.line;
    return new InputError(cause, { file: this.file, line });
  }

  whole(): number {
    const value = this.number();
    if (!Number.isSafeInteger(value)) throw this.error(`Expected a whole number, but found ${value}.`);
    return value;
  }
}

function typeOf(list: XmlElement, dimension: number): CellType {
  const named = list.get("shape")?.trim() ?? ["point", "line", "triangle", "tetra"][dimension];
  if (/^point$/i.test(named)) return "point1";
  const shape = OURS[SHAPES.exec(named)?.slice(1).findIndex(Boolean) ?? -1];
  const types = CELL_TYPES.filter((type) => nodalBasis(type).shape === shape);
  const count = list.count("nodes", types[0] ? nodalBasis(types[0]).nodeCount : 0);
  const type = types.find((each) => nodalBasis(each).nodeCount === count);
  if (!type) throw list.error(`The shape "${named}" with ${count} nodes cannot be read.`);
  return type;
}

/** The groups that a code stands for: KIND:LABEL for any DOF, and KIND:LABEL:DOF if there are several. */
function groupsOf(kind: string, code: number, dofs: number): string[] {
  const labels = Array.from(
    { length: dofs },
    (_, dof) => Math.floor(Math.abs(code) / 10 ** (dofs - 1 - dof)) % (dof === 0 ? Infinity : 10),
  );
  return [
    ...new Set(
      labels.flatMap((label, dof) =>
        label === 0 ? [] : [`${kind}:${label}`, `${kind}:${label}${dofs > 1 ? `:${dof}` : ""}`],
      ),
    ),
  ];
}

function meshOf(root: XmlElement, file: string): Mesh {
  const axes = root.count("dim", 2);
  const dofs = root.count("nb_dof", 1);
  if (axes < 1 || axes > 3 || dofs < 1 || dofs > MOST_DOFS)
    throw root.error(`A mesh cannot have dim="${axes}" and nb_dof="${dofs}".`);
  let words = new Content(root, file);
  const builder = new MeshBuilder(file, (cause) => words.error(cause));
  const nodeSets = new Map<string, number[]>();
  for (const list of root.all("Nodes")) {
    for (words = new Content(list, file); words.skipSpace(); ) {
      builder.addNode(
        builder.nodeCount + 1,
        words.number(),
        axes > 1 ? words.number() : 0,
        axes > 2 ? words.number() : 0,
      );
      const code = words.whole();
      for (const name of code ? groupsOf("node", code, dofs) : [])
        nodeSets.get(name)?.push(builder.nodeCount) ?? nodeSets.set(name, [builder.nodeCount]);
    }
  }
  let number = 0;
  let dimension = 0;
  /** The highest dimension of the elements that have each material code. */
  const dimensionOfCode = new Map<number, number>();
  const dimensions = new Set<number>();
  for (const kind of ["Elements", "Sides"]) {
    for (const list of root.all(kind).filter(({ text }) => text.trim() !== "")) {
      const type = typeOf(list, kind === "Sides" ? Math.max(0, dimension - 1) : axes);
      const elements = kind === "Sides" ? builder.markersOf(type) : builder.elementsOf(type);
      const order = type === "line3" ? [0, 2, 1] : nodeOrder(type);
      const nodes = order.slice();
      dimension = Math.max(dimension, elements.dimension);
      if (kind === "Elements") dimensions.add(elements.dimension);
      for (words = new Content(list, file); words.skipSpace(); ) {
        for (const node of order) nodes[node] = words.whole();
        const code = words.whole();
        if (kind === "Sides" && code === 0) continue;
        builder.addElement(elements, ++number, nodes);
        if (kind === "Elements")
          dimensionOfCode.set(Math.abs(code), Math.max(elements.dimension, dimensionOfCode.get(Math.abs(code)) ?? 0));
        for (const group of kind === "Sides" ? groupsOf("side", code, dofs) : [Math.abs(code)]) elements.join(group);
      }
    }
  }
  for (const list of root.all("Material")) {
    for (words = new Content(list, file); words.skipSpace(); ) {
      const code = words.whole();
      builder.nameGroup(dimensionOfCode.get(code) ?? dimension, code, `material:${words.word()}`);
    }
  }
  const mesh = builder.finish({ standalone: dimensions.size > 1 });
  for (const [name, numbers] of nodeSets) builder.addNodeSet(mesh, [name], numbers);
  return mesh;
}

export function* parseOfeli(bytes: Uint8Array, name: string, path = "", depth = 0): Fetching<Mesh> {
  const root = parseXml(decodeText(bytes), name);
  const mesh = root.name.toLowerCase() === "mesh" ? root : root.one("Mesh");
  const named = mesh.get("file");
  if (!named) return meshOf(mesh, name);
  if (depth > 8) throw mesh.error("The files name each other in a circle.");
  const next = pathFrom(path, named);
  return yield* parseOfeli(yield { path: next, place: mesh.place }, next, next, depth + 1);
}
