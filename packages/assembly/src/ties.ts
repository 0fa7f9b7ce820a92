// The equations of periodic boundaries and of sliding walls.

import { InputError } from "@ritzfem/base";
import type { Space, SpaceField } from "@ritzfem/dof";
import { describePoint, elementOn, mapPoint, pushForward } from "@ritzfem/dof/internal";
import type { Selector, Turn } from "@ritzfem/mesh";
import {
  blockOf,
  cellOfSide,
  dot,
  localSide,
  nodalBasis,
  placed,
  rotation,
  sideQuadrature,
} from "@ritzfem/mesh/internal";
import type { Equation } from "./equation-list.ts";
import { weightsAt } from "./points.ts";

/** Sides whose normals have a smaller cosine than this meet in a corner. */
const SMOOTH = Math.cos((35 * Math.PI) / 180);

function requireNodal({ name, family }: SpaceField, what: string): void {
  if (family !== "lagrange" && family !== "mini" && family !== "crouzeix-raviart")
    throw new InputError(`${what} is not available for "${name}", which is a ${family} field.`);
}

/** The field on `to` repeats that on `from`. The two need not have matching nodes. */
export function periodicEquations(
  space: Space,
  field: SpaceField,
  from: Selector,
  to: Selector,
  turn: Turn | undefined,
): Equation[] {
  requireNodal(field, "A periodic boundary");
  const axes = space.mesh.coordinateDimension;
  const [sources, targets] = [from, to].map((on) => space.nodesOn(on));
  if (sources.length === 0 || targets.length === 0) throw new InputError("A periodic boundary has no nodes.");
  // Where nodes do not match, the finer side must follow, or gaps would open between the coarser one's nodes.
  if (targets.length < sources.length)
    return periodicEquations(space, field, to, from, turn && { ...turn, angle: -turn.angle });
  const cornerOf = (nodes: Int32Array): number[] =>
    space
      .position(nodes[0])
      .map((first, axis) =>
        nodes.reduce((low, node) => Math.min(low, space.nodes.coordinates[node * axes + axis]), first),
      );
  const near = cornerOf(sources);
  const far = cornerOf(targets);
  const turned = (point: readonly number[], by: Turn): number[] =>
    placed([point[0], point[1] ?? 0, point[2] ?? 0], rotation(by)).slice(0, axes);
  // Vectors turn with the boundary.
  const rotates = turn && axes > 1 && field.shape.join() === `${axes}`;
  const columns = near.map((_, axis) =>
    turned(
      near.map((_, k) => Number(k === axis)),
      { angle: turn?.angle ?? 0, axis: turn?.axis },
    ),
  );
  const isSource = new Set(sources);
  return Array.from(targets.filter((node) => field.firstDof[node] >= 0)).flatMap((node) => {
    const position = space.position(node);
    const image = turn
      ? turned(position, { ...turn, angle: -turn.angle })
      : position.map((value, axis) => value - far[axis] + near[axis]);
    const { nodes, weights } = weightsAt(space, image, field.name);
    const shares = [...weights.entries()].filter(([, weight]) => Math.abs(weight) > 1e-7);
    const used = shares.filter(([local]) => isSource.has(nodes[local]));
    const total = used.reduce((sum, [, weight]) => sum + weight, 0);
    if (!(Math.abs(total - 1) < 0.05))
      throw new InputError(
        `The periodic boundaries do not match: ${describePoint(position)} would repeat ${describePoint(image)}, which is not on the other.`,
      );
    return Array.from({ length: field.components }, (_, k): Equation => {
      const mix = rotates ? columns.map((column, j) => [j, column[k]]) : [[k, 1]];
      const independents = used.flatMap(([local, weight]) =>
        mix.map(([j, factor]) => [field.firstDof[nodes[local]] + j, (-factor * weight) / total] as const),
      );
      return { terms: [[field.firstDof[node] + k, 1], ...independents], value: 0 };
    });
  });
}

/** No motion along the mean normal at each node. A corner has several normals. */
export function slidingEquations(space: Space, field: SpaceField, on: Selector): Equation[] {
  requireNodal(field, "Sliding");
  const { mesh } = space;
  if (field.shape.join() !== `${mesh.coordinateDimension}`)
    throw new InputError(`Only a vector can slide, and "${field.name}" is not one.`);
  if (mesh.sides(on).length === 0) throw new InputError("A wall to slide along needs sides.");
  const normals = new Map<number, number[][]>();
  for (const side of mesh.sides(on)) {
    const { nodes, basis } = elementOn(space, field, cellOfSide(side));
    const { normal } = sideQuadrature(nodalBasis(blockOf(mesh, cellOfSide(side)).type).shape, localSide(side), 0);
    for (const local of basis.sideNodes[localSide(side)].filter((each) => field.firstDof[nodes[each]] >= 0)) {
      // Weighing by the side's size makes the flux through a wall of straight sides exactly zero.
      const mapping = mapPoint(mesh, cellOfSide(side), basis.nodes[local]);
      const own = pushForward(mapping, normal).map(
        (value) =>
          value *
          mapping.scale *
          sideQuadrature(nodalBasis(blockOf(mesh, cellOfSide(side)).type).shape, localSide(side), 0).weights[0],
      );
      const known = normals.get(nodes[local]) ?? [];
      const like = known.findIndex((other) => dot(own, other) > SMOOTH * Math.hypot(...own) * Math.hypot(...other));
      normals.set(
        nodes[local],
        like < 0
          ? [...known, own]
          : known.with(
              like,
              own.map((value, axis) => value + known[like][axis]),
            ),
      );
    }
  }
  return [...normals].flatMap(([node, own]) =>
    own.map((normal) => ({
      terms: normal.map((value, axis) => [field.firstDof[node] + axis, value / Math.hypot(...normal)] as const),
      value: 0,
    })),
  );
}
