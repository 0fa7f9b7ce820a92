// The boundary of a meshed section, and the few of its nodes at which its stresses can be largest.

import { interpolate } from "@ritzfem/assembly";
import { Space } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import type { Point, SolvedSection } from "./saint-venant.ts";

/** A boundary that turns inwards by more than this at one node has a sharp corner there. */
const SHARP_TURN = (35 * Math.PI) / 180;
/** The fractions of the largest stress that the chosen nodes may miss: of the axial stress, and of von Mises's. */
const AXIAL_SLACK = 1e-3;
const COMBINED_SLACK = 1e-2;
const BENDING_DIRECTIONS = 360;

/** A node, from the centroid, with the shear stress (y, z) there under a unit force along y, along z, and a unit torque. */
export interface StressedNode {
  readonly at: Point;
  readonly unitStresses: readonly number[];
}

/** Twice the area inside a loop, which is negative if that runs clockwise. */
function signedArea(loop: readonly Point[]): number {
  return loop.reduce((sum, [y, z], at) => {
    const next = loop[(at + 1) % loop.length];
    return sum + y * next[1] - z * next[0];
  }, 0);
}

/** The loops of the boundary, from the centroid, with the section on their left. The outer one is first. */
export function boundaryLoops(mesh: Mesh, centroid: Point): Point[][] {
  const sidesFrom = new Map<number, number[][]>();
  for (const side of mesh.sides()) {
    const nodes = mesh.sideNodes(side);
    sidesFrom.set(nodes[0], [...(sidesFrom.get(nodes[0]) ?? []), nodes]);
  }
  const loops: Point[][] = [];
  for (const start of sidesFrom.keys()) {
    const nodes: number[] = [];
    for (let side = sidesFrom.get(start)?.pop(); side; side = sidesFrom.get(side[1])?.pop())
      nodes.push(side[0], ...side.slice(2));
    if (nodes.length > 0)
      loops.push(
        nodes.map((node) => [mesh.coordinates[2 * node] - centroid[0], mesh.coordinates[2 * node + 1] - centroid[1]]),
      );
  }
  return loops.sort((a, b) => signedArea(b) - signedArea(a));
}

/** The points at which a loop turns, each with the angle to the left. */
export function turnsOf(loop: readonly Point[]): { at: Point; angle: number }[] {
  const turns = loop.map((at, k) => {
    const before = loop.at(k - 1) as Point;
    const after = loop[(k + 1) % loop.length];
    const change = Math.atan2(after[1] - at[1], after[0] - at[0]) - Math.atan2(at[1] - before[1], at[0] - before[0]);
    return { at, angle: Math.atan2(Math.sin(change), Math.cos(change)) };
  });
  return turns.filter(({ angle }) => Math.abs(angle) > 1e-7);
}

/** Enough of some items that under each measure, one of them is within a fraction of the largest of all. */
function leaders<T>(items: readonly T[], measures: readonly ((item: T) => number)[], slack: number): T[] {
  const chosen: T[] = [];
  for (const measure of measures) {
    let best = items[0];
    let most = measure(best);
    for (const item of items) {
      const value = measure(item);
      if (value <= most) continue;
      best = item;
      most = value;
    }
    if (!chosen.some((item) => measure(item) >= (1 - slack) * most)) chosen.push(best);
  }
  return chosen;
}

/** The points of the outer boundary that lie furthest in some direction. */
export function outermostPoints([outer]: readonly Point[][], { inertia }: SolvedSection): Point[] {
  const measures = Array.from({ length: BENDING_DIRECTIONS }, (_, k) => {
    const angle = (2 * Math.PI * k) / BENDING_DIRECTIONS;
    const byY = Math.cos(angle) / Math.sqrt(inertia[1]);
    const byZ = Math.sin(angle) / Math.sqrt(inertia[0]);
    return ([y, z]: Point): number => byY * y + byZ * z;
  });
  const turning = turnsOf(outer).map(({ at }) => at);
  return leaders(turning, measures, AXIAL_SLACK);
}

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The shear stress has no bound at a sharp inner corner, so nodes within about half a wall of one are left out. */
function stressedNodes(mesh: Mesh, loops: readonly Point[][], solved: SolvedSection): StressedNode[] {
  const space = new Space(mesh, { order: 2, components: [3, 2] });
  const { values } = interpolate(space, solved.unitStresses);
  const sharp = loops.flatMap(turnsOf).filter(({ angle }) => angle < -SHARP_TURN);
  const reach = solved.area / mesh.measure("boundary");
  return Array.from({ length: space.nodes.count }, (_, node) => node).flatMap((node) => {
    const first = space.dof(node);
    const [y, z] = space.position(node);
    const at: Point = [y - solved.centroid[0], z - solved.centroid[1]];
    const isLeftOut = first < 0 || sharp.some((corner) => distance(corner.at, at) < reach);
    return isLeftOut ? [] : [{ at, unitStresses: Array.from(values.subarray(first, first + 6)) }];
  });
}

/** The nodes at which some mix of the six section forces gives the largest von Mises stress. Each force alone is tried first. */
export function criticalNodes(mesh: Mesh, loops: readonly Point[][], solved: SolvedSection): StressedNode[] {
  const nodes = stressedNodes(mesh, loops, solved);
  const largest = (of: (node: StressedNode) => number): number =>
    nodes.reduce((most, node) => Math.max(most, Math.abs(of(node))), 0);
  const scales = [
    ...[0, 2, 4].map((k) => largest(({ unitStresses }) => Math.hypot(unitStresses[k], unitStresses[k + 1]))),
    ...[0, 1].map((axis) => largest(({ at }) => at[axis])),
    1,
  ];
  const signs = Array.from({ length: 3 ** 6 }, (_, code) => scales.map((_, k) => (Math.floor(code / 3 ** k) % 3) - 1));
  const count = (mix: number[]): number => mix.filter(Boolean).length;
  const mixes = signs.filter((mix) => mix.find(Boolean) === 1).sort((a, b) => count(a) - count(b));
  const measures = mixes.map((mix) => {
    const [forceY, forceZ, torque, slopeY, slopeZ, mean] = mix.map((sign, k) => sign / scales[k]);
    return ({ at, unitStresses: unit }: StressedNode): number => {
      const shearY = forceY * unit[0] + forceZ * unit[2] + torque * unit[4];
      const shearZ = forceY * unit[1] + forceZ * unit[3] + torque * unit[5];
      return Math.sqrt((mean + slopeY * at[0] + slopeZ * at[1]) ** 2 + shearY ** 2 + shearZ ** 2);
    };
  });
  return leaders(nodes, measures, COMBINED_SLACK);
}
