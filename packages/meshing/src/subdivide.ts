// Cuts each cell into children whose corners are the means of some of its vertices. New nodes lie where the parent's
// own map puts them, or on the true curve if that is known; groups and values follow.

import type { CellShape, CellType, DataArray, Mesh, MeshData, Results } from "@ritzfem/mesh";
import {
  blockOf,
  cellDataOn,
  cellTypeOf,
  GrowingArray,
  isSerendipity,
  MEMBERS,
  mapArrays,
  meanOf,
  nodalBasis,
  nodesOfCell,
  partedCellData,
  pickRows,
  positionOf,
  referenceCell,
  sideOf,
  VertexSets,
} from "@ritzfem/mesh/internal";
import { Draft, groupsAndCurves, keyed, takingPartAs } from "./draft.ts";

export interface Child {
  readonly shape: CellShape;
  readonly corners: readonly (readonly number[])[];
}

interface Plan {
  readonly type: CellType;
  readonly cornerCount: number;
  /** For each node: the vertices that name it, which past the corners are the child's; and the parent's shape functions. */
  readonly nodes: readonly { readonly key: readonly number[]; readonly weights: Float64Array }[];
  /** For each side and edge, the parent's that it lies in, or -1. */
  readonly within: Record<"sides" | "edges", number[]>;
}

function planOf(parent: CellType, { shape, corners }: Child, serendipity: boolean): Plan {
  const basis = nodalBasis(parent);
  const outer = referenceCell(basis.shape);
  const inner = referenceCell(shape);
  const type = cellTypeOf(shape, basis.order, serendipity);
  const points = corners.map((own) => meanOf(own.map((vertex) => outer.vertices[vertex])));
  const nodes = nodalBasis(type).nodeVertices.map((own, at) => {
    const weights = new Float64Array(basis.nodeCount);
    basis.evaluate(meanOf(own.map((corner) => points[corner])), weights);
    return { key: at < corners.length ? corners[at] : own, weights };
  });
  const within = (part: "sides" | "edges"): number[] =>
    inner[part].map((own) =>
      outer[part].findIndex((theirs) =>
        own.every((corner) => corners[corner].every((vertex) => theirs.includes(vertex))),
      ),
    );
  return { type, cornerCount: corners.length, nodes, within: { sides: within("sides"), edges: within("edges") } };
}

class Subdivision {
  private readonly mesh: Mesh;
  private readonly draft = new Draft();
  private readonly known: VertexSets;
  /** For each new node, a parent and its shape functions there. */
  private readonly owners: number[] = [];
  private readonly weights: Float64Array[] = [];
  /** For each child: its plan, its handle, and where its nodes start. */
  private readonly plans: Plan[] = [];
  private readonly handles = new GrowingArray(Int32Array);
  private readonly starts = new GrowingArray(Int32Array);
  private readonly nodes = new GrowingArray(Int32Array);
  private readonly firstChild: Int32Array;

  constructor(mesh: Mesh, childrenOf: (cell: number) => readonly Child[]) {
    this.mesh = mesh;
    this.known = new VertexSets(4 * mesh.nodeCount);
    this.firstChild = new Int32Array(mesh.cellCount + 1);
    for (let node = 0; node < mesh.nodeCount; node++) this.draft.addNode(positionOf(mesh, node));
    for (const { type, nodes, count } of mesh.blocks) {
      for (const [local, vertices] of nodalBasis(type).nodeVertices.slice(0, 26).entries()) {
        for (let first = 0; first < nodes.length; first += nodes.length / count) {
          this.known.select(nodes, first, vertices);
          this.known.claim(nodes[first + local]);
        }
      }
    }
    const serendipity = isSerendipity(mesh.blocks);
    for (const { type, firstCell, count } of mesh.blocks) {
      const cache = new Map<readonly Child[], Plan[]>();
      for (let cell = firstCell; cell < firstCell + count; cell++) {
        const children = childrenOf(cell);
        if (!cache.has(children))
          cache.set(
            children,
            children.map((child) => planOf(type, child, serendipity)),
          );
        this.cut(cell, cache.get(children) as Plan[]);
      }
    }
  }

  private cut(cell: number, plans: readonly Plan[]): void {
    const { known, nodes } = this;
    const parent = nodesOfCell(this.mesh, cell);
    let centre = parent.length === 27 ? parent[26] : -1;
    for (const plan of plans) {
      const start = nodes.length;
      for (let at = 0; at < plan.nodes.length; at++) {
        const { key, weights } = plan.nodes[at];
        const isCorner = at < plan.cornerCount;
        if (key.length <= 4) known.select(isCorner ? parent : nodes.items, isCorner ? 0 : start, key);
        let node = key.length <= 4 ? known.get() : isCorner ? centre : -1;
        if (node < 0) {
          node = this.addNode(cell, parent, weights);
          if (key.length <= 4) known.claim(node);
          else if (isCorner) centre = node;
        }
        nodes.push(node);
      }
      this.plans.push(plan);
      this.starts.push(start);
    }
    this.firstChild[cell + 1] = this.plans.length;
  }

  private addNode(cell: number, parent: Int32Array, weights: Float64Array): number {
    const { items } = this.draft.points;
    const point = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const origin = items[3 * parent[0] + axis];
      for (let k = 1; k < parent.length; k++) point[axis] += weights[k] * (items[3 * parent[k] + axis] - origin);
      point[axis] += origin;
    }
    this.owners.push(cell);
    this.weights.push(weights);
    return this.draft.addNode(point);
  }

  private nodesOf(child: number): Int32Array {
    return this.nodes.items.subarray(
      this.starts.items[child],
      this.starts.items[child] + this.plans[child].nodes.length,
    );
  }

  private carryGroups(): void {
    const { mesh, draft, firstChild, handles } = this;
    const { entities, patches } = mesh.plain;
    for (const [key, region] of [...groupsAndCurves(mesh), ...keyed(entities), ...keyed(patches)]) {
      draft.join(key);
      for (const cell of region.cells)
        for (let child = firstChild[cell]; child < firstChild[cell + 1]; child++)
          draft.join(key, "cells", handles.items[child]);
      for (const part of ["sides", "edges"] as const) {
        const list = part === "sides" ? "sideNodes" : "edgeNodes";
        for (const member of region[part]) {
          const cell = MEMBERS[part].cell(member);
          for (let child = firstChild[cell]; child < firstChild[cell + 1]; child++) {
            const { type, within, cornerCount } = this.plans[child];
            const locals = nodalBasis(type)[list][within[part].indexOf(MEMBERS[part].local(member))] ?? [];
            const nodes = locals.map((local) => this.nodesOf(child)[local]);
            if (nodes.length > 0)
              draft.join(
                key,
                part,
                handles.items[child],
                nodes.filter((_, at) => locals[at] < cornerCount),
              );
            for (const node of nodes)
              if (typeof key === "function" && node >= mesh.nodeCount)
                draft.points.items.set(key([...draft.points.items.subarray(3 * node, 3 * node + 2)]), 3 * node);
          }
        }
      }
      for (const node of region.nodes) draft.join(key, "nodes", node);
      // Nodes that span sides or cells take in the new ones between them. Lone points do not.
      const spans = region.cells[0] < mesh.plain.cellCount || region.sides[0] < sideOf(mesh.plain.cellCount, 0);
      if (region.nodes.length === 0 || !spans) continue;
      const listed = new Set(region.nodes);
      for (const [at, cell] of this.owners.entries())
        if (nodesOfCell(mesh, cell).every((node, k) => listed.has(node) || Math.abs(this.weights[at][k]) < 1e-9))
          draft.join(key, "nodes", mesh.nodeCount + at);
    }
  }

  private interpolate({ values, components }: DataArray): DataArray {
    const all = new Float64Array(this.draft.nodeCount * components);
    all.set(values);
    for (const [at, cell] of this.owners.entries()) {
      for (const [local, node] of nodesOfCell(this.mesh, cell).entries()) {
        const weight = this.weights[at][local];
        for (let k = 0; k < components && weight !== 0; k++)
          all[values.length + at * components + k] += weight * values[node * components + k];
      }
    }
    return { values: all, components };
  }

  /** `results` are on the mesh that was cut, or on one that includes fewer of its lower cells. */
  finish(results: Results): Results {
    for (const [child, { type }] of this.plans.entries())
      this.handles.push(this.draft.addCell(type, this.nodesOf(child)));
    this.carryGroups();
    const plain = this.draft.finish(this.mesh.name, { sources: [this.mesh] });
    if (this.mesh.plain.touches?.length === 0) plain.touches = [];
    const mesh = takingPartAs(results.mesh, plain);
    const parents = new Int32Array(this.plans.length);
    for (let cell = 0, child = 0; cell < this.mesh.cellCount; cell++)
      for (; child < this.firstChild[cell + 1]; child++) parents[this.draft.cellOf(this.handles.items[child])] = cell;
    const carried = <T extends MeshData & { mesh?: Mesh }>(data: T): T => {
      if ((data.mesh ?? results.mesh) !== results.mesh) return data;
      const all = this.mesh === results.mesh ? (data.cellData ?? {}) : cellDataOn(this.mesh, data);
      const children = mapArrays(all, (array) => pickRows(array, parents));
      const parted = partedCellData(plain, children, mesh !== plain || data.lowerCellData !== undefined);
      return {
        ...data,
        mesh,
        pointData: mapArrays(data.pointData ?? {}, (array) => this.interpolate(array)),
        ...(mesh === plain ? parted : { cellData: cellDataOn(mesh, parted) }),
      };
    };
    return { ...carried(results), steps: results.steps?.map(carried) };
  }
}

/**
 * `childrenOf` is asked of every cell of `mesh.including()`. It should give the same list object for the same cut, which is
 * then planned once.
 */
export function subdivide(results: Results, childrenOf: (cell: number) => readonly Child[]): Results {
  return new Subdivision(results.mesh.including(), childrenOf).finish(results);
}

export function shapeOfCell(mesh: Mesh, cell: number): CellShape {
  return nodalBasis(blockOf(mesh, cell).type).shape;
}
