// Refuses a structure that can move without strain, whatever its loads are, and names the node and the motion. Every such
// motion is rigid on each stiff body, so it is sought among those alone, on the matrix itself. Supports, springs, ties,
// hinges and preloads all count without being known here.
import { SolveError } from "@ritzfem/base";
import type { AnyMatrix } from "@ritzfem/storage";
import {
  describeNode,
  describeUnknown,
  type Kinematics,
  largestOf,
  multiplyAbsolute,
  type SolverHints,
} from "@ritzfem/storage/internal";
import { describeDirection, describeRigidMotion } from "../motion-words.ts";
import { pivotOf, type RigidMotions } from "../rigid-motions.ts";
import { Energies } from "./energies.ts";
import { Freedoms, type Group } from "./freedoms.ts";

/** A part of a motion that is this small relative to the whole is left out of its description. */
const NEGLIGIBLE = 1e-6;
/** A diagonal entry that is so many times the rest of its row holds its unknown, as a support does. */
const GROUNDED = 1e8;

/** A motion without energy. If one group makes it alone, `mixes` has all the free motions of that group. */
interface Finding {
  readonly shape: Float64Array;
  readonly alone?: { readonly motions: RigidMotions; readonly mixes: number[][] };
}

/** Some combinations of a group's columns as rigid motions, each without the last motion of any before it. */
function plainMixes({ mixes }: Group, combinations: readonly number[][]): number[][] {
  const plain: number[][] = [];
  for (const weights of combinations) {
    let mix = mixes[0].map((_, motion) => weights.reduce((sum, weight, k) => sum + weight * mixes[k][motion], 0));
    for (const earlier of plain) {
      const share = mix[earlier.findLastIndex(Boolean)];
      mix = mix.map((entry, motion) => entry - share * earlier[motion]);
    }
    const floor = NEGLIGIBLE * Math.hypot(...mix);
    const last = mix.findLast((entry) => Math.abs(entry) > floor) as number;
    plain.push(mix.map((entry) => (Math.abs(entry) > floor ? entry / last : 0)));
  }
  return plain;
}

/** Whether a motion breaks an equation that has no energy, as that of a multiplier. */
function strainsMultipliers(matrix: AnyMatrix, { owner }: Freedoms, shape: Float64Array): boolean {
  const diagonal = matrix.diagonal();
  const forces = matrix.multiply(shape);
  const terms = multiplyAbsolute(matrix, new Float64Array(shape.length).fill(largestOf(shape)));
  return forces.some((force, row) => owner[row] < 0 && diagonal[row] <= 0 && Math.abs(force) > NEGLIGIBLE * terms[row]);
}

/** The rows that a very stiff spring ties to the ground. They cannot move freely, and their size hides what holds the rows beside them. */
function groundedRows(matrix: AnyMatrix): number[] {
  const diagonal = matrix.diagonal();
  const sums = multiplyAbsolute(matrix, new Float64Array(diagonal.length).fill(1));
  const others = sums.map((sum, row) => sum - Math.abs(diagonal[row]));
  // A row of mere rounding may be all diagonal too, so it must also outweigh the couplings of the whole model.
  const floor = largestOf(others);
  return [...diagonal.keys()].filter((row) => floor > 0 && diagonal[row] > Math.max(floor, GROUNDED * others[row]));
}

function freeMotion(matrix: AnyMatrix, freedoms: Freedoms): Finding | undefined {
  if (freedoms.groups.length === 0) return undefined;
  const energies = new Energies(matrix, freedoms);
  const checked = (weights: Float64Array, alone?: Finding["alone"]): Finding | undefined => {
    const shape = freedoms.expand(weights);
    return strainsMultipliers(matrix, freedoms, shape) ? undefined : { shape, alone };
  };
  for (const [at, group] of freedoms.groups.entries()) {
    const free = energies.freeIn(at);
    if (free.length === 0) continue;
    const weights = new Float64Array(freedoms.columnCount);
    weights.set(free[0], group.first);
    return checked(weights, group.motions && { motions: group.motions, mixes: plainMixes(group, free) });
  }
  const together = energies.freeTogether();
  return together && checked(together);
}

/** The node that a motion moves furthest, or failing that turns most, and how. */
function plainestNode(kinematics: Kinematics, shape: Float64Array): { node: number; motion: string } | undefined {
  const { components, firstDof, firstRotation } = kinematics;
  const largestAmong = (firsts: Int32Array, count: number): { node: number; size: number; direction: number[] } => {
    const vectorAt = (node: number): number[] => Array.from(shape.subarray(firsts[node], firsts[node] + count));
    const sizes = Float64Array.from(firsts, (first, node) => (first < 0 ? 0 : Math.hypot(...vectorAt(node))));
    const size = largestOf(sizes);
    const node = sizes.findIndex((each) => each >= (1 - NEGLIGIBLE) * size);
    const sign = Math.sign(vectorAt(node).find((entry) => Math.abs(entry) > NEGLIGIBLE * size) ?? 1);
    return { node, size, direction: vectorAt(node).map((entry) => (sign * entry) / size) };
  };
  const moved = largestAmong(firstDof, components);
  const turned = largestAmong(firstRotation, components === 3 ? 3 : 1);
  if (moved.size > NEGLIGIBLE * turned.size * pivotOf(kinematics).radius)
    return { node: moved.node, motion: `move along ${describeDirection(moved.direction)}` };
  const about = components === 3 ? ` about ${describeDirection(turned.direction)}` : "";
  return turned.size > 0 ? { node: turned.node, motion: `rotate${about}` } : undefined;
}

function describe(hints: SolverHints, kinematics: Kinematics, { shape, alone }: Finding, isWhole: boolean): string {
  const plainest = plainestNode(kinematics, shape);
  if (!plainest) return `Nothing resists ${describeUnknown(hints, shape.findIndex(Boolean))}.`;
  const node = describeNode(hints.nodes, plainest.node);
  if (!alone)
    return `The model is a mechanism: ${node} can ${plainest.motion} without straining anything. Add a support, a member or a spring that stops it.`;
  const { motions, mixes } = alone;
  if (motions.body.nodes?.length === 1) {
    const { components } = kinematics;
    const ways = mixes.map((mix) =>
      mix.findLastIndex(Boolean) < components
        ? `along ${describeDirection(mix.slice(0, components))}`
        : `in rotation${components === 3 ? ` about ${describeDirection(mix.slice(3))}` : ""}`,
    );
    return `The model is a mechanism: ${node} has no stiffness ${ways.join(" or ")}. Fix that motion, or add a member or a spring that resists it.`;
  }
  const freedom = mixes.map((mix) => describeRigidMotion(motions, mix)).join(", ");
  return isWhole
    ? `The model is not held: it ${freedom}. Nothing stops ${node}. Fix more of its components.`
    : `The part of ${hints.nodes.meshName} with ${node} is not held: it ${freedom}. Fix more of its components, or join it more firmly.`;
}

/** Throws a `SolveError` if a real matrix has a motion without energy. `resting` marks rows to keep at rest, as prescribed ones are. */
export function requireNoMechanism(matrix: AnyMatrix, resting?: Uint8Array): void {
  const { hints } = matrix;
  const kinematics = hints?.kinematics;
  if (!hints || !kinematics) return;
  const { prescription } = matrix.prescribed ?? {};
  const fixed = resting ?? (prescription?.holdsIn(matrix) ? prescription.fixed : undefined);
  const settled = fixed?.slice() ?? new Uint8Array(matrix.rowCount);
  for (const row of matrix.dependentRows ?? []) settled[row] = 2;
  const freedomsOf = (bodies: readonly Int32Array[]): Freedoms =>
    new Freedoms(kinematics, bodies, settled, matrix.summedRows);
  const search = (): Finding | undefined => freeMotion(matrix, freedomsOf(kinematics.bodies));
  let found = search();
  const grounded = found ? groundedRows(matrix).filter((row) => !settled[row]) : [];
  for (const row of grounded) settled[row] = 1;
  if (grounded.length > 0) found = search();
  if (!found) return;
  // A rigid motion of the whole is the plainest thing to tell.
  const { firstDof } = kinematics;
  const nodes = firstDof.map((_, node) => node).filter((node) => firstDof[node] >= 0);
  const whole = freeMotion(matrix, freedomsOf([nodes]));
  const isWhole = whole?.alone?.motions.body.nodes === nodes;
  throw new SolveError("singular", describe(hints, kinematics, isWhole ? whole : found, isWhole));
}
