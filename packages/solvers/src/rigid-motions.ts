// The motions that strain no body: a constant in each component, and then the rotations.

/** Some nodes, and the rows that a field has at them. */
export interface Body {
  readonly components: number;
  /** How many coordinates a node has. */
  readonly axes: number;
  /** Whether the components are a displacement or a velocity. The default is that they are if there is one for each axis. */
  readonly isMotion?: boolean;
  readonly coordinates: ArrayLike<number>;
  /** The row of component 0 at each node, or -1. */
  readonly firstDof: Int32Array;
  /** The same of the rotation, if nodes have one. */
  readonly firstRotation?: Int32Array;
  /** The nodes of the body. The default is all of them. */
  readonly nodes?: Int32Array;
}

/** The point that rotations are about, and the distance from it at which they move a node by 1. */
export interface Pivot {
  readonly centre: readonly number[];
  readonly radius: number;
}

/** The middle of the box around some nodes, or around all, and its longest edge. */
export function pivotOf({ axes, coordinates, nodes }: Pick<Body, "axes" | "coordinates" | "nodes">): Pivot {
  const count = nodes?.length ?? coordinates.length / axes;
  const centre: number[] = [];
  let radius = 0;
  for (let axis = 0; axis < axes; axis++) {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let at = 0; at < count; at++) {
      const value = coordinates[(nodes ? nodes[at] : at) * axes + axis];
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    centre.push((low + high) / 2);
    radius = Math.max(radius, high - low);
  }
  return { centre, radius: radius || 1 };
}

/** The rigid motions of a body. Motion k is a constant in component k, and the rotations about x, y and z follow. */
export class RigidMotions {
  readonly body: Body;
  readonly rotates: boolean;
  readonly count: number;
  /** It has no coordinates unless the body rotates. */
  readonly pivot: Pivot;

  /** The default pivot keeps every displacement below 1. */
  constructor(body: Body, pivot?: Pivot) {
    const { components, axes, isMotion = components === axes } = body;
    this.body = body;
    this.rotates = components > 1 && isMotion;
    this.count = this.rotates ? (components * (components + 1)) / 2 : components;
    this.pivot = this.rotates ? (pivot ?? pivotOf(body)) : { centre: [], radius: 1 };
  }

  /** The axis that a motion goes along or turns about. The one rotation of a plane body is about z. */
  axisOf(motion: number): number {
    const { components } = this.body;
    if (motion < components) return motion;
    return components === 2 ? 2 : motion - components;
  }

  /** Visits the rows that a motion may move. */
  forEach(motion: number, visit: (row: number, value: number) => void): void {
    const { components, axes, coordinates, firstDof, firstRotation, nodes } = this.body;
    const { centre, radius } = this.pivot;
    const count = nodes?.length ?? firstDof.length;
    // A rotation turns the next axis towards the one after that.
    const from = (this.axisOf(motion) + 1) % 3;
    const towards = (from + 1) % 3;
    for (let at = 0; at < count; at++) {
      const node = nodes ? nodes[at] : at;
      const first = firstDof[node];
      if (first < 0) continue;
      if (motion < components) visit(first + motion, 1);
      else {
        visit(first + from, towards < axes ? (centre[towards] - coordinates[node * axes + towards]) / radius : 0);
        visit(first + towards, from < axes ? (coordinates[node * axes + from] - centre[from]) / radius : 0);
        if (firstRotation && firstRotation[node] >= 0) visit(firstRotation[node] + motion - components, 1 / radius);
      }
    }
  }

  /** Writes a motion into the rows that it may move, and leaves the other entries of the vector as they are. */
  write(motion: number, vector: Float64Array): Float64Array {
    this.forEach(motion, (row, value) => {
      vector[row] = value;
    });
    return vector;
  }
}
