// The places that connectors act at, and how their motions follow from the DOFs.
import { type Equation, weightsAt } from "@ritzfem/assembly/internal";
import type { Space, SpaceField } from "@ritzfem/dof";
import type { Mesh } from "@ritzfem/mesh";
import { AXES, asTriple } from "./values.ts";

/** A combination of DOFs. */
export type Row = Equation["terms"];

export interface End {
  readonly position: readonly number[];
  /** The nodes of the mesh that it moves with. */
  readonly nodes: ArrayLike<number>;
  /** Along x, y and z. A row is empty where a 2D model has no such motion. */
  readonly u: readonly Row[];
  /** About them, if it has a rotation. */
  readonly rotation: readonly Row[] | undefined;
}

/** The sum of some rows, each times its factor. */
export function combined(rows: readonly Row[], factors: readonly number[]): Row {
  return rows.flatMap((row, at) =>
    factors[at] === 0 ? [] : row.map(([dof, weight]) => [dof, factors[at] * weight] as const),
  );
}

export function rowTimes(row: Row, values: Float64Array): number {
  return row.reduce((sum, [dof, weight]) => sum + weight * values[dof], 0);
}

/** A point with all three coordinates. Those that it leaves out are a flat mesh's own. */
export function lifted({ planeOffset }: Mesh, point: ArrayLike<number>, key = "at"): number[] {
  const whole = asTriple(point, key);
  return point.length < 3 ? whole.with(2, planeOffset) : whole;
}

export function rotationOf({ fields }: Space): SpaceField | undefined {
  return fields.find(({ name }) => name === "rotation");
}

function endOf(space: Space, position: readonly number[], nodes: number[], weights: readonly number[]): End {
  const rowsOf = ({ firstDof, components }: SpaceField): Row[] =>
    AXES.map((axis) =>
      axis < components ? nodes.map((node, at) => [firstDof[node] + axis, weights[at]] as const) : [],
    );
  const rotation = rotationOf(space);
  const turns = rotation && nodes.every((node) => rotation.firstDof[node] >= 0);
  return { position, nodes, u: rowsOf(space.field("u")), rotation: turns ? rowsOf(rotation) : undefined };
}

export function endAtNode(space: Space, node: number): End {
  return endOf(space, lifted(space.mesh, space.position(node)), [node], [1]);
}

/** A point of the mesh, which need not be a node. */
export function endAtPoint(space: Space, point: readonly number[]): End {
  const { nodes, weights } = weightsAt(space, point, "u");
  const used = [...weights.keys()].filter((local) => Math.abs(weights[local]) > 1e-9);
  const total = used.reduce((sum, local) => sum + weights[local], 0);
  return endOf(
    space,
    lifted(space.mesh, point),
    used.map((local) => nodes[local]),
    used.map((local) => weights[local] / total),
  );
}
