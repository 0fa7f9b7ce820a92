// A mesh of lines whose cells are cut into pieces, and the way from the one to the other for selections and quantities.

import { ComplexField, Field, Space, type Value } from "@ritzfem/dof";
import { elementOn, mapPoint } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { Form, Piecewise } from "@ritzfem/forms/internal";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import { cellOfSide, localSide, sideOf, trustedMesh } from "@ritzfem/mesh/internal";

/** A point of a mesh of lines: a cell, and the fraction of the way along it. */
export interface Station {
  readonly cell: number;
  readonly at: number;
}

/** A part of a cell, between two fractions of the way along it. */
export interface Piece {
  readonly cell: number;
  readonly from: number;
  readonly to: number;
}

/** A sparse matrix from the DOFs of one space to those of another: for each row, its columns and their weights. */
export type Transfer = Map<number, readonly (readonly [dof: number, weight: number])[]>;

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

/** Interpolates a field in the field of the same name of another space. `locate` finds a point of that in the first. */
export function transferOf(from: Space, to: Space, name: string, locate: (station: Station) => Station): Transfer {
  const source = from.field(name);
  const target = to.field(name);
  const rows: Transfer = new Map();
  for (let cell = 0; cell < to.mesh.cellCount; cell++) {
    if (target.support && !target.support[cell]) continue;
    const element = elementOn(to, target, cell);
    for (const [local, node] of element.nodes.entries()) {
      const station = locate({ cell, at: element.basis.nodes[local][0] });
      if (source.support && !source.support[station.cell]) continue;
      const { basis, nodes } = elementOn(from, source, station.cell);
      const weights = new Float64Array(basis.nodeCount);
      basis.evaluate([station.at], weights);
      for (let k = 0; k < target.components; k++)
        rows.set(
          target.firstDof[node] + k,
          Array.from(nodes, (each, at) => [source.firstDof[each] + k, weights[at]]),
        );
    }
  }
  return rows;
}

/** Writes the rows of a transfer. */
export function transferred(rows: Transfer, values: Float64Array, into: Float64Array): Float64Array {
  for (const [row, terms] of rows) into[row] = terms.reduce((sum, [dof, weight]) => sum + weight * values[dof], 0);
  return into;
}

/** The source's groups on a mesh of its pieces. `nodesOf` gives the nodes there that stand for one of the source. */
export function copyGroups(
  source: Mesh,
  mesh: Mesh,
  firstPiece: readonly number[],
  nodesOf: (node: number) => number[],
): void {
  const carried = (region: Region): Region => regionOnPieces(region, firstPiece, nodesOf);
  for (const [key, region] of source.groups) mesh.addGroup(key, carried(region));
  for (const [name, region] of source.plain.entities) mesh.entities.set(name, carried(region));
}

function piecesIn(cell: number, firstPiece: readonly number[]): number[] {
  return Array.from({ length: firstPiece[cell + 1] - firstPiece[cell] }, (_, k) => firstPiece[cell] + k);
}

function regionOnPieces(region: Region, firstPiece: readonly number[], nodesOf: (node: number) => number[]): Region {
  const piecesOf = (cell: number): number[] => piecesIn(cell, firstPiece);
  const pieceSide = (side: number): number => {
    const cell = cellOfSide(side);
    return localSide(side) === 1 ? sideOf(firstPiece[cell + 1] - 1, 1) : sideOf(firstPiece[cell], 0);
  };
  return new Region({
    cells: [...region.cells].flatMap(piecesOf),
    sides: region.sides.map(pieceSide),
    edges: [...region.edges].flatMap((edge) => piecesOf(edge >> 4).map((piece) => 16 * piece)),
    nodes: [...region.nodes].flatMap(nodesOf),
  });
}

export class Division {
  readonly source: Mesh;
  /** The source itself if nothing is cut. Otherwise its cells are the pieces, and the source's nodes keep their indices. */
  readonly mesh: Mesh;
  readonly pieces: Piece[] = [];
  /** For each cell of the source, and one more. */
  readonly firstPiece: number[] = [0];
  private readonly carried = new Map<unknown, unknown>();
  private readonly transfers = new Map<Field<Value>, Transfer>();

  /** `cuts` are the ascending fractions within each cell. A cell of second order must have one at its middle node. */
  constructor(source: Mesh, cuts: readonly (readonly number[])[]) {
    this.source = source;
    for (const [cell, own] of cuts.entries()) {
      for (const [k, to] of [...own, 1].entries()) this.pieces.push({ cell, from: own[k - 1] ?? 0, to });
      this.firstPiece.push(this.pieces.length);
    }
    this.mesh = this.pieces.length === source.cellCount ? source : this.meshOfPieces();
  }

  piecesOf(cells: readonly number[]): number[] {
    return cells.flatMap((cell) => piecesIn(cell, this.firstPiece));
  }

  /** A point of the source, on the pieces. */
  locate({ cell, at }: Station): Station {
    let piece = this.firstPiece[cell];
    while (piece + 1 < this.firstPiece[cell + 1] && this.pieces[piece].to <= at) piece++;
    const { from, to } = this.pieces[piece];
    return { cell: piece, at: (at - from) / (to - from) };
  }

  /** The node that is nearest to a point of the source, and how far away it is, as a fraction of the cell. */
  nearestNode(station: Station): { node: number; distance: number } {
    const { cell, at } = this.locate(station);
    const { from, to } = this.pieces[cell];
    return { node: this.mesh.cellNodes(cell)[Number(at > 0.5)], distance: Math.min(at, 1 - at) * (to - from) };
  }

  /** The same selection on the pieces. A test of position is left to be tried on them. */
  selector(on: Selector): Selector {
    if (this.mesh === this.source) return on;
    if (Array.isArray(on)) return on.map((part) => this.selector(part));
    return on instanceof Region ? regionOnPieces(this.source.region(on), this.firstPiece, (node) => [node]) : on;
  }

  /** The pieces of a selection's cells. A test of position picks whole cells of the source. */
  cells(on: Selector): Selector {
    if (Array.isArray(on)) return on.map((part) => this.cells(part));
    const cells = typeof on === "function" && this.mesh !== this.source ? this.source.cells(on) : [];
    return this.selector(cells.length > 0 ? new Region({ cells }) : on);
  }

  /** A material, or another item on some cells, on the pieces of those. */
  onCells<T extends { readonly on?: Selector }>(item: T): T {
    return { ...this.carry(item), ...(item.on !== undefined && { on: this.cells(item.on) }) };
  }

  /** A quantity, or anything made of quantities, with its fields and regions on the pieces. */
  carry<T>(value: T): T {
    if (this.mesh === this.source || typeof value !== "object" || value === null) return value;
    if (!this.carried.has(value)) this.carried.set(value, this.copyOf(value));
    return this.carried.get(value) as T;
  }

  /** Derivatives by the DOFs of a field of the source, from those by the DOFs of its carried copy. */
  gathered(field: Field<Value>, derivatives: Float64Array): Float64Array {
    const rows = this.transfers.get(field);
    if (!rows) return derivatives;
    const sums = new Float64Array(field.space.dofCount);
    for (const [row, terms] of rows) for (const [dof, weight] of terms) sums[dof] += weight * derivatives[row];
    return sums;
  }

  private copyOf(value: object): unknown {
    const changed = (changes: object): object =>
      Object.assign(Object.create(Object.getPrototypeOf(value)), value, changes);
    if (Array.isArray(value))
      return Object.assign(
        [],
        value,
        value.map((item) => this.carry(item)),
      );
    if (value instanceof Region) return this.selector(value);
    if (value instanceof Field) return this.fieldOnPieces(value);
    if (value instanceof ComplexField) return changed({ real: this.carry(value.real), imag: this.carry(value.imag) });
    if (value instanceof Form)
      return changed({ values: this.carry(value.values), parameters: this.carry(value.parameters) });
    if (value instanceof Piecewise) {
      const carryPiece = ([on, own]: Piecewise["pieces"][number]): [Selector | undefined, Quantity] => [
        on === undefined ? on : this.cells(on),
        this.carry(own),
      ];
      return changed({ pieces: value.pieces.map(carryPiece) });
    }
    if (Object.getPrototypeOf(value) !== Object.prototype) return value;
    return changed(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.carry(item)])));
  }

  /** A polynomial on a cell is one of the same order on each piece, so nothing is lost. */
  private fieldOnPieces(field: Field<Value>): Field<Value> {
    if (field.space.mesh !== this.source) return field;
    const { name, shape, blocks } = field.space.field(field.name);
    const components = shape.length > 0 ? shape : 1;
    const order = blocks[0].basis.degree;
    const space = new Space(this.mesh, { fields: { [name]: { family: "discontinuous", order, components } } });
    const rows = transferOf(field.space, space, name, ({ cell, at }) => {
      const piece = this.pieces[cell];
      return { cell: piece.cell, at: piece.from + at * (piece.to - piece.from) };
    });
    this.transfers.set(field, rows);
    return new Field(space, transferred(rows, field.values, new Float64Array(space.dofCount)));
  }

  private meshOfPieces(): Mesh {
    const { source } = this;
    const { name, coordinateDimension, planeOffset } = source;
    const coordinates = Array.from(source.coordinates);
    const nodeNumbers = Array.from({ length: source.nodeCount }, (_, node) => source.nodeNumber(node));
    let highest = nodeNumbers.reduce((a, b) => Math.max(a, b));
    const addNode = (cell: number, at: number): number => {
      coordinates.push(...mapPoint(source, cell, [at]).position);
      return nodeNumbers.push(++highest) - 1;
    };
    const nodes: number[] = [];
    let end = 0;
    for (const { cell, from, to } of this.pieces) {
      const [first, last, middle] = source.cellNodes(cell);
      const start = from === 0 ? first : end;
      if (to === 1) end = last;
      else end = to === 0.5 && middle !== undefined ? middle : addNode(cell, to);
      nodes.push(start, end);
      if (middle !== undefined) nodes.push(addNode(cell, (from + to) / 2));
    }
    const cellNumbers = this.pieces.map(({ cell }) => source.cellNumber(cell));
    const cells = { [source.blocks[0].type]: nodes };
    const mesh = trustedMesh(
      { name, coordinates, coordinateDimension, cells, nodeNumbers, cellNumbers },
      { planeOffset },
    );
    copyGroups(source, mesh, this.firstPiece, (node) => [node]);
    return mesh;
  }
}
