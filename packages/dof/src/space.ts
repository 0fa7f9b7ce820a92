// Lagrange spaces and their DOF numbering. DOFs go node by node; at a node, field by field; in a field, by component.
import { InputError, requireChoice, requireKnownKeys, suggest } from "@ritzfem/base";
import type { CellType, Mesh, Selector } from "@ritzfem/mesh";
import { blockOf, cellTypeOf, markedIndices, nodalBasis } from "@ritzfem/mesh/internal";
import { reverseCuthillMcKee, SparsityPattern } from "@ritzfem/storage";
import { type SpaceNodes, spaceNodes, visitNodes } from "./nodes.ts";

/** One unknown function. */
export interface FieldOptions {
  /** 1 or 2. The default is the order of the mesh. */
  readonly order?: number;
  /** The length of a vector, or the shape of a tensor. The default is a scalar. */
  readonly components?: number | readonly number[];
  /** The name of its test function in forms. The default is `v` for a lone field, else `NAME_test`. */
  readonly test?: string;
  /** The cells that it lives on. It is zero elsewhere. The default is every cell. */
  readonly on?: Selector;
}

/** A lone field called `u`, or several named `fields`. */
export interface SpaceOptions extends FieldOptions {
  readonly fields?: Readonly<Record<string, FieldOptions>>;
  /** Leave out the face and centre nodes of second-order elements. The default is to follow the mesh. */
  readonly serendipity?: boolean;
  /** Reverse Cuthill–McKee, the default, keeps skylines and bands narrow. `natural` follows the mesh. */
  readonly ordering?: "rcm" | "natural";
}

/** A field of a space, with its element in each block of the mesh. */
export interface SpaceField {
  readonly name: string;
  readonly test: string;
  readonly order: 1 | 2;
  readonly shape: readonly number[];
  readonly components: number;
  readonly types: readonly CellType[];
  /** 1 for each cell that the field lives on, unless that is all of them. */
  readonly support: Uint8Array | undefined;
  /** The DOF of component 0 at each node of the space, or -1. */
  readonly firstDof: Int32Array;
}

/** A field, which may be left out if it is the only one, and one of its components. */
export interface Component {
  readonly field?: string;
  readonly component?: number;
}

const FIELD_KEYS = ["order", "components", "test", "on"];
const COMPONENT_LIMIT = 81;

function describeField(
  mesh: Mesh,
  name: string,
  options: FieldOptions,
  serendipity: boolean,
): Omit<SpaceField, "firstDof"> {
  requireKnownKeys(options, FIELD_KEYS);
  const { order = mesh.order, components = 1, test = `${name}_test`, on } = options;
  if (order !== 1 && order !== 2) throw new InputError(`The order of "${name}" must be 1 or 2, not ${order}.`);
  const shape = components === 1 ? [] : [components].flat();
  const size = shape.reduce((product, length) => product * length, 1);
  if (!shape.every((length) => Number.isInteger(length) && length > 0) || size > COMPONENT_LIMIT) {
    throw new InputError(
      `"${name}" needs a whole number of components from 1 to ${COMPONENT_LIMIT}, not ${components}.`,
    );
  }
  let support: Uint8Array | undefined;
  if (on !== undefined) {
    support = new Uint8Array(mesh.cellCount);
    for (const cell of mesh.cells(on)) support[cell] = 1;
    if (!support.includes(1)) throw new InputError(`The field "${name}" is put on a selection that has no cells.`);
  }
  const types = mesh.blocks.map((block) => cellTypeOf(nodalBasis(block.type).shape, order, serendipity));
  return { name, test, order, shape, components: size, types, support };
}

/** The finite-element functions on a mesh that a problem is solved in. */
export class Space {
  readonly mesh: Mesh;
  readonly fields: readonly SpaceField[];
  readonly dofCount: number;
  /** The mesh's nodes, with their indices, then those that second-order elements add. */
  readonly nodes: SpaceNodes;
  /** The place of each node in the numbering, and the first DOF at each place. */
  private readonly rank: Int32Array;
  private readonly firstAtRank: Int32Array;
  private rankedGraph: SparsityPattern | undefined;

  constructor(mesh: Mesh, options: SpaceOptions = {}) {
    requireKnownKeys(options, [...FIELD_KEYS, "fields", "serendipity", "ordering"]);
    const { fields, ordering = "rcm", serendipity: reduced, ...shared } = options;
    const serendipity = reduced ?? mesh.blocks.some((block) => nodalBasis(block.type).serendipity);
    const named = Object.entries(fields ?? { u: {} });
    if (named.length === 0) throw new InputError("A space needs at least one field.");
    const defaults = named.length === 1 && named[0][0] !== "v" ? { test: "v", ...shared } : shared;
    const described = named.map(([name, own]) => describeField(mesh, name, { ...defaults, ...own }, serendipity));
    const names = described.flatMap((field) => [field.name, field.test]);
    const twice = names.find((name, at) => names.indexOf(name) !== at);
    if (twice) throw new InputError(`The name "${twice}" is given to two fields or test functions.`);

    this.mesh = mesh;
    this.nodes = spaceNodes(mesh, described.reduce((a, b) => (b.order > a.order ? b : a)).types);
    this.fields = described.map((field) => {
      const firstDof = new Int32Array(this.nodes.count).fill(-1);
      this.nodes.blocks.forEach((block, at) => {
        visitNodes(block, nodalBasis(field.types[at]).nodeCount, field.support, (node) => {
          firstDof[node] = 0;
        });
      });
      return { ...field, firstDof };
    });

    if (requireChoice("ordering", ordering, ["rcm", "natural"]) === "rcm") {
      const graph = this.nodeGraph();
      this.rank = reverseCuthillMcKee(graph);
      this.rankedGraph = graph.permute(this.rank);
    } else this.rank = this.naturalRanks();
    this.firstAtRank = this.offsets((field, node) => (field.firstDof[node] < 0 ? 0 : field.components));
    this.dofCount = this.firstAtRank[this.nodes.count];
    for (let node = 0; node < this.nodes.count; node++) {
      let dof = this.firstAtRank[this.rank[node]];
      for (const { firstDof, components } of this.fields) {
        if (firstDof[node] < 0) continue;
        firstDof[node] = dof;
        dof += components;
      }
    }
  }

  /** The field of this name, or the only one. */
  field(name?: string): SpaceField {
    if (name === undefined && this.fields.length === 1) return this.fields[0];
    const found = this.fields.find((field) => field.name === name);
    if (found) return found;
    const names = this.fields.map((field) => field.name);
    if (name === undefined) throw new InputError(`The space has several fields. Name one of ${names.join(", ")}.`);
    throw new InputError(`The space has no field "${name}". ${suggest(name, names)}`);
  }

  /** The DOF at a node, or -1 if the field has none there. */
  dof(node: number, { field, component = 0 }: Component = {}): number {
    const first = this.resolve({ field, component }).firstDof[node];
    if (first === undefined)
      throw new InputError(`There is no node ${node} among the ${this.nodes.count} of the space.`);
    return first < 0 ? -1 : first + component;
  }

  /** What a DOF stands for. */
  locate(dof: number): { node: number; field: string; component: number; position: number[] } {
    for (const { name, firstDof, components } of this.fields) {
      for (let component = 0; component < components && component <= dof; component++) {
        const node = firstDof.indexOf(dof - component);
        if (node >= 0) return { node, field: name, component, position: this.position(node) };
      }
    }
    throw new InputError(`There is no DOF ${dof} among the ${this.dofCount} of the space.`);
  }

  /** The coordinates of a node. */
  position(node: number): number[] {
    const dimension = this.mesh.coordinateDimension;
    return Array.from(this.nodes.coordinates.subarray(node * dimension, (node + 1) * dimension));
  }

  /** The nodes of a cell, those of first order first. */
  cellNodes(cell: number): Int32Array {
    const block = this.nodes.blocks[this.mesh.blocks.indexOf(blockOf(this.mesh, cell))];
    const stride = nodalBasis(block.type).nodeCount;
    return block.nodes.slice((cell - block.firstCell) * stride, (cell - block.firstCell + 1) * stride);
  }

  /** A cell's DOFs, by field, then node, then component. They are -1 for a field that does not live on the cell. */
  cellDofs(cell: number, field?: string): Int32Array {
    const nodes = this.cellNodes(cell);
    const block = this.mesh.blocks.indexOf(blockOf(this.mesh, cell));
    const dofs: number[] = [];
    for (const { types, components, support, firstDof } of field === undefined ? this.fields : [this.field(field)]) {
      for (const node of nodes.subarray(0, nodalBasis(types[block]).nodeCount)) {
        for (let k = 0; k < components; k++) dofs.push(support && !support[cell] ? -1 : firstDof[node] + k);
      }
    }
    return Int32Array.from(dofs);
  }

  /** The nodes of everything selected, ascending. A predicate is tried on every node. */
  nodesOn(selector: Selector): Int32Array {
    const marked = new Uint8Array(this.nodes.count);
    const mark = (part: Selector): void => {
      if (Array.isArray(part)) part.forEach(mark);
      else if (typeof part === "function") {
        for (let node = 0; node < marked.length; node++) {
          const [x, y = 0, z = 0] = this.position(node);
          if (part(x, y, z)) marked[node] = 1;
        }
      } else this.markRegion(part, marked);
    };
    mark(selector);
    return markedIndices(marked);
  }

  /** The DOFs of a field, or of one component, on everything selected or everywhere. They ascend. */
  dofs(selector?: Selector, which: Component = {}): Int32Array {
    const { firstDof, components } = this.resolve(which);
    const dofs: number[] = [];
    for (const node of selector === undefined ? firstDof.keys() : this.nodesOn(selector)) {
      for (let k = 0; k < components && firstDof[node] >= 0; k++) {
        if ((which.component ?? k) === k) dofs.push(firstDof[node] + k);
      }
    }
    return Int32Array.from(dofs).sort();
  }

  /** Which DOFs share a cell. For one field or component, row `i` is the DOF `dofs(undefined, which)[i]`. */
  pattern(which?: Component): SparsityPattern {
    if (!this.rankedGraph) {
      const graph = this.nodeGraph();
      this.rankedGraph = this.rank.every((rank, node) => rank === node) ? graph : graph.permute(this.rank);
    }
    if (!which) return this.rankedGraph.expand(this.firstAtRank);
    const chosen = this.resolve(which);
    const width = which.component === undefined ? chosen.components : 1;
    return this.rankedGraph.expand(
      this.offsets((field, node) => (field === chosen && field.firstDof[node] >= 0 ? width : 0)),
    );
  }

  private resolve({ field, component = 0 }: Component): SpaceField {
    const found = this.field(field);
    if (Number.isInteger(component) && component >= 0 && component < found.components) return found;
    throw new InputError(`"${found.name}" has no component ${component}. It has ${found.components}, counted from 0.`);
  }

  private markRegion(selector: Selector, marked: Uint8Array): void {
    for (const node of this.mesh.nodes(selector)) marked[node] = 1;
    if (this.nodes.count === this.mesh.nodeCount) return;
    const markPart = (cell: number, pick: (basis: ReturnType<typeof nodalBasis>) => Iterable<number>): void => {
      const nodes = this.cellNodes(cell);
      const { type } = this.nodes.blocks[this.mesh.blocks.indexOf(blockOf(this.mesh, cell))];
      for (const local of pick(nodalBasis(type))) marked[nodes[local]] = 1;
    };
    const { cells, sides, edges } = this.mesh.region(selector);
    for (const cell of cells) markPart(cell, (basis) => basis.nodes.keys());
    for (const side of sides) markPart(side >> 3, (basis) => basis.sideNodes[side & 7]);
    for (const edge of edges) markPart(edge >> 4, (basis) => basis.edgeNodes[edge & 15]);
  }

  /** The running total, in the order of the numbering, of what `width` gives for each field at each node. */
  private offsets(width: (field: SpaceField, node: number) => number): Int32Array {
    const first = new Int32Array(this.nodes.count + 1);
    for (const field of this.fields) {
      for (let node = 0; node < this.nodes.count; node++) first[this.rank[node] + 1] += width(field, node);
    }
    for (let rank = 0; rank < this.nodes.count; rank++) first[rank + 1] += first[rank];
    return first;
  }

  private nodeGraph(): SparsityPattern {
    const elements = this.nodes.blocks.map((block, at) => {
      const stride = nodalBasis(block.type).nodeCount;
      const perElement = Math.max(...this.fields.map((field) => nodalBasis(field.types[at]).nodeCount));
      const indices = perElement === stride ? block.nodes : block.nodes.filter((_, k) => k % stride < perElement);
      return { indices, perElement };
    });
    return SparsityPattern.fromElements(this.nodes.count, elements);
  }

  /** The mesh's order of nodes. Added nodes would all come last, so with those the cells set the order. */
  private naturalRanks(): Int32Array {
    const rank = new Int32Array(this.nodes.count).fill(-1);
    let next = 0;
    const place = (node: number): void => {
      if (rank[node] < 0) rank[node] = next++;
    };
    if (this.nodes.count > this.mesh.nodeCount) {
      for (const block of this.nodes.blocks) visitNodes(block, nodalBasis(block.type).nodeCount, undefined, place);
    }
    for (let node = 0; node < rank.length; node++) place(node);
    return rank;
  }
}
