// Remote points, which are coupled to a selection rigidly or in a distributed way.
import { fail, type Gauge, type GaugeState } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { cross } from "@ritzfem/mesh/internal";
import type { Connecting, ConnectorKind, Point } from "./connectors.ts";
import { combined, type End, endAtNode, type Row, rowTimes } from "./ends.ts";
import { groupOf, nameOf, type RemotePoint } from "./items.ts";
import { pendulumOf } from "./levers.ts";
import { reserveRoom } from "./lumps.ts";
import { meanMotionOf } from "./mean-motion.ts";
import { addRigidStart } from "./rigid-start.ts";
import { AXES, UNIT_ROWS } from "./values.ts";

/** Takes the next free node. A plane model moves in its plane alone, and a body of revolution along its axis. */
function takePoint({ model, connectors, axisymmetric }: Connecting): Omit<Point, "nodes"> {
  const { first, size, position } = connectors.takeFreeNode();
  if (size < 6 && position?.[2] !== model.space.mesh.planeOffset)
    fail("The remote point of a 2D model must lie in its plane.");
  if (size === 6 && connectors.finite) model.finiteRotations();
  const dofs =
    size === 6
      ? { u: [first, first + 1, first + 2], rotation: [first + 3, first + 4, first + 5] }
      : { u: [axisymmetric ? -1 : first, first + 1, -1], rotation: [-1, -1, axisymmetric ? -1 : first + 2] };
  const used = [...dofs.u, ...dofs.rotation];
  const spare = Array.from({ length: size }, (_, k) => first + k).filter((dof) => !used.includes(dof));
  if (spare.length > 0) model.supports.fixDofs(spare, form`${spare.map(() => 0)}`);
  const rowsOf = (own: number[]): Row[] => own.map((dof) => (dof < 0 ? [] : [[dof, 1]]));
  return { dofs, position: position as number[], u: rowsOf(dofs.u), rotation: rowsOf(dofs.rotation) };
}

/** Each node moves as the point does, plus the swing of its arm. */
function coupleRigidly(
  on: Selector,
  own: Omit<Point, "nodes">,
  { model, connectors, axisymmetric }: Connecting,
): Point {
  const { space } = model;
  const { firstDof } = space.field("u");
  const nodes = Array.from(space.nodesOn(model.subdomain.resolve(on))).filter((node) => firstDof[node] >= 0);
  if (nodes.length === 0) connectors.nodesOf(on);
  const point = { ...own, nodes };
  const turns = point.rotation as Row[];
  const ends = nodes.map((node) => endAtNode(space, node));
  const armOf = ({ position }: End): number[] => AXES.map((axis) => position[axis] - point.position[axis]);
  const finite = axisymmetric ? undefined : connectors.finite;
  for (const end of ends) {
    const arm = armOf(end);
    const swing = finite?.swingOf(turns, arm) ?? UNIT_ROWS.map((unit) => combined(turns, cross(arm, unit)));
    for (const axis of AXES.slice(0, model.field.components)) {
      const terms = combined([end.u[axis], point.u[axis], swing[axis]], [1, -1, -1]);
      model.equate(terms, { holds: axisymmetric && axis === 0 });
    }
    for (const [axis, row] of end.rotation?.entries() ?? []) model.equate(combined([row, turns[axis]], [1, -1]));
  }
  addRigidStart(model, point, ends);
  if (finite) return point;
  reserveRoom(model, turns);
  model.addStressElements((preload) => {
    const passed = connectors.passedForces(preload);
    return [
      pendulumOf(
        turns,
        ends.map((end) => ({ force: end.u.map((row) => rowTimes(row, passed)), arm: armOf(end) })),
      ),
    ];
  });
  return point;
}

/** The point has the mean motion of the selection. */
function distribute(on: Selector, own: Omit<Point, "nodes">, { model, connectors, depth }: Connecting): Point {
  // A body of revolution cannot tilt, so its point is taken where no rotation would move it.
  const isRing = own.dofs.u[0] < 0;
  const { centroid } = isRing ? meanMotionOf(model, on, depth) : { centroid: own.position };
  const mean = meanMotionOf(model, on, depth, centroid);
  const point = { ...own, nodes: mean.nodes };
  const following = (["u", "rotation"] as const).flatMap((field) =>
    AXES.flatMap((axis) =>
      point.dofs[field][axis] < 0 ? [] : { dof: point.dofs[field][axis], row: mean[field][axis] },
    ),
  );
  const arm = AXES.map((axis) => point.position[axis] - mean.centroid[axis]);
  const hasArm = Math.hypot(...arm) > 1e-9 * connectors.extent;
  const finite = isRing ? undefined : connectors.finite;
  const turns = point.rotation as Row[];
  const central = finite && hasArm ? meanMotionOf(model, on, depth, mean.centroid).u : undefined;
  for (const { dof, row } of following) {
    const axis = point.dofs.u.indexOf(dof);
    const followed = finite && central && axis >= 0 ? [...central[axis], ...finite.swingOf(turns, arm)[axis]] : row;
    const terms: Row = [[dof, 1], ...combined([followed], [-1])];
    model.equate(finite && axis < 0 ? [...finite.corotated(terms, turns)] : terms);
  }
  model.starters.push((initial) => {
    for (const { dof, row } of following) initial[dof] = rowTimes(row, initial);
  });
  if (!hasArm || finite) return point;
  reserveRoom(model, turns);
  model.addStressElements((preload) => {
    const passed = connectors.passedForces(preload);
    return [pendulumOf(turns, [{ force: point.u.map((row) => rowTimes(row, passed)), arm }])];
  });
  return point;
}

function gaugeOf(point: Point, { connectors, model }: Connecting): Gauge {
  const isFlat = model.field.components === 2;
  const reactionOn = (rows: readonly Row[]): Gauge[string] => ({
    read(state: GaugeState) {
      const held = connectors.supportForces(state);
      const sums = rows.map((row) => rowTimes(row, held));
      return sums.length === 1 ? sums[0] : sums;
    },
  });
  return {
    ...connectors.motionOf(point),
    reaction: reactionOn(point.u.slice(0, model.field.components)),
    reactionMoment: reactionOn((point.rotation as Row[]).slice(isFlat ? 2 : 0)),
  };
}

export const remotePoint: ConnectorKind<RemotePoint> = {
  keys: ["at", "name"],
  add(item, joined) {
    const { connectors } = joined;
    const point = (item.rigid === undefined ? distribute : coupleRigidly)(groupOf(item), takePoint(joined), joined);
    const name = nameOf(item);
    connectors.register(name, () => gaugeOf(point, joined));
    if (name !== undefined) connectors.points.set(name, point);
    else if (item.rigid === undefined)
      fail('A distributed coupling adds no stiffness, so it is of use only with a "name" for its point.');
  },
};
