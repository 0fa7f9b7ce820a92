// The motions that could be free of strain: each stiff body moves rigidly as far as its prescribed values let it, and every
// other node by itself. They are the columns of a matrix Z, each of whose rows belongs to one group.
import { dot, type Kinematics } from "@ritzfem/storage/internal";
import { type Pivot, pivotOf, RigidMotions } from "../rigid-motions.ts";

/** A group has at most so many columns. */
export const WIDTH = 6;
/** A motion of size 1 that moves some rows by less than this leaves them at rest. */
const AT_REST = 1e-7;

/** A body, a node, or one unknown that is neither a displacement nor a rotation. */
export interface Group {
  /** Undefined for such an unknown. */
  readonly motions: RigidMotions | undefined;
  /** For each column, how much it has of each rigid motion. */
  readonly mixes: readonly number[][];
  /** The index of its first column. */
  readonly first: number;
}

/** Some rows of a body, and the nodes that have them. */
interface Rows {
  readonly rows: number[];
  /** What each is multiplied by to make it a length: a rotation counts by how far it moves the body. */
  readonly lengths: number[];
  readonly nodes: number[];
}

/** Some combination of the motions, and what it gives on some rows. */
interface Column {
  readonly mix: number[];
  readonly values: Float64Array;
}

/** By Gram–Schmidt done twice: orthonormal columns, and the combinations that vanish. */
function orthonormalized(columns: readonly Column[]): { kept: Column[]; vanishing: number[][] } {
  const kept: Column[] = [];
  const vanishing: number[][] = [];
  for (const { mix: given, values } of columns) {
    const mix = [...given];
    for (const earlier of [...kept, ...kept]) {
      const weight = dot(values, earlier.values);
      if (weight === 0) continue;
      for (let at = 0; at < values.length; at++) values[at] -= weight * earlier.values[at];
      for (let at = 0; at < mix.length; at++) mix[at] -= weight * earlier.mix[at];
    }
    const size = Math.sqrt(dot(values, values));
    if (values.every((value) => Math.abs(value) <= AT_REST)) vanishing.push(mix);
    else kept.push({ mix: mix.map((entry) => entry / size), values: values.map((value) => value / size) });
  }
  return { kept, vanishing };
}

export class Freedoms {
  readonly groups: Group[] = [];
  /** For each row, its group or -1. */
  readonly owner: Int32Array;
  /** `WIDTH` entries for each row. It is empty while there are no groups. */
  entries = new Float64Array();
  /** For each row of a group, the size that a motion of the group has there. */
  readonly sizes: Float64Array;
  columnCount = 0;
  private readonly kinematics: Kinematics;
  /** 1 for each row that is known to stay at rest, and 2 for each that is in no group since it follows others. */
  private readonly settled: Uint8Array;
  /** For each row of the body at hand, its place in a column. */
  private readonly places: Int32Array;

  /** `summed` has the rows whose unknowns are not their own DOFs. They may take any value. */
  constructor(
    kinematics: Kinematics,
    bodies: readonly Int32Array[],
    settled: Uint8Array,
    summed: Iterable<number> = [],
  ) {
    this.kinematics = kinematics;
    this.settled = settled.slice();
    this.owner = new Int32Array(settled.length).fill(-1);
    this.places = new Int32Array(settled.length).fill(-1);
    this.sizes = new Float64Array(settled.length);
    const { components, axes, coordinates, firstDof, firstRotation, looseRows } = kinematics;
    const addLoose = (row: number): void => {
      if (this.isOpen(row))
        this.addGroup(undefined, { rows: [row], lengths: [1], nodes: [] }, [{ mix: [1], values: Float64Array.of(1) }]);
    };
    for (const row of [...summed, ...looseRows]) addLoose(row);
    for (const nodes of bodies) this.addBody(nodes, pivotOf({ axes, coordinates, nodes }));
    const { radius } = pivotOf(kinematics);
    const turns = components === 3 ? 3 : 1;
    const anyOpen = (first: number, count: number): boolean => {
      for (let row = first; first >= 0 && row < first + count; row++) if (this.isOpen(row)) return true;
      return false;
    };
    for (let node = 0; node < firstDof.length; node++) {
      if (!anyOpen(firstDof[node], components) && !anyOpen(firstRotation[node], turns)) continue;
      const centre = Array.from(coordinates.subarray(node * axes, (node + 1) * axes));
      this.addBody(Int32Array.of(node), { centre, radius });
    }
  }

  /** Z times some weights, one for each column. */
  expand(weights: Float64Array): Float64Array {
    const { owner, groups, entries } = this;
    return new Float64Array(owner.length).map((_, row) => {
      const group = groups[owner[row]];
      return group?.mixes.reduce((sum, _, k) => sum + entries[row * WIDTH + k] * weights[group.first + k], 0) ?? 0;
    });
  }

  private isOpen(row: number): boolean {
    return !this.settled[row] && this.owner[row] < 0;
  }

  private addBody(nodes: Int32Array, pivot: Pivot): void {
    const { settled } = this;
    const { components, axes, coordinates, firstDof, firstRotation } = this.kinematics;
    const body = { components, axes, coordinates, firstDof, firstRotation };
    const motions = new RigidMotions({ ...body, nodes }, pivot);
    const all = Array.from({ length: motions.count }, (_, k) =>
      Array.from({ length: motions.count }, (_, other) => Number(other === k)),
    );
    const resting = this.rowsOf(motions, (row) => settled[row] === 1);
    const atSupports = new RigidMotions({ ...body, nodes: Int32Array.from(resting.nodes) }, pivot);
    const allowed = resting.rows.length > 0 ? orthonormalized(this.columnsOn(resting, atSupports, all)).vanishing : all;
    if (allowed.length > 0) {
      const open = this.rowsOf(motions, (row) => this.isOpen(row));
      const { kept } = orthonormalized(this.columnsOn(open, motions, allowed));
      if (kept.length > 0) this.addGroup(motions, open, kept);
    }
    // What no group has taken cannot move.
    const settle = (first: number, count: number): void => {
      for (let row = first; first >= 0 && row < first + count; row++) if (this.isOpen(row)) settled[row] = 1;
    };
    for (let at = 0; at < nodes.length; at++) {
      settle(firstDof[nodes[at]], components);
      settle(firstRotation[nodes[at]], motions.count - components);
    }
  }

  /** The rows of a body that pass a test. */
  private rowsOf({ body, count, pivot }: RigidMotions, passes: (row: number) => boolean): Rows {
    const { components, firstDof, firstRotation } = this.kinematics;
    const found: Rows = { rows: [], lengths: [], nodes: [] };
    const nodes = body.nodes as Int32Array;
    for (let at = 0; at < nodes.length; at++) {
      const before = found.rows.length;
      for (let k = 0; k < count; k++) {
        const first = k < components ? firstDof[nodes[at]] : firstRotation[nodes[at]];
        const row = first + (k < components ? k : k - components);
        if (first < 0 || !passes(row)) continue;
        found.rows.push(row);
        found.lengths.push(k < components ? 1 : pivot.radius);
      }
      if (found.rows.length > before) found.nodes.push(nodes[at]);
    }
    return found;
  }

  private columnsOn({ rows, lengths }: Rows, motions: RigidMotions, mixes: readonly number[][]): Column[] {
    const { places } = this;
    for (let at = 0; at < rows.length; at++) places[rows[at]] = at;
    const columns = mixes.map((mix) => {
      const values = new Float64Array(rows.length);
      for (const [motion, weight] of mix.entries())
        if (weight !== 0)
          motions.forEach(motion, (row, value) => {
            if (places[row] >= 0) values[places[row]] += weight * value * lengths[places[row]];
          });
      return { mix, values };
    });
    for (const row of rows) places[row] = -1;
    return columns;
  }

  private addGroup(motions: Group["motions"], { rows, lengths }: Rows, columns: readonly Column[]): void {
    if (this.groups.length === 0) this.entries = new Float64Array(WIDTH * this.owner.length);
    for (let at = 0; at < rows.length; at++) {
      this.owner[rows[at]] = this.groups.length;
      this.sizes[rows[at]] = 1 / Math.sqrt(rows.length) / lengths[at];
      for (let k = 0; k < columns.length; k++) this.entries[rows[at] * WIDTH + k] = columns[k].values[at] / lengths[at];
    }
    this.groups.push({ motions, mixes: columns.map(({ mix }) => mix), first: this.columnCount });
    this.columnCount += columns.length;
  }
}
