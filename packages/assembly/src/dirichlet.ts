import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { SpaceField } from "@ritzfem/dof";
import { type Component, Field, type Space, type Value } from "@ritzfem/dof";
import { elementOn, nest } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import type { Mesh } from "@ritzfem/mesh";
import { Region, type Selector } from "@ritzfem/mesh";
import { blockOf, cellOfSide, localSide, markedIndices, nodalBasis, sideOf } from "@ritzfem/mesh/internal";
import type { Matrix } from "@ritzfem/storage";
import {
  type AppliedConditions,
  type DirichletMethod,
  eliminateColumns,
  Prescription,
  widthOf,
} from "@ritzfem/storage/internal";
import { visitNodalValues } from "./interpolate.ts";
import { isPoint, nodeAt, type Where } from "./points.ts";

/** How to prescribe values. */
export interface DirichletOptions {
  /** The default is `diagonal`. */
  readonly method?: DirichletMethod;
  /** What `penalty` multiplies the diagonal by. The default is 1e20. */
  readonly penalty?: number;
}

/** What was done to a right-hand side: the values put in, and the loads that its prescribed rows had. */
interface Treatment {
  readonly prescription: Prescription;
  readonly dofs: Int32Array;
  readonly values: Float64Array;
  readonly loads: Float64Array;
  readonly checksum: number;
}

const treatments = new WeakMap<Float64Array, Treatment>();

export function checkedOptions(options: DirichletOptions): Required<DirichletOptions> {
  requireKnownKeys(options, ["method", "penalty"]);
  const { method = "diagonal", penalty = 1e20 } = options;
  requireChoice("Dirichlet method", method, ["penalty", "diagonal"]);
  if (!(penalty > 1 && penalty <= 1e100))
    throw new InputError(`The penalty must be above 1 and at most 1e100, not ${penalty}.`);
  return { method, penalty };
}

/** 1 for each DOF that has a value. */
function marksOf(values: Float64Array): Uint8Array {
  const marked = new Uint8Array(values.length);
  for (let dof = 0; dof < values.length; dof++) if (!Number.isNaN(values[dof])) marked[dof] = 1;
  return marked;
}

function checksum(vector: Float64Array, fixed: Uint8Array): number {
  let sum = 0;
  for (let dof = 0; dof < vector.length; dof++) if (!fixed[dof]) sum += vector[dof] * (1 + dof / vector.length);
  return sum;
}

/** Restores a right-hand side that still has prescribed values in it. One that was filled anew is left alone. */
function untreat(vector: Float64Array): void {
  const earlier = treatments.get(vector);
  if (!earlier) return;
  const { prescription, dofs, values, loads } = earlier;
  if (dofs.some((dof) => vector[dof] !== prescription.loadFor(dof, values[dof]))) return;
  if (dofs.every((dof) => values[dof] === 0) && checksum(vector, prescription.fixed) !== earlier.checksum) return;
  prescription.lift(vector, values, 1);
  for (const [at, dof] of dofs.entries()) vector[dof] = loads[at];
}

/** Prescribed values. Apply them after everything else has been added to the system. */
export class Dirichlet {
  readonly space: Space;
  /** @internal The value of each DOF, or NaN if it is free. */
  readonly values: Float64Array;
  private applied: AppliedConditions | undefined;
  private treatment: Treatment | undefined;

  constructor(space: Space) {
    this.space = space;
    this.values = new Float64Array(space.dofCount).fill(Number.NaN);
  }

  /** The prescribed DOFs, ascending. */
  get dofs(): Int32Array {
    return markedIndices(marksOf(this.values));
  }

  /** Prescribes a field, or one component, on a selection or at the node at a point. A later value replaces an earlier. */
  fix(where: Where, value: Quantity, which: Component = {}): this {
    requireKnownKeys(which, ["field", "component"]);
    const { space } = this;
    const field = space.field(which.field);
    space.dof(0, which); // refuses a component that the field lacks
    const on = isPoint(where) ? nodeAt(space, where.at, which.field) : where;
    let count = 0;
    visitNodalValues(space, field, value, { on, component: which.component }, (dof, number) => {
      this.values[dof] = number;
      count++;
    });
    if (count === 0 && !space.mesh.whole)
      throw new InputError(
        `"${field.name}" has no node to fix in ${typeof on === "string" ? `"${on}"` : "the selection"}.`,
      );
    return this;
  }

  /** Changes the matrix, and the right-hand side if one is given. Doing it again does no harm. */
  apply(matrix: Matrix, vector?: Float64Array, options: DirichletOptions = {}): this {
    const { method, penalty } = checkedOptions(options);
    this.requireSize("matrix", matrix.rowCount);
    if (vector) this.requireSize("vector", vector.length);

    // Applying conditions again first takes the earlier ones out, whichever `Dirichlet` put them in.
    const earlier = [matrix.prescribed, this.applied].find((state) => state?.prescription.holdsIn(matrix));
    earlier?.prescription.undoIn(matrix);
    const values = this.over(earlier?.values);
    const fixed = marksOf(values);
    this.applied = { prescription: new Prescription(matrix, fixed, method, penalty), values };
    this.treatment = undefined;
    matrix.prescribed = this.applied;
    return vector ? this.treat(vector, this.applied.prescription, values) : this;
  }

  /** Treats a new right-hand side, or new values on the same DOFs, for a matrix that may already be factored. */
  applyToVector(vector: Float64Array): this {
    this.requireSize("vector", vector.length);
    if (!this.applied) throw new InputError("Apply the conditions to the matrix before a right-hand side alone.");
    const { prescription } = this.applied;
    return this.treat(vector, prescription, this.over(this.applied.values));
  }

  /**
   * For a block whose trial space is this one and whose test space is another: zeroes the prescribed columns, and moves what
   * they gave to the right-hand side of the block's rows. To zero prescribed rows, pass a block's transpose. Call this
   * before `apply`.
   */
  applyToColumns(block: Matrix, vector?: Float64Array): this {
    const { rowCount, columnCount, shape } = block;
    if (columnCount !== this.space.dofCount)
      throw new InputError(`The space has ${this.space.dofCount} DOFs, but the block has ${columnCount} columns.`);
    if (shape !== "general" || block.aliased || widthOf(block) === 2)
      throw new InputError(
        "Only a general, real block can lose its columns. For the block on the diagonal, use apply.",
      );
    if (vector && vector.length !== rowCount)
      throw new InputError(`The block has ${rowCount} rows, but the vector has ${vector.length} entries.`);
    eliminateColumns(block, this.fixed(), this.values, vector);
    return this;
  }

  private treat(vector: Float64Array, prescription: Prescription, values: Float64Array): this {
    const dofs = markedIndices(marksOf(values));
    if (dofs.some((dof) => !prescription.fixed[dof])) {
      throw new InputError("More DOFs were fixed since the matrix was treated. Apply the conditions to it again.");
    }
    untreat(vector);
    const loads = Float64Array.from(dofs, (dof) => vector[dof]);
    prescription.lift(vector, values, -1);
    for (const dof of dofs) vector[dof] = prescription.loadFor(dof, values[dof]);
    this.treatment = { prescription, dofs, values, loads, checksum: checksum(vector, prescription.fixed) };
    treatments.set(vector, this.treatment);
    return this;
  }

  /** What the supports exert on each DOF, A·u − b, for the right-hand side treated last. It is 0 on free DOFs. */
  reactions(solution: Float64Array | Field<Value>): Float64Array {
    const values = solution instanceof Field ? solution.values : solution;
    this.requireSize("solution", values.length);
    if (!this.treatment)
      throw new InputError("Reactions need the conditions applied to a matrix and a right-hand side.");
    const { prescription, dofs, loads } = this.treatment;
    const forces = prescription.internalForces(values);
    for (const [at, dof] of dofs.entries()) forces[dof] -= loads[at];
    return forces;
  }

  /** The sum of the reactions on a selection. A side counts only in the components that are fixed all over it. */
  reaction<T extends Value = number>(
    solution: Float64Array | Field<Value>,
    on: Selector,
    options: { field?: string } = {},
  ): T {
    const field = options.field ?? (solution instanceof Field ? solution.name : undefined);
    return this.sumOn(this.reactions(solution), on, field, this.treatment?.prescription.fixed) as T;
  }

  /** @internal 1 for each DOF that has a value. */
  fixed(): Uint8Array {
    return marksOf(this.values);
  }

  /** @internal 1 for each DOF that a support exerts a force on. */
  held(): Uint8Array {
    return this.fixed();
  }

  /** @internal For each component, the nodes of a selection that are held in it. A side counts only if all of it is. */
  heldNodes(on: Selector, name: string | undefined, marks = this.held()): Set<number>[] {
    const { space } = this;
    const { mesh } = space;
    const field = space.field(name);
    const parts = [on].flat() as Selector[];
    const hasSides = (part: Selector): boolean =>
      typeof part !== "function" && (part instanceof Region ? part.sides.length > 0 : mesh.has("sides", part));
    const nodesOfSide = (side: number): number[] => {
      const { nodes, basis } = elementOn(space, field, cellOfSide(side));
      return basis.sideNodes[localSide(side)].map((local) => nodes[local]);
    };
    const patches = parts.flatMap((part): number[][] => {
      if (!hasSides(part)) return Array.from(space.nodesOn(part), (node) => [node]);
      const sides = Array.from(mesh.sides(part), nodesOfSide);
      // A group with sides may go on as lower cells, or as edges of the main cells.
      if (!mesh.origin) return sides;
      const { cells, edges } = mesh.region(part);
      const lower = cells.filter((cell) => cell >= mesh.plain.cellCount);
      const nodes = Array.from(space.nodesOn(new Region({ cells: lower, edges })), (node) => [node]);
      return [...sides, ...rimsWithin(mesh, field, part).map(nodesOfSide), ...nodes];
    });
    const isFixed = (node: number, k: number): boolean =>
      field.firstDof[node] >= 0 && marks[field.firstDof[node] + k] === 1;
    return Array.from(
      { length: field.components },
      (_, k) => new Set(patches.filter((patch) => patch.every((node) => isFixed(node, k))).flat()),
    );
  }

  /** @internal The sum of some forces on the DOFs of a selection that are held. `combine` adds up the parts of a divided mesh. */
  sumOn(
    forces: Float64Array,
    on: Selector,
    name: string | undefined,
    marks = this.held(),
    combine = (sums: number[]): number[] => sums,
  ): Value {
    const field = this.space.field(name);
    const held = this.heldNodes(on, name, marks);
    const [count, ...totals] = combine([
      Math.max(...held.map((nodes) => nodes.size)),
      ...held.map((nodes, k) => [...nodes].reduce((sum, node) => sum + forces[field.firstDof[node] + k], 0)),
    ]);
    if (count === 0) {
      throw new InputError(
        `"${field.name}" is not prescribed on ${on instanceof Region || typeof on === "function" ? "the selection" : `"${on}"`}, so there is no reaction.`,
      );
    }
    return nest(totals, field.components > 1 ? field.shape : []);
  }

  /** These values, with `earlier` ones where these are free. */
  private over(earlier?: Float64Array): Float64Array {
    const values = this.values.slice();
    for (let dof = 0; earlier && dof < values.length; dof++) if (Number.isNaN(values[dof])) values[dof] = earlier[dof];
    return values;
  }

  private requireSize(what: string, size: number): void {
    if (size !== this.space.dofCount)
      throw new InputError(`The space has ${this.space.dofCount} DOFs, but the ${what} has ${size} rows.`);
  }
}

/** The sides of a field's sheets and wires that lie in some sides of cells on which it does not live. */
function rimsWithin(mesh: Mesh, { support }: SpaceField, on: Selector): number[] {
  if (!support) return [];
  const bare = mesh.sides(on).filter((side) => !support[cellOfSide(side)]);
  const nodes = new Set(mesh.nodes(new Region({ sides: bare })));
  const cells = markedIndices(support).filter((cell) => cell >= mesh.plain.cellCount && nodes.size > 0);
  return Array.from(cells)
    .flatMap((cell) => nodalBasis(blockOf(mesh, cell).type).sideNodes.map((_, local) => sideOf(cell, local)))
    .filter((side) => mesh.sideVertices(side).every((node) => nodes.has(node)));
}
