// The rotations of nodes at large displacement. Each node has an anchor: the values of its three DOFs when the last increment
// was committed (the origin), and its rotation then (the attitude). What the DOFs have gained since is a rotation vector ψ,
// and the node's rotation is exp(ψ) after the attitude. So the DOFs add up without a jump, their rates are the angular
// velocity, and no angle is singular, as ψ is less than half a turn. The anchors are part of a state's history.
//
// A node whose three DOFs are all prescribed has them as its rotation vector, whatever path they took.
import { type Constraints, Residual, type State } from "@ritzfem/assembly";
import { SolveError } from "@ritzfem/base";
import { Field, type Space, type Value } from "@ritzfem/dof";
import type { Form } from "@ritzfem/forms";
import type { Matrix } from "@ritzfem/storage";
import { addScaled } from "@ritzfem/storage/internal";
import { noise } from "../vectors.ts";
import {
  compounded,
  conjugateOf,
  conjugateSlopes,
  momentOf,
  parametersOfRotation,
  type Quaternion,
  quaternionOf,
  quaternionOfParameters,
  rotationVectorOf,
  spinOf,
  type Vector3,
  withoutWholeTurns,
} from "./algebra.ts";

/** The most that a node may turn in one increment, in radians. */
const LONGEST_TURN = 3;

/** The origin and the attitude of a node. */
const ANCHOR_SIZE = 6;

const vectorAt = (values: ArrayLike<number>, at: number): Vector3 => [values[at], values[at + 1], values[at + 2]];

function put(values: Float64Array, at: number, vector: Vector3): void {
  values[at] = vector[0];
  values[at + 1] = vector[1];
  values[at + 2] = vector[2];
}

function differenceOf(a: Vector3, b: Vector3): Vector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** A state, of which `history` has the anchors. Without it, the DOFs are rotation vectors. */
type Anchored = Pick<State, "values" | "history">;

export class NodalRotations {
  /** The first of the three DOFs of each node that turns, and of each remote point. */
  readonly firsts: Int32Array;
  /** How many numbers the anchors take in a history. */
  readonly size: number;
  /** The anchors that were last loaded, by the names that forms know them by. */
  readonly names: Readonly<Record<string, Field<Value>>>;
  /** Where the anchors start in a history. */
  offset = 0;
  /** Whether moments at nodes act, or fade, so that the tangent is not symmetric. */
  hasMoments = false;
  private readonly space: Space;
  private readonly constraints: Constraints;
  /** By DOF. An attitude is given by its modified Rodrigues parameters. */
  private readonly origins: Float64Array;
  private readonly attitudes: Float64Array;
  /** 1 for each of `firsts` whose rotation is prescribed as a whole. */
  private prescribed: Uint8Array;
  /** The terms of the residual that are moments about x, y and z already. */
  private readonly spread: Residual[] = [];

  constructor(constraints: Constraints) {
    const { space } = constraints;
    const ofField = space.fields.find(({ name }) => name === "rotation")?.firstDof.filter((first) => first >= 0) ?? [];
    const remote = space.field("u").components === 3 ? space.freeNodes.filter(({ position }) => position) : [];
    this.space = space;
    this.constraints = constraints;
    this.firsts = Int32Array.from([...ofField, ...remote.map(({ first }) => first + 3)]);
    this.size = ANCHOR_SIZE * this.firsts.length;
    this.origins = new Float64Array(space.dofCount);
    this.attitudes = new Float64Array(space.dofCount);
    this.prescribed = new Uint8Array(this.firsts.length);
    this.names = this.named(this.origins, this.attitudes);
  }

  /** Notes that a term of the residual, which has no unknown in it, is the work of a moment that keeps its direction. */
  addSpreadMoment(term: Form): void {
    this.spread.push(new Residual(this.space, term));
  }

  get hasSpreadMoments(): boolean {
    return this.spread.length > 0;
  }

  /** Finds the nodes that the supports leave no freedom to turn. Call this once all constraints are given. */
  close(): void {
    const { constraints, space } = this;
    const motion = noise(space.dofCount);
    for (const dof of constraints.dofs) motion[dof] = 0;
    const allowed = constraints.coupled ? constraints.elimination.expand(motion, false) : motion;
    this.prescribed = Uint8Array.from(this.firsts, (first) => Number(vectorAt(allowed, first).every((each) => !each)));
  }

  /** Whether any DOF of a rotation passes a test. */
  some(test: (dof: number) => boolean): boolean {
    return this.firsts.some((first) => test(first) || test(first + 1) || test(first + 2));
  }

  /** Makes a state's anchors those that `names`, `turnAt` and `rotationAt` read. The residual does so before it is evaluated. */
  load({ values, history }: Anchored): void {
    const { firsts, origins, attitudes, prescribed } = this;
    for (let node = 0, at = this.offset; node < firsts.length; node++, at += ANCHOR_SIZE) {
      const first = firsts[node];
      const isAnchored = history && !prescribed[node];
      const origin = isAnchored ? vectorAt(history, at) : vectorAt(values, first);
      put(origins, first, origin);
      put(attitudes, first, isAnchored ? vectorAt(history, at + 3) : parametersOfRotation(quaternionOf(origin)));
    }
  }

  /** The ψ of the node whose DOFs start at `first` and have some values. */
  turnAt(first: number, own: Vector3): Vector3 {
    return differenceOf(own, vectorAt(this.origins, first));
  }

  /** The whole rotation of that node. */
  rotationAt(first: number, own: Vector3): Quaternion {
    return compounded(quaternionOf(this.turnAt(first, own)), quaternionOfParameters(vectorAt(this.attitudes, first)));
  }

  /** The anchors that commit a state. */
  advance(state: Anchored): Float64Array {
    const anchors = new Float64Array(this.size);
    this.load(state);
    for (const [node, first] of this.firsts.entries()) {
      const own = vectorAt(state.values, first);
      put(anchors, ANCHOR_SIZE * node, own);
      put(anchors, ANCHOR_SIZE * node + 3, parametersOfRotation(this.rotationAt(first, own)));
    }
    return anchors;
  }

  /** Fails an increment in which a node turns too far, so that a shorter one is tried. A value that is NaN has not changed. */
  requireNear({ values, history }: Anchored): void {
    const { firsts } = this;
    for (let node = 0, at = this.offset; history && node < firsts.length; node++, at += ANCHOR_SIZE) {
      let square = 0;
      for (let k = 0; k < 3; k++) square += (values[firsts[node] + k] - history[at + k]) ** 2 || 0;
      if (square > LONGEST_TURN ** 2)
        throw new SolveError("no-convergence", `A node would turn by more than ${LONGEST_TURN} rad in one increment.`);
    }
  }

  /** Turns a residual's forces on the DOFs of rotations into moments about x, y and z, in the state that is loaded. */
  toMoments(forces: Float64Array, state: State): void {
    const spread = this.spread.map((term) => term.vector(state));
    for (const each of spread) addScaled(forces, -1, each);
    this.convert(forces, state.values, momentOf);
    for (const each of spread) addScaled(forces, 1, each);
  }

  /** The inverse, for a solve with the Jacobian. */
  toConjugates(moments: Float64Array, values: Float64Array): void {
    this.convert(moments, values, conjugateOf);
  }

  /** Adds the stiffness of moments that keep their direction, in the state that is loaded. One triangle takes its symmetric part. */
  addLoadStiffness(matrix: Matrix, state: State, atNodes: Float64Array, weight: number): void {
    const { values } = state;
    const moments = atNodes.slice();
    for (const term of this.spread) addScaled(moments, -1, term.vector(state));
    for (const first of this.firsts) {
      const moment = vectorAt(moments, first);
      if (moment.every((each) => each === 0)) continue;
      const slopes = conjugateSlopes(this.turnAt(first, vectorAt(values, first)), moment);
      for (let row = 0; row < 3; row++)
        for (let column = 0; column < (matrix.mirrored ? row + 1 : 3); column++) {
          const slope = matrix.mirrored ? (slopes[column][row] + slopes[row][column]) / 2 : slopes[column][row];
          matrix.add(first + row, first + column, -weight * slope);
        }
    }
  }

  /** A state's values, with the rotation vector of each node in place of the sum of its increments. They agree about a fixed axis. */
  withRotationVectors(state: Anchored, onlyPrescribed = false): Float64Array {
    const whole = state.values.slice();
    for (const [node, first] of state.history ? this.firsts.entries() : []) {
      if (onlyPrescribed && !this.prescribed[node]) continue;
      const own = vectorAt(whole, first);
      const vector = rotationVectorOf(this.rotationIn(state, node), own);
      if (Math.hypot(...differenceOf(vector, own)) > 1e-13 * Math.hypot(...own)) put(whole, first, vector);
    }
    return whole;
  }

  /** Overwrites changes of the rotation vectors that are prescribed as a whole with the small rotations that they cause. */
  toSpins(changes: Float64Array, { values }: Anchored): void {
    for (const first of this.firsts) {
      const change = vectorAt(changes, first);
      if (!change.some(Number.isNaN)) put(changes, first, spinOf(vectorAt(values, first), change));
    }
  }

  /** From the derivatives of a number by some rotation vectors, those by the spins of their nodes. */
  bySpins(byVectors: Float64Array, vectors: Float64Array): Float64Array {
    const slopes = byVectors.slice();
    for (const first of this.firsts)
      put(slopes, first, momentOf(withoutWholeTurns(vectorAt(vectors, first)), vectorAt(byVectors, first)));
    return slopes;
  }

  /** What `names` stand for in the results of a committed state, whose DOFs are shown as `shown`. */
  namesIn(state: Anchored, shown = state.values): Record<string, Field<Value>> {
    const attitudes = new Float64Array(shown.length);
    for (const [node, first] of this.firsts.entries())
      put(attitudes, first, parametersOfRotation(this.rotationIn(state, node)));
    return this.named(shown, attitudes);
  }

  private rotationIn({ values, history }: Anchored, node: number): Quaternion {
    const own = vectorAt(values, this.firsts[node]);
    if (!history) return quaternionOf(own);
    const at = this.offset + ANCHOR_SIZE * node;
    const turn = quaternionOf(differenceOf(own, vectorAt(history, at)));
    return compounded(turn, quaternionOfParameters(vectorAt(history, at + 3)));
  }

  private named(origins: Float64Array, attitudes: Float64Array): Record<string, Field<Value>> {
    const { space } = this;
    if (!space.fields.some(({ name }) => name === "rotation")) return {};
    return {
      rotation_origin: new Field(space, origins, "rotation"),
      rotation_attitude: new Field(space, attitudes, "rotation"),
    };
  }

  private convert(forces: Float64Array, values: Float64Array, by: (psi: Vector3, force: Vector3) => Vector3): void {
    for (const first of this.firsts)
      put(forces, first, by(this.turnAt(first, vectorAt(values, first)), vectorAt(forces, first)));
  }
}
