// Spaces and their DOF numbering. DOFs go node by node; at a node, field by field; in a field, by component.

import { InputError, requireChoice, requireKnownKeys, suggest } from "@ritzfem/base";
import type { Mesh, Selector } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfEdge,
  cellOfSide,
  cellTypeOf,
  checkLowerCells,
  concatenate,
  GrowingArray,
  localEdge,
  localSide,
  markedIndices,
  matchSides,
  nodalBasis,
} from "@ritzfem/mesh/internal";
import { reverseCuthillMcKee, SparsityPattern } from "@ritzfem/storage";
import { forecast, type SolverHints } from "@ritzfem/storage/internal";
import type { Basis } from "./basis.ts";
import { type MadeCut, makeCuts } from "./cuts.ts";
import { type KinematicsOptions, type PlacedNode, placeFreeNodes } from "./kinematics.ts";
import { type SpaceNodes, spaceNodes } from "./nodes.ts";
import { type FieldBlock, OwnNodes } from "./own-nodes.ts";
import type { QuadratureChoice, Serendipity, SpaceField, SpaceOptions } from "./space-fields.ts";
import { describeFields, lacksCentre, requireRoomForGraph } from "./space-fields.ts";
import { addTraces } from "./support.ts";

/** A field, which may be left out if it is the only one, and one of its components. */
export interface Component {
  readonly field?: string;
  readonly component?: number;
}

/** A field's element on one cell, with the node of each shape function. */
export function elementOn({ mesh }: Space, field: SpaceField, cell: number): Omit<FieldBlock, "stride"> {
  const block = blockOf(mesh, cell);
  const { basis, nodes, stride, signs } = field.blocks[mesh.blocks.indexOf(block)];
  const first = (cell - block.firstCell) * stride;
  return {
    basis,
    nodes: nodes.subarray(first, first + basis.nodeCount),
    signs: signs?.subarray(first, first + basis.nodeCount),
  };
}

/** Zeroes the entry of each node of each cell, or of those that `support` marks. */
function zeroAtNodes(
  mesh: Mesh,
  blocks: readonly FieldBlock[],
  support: Uint8Array | undefined,
  entries: Int32Array,
): void {
  for (const [at, { nodes, stride, basis }] of blocks.entries()) {
    const { count, firstCell } = mesh.blocks[at];
    const used = basis.nodeCount;
    for (let cell = 0; cell < count; cell++) {
      if (support && !support[firstCell + cell]) continue;
      for (let place = cell * stride, end = place + used; place < end; place++) entries[nodes[place]] = 0;
    }
  }
}

/** The finite-element functions on a mesh that a problem is solved in. */
export class Space {
  /** The mesh that was given, or the one in which the lower cells that the fields name take part too. */
  readonly mesh: Mesh;
  readonly fields: readonly SpaceField[];
  readonly dofCount: number;
  /** The mesh's nodes, with their indices, then those that the elements add. */
  readonly nodes: SpaceNodes;
  /** @internal The choices, and which of them each cell has, or -1. */
  readonly quadrature: { readonly choices: readonly QuadratureChoice[]; readonly ofCell: Int32Array } | undefined;
  /** @internal What its matrices tell the solvers. Assembly makes it with the first one. */
  hints: SolverHints | undefined;
  /** @internal Whether second-order elements lack their face and centre nodes. */
  readonly serendipity: Serendipity;
  /** @internal What `fieldOnMesh` has made of its fields; and in such a space, the one that it stands for. */
  readonly onOtherMeshes: Space[] = [];
  /** @internal */
  readonly original: Space | undefined;
  /** @internal In such a space, 1 for each lower cell that the original's mesh lacks and that has no trace, if there are any. */
  readonly blankCells: Uint8Array | undefined;
  /** @internal */
  readonly kinematics: KinematicsOptions | undefined;
  /** @internal Their DOFs are the last, and belong to no field. */
  readonly freeNodes: readonly PlacedNode[];
  /** @internal Those through `u`. */
  readonly cuts: readonly MadeCut[];
  /** @internal For each twin that a cut has added, the node that selections and points mean in its place. */
  readonly untwinned = new Map<number, number>();
  /** The place of each node in the numbering, and the first DOF at each place. */
  private readonly rank: Int32Array;
  private readonly firstAtRank: Int32Array;
  /** Without and with the links across interior sides. */
  private readonly rankedGraphs: SparsityPattern[] = [];

  constructor(given: Mesh, options: SpaceOptions = {}) {
    const { ordering = "rcm", quadrature: choices, kinematics } = options;
    const { mesh, described, serendipity } = describeFields(given, options);
    const discontinuous = described.some(({ family }) => family === "discontinuous");
    const onMainCells = described.filter(({ bases }) => bases[0]);
    if (ordering === "rcm") requireRoomForGraph(mesh, onMainCells, serendipity !== false, discontinuous);
    checkLowerCells(mesh, mesh.plain.cellCount);

    forecast(
      mesh.blocks.reduce((sum, { nodes }) => sum + nodes.length, 0) *
        Math.max(...described.map(({ order }) => order)) ** 3,
    );
    this.mesh = mesh;
    this.serendipity = serendipity;
    this.quadrature = choices && { choices, ofCell: new Int32Array(mesh.cellCount).fill(-1) };
    for (const [at, choice] of choices?.entries() ?? []) {
      requireKnownKeys(choice, ["on", "degree", "sideDegree"]);
      for (const cell of mesh.cells(choice.on)) (this.quadrature?.ofCell as Int32Array)[cell] = at;
    }
    const order = described.some((field) => field.order > 1) ? 2 : 1;
    const shown = spaceNodes(
      mesh,
      mesh.blocks
        .map(({ type }) => nodalBasis(type))
        .map(({ shape, dimension }) => cellTypeOf(shape, order, lacksCentre(serendipity, dimension))),
    );
    const own = new OwnNodes(mesh, shown.count);
    const whole = described.map(({ bases, ...field }) => {
      const onShown = (): FieldBlock[] =>
        shown.blocks.map(({ nodes, count }, at) => ({
          basis: bases[at] as Basis,
          nodes,
          stride: nodes.length / count,
        }));
      return {
        ...field,
        blocks:
          field.family === "lagrange" && field.order <= 2
            ? onShown()
            : own.add(bases, field.family !== "discontinuous"),
      };
    });
    const twinOf = (node: number): number => {
      const twin = own.repeat(node, shown);
      this.untwinned.set(twin, this.untwinned.get(node) ?? node);
      return twin;
    };
    const moving = kinematics && whole.find(({ name }) => name === "u");
    const cut = moving && makeCuts(mesh, moving.blocks, kinematics.cuts ?? [], twinOf);
    const placed = whole.map((field) => (cut && field === moving ? { ...field, blocks: cut.blocks } : field));
    this.kinematics = kinematics;
    this.cuts = cut?.cuts ?? [];
    const coordinates =
      own.count === shown.count ? shown.coordinates : concatenate([shown.coordinates, own.coordinates.view()]);
    this.nodes = { ...shown, count: own.count, coordinates };
    this.fields = placed.map((field) => {
      const firstDof = new Int32Array(own.count).fill(-1);
      zeroAtNodes(mesh, field.blocks, field.support, firstDof);
      for (const [twin, node] of this.untwinned) if (firstDof[twin] === 0) firstDof[node] = 0;
      if (mesh.origin && field.support && field.family === "lagrange")
        addTraces(mesh, field.blocks, field.support, firstDof);
      return { ...field, firstDof };
    });

    if (requireChoice("ordering", ordering, ["rcm", "natural"]) === "rcm") {
      const graph = this.nodeGraph(this.isDiscontinuous);
      this.rank = reverseCuthillMcKee(graph);
      this.rankedGraphs[Number(this.isDiscontinuous)] = graph.permute(this.rank);
    } else this.rank = this.naturalRanks();
    this.firstAtRank = this.offsets((field, node) => (field.firstDof[node] < 0 ? 0 : field.components));
    const ofFields = this.firstAtRank[this.nodes.count];
    this.freeNodes = placeFreeNodes(kinematics?.freeNodes ?? [], ofFields, moving?.components ?? 1);
    this.dofCount = this.freeNodes.reduce((count, { size }) => count + size, ofFields);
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
    const free = this.freeNodes.findIndex(({ first, size }) => first <= dof && dof < first + size);
    if (free >= 0) {
      const { first, size, title, position = [] } = this.freeNodes[free];
      const node = this.nodes.count + free;
      if (position.length === 0) return { node, field: title, component: dof - first, position: [] };
      const field = dof - first < size / 2 ? "u" : "rotation";
      return { node, field, component: (dof - first) % (size / 2), position: [...position] };
    }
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

  /** A cell's DOFs, by field, then node, then component. They are -1 for a field that does not live on the cell. */
  cellDofs(cell: number, field?: string): Int32Array {
    const dofs: number[] = [];
    for (const each of field === undefined ? this.fields : [this.field(field)]) {
      for (const node of elementOn(this, each, cell).nodes) {
        for (let k = 0; k < each.components; k++)
          dofs.push(each.support && !each.support[cell] ? -1 : each.firstDof[node] + k);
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
    for (const [twin, node] of this.untwinned) {
      marked[node] |= marked[twin];
      marked[twin] = 0;
    }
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

  /**
   * Which DOFs share a cell, or with `acrossSides` lie in cells that share a side. For one field or component, row `i` is
   * the DOF `dofs(undefined, which)[i]`.
   */
  pattern(which?: Component, { acrossSides = false }: { readonly acrossSides?: boolean } = {}): SparsityPattern {
    if (!this.rankedGraphs[Number(acrossSides)]) {
      this.rankedGraphs[Number(acrossSides)] = this.nodeGraph(acrossSides, this.rank);
    }
    const ranked = this.rankedGraphs[Number(acrossSides)];
    if (!which) return ranked.expand(this.firstAtRank).widened(this.dofCount, []);
    const chosen = this.resolve(which);
    const width = which.component === undefined ? chosen.components : 1;
    return ranked.expand(this.offsets((field, node) => (field === chosen && field.firstDof[node] >= 0 ? width : 0)));
  }

  private get isDiscontinuous(): boolean {
    return this.fields.some(({ family }) => family === "discontinuous");
  }

  private resolve({ field, component = 0 }: Component): SpaceField {
    const found = this.field(field);
    if (Number.isInteger(component) && component >= 0 && component < found.components) return found;
    throw new InputError(`"${found.name}" has no component ${component}. It has ${found.components}, counted from 0.`);
  }

  private markRegion(selector: Selector, marked: Uint8Array): void {
    for (const node of this.mesh.nodes(selector)) marked[node] = 1;
    if (this.nodes.count === this.mesh.nodeCount) return;
    const markPart = (cell: number, pick: (basis: Basis) => Iterable<number>): void => {
      for (const field of this.fields) {
        const { nodes, basis } = elementOn(this, field, cell);
        for (const local of pick(basis)) marked[nodes[local]] = 1;
      }
    };
    const { cells, sides, edges } = this.mesh.region(selector);
    for (const cell of cells) markPart(cell, (basis) => basis.nodes.keys());
    for (const side of sides) markPart(cellOfSide(side), (basis) => basis.sideNodes[localSide(side)]);
    for (const edge of edges) markPart(cellOfEdge(edge), (basis) => basis.edgeNodes[localEdge(edge)]);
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

  private nodeGraph(acrossSides: boolean, rank?: Int32Array): SparsityPattern {
    const { mesh } = this;
    if (acrossSides && !mesh.origin) requireRoomForGraph(mesh, this.fields, true, true);
    const elements = mesh.blocks.map(({ count }, at) => {
      // Of the fields that share a list of nodes, the one that uses most of it stands for all.
      const blocks = this.fields.map((field) => field.blocks[at]).sort((a, b) => a.basis.nodeCount - b.basis.nodeCount);
      const lists = [...new Map(blocks.map((block) => [block.nodes, block])).values()];
      const perElement = lists.reduce((total, { basis }) => total + basis.nodeCount, 0);
      if (lists.length === 1 && perElement === lists[0].stride) return { indices: lists[0].nodes, perElement };
      const indices = new Int32Array(count * perElement);
      for (let cell = 0, to = 0; cell < count; cell++)
        for (const { nodes, stride, basis } of lists)
          for (let k = 0; k < basis.nodeCount; k++) indices[to++] = nodes[cell * stride + k];
      return { indices, perElement };
    });
    const pairs = new Map<number, GrowingArray<Int32Array>>();
    const nodesOf = (cell: number): Int32Array => {
      const block = blockOf(mesh, cell);
      const { indices, perElement } = elements[mesh.blocks.indexOf(block)];
      return indices.subarray((cell - block.firstCell) * perElement, (cell - block.firstCell + 1) * perElement);
    };
    const join = (a: number, b: number): void => {
      const both = [...nodesOf(a), ...nodesOf(b)];
      const list = pairs.get(both.length) ?? new GrowingArray(Int32Array);
      pairs.set(both.length, list);
      for (const node of both) list.push(node);
    };
    if (acrossSides) matchSides(mesh, join);
    return SparsityPattern.fromRenumberedElements(
      this.nodes.count,
      [...elements, ...[...pairs].map(([perElement, list]) => ({ indices: list.view(), perElement }))],
      rank,
    );
  }

  /** The mesh's order of nodes. Added nodes would all come last, so with those the cells set the order. */
  private naturalRanks(): Int32Array {
    const rank = new Int32Array(this.nodes.count).fill(-1);
    let next = 0;
    const place = (node: number): void => {
      if (rank[node] < 0) rank[node] = next++;
    };
    for (const [at, { count }] of this.nodes.count > this.mesh.nodeCount ? this.mesh.blocks.entries() : []) {
      const blocks = this.fields.map((field) => field.blocks[at]);
      for (let cell = 0; cell < count; cell++)
        for (const { nodes, stride } of blocks) for (let k = 0; k < stride; k++) place(nodes[cell * stride + k]);
    }
    for (let node = 0; node < rank.length; node++) place(node);
    return rank;
  }
}
