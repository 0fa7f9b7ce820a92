// Fields that have no value in some cells, where a zero would be a wrong answer: data of a surface, and a field on lower
// cells that its own mesh lacks. They are refused where an expression reads them there.
import { InputError } from "@ritzfem/base";
import { Field, type Space, type Value } from "@ritzfem/dof";
import { interpreter, type Leaf, type Lowering, reachable, type Scalar } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import type { Batch } from "./batches.ts";

/** Where a surface field gets its values. A `side` is an index among those of the cell. */
export interface SurfaceData {
  /** All that the values depend on, besides the mesh. */
  readonly origin: readonly unknown[];
  /** The components at each node of the cell's element, or undefined if there are none. Those off the side are 0. */
  valuesIn(mesh: Mesh, cell: number, side: number | undefined): Float64Array | undefined;
  /** Why there are none. */
  lack(mesh: Mesh, cell: number, side: number | undefined): InputError;
  /** An error about the field, whose name the sentence goes on from. */
  error(sentence: string): InputError;
}

/** A field on the sides and lower cells that lie on a surface. Its space only gives its elements, and its DOFs mean nothing. */
export class SurfaceField extends Field<Value> {
  readonly data: SurfaceData;

  constructor(space: Space, data: SurfaceData) {
    super(space);
    this.data = data;
  }
}

export function hasGaps(field: Field<Value>): boolean {
  return field instanceof SurfaceField || field.space.blankCells !== undefined;
}

/** The indices of the fields with gaps among some nodes. */
export function fieldsWithGaps({ fields }: Lowering, nodes: readonly Scalar[]): number[] {
  const indices = nodes.flatMap(({ leaf }) => (leaf?.kind === "field" ? [leaf.index] : []));
  return [...new Set(indices)].filter((index) => hasGaps(fields[index]));
}

function lacksValue(field: Field<Value>, mesh: Mesh, cell: number, side: number | undefined): boolean {
  return field instanceof SurfaceField ? !field.data.valuesIn(mesh, cell, side) : field.space.blankCells?.[cell] === 1;
}

function cellsOf(mesh: Mesh, { block, cells }: Batch): Int32Array {
  const { firstCell, count } = mesh.blocks[block];
  return cells ?? new Int32Array(count).map((_, at) => firstCell + at);
}

/** What is left of a batch of cells, if only those are kept in which all the fields of some expressions have a value. */
export function withoutGaps(lowering: Lowering, roots: readonly Scalar[], batch: Batch): Batch {
  const mesh = lowering.mesh as Mesh;
  const fields = fieldsWithGaps(lowering, reachable(roots)).map((index) => lowering.fields[index]);
  const isWhole = (cell: number): boolean => !fields.some((field) => lacksValue(field, mesh, cell, undefined));
  return fields.length === 0 ? batch : { ...batch, cells: cellsOf(mesh, batch).filter(isWhole) };
}

/** The leaves that count in a cell, which is in these pieces of the values by group. Other materials' branches do not. */
function leavesRead({ numbers, cellValues }: Lowering, roots: readonly Scalar[], pieces: readonly number[]): Leaf[] {
  const isFixed = ({ leaf }: Scalar): boolean => !leaf || leaf.kind === "cellValue" || leaf.kind === "parameter";
  const valueOfLeaf = ({ kind, index }: Leaf): number =>
    kind === "parameter" ? numbers[index] : cellValues[index].numbers[pieces[index]];
  const seen = new Set(roots);
  for (const { operation, args } of seen) {
    const isSettled = operation === "select" && reachable([args[0]]).every(isFixed);
    const taken = isSettled ? [args[interpreter([args[0]])(valueOfLeaf)[0] === 0 ? 2 : 1]] : args;
    for (const arg of taken) seen.add(arg);
  }
  return [...seen].flatMap(({ leaf }) => leaf ?? []);
}

function blankError(mesh: Mesh, cell: number): InputError {
  const group = mesh.groupNames.find((name) => mesh.cells(name).includes(cell));
  const where = `the lower cell ${mesh.cellNumber(cell)}${group === undefined ? "" : ` of "${group}"`}`;
  return new InputError(
    `A field is read in ${where}, where it has no value, as it was made on ${mesh.name} without that cell. Make it on the mesh that "including" gives, or use it only "on" the other cells.`,
  );
}

/** Refuses a batch in which some expressions read a field where it has no value. `piecesOf` gives each cell's piece of a value by group. */
export function requireValues(
  lowering: Lowering,
  roots: readonly Scalar[],
  batch: Batch,
  piecesOf: (entry: Lowering["cellValues"][number]) => Int32Array,
): void {
  const mesh = lowering.mesh as Mesh;
  const nodes = reachable(roots);
  const used = new Set(nodes.flatMap(({ leaf }) => (leaf?.kind === "cellValue" ? [leaf.index] : [])));
  const lists = lowering.cellValues.map((entry, index) => (used.has(index) ? piecesOf(entry) : undefined));
  for (const index of fieldsWithGaps(lowering, nodes)) {
    const field = lowering.fields[index];
    const surface = field instanceof SurfaceField ? field.data : undefined;
    const byPieces = new Map<string, Leaf[]>();
    for (const cell of cellsOf(mesh, batch)) {
      if (!surface && !field.space.blankCells?.[cell]) continue;
      const pieces = lists.map((list) => list?.[cell] ?? 0);
      const key = pieces.join();
      const read =
        byPieces.get(key) ??
        leavesRead(lowering, roots, pieces).filter((leaf) => leaf.kind === "field" && leaf.index === index);
      byPieces.set(key, read);
      if (read.length === 0) continue;
      if (!surface) throw blankError(mesh, cell);
      if (!surface.valuesIn(mesh, cell, batch.side)) throw surface.lack(mesh, cell, batch.side);
      if (batch.side !== undefined && read.some(({ axis, side }) => axis >= 0 || side === 1))
        throw surface.error("is known on a surface alone, so on sides it has no gradient, and no value across them.");
    }
  }
}
