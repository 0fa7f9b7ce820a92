// What a contact keeps of an increment. It is one stretch of a state's history, so steps, frames and checkpoints keep it too.
import type { Faces } from "@ritzfem/assembly/internal";

/** What a point of a surface does. Without friction, one that touches slips. */
export const STATUS = { unknown: 0, open: 1, sticking: 2, slipping: 3 } as const;

/** The places of the numbers that belong to the whole contact. `hasBegun` is 1 once it has been solved for. */
export const TOTALS = { hasBegun: 0, normalForce: 1, area: 2, slipArea: 3, dissipation: 4 } as const;

export class ContactRecord {
  readonly values: Float64Array;
  readonly totals: Float64Array;
  /** By point: its status, and the normal force and the three components of the shear force that it exerts. */
  readonly statuses: Float64Array;
  readonly normals: Float64Array;
  readonly shears: Float64Array;
  /** By point: how much of its first overlap is still to be resolved. */
  readonly overlaps: Float64Array;
  /** By point: the results. */
  readonly pressures: Float64Array;
  readonly shearStresses: Float64Array;
  readonly gaps: Float64Array;
  /** By node: the three components of the force on it, and the heat that it gains. */
  readonly forces: Float64Array;
  readonly flows: Float64Array;

  constructor({ points, nodes }: Faces, given?: Float64Array) {
    const count = Object.keys(TOTALS).length;
    const values = given ?? new Float64Array(count + 9 * points.length + 4 * nodes.length);
    let end = 0;
    const next = (length: number): Float64Array => {
      end += length;
      return values.subarray(end - length, end);
    };
    this.values = values;
    this.totals = next(count);
    this.statuses = next(points.length);
    this.normals = next(points.length);
    this.shears = next(3 * points.length);
    this.overlaps = next(points.length);
    this.pressures = next(points.length);
    this.shearStresses = next(points.length);
    this.gaps = next(points.length);
    this.forces = next(3 * nodes.length);
    this.flows = next(nodes.length);
  }
}
