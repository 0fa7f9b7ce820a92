// Finds what a singular model is free to do. Each connected part's constants and rigid motions are tried on the matrix
// itself, so supports, springs, convection and axisymmetry all count without being known here.
import { SolveError } from "@ritzfem/base";
import type { Space, SpaceField } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import type { Matrix } from "@ritzfem/storage";
import { dot, type MatrixOrigin, multiplyAbsolute } from "@ritzfem/storage/internal";
import { followersOf } from "./elimination.ts";
import { geometryOf } from "./geometry.ts";
import { connectedParts, hingedBodies, nodesAround } from "./parts.ts";
import { prescriptions } from "./prescription.ts";

const AXES = ["x", "y", "z"];
/** A motion is free when the forces that it raises are this small beside the terms that they are summed from. */
const CANCELLATION = 1e-13;
/** Bodies that meet at a node or an edge cost products of their own. */
const HINGED_BODIES_TRIED = 32;

/** The motions of one part: a constant in each component, then rotations about its centre, scaled to about 1. */
class Motions {
  readonly centre: number[];
  readonly radius: number;
  readonly nodes: Int32Array;
  private readonly space: Space;

  constructor(space: Space, nodes: Int32Array, rotates: boolean) {
    const axes = rotates ? space.mesh.coordinateDimension : 0;
    const along = (axis: number, pick: (a: number, b: number) => number): number =>
      nodes.reduce(
        (best, node) => pick(best, space.nodes.coordinates[node * axes + axis]),
        space.nodes.coordinates[nodes[0] * axes + axis],
      );
    const box = Array.from({ length: axes }, (_, axis) => [along(axis, Math.min), along(axis, Math.max)]);
    this.space = space;
    this.nodes = nodes;
    this.centre = box.map(([low, high]) => (low + high) / 2);
    this.radius = Math.max(0, ...box.map(([low, high]) => high - low)) || 1;
  }

  write(field: SpaceField, motion: number, to: Float64Array): void {
    const { components, firstDof } = field;
    if (motion < components) {
      const { nodes } = this;
      for (let at = 0; at < nodes.length; at++) to[firstDof[nodes[at]] + motion] = 1;
      return;
    }
    const about = components === 2 ? 2 : motion - 3;
    const [a, b] = [(about + 1) % 3, (about + 2) % 3];
    const { coordinates } = this.space.nodes;
    for (const node of this.nodes) {
      to[firstDof[node] + a] = (this.centre[b] - coordinates[node * components + b]) / this.radius;
      to[firstDof[node] + b] = (coordinates[node * components + a] - this.centre[a]) / this.radius;
    }
  }

  /** A combination of the motions, in words. */
  describe({ name, components }: SpaceField, mix: number[]): string {
    const last = mix.findLastIndex((share) => share !== 0);
    if (this.centre.length === 0) return `${components === 1 ? name : `${name}[${last}]`} can change by any constant`;
    const direction = (vector: number[]): string => {
      const clean = vector.map((entry) => (Math.abs(entry) < 1e-6 ? 0 : entry));
      return clean.filter(Boolean).length === 1 ? AXES[clean.findIndex(Boolean)] : describePoint(clean);
    };
    if (last < components) return `can translate along ${direction(mix.slice(0, components))}`;
    const shift = [mix[0], mix[1], components === 3 ? mix[2] : 0];
    const spin = components === 3 ? mix.slice(3) : [0, 0, mix[2]];
    const square = spin.reduce((sum, entry) => sum + entry * entry, 0);
    const pivot = this.centre.map((centre, i) => {
      const value =
        centre +
        (this.radius * (spin[(i + 1) % 3] * shift[(i + 2) % 3] - spin[(i + 2) % 3] * shift[(i + 1) % 3])) / square;
      return Math.abs(value) < 1e-9 * this.radius ? 0 : value;
    });
    return `can rotate about ${components === 3 ? `${direction(spin)} through ` : ""}${describePoint(pivot)}`;
  }
}

/** The combinations of `columns` that vanish, by Gram–Schmidt done twice. */
function vanishing(columns: Float64Array[], tolerance: number): number[][] {
  const kept: { column: Float64Array; mix: number[]; square: number }[] = [];
  const found: number[][] = [];
  for (const [index, column] of columns.entries()) {
    let mix = columns.map((_, other) => Number(other === index));
    for (const earlier of [...kept, ...kept]) {
      const share = dot(column, earlier.column) / earlier.square;
      for (let at = 0; at < column.length; at++) column[at] -= share * earlier.column[at];
      mix = mix.map((entry, at) => entry - share * earlier.mix[at]);
    }
    if (column.every((entry) => Math.abs(entry) <= tolerance)) found.push(mix);
    else kept.push({ column, mix, square: dot(column, column) });
  }
  return found;
}

/** The nodes on which a motion raises a clear force. These few mostly suffice to show that no motion is free. */
function strained(nodes: Int32Array, { firstDof }: SpaceField, force: Float64Array, scale: Float64Array): number[] {
  const found: number[] = [];
  for (let at = 0; at < nodes.length && found.length < 5000; at++)
    if (Math.abs(force[firstDof[nodes[at]]]) > 1e-6 * scale[firstDof[nodes[at]]]) found.push(nodes[at]);
  return found;
}

const isMotion = ({ mesh }: Space, { components }: SpaceField): boolean =>
  components > 1 && components === mesh.coordinateDimension;

/** Tries parts that share no node, all in the same products. */
function requirePartsHeld(space: Space, field: SpaceField, parts: Int32Array[], matrix: Matrix): void {
  const { components } = field;
  const rotates = isMotion(space, field);
  const motions = parts.map((nodes) => new Motions(space, nodes, rotates));
  const [vector, follows] = [new Float64Array(space.dofCount), new Set(followersOf.get(matrix))];
  const shapeOf = (chosen: number[]): Float64Array => {
    vector.fill(0);
    for (const motion of chosen) for (const part of motions) part.write(field, motion, vector);
    for (const dof of follows) vector[dof] = 0;
    return vector;
  };
  const constants = Array.from({ length: components }, (_, k) => k);
  const scale = multiplyAbsolute(matrix, shapeOf(constants));
  // In another field's row, the coupling may be nothing but rounding errors, which must not be blown up to size 1.
  // And a force on a penalised row is only a reaction.
  const others = space.fields.flatMap((other) =>
    other === field ? [] : [space.dofs(undefined, { field: other.name })],
  );
  for (const dofs of others) {
    const floor = 1e-12 * dofs.reduce((most, dof) => Math.max(most, scale[dof]), 0);
    const ones = new Float64Array(space.dofCount);
    for (const dof of dofs) ones[dof] = 1;
    const [sums, diagonal] = [multiplyAbsolute(matrix, ones), matrix.diagonal().map(Math.abs)];
    for (const dof of dofs) {
      const penalised = diagonal[dof] > 1e4 * (sums[dof] - diagonal[dof] + scale[dof]);
      if (scale[dof] < floor || penalised) scale[dof] = 0;
    }
  }
  const forces = Array.from({ length: rotates ? 3 * components - 3 : components }, (_, motion) =>
    matrix.multiply(shapeOf([motion])),
  );

  let around: ArrayLike<number>[] | undefined;
  for (const [index, part] of motions.entries()) {
    const width = space.fields.reduce((sum, each) => sum + each.components, 0);
    const columnsOn = (nodes: ArrayLike<number>): Float64Array[] =>
      forces.map((force) => {
        const column = new Float64Array(nodes.length * width);
        let to = 0;
        for (const { firstDof, components: count } of space.fields) {
          for (let at = 0; at < nodes.length; at++) {
            const first = firstDof[nodes[at]];
            for (let dof = first; dof >= 0 && dof < first + count; dof++)
              column[to++] = scale[dof] > 0 ? force[dof] / scale[dof] : 0;
          }
        }
        return column;
      });
    const offset = Math.max(0, ...part.centre.map(Math.abs)) / part.radius;
    const tolerance = CANCELLATION * (1 + offset);
    if (vanishing(columnsOn(strained(part.nodes, field, forces[0], scale)), 1e3 * tolerance).length === 0) continue;
    around ??= nodesAround(space, field, parts);
    // Turning a straight row of bars about itself moves nothing.
    const moves = (mix: number[]): boolean => {
      const sum = new Float64Array(space.dofCount);
      for (const [motion, share] of mix.entries()) {
        part.write(field, motion, vector.fill(0));
        for (let dof = 0; dof < sum.length; dof++) sum[dof] += share * vector[dof];
      }
      return sum.some((value) => Math.abs(value) > 1e-9);
    };
    const free = vanishing(columnsOn(around[index]), tolerance)
      .filter(moves)
      .map((mix) => part.describe(field, mix));
    if (free.length === 0) continue;
    const subject =
      part.nodes.length === field.firstDof.filter((dof) => dof >= 0).length
        ? "The model"
        : `The part of ${space.mesh.name} with ${describeNode(space, part.nodes[part.nodes.length - 1])}`;
    const remedy = rotates
      ? "Fix more of its components."
      : `Prescribe ${field.name} somewhere on it${components === 1 ? ", or give it a zero mean" : ""}.`;
    throw new SolveError("singular", `${subject} is not held: ${rotates ? "it " : ""}${free.join(", ")}. ${remedy}`);
  }
}

function describeNode(space: Space, node: number): string {
  const name = node < space.mesh.nodeCount ? `node ${space.mesh.nodeNumber(node)}` : "the node";
  return `${name} at ${describePoint(space.position(node))}`;
}

const origins = new WeakMap<Space, MatrixOrigin>();

/** Lets the solvers speak of a matrix in terms of the mesh. */
export function originOf(space: Space): MatrixOrigin {
  let trials: { field: SpaceField; parts: Int32Array[] }[] | undefined;
  const origin = origins.get(space) ?? {
    describe(dof: number): string {
      const { node, field, component } = space.locate(dof);
      return `${space.field(field).components > 1 ? `${field}[${component}]` : field} of ${describeNode(space, node)}`;
    },
    geometry: () => geometryOf(space),
    requireHeld(matrix: Matrix): void {
      trials ??= space.fields
        .filter(({ blocks }) => !blocks[0].signs)
        .flatMap((field) => {
          const parts = connectedParts(space, field);
          const bodies = isMotion(space, field) ? hingedBodies(space, field, parts.length) : [];
          const smallest = bodies.sort((a, b) => a.length - b.length).slice(0, HINGED_BODIES_TRIED);
          return [{ field, parts }, ...smallest.map((body) => ({ field, parts: [body] }))];
        });
      const given = prescriptions.get(matrix)?.prescription;
      const fixed = given?.holdsIn(matrix) ? given.fixed : undefined;
      for (const { field, parts } of trials) {
        // Equations may tie parts to each other, and the forces between those would be missed.
        if (followersOf.has(matrix) && (parts.length > 1 || trials.length > space.fields.length)) continue;
        // One prescribed value holds a part of a scalar field.
        const doubtful = parts.filter(
          (nodes) => field.components > 1 || !fixed || !nodes.some((node) => fixed[field.firstDof[node]]),
        );
        if (doubtful.length > 0) requirePartsHeld(space, field, doubtful, matrix);
      }
    },
  };
  origins.set(space, origin);
  return origin;
}
