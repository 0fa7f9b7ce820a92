// Two surfaces that may touch, or one that may touch itself, in the DOFs of a system.
import { type Faces, hintsOf, MovingMortar, WeightedGaps } from "@ritzfem/assembly/internal";
import type { Space } from "@ritzfem/dof";
import { dot } from "@ritzfem/mesh/internal";
import { describeNode } from "@ritzfem/storage/internal";
import { ContactRecord } from "./record.ts";
import { writeResults } from "./results.ts";

/** The heat that crosses a unit of area for each degree between the two sides. */
export interface Conductance {
  /** The field of the temperature. */
  readonly field: string;
  /** Whether heat also crosses where they are apart. */
  readonly bridges: boolean;
  at(pressure: number, gap: number, temperature: number): number;
}

export interface PairOptions {
  /** What it is known by from step to step. */
  readonly key: unknown;
  /** As messages call it. */
  readonly title: string;
  readonly faces: Faces;
  readonly friction: number;
  readonly conductance?: Conductance;
  /** Whether the step is without it. Its gap is then found, and nothing closes. */
  readonly isOut: boolean;
}

export class ContactPair implements PairOptions {
  readonly key: unknown;
  readonly title: string;
  readonly faces: Faces;
  readonly friction: number;
  readonly conductance: Conductance | undefined;
  readonly isOut: boolean;
  readonly mortar: MovingMortar;
  /** By node of the faces: the first DOF of its displacement, and with a conductance, that of its temperature. */
  readonly dofs: Int32Array;
  readonly heatDofs: Int32Array;
  readonly components: number;
  /** Its record before it is first solved for, which has the gaps alone. */
  readonly initial: ContactRecord;
  private readonly space: Space;

  /** `values` are those that the step starts from. */
  constructor(space: Space, { key, title, faces, friction, conductance, isOut }: PairOptions, values?: Float64Array) {
    const { firstDof, components } = space.field("u");
    const ofHeat = conductance && space.field(conductance.field).firstDof;
    this.space = space;
    this.key = key;
    this.title = title;
    this.faces = faces;
    this.friction = friction;
    this.conductance = conductance;
    this.isOut = isOut;
    this.mortar = new MovingMortar(faces);
    this.dofs = Int32Array.from(faces.nodes, (node) => firstDof[node]);
    this.heatDofs = ofHeat ? Int32Array.from(faces.nodes, (node) => ofHeat[node]) : new Int32Array();
    this.components = components;
    this.initial = new ContactRecord(faces);
    const placement = this.mortar.placementOf(this.motionOf(values ?? new Float64Array(space.dofCount)));
    const measured = this.mortar.measure(placement, placement);
    const weighted = new WeightedGaps(faces, measured, this.mortar.barelyCovered(measured));
    writeResults(faces, this.initial, weighted, weighted.gaps, this.mortar.wholeAreasIn(placement));
  }

  /** Three numbers for each node, from some values of the DOFs. */
  motionOf(values: Float64Array, factor = 1): Float64Array {
    const { dofs, components } = this;
    const motion = new Float64Array(3 * dofs.length);
    for (let node = 0; node < dofs.length; node++)
      for (let axis = 0; axis < components; axis++) motion[3 * node + axis] = factor * values[dofs[node] + axis];
    return motion;
  }

  /** Adds to a residual the forces on the nodes, and the heat that they gain. */
  addTo(residual: Float64Array, { forces, flows }: Pick<ContactRecord, "forces" | "flows">): void {
    const { dofs, heatDofs, components } = this;
    for (let node = 0; node < dofs.length; node++)
      for (let axis = 0; axis < components; axis++) residual[dofs[node] + axis] -= forces[3 * node + axis];
    for (let node = 0; node < heatDofs.length; node++) residual[heatDofs[node]] -= flows[node];
  }

  /** The sum over the nodes of the first group of some numbers, of which each node has `width`. */
  sumOnFirst(values: Float64Array, width: number): number[] {
    const sums = new Array(width).fill(0);
    for (const node of new Set(this.faces.list.flatMap((face) => (face.group === 0 ? face.nodes : []))))
      for (let k = 0; k < width; k++) sums[k] += values[width * node + k];
    return sums;
  }

  /**
   * 1 for each point that cannot move along its normal although its neighbours can, as on a clamped edge or at the tip of a crack.
   * A gap of its own would be one condition too many. `prescribed` is NaN for each DOF that is free.
   */
  pinnedPoints(prescribed: Float64Array): Uint8Array {
    const { points } = this.faces;
    const firstAt = new Map<number, number>();
    const pinned = Uint8Array.from(points, ({ node, normal }) =>
      Number(normal.every((share, axis) => Math.abs(share) < 0.3 || !Number.isNaN(prescribed[this.dofs[node] + axis]))),
    );
    for (const [at, { node, normal, corners }] of points.entries()) {
      const first = firstAt.get(node);
      if (first === undefined) firstAt.set(node, at);
      else if (!corners[0].face.heights && dot(normal, points[first].normal) < -0.9) pinned[at] = pinned[first] = 1;
    }
    return pinned.map((mark, at) =>
      Number(mark && points[at].corners.every(({ face }) => face.points.some((other) => !pinned[other]))),
    );
  }

  describeNode(node: number): string {
    return describeNode(hintsOf(this.space).nodes, this.faces.nodes[node]);
  }
}
