// Finds what a singular model is free to do. Each candidate's constants and rigid motions are tried on the matrix itself,
// so supports, springs, convection and axisymmetry all count without being known here.
import { SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import {
  describeNode,
  dot,
  type FieldRows,
  multiplyAbsolute,
  type NullCandidate,
  type SolverHints,
} from "@ritzfem/storage/internal";
import { requireNoMechanism } from "./mechanisms/mechanism.ts";
import { describeRigidMotion } from "./motion-words.ts";
import { RigidMotions } from "./rigid-motions.ts";
import { Equations } from "./system.ts";

/** A motion is free when the forces that it raises are this small relative to the terms that they are summed from. */
const CANCELLATION = 1e-13;
/** So many strained nodes mostly suffice to show that no motion is free. */
const SAMPLED_NODES = 5000;

/** A combination of the rigid motions of a field, in words. */
function describeMotion({ name, components }: FieldRows, motions: RigidMotions, mix: number[]): string {
  if (motions.rotates) return describeRigidMotion(motions, mix);
  return `${components === 1 ? name : `${name}[${mix.findLastIndex((weight) => weight !== 0)}]`} can change by any constant`;
}

/** The combinations of `columns` that vanish, by Gram–Schmidt done twice. */
function vanishing(columns: Float64Array[], tolerance: number): number[][] {
  const kept: { column: Float64Array; mix: number[]; square: number }[] = [];
  const found: number[][] = [];
  for (const [index, column] of columns.entries()) {
    let mix = columns.map((_, other) => Number(other === index));
    for (const earlier of [...kept, ...kept]) {
      const weight = dot(column, earlier.column) / earlier.square;
      for (let at = 0; at < column.length; at++) column[at] -= weight * earlier.column[at];
      mix = mix.map((entry, at) => entry - weight * earlier.mix[at]);
    }
    if (column.every((entry) => Math.abs(entry) <= tolerance)) found.push(mix);
    else kept.push({ column, mix, square: dot(column, column) });
  }
  return found;
}

/** Some of the nodes on which a motion raises a clear force. */
function strained(nodes: Int32Array, { firstDof }: FieldRows, force: Float64Array, scale: Float64Array): number[] {
  const found: number[] = [];
  for (let at = 0; at < nodes.length && found.length < SAMPLED_NODES; at++)
    if (Math.abs(force[firstDof[nodes[at]]]) > 1e-6 * scale[firstDof[nodes[at]]]) found.push(nodes[at]);
  return found;
}

/**
 * Zeroes the scale of the rows of another field whose forces mean nothing. A coupling may be only rounding errors, which
 * must not be blown up to size 1, and a force on a penalised row is only a reaction.
 */
function ignoreNoise(matrix: AnyMatrix, { firstDof, components }: FieldRows, scale: Float64Array): void {
  const ones = new Float64Array(scale.length);
  for (const first of firstDof) if (first >= 0) ones.fill(1, first, first + components);
  const floor = 1e-12 * scale.reduce((most, size, row) => (ones[row] ? Math.max(most, size) : most), 0);
  const sums = multiplyAbsolute(matrix, ones);
  const diagonal = matrix.diagonal().map(Math.abs);
  for (let row = 0; row < scale.length; row++) {
    const penalised = diagonal[row] > 1e4 * (sums[row] - diagonal[row] + scale[row]);
    if (ones[row] && (scale[row] < floor || penalised)) scale[row] = 0;
  }
}

/** The forces on the rows of some nodes, each relative to its scale. */
function relativeForces(
  fields: readonly FieldRows[],
  nodes: ArrayLike<number>,
  force: Float64Array,
  scale: Float64Array,
): Float64Array {
  const column = new Float64Array(nodes.length * fields.reduce((sum, { components }) => sum + components, 0));
  let to = 0;
  for (const { firstDof, components } of fields) {
    for (let at = 0; at < nodes.length; at++) {
      const first = firstDof[nodes[at]];
      for (let row = first; row >= 0 && row < first + components; row++)
        column[to++] = scale[row] > 0 ? force[row] / scale[row] : 0;
    }
  }
  return column;
}

/** Whether a combination of motions moves any node. Turning a straight row of bars about itself does not. */
function moves(motions: RigidMotions, mix: number[], size: number): boolean {
  const sum = new Float64Array(size);
  for (const [motion, weight] of mix.entries()) {
    motions.forEach(motion, (row, value) => {
      sum[row] += weight * value;
    });
  }
  return sum.some((value) => Math.abs(value) > 1e-9);
}

function notHeld({ nodes }: SolverHints, field: FieldRows, motions: RigidMotions, free: number[][]): SolveError {
  const part = motions.body.nodes as Int32Array;
  const subject =
    part.length === field.firstDof.filter((row) => row >= 0).length
      ? "The model"
      : `The part of ${nodes.meshName} with ${describeNode(nodes, part[part.length - 1])}`;
  const freedom = free.map((mix) => describeMotion(field, motions, mix)).join(", ");
  const remedy = motions.rotates
    ? "Fix more of its components."
    : `Prescribe ${field.name} somewhere on it${field.components === 1 ? ", or give it a zero mean" : ""}.`;
  return new SolveError("singular", `${subject} is not held: ${motions.rotates ? "it " : ""}${freedom}. ${remedy}`);
}

/** Whether every component is prescribed at a node of a part, and for a vector, at three that are not in line. */
function isClamped(
  { axes, coordinates }: SolverHints["nodes"],
  { firstDof, components }: FieldRows,
  part: Int32Array,
  isPrescribed: (row: number) => boolean,
): boolean {
  const isFixed = (node: number): boolean => {
    for (let k = 0; k < components; k++) if (!isPrescribed(firstDof[node] + k)) return false;
    return true;
  };
  if (components === 1) return part.some(isFixed);
  const fixed = part.filter(isFixed);
  const offsetOf = (node: number): Float64Array =>
    coordinates.slice(axes * node, axes * (node + 1)).map((value, axis) => value - coordinates[axes * fixed[0] + axis]);
  const line = offsetOf(fixed[fixed.length - 1]);
  return fixed.some((node) => {
    const offset = offsetOf(node);
    return dot(offset, line) ** 2 < 0.99 * dot(offset, offset) * dot(line, line);
  });
}

/** Tries the `chosen` parts of a candidate, all in the same products. */
function tryParts(matrix: AnyMatrix, hints: SolverHints, candidate: NullCandidate, chosen: number[]): void {
  const { field, parts } = candidate;
  const { components, firstDof } = field;
  const { axes, coordinates } = hints.nodes;
  const bodies = chosen.map((at) => new RigidMotions({ components, firstDof, axes, coordinates, nodes: parts[at] }));
  const vector = new Float64Array(matrix.rowCount);
  const shapeOf = (motions: number[]): Float64Array => {
    vector.fill(0);
    for (const motion of motions) for (const body of bodies) body.write(motion, vector);
    for (const row of matrix.dependentRows ?? []) vector[row] = 0;
    return vector;
  };
  const scale = multiplyAbsolute(matrix, shapeOf(Array.from({ length: components }, (_, k) => k)));
  for (const other of hints.fields) if (other !== field) ignoreNoise(matrix, other, scale);
  const forces = Array.from({ length: bodies[0].count }, (_, motion) => matrix.multiply(shapeOf([motion])));
  const forcesOn = (nodes: ArrayLike<number>): Float64Array[] =>
    forces.map((force) => relativeForces(hints.fields, nodes, force, scale));

  let surroundings: NullCandidate["surroundings"] | undefined;
  for (const [index, body] of bodies.entries()) {
    const { centre, radius } = body.pivot;
    const tolerance = CANCELLATION * (1 + Math.max(0, ...centre.map(Math.abs)) / radius);
    const sample = strained(parts[chosen[index]], field, forces[0], scale);
    if (vanishing(forcesOn(sample), 1e3 * tolerance).length === 0) continue;
    surroundings ??= candidate.surroundings;
    const unresisted = vanishing(forcesOn(surroundings[chosen[index]]), tolerance);
    const free = unresisted.filter((mix) => moves(body, mix, vector.length));
    if (free.length > 0) throw notHeld(hints, field, body, free);
  }
}

/**
 * Throws a `SolveError` that names what is free to move, if the matrix annuls one of the candidates that it came with.
 * Its `equations` are made here if they are needed and not given.
 */
export function requireHeld(matrix: AnyMatrix, equations?: Equations): void {
  const { hints, dependentRows } = matrix;
  if (!hints || matrix.entryType !== "float64") return;
  requireNoMechanism(matrix);
  const dependent = new Set(dependentRows);
  let weights = equations?.weights;
  /** A row that is all but diagonal, as a prescribed value leaves it, holds its unknown. */
  const isPrescribed = (row: number): boolean => {
    weights ??= new Equations(matrix).weights;
    return weights[row] < 1 && !dependent.has(row);
  };
  const { nullCandidates, fields } = hints;
  for (const candidate of nullCandidates) {
    const { field, parts } = candidate;
    // Equations may tie parts to each other, and the forces between those would be missed.
    if (dependentRows && (parts.length > 1 || nullCandidates.length > fields.length)) continue;
    const doubtful = [...parts.keys()].filter((at) => !isClamped(hints.nodes, field, parts[at], isPrescribed));
    if (doubtful.length > 0) tryParts(matrix, hints, candidate, doubtful);
  }
}
