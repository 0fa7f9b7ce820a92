// The unknowns that a system with equations between DOFs is solved for: x = T S z. T is the elimination, and S shortens its
// wide rows; without any, S is the identity, and each unknown is the value of an independent DOF.
import type { Space } from "@ritzfem/dof";
import type { Matrix } from "@ritzfem/storage";
import { asRows } from "@ritzfem/storage/internal";
import { Congruence, storedLike } from "./congruence.ts";
import type { Dependents, Elimination } from "./elimination.ts";
import { type Replacement, RowList, RowSum } from "./rows.ts";
import { type Skeleton, skeletonOf } from "./skeleton.ts";

/** A row of T with more entries than this is shortened. */
const WIDE = 400;

/** What a model knows of its DOFs beyond their equations. */
export interface DofRoles {
  /** Those in whose rows and columns no matrix has an entry, as the DOFs of a point that only takes a load. */
  readonly bare?: ReadonlySet<number>;
  /** Those whose values are read from the unknowns, as bounds and contact do. */
  readonly nodal?: () => Iterable<number>;
}

/** The node of each DOF, or -1 if it is of no field. */
export function nodesOfDofs({ fields, dofCount }: Space): Int32Array {
  const nodes = new Int32Array(dofCount).fill(-1);
  for (const { firstDof, components } of fields)
    for (let node = 0; node < firstDof.length; node++)
      for (let k = 0; k < components && firstDof[node] >= 0; k++) nodes[firstDof[node] + k] = node;
  return nodes;
}

function skeletonFor(space: Space, dependents: Dependents, wide: number[], nodal: Uint8Array): Skeleton {
  const { start, indices, weights } = dependents;
  const rows = new RowList();
  for (const row of wide) {
    for (let at = start[row]; at < start[row + 1]; at++) rows.add(indices[at], weights[at]);
    rows.endRow();
  }
  const nodes = nodesOfDofs(space);
  const { coordinates } = space.nodes;
  const axes = space.mesh.coordinateDimension;
  const coordinateOf = (dof: number, axis: number): number =>
    nodes[dof] < 0 ? Number.NaN : axis < axes ? coordinates[nodes[dof] * axes + axis] : 0;
  return skeletonOf(rows.view(), { coordinateOf, nodal });
}

export class Reduction {
  readonly elimination: Elimination;
  private readonly sums: Skeleton["sums"] = new Map();
  /** The rows of T S that a matrix feels. */
  private readonly replacement: Replacement;

  /** `fixed` marks the prescribed DOFs. */
  constructor(space: Space, elimination: Elimination, fixed: () => Uint8Array, { bare, nodal }: DofRoles) {
    const { dependents } = elimination;
    const { dofs, start, indices, weights } = dependents;
    this.elimination = elimination;
    this.replacement = dependents;
    const isWide = (row: number): boolean => start[row + 1] - start[row] > WIDE;
    const felt = [...dofs.keys()].filter((row) => !bare?.has(dofs[row]));
    const wide = felt.filter(isWide);
    if (wide.length === 0 && felt.length === dofs.length) return;

    let absorbed: Uint8Array | undefined;
    if (wide.length > 0) {
      const marks = fixed();
      for (const dof of nodal?.() ?? [])
        for (const each of dependents.get(dof)?.independents.keys() ?? [dof]) marks[each] = 1;
      const skeleton = skeletonFor(space, dependents, wide, marks);
      this.sums = skeleton.sums;
      absorbed = skeleton.absorbed;
    }
    const rows = new RowList();
    const sum = new RowSum(space.dofCount);
    for (const [row, dof] of dofs.entries()) {
      for (let at = start[row]; at < start[row + 1] && !bare?.has(dof); at++) {
        if (isWide(row) && absorbed?.[indices[at]]) continue;
        sum.add(indices[at], weights[at]);
        const terms = isWide(row) ? undefined : this.sums.get(indices[at]);
        if (terms) for (const [other, weight] of terms) sum.add(other, weights[at] * weight);
      }
      for (let at = 0; at < sum.count; at++) rows.add(sum.indices[at], sum.values[sum.indices[at]]);
      rows.endRow();
      sum.clear();
    }
    for (const [dof, terms] of this.sums) {
      rows.add(dof, 1);
      for (const [other, weight] of terms) rows.add(other, weight);
      rows.endRow();
    }
    this.replacement = { ...rows.view(), dofs: Int32Array.from([...dofs, ...this.sums.keys()]) };
  }

  /**
   * What multigrid works on if there are sums: the matrix with the wide rows of T left out. In their place each of their DOFs
   * has a soft spring, as they may be all that holds a body. `prescribe` treats the prescribed rows, which `fixed` marks.
   */
  standInFor(given: Matrix, fixed: Uint8Array, prescribe: (matrix: Matrix) => void): Matrix["standIn"] {
    if (this.sums.size === 0) return undefined;
    const { dofs, start, indices, weights } = this.elimination.dependents;
    const sums = Array.from(this.sums, ([dof, terms]) => ({ dof, terms: terms.filter(([other]) => !fixed[other]) }));
    const matrix = (): Matrix => {
      const diagonal = given.diagonal();
      const typical = diagonal.find((value) => value !== 0) ?? 1;
      const springs = new Float64Array(diagonal.length);
      const narrow = new RowList();
      for (const [row, dof] of dofs.entries()) {
        const length = start[row + 1] - start[row];
        springs[dof] = diagonal[dof] || typical;
        for (let at = start[row]; at < start[row + 1]; at++) {
          const other = indices[at];
          if (length <= WIDE) narrow.add(other, weights[at]);
          else springs[other] += Math.min(weights[at] ** 2 * diagonal[dof], (diagonal[other] || typical) / length);
        }
        narrow.endRow();
      }
      const { product } = new Congruence(asRows(given), { ...narrow.view(), dofs });
      for (const [dof, spring] of springs.entries()) if (spring !== 0) product.add(dof, dof, spring);
      product.hints = given.hints;
      product.dependentRows = dofs;
      prescribe(product);
      return product;
    };
    return {
      matrix,
      toDofs(loads) {
        for (const { dof, terms } of sums.toReversed())
          for (const term of terms) loads[term[0]] -= term[1] * loads[dof];
        return loads;
      },
      toUnknowns(values) {
        for (const { dof, terms } of sums) for (const term of terms) values[dof] -= term[1] * values[term[0]];
        return values;
      },
    };
  }

  /** Overwrites some loads with those on the unknowns. */
  gather(loads: Float64Array): Float64Array {
    this.elimination.gather(loads);
    const own = Array.from(this.sums.keys(), (dof) => loads[dof]);
    let at = 0;
    for (const terms of this.sums.values()) {
      for (const [other, weight] of terms) loads[other] += weight * own[at];
      at++;
    }
    return loads;
  }

  /** Overwrites a change of the unknowns with that of the DOFs. */
  expand(unknowns: Float64Array): Float64Array {
    const added = Array.from(this.sums.values(), (terms) =>
      terms.reduce((sum, [other, weight]) => sum + weight * unknowns[other], 0),
    );
    let at = 0;
    for (const dof of this.sums.keys()) unknowns[dof] += added[at++];
    return this.elimination.expand(unknowns, false);
  }

  /**
   * The matrix for the unknowns. A dependent DOF keeps its diagonal, times `kept`, and nothing else. With none, this is the
   * given matrix itself. It takes the room of an `earlier` product if it can, so that solvers keep their ordering.
   */
  reduce(given: Matrix, kept: number, earlier?: Congruence): { matrix: Matrix; congruence?: Congruence } {
    const { dofs } = this.elimination.dependents;
    if (dofs.length === 0) return { matrix: given };
    const source = asRows(given);
    const isSame = earlier?.source === source && earlier.replacement === this.replacement;
    if (isSame) earlier.refill();
    const congruence = isSame ? earlier : new Congruence(source, this.replacement, earlier?.product);
    const diagonal = given.diagonal();
    const typical = diagonal.find((value) => value !== 0) ?? 1;
    const { rowStart, values } = congruence.product;
    for (const dof of dofs) values[rowStart[dof]] = kept * (diagonal[dof] || typical);
    const matrix = storedLike(given, congruence.product);
    matrix.dependentRows = dofs;
    matrix.summedRows = Int32Array.from(this.sums.keys());
    return { matrix, congruence: source === given ? congruence : undefined };
  }
}
