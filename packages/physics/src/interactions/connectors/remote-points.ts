// Remote points, which are coupled to a selection rigidly or in a distributed way.
import { fail, type Gauge, type GaugeState, rounded } from "@ritzfem/analysis/internal";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { cross, dot } from "@ritzfem/mesh/internal";
import { fitRigidMotion } from "../rigid-fit.ts";
import type { Connecting, ConnectorKind, Point } from "./connectors.ts";
import { combined, type End, endAtNode, lifted, type Row, rowTimes } from "./ends.ts";
import { groupOf, nameOf, type RemotePoint } from "./items.ts";
import { isLinearized, pendulumOf } from "./levers.ts";
import { reserveRoom } from "./lumps.ts";
import { centroidOf, meanMotionOf } from "./mean-motion.ts";
import { AXES, UNIT_ROWS } from "./values.ts";

/** Beyond this angle, a rotation that is taken as small stretches a rigid body by half a percent. */
const SMALL_ROTATION = 0.1;
/** As a fraction of the radius of a group: a shorter lever is none. */
const SHORT_LEVER = 0.01;

/** Takes the next free node. A plane model moves in its plane alone, and a body of revolution along its axis. */
function takePoint({ model, connectors, axisymmetric }: Connecting): Omit<Point, "nodes"> {
  const { first, size, position } = connectors.takeFreeNode();
  if (size < 6 && position?.[2] !== model.space.mesh.planeOffset)
    fail("The remote point of a 2D model must lie in its plane.");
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

/** Each node moves as the point does, plus its rotation × the arm. */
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
  for (const end of ends) {
    const arm = armOf(end);
    for (const axis of AXES.slice(0, model.field.components)) {
      const terms = combined([end.u[axis], point.u[axis], ...turns], [1, -1, ...cross(UNIT_ROWS[axis], arm)]);
      model.equate(terms, { holds: axisymmetric && axis === 0 });
    }
    for (const [axis, row] of end.rotation?.entries() ?? []) model.equate(combined([row, turns[axis]], [1, -1]));
  }
  model.starters.push((initial) => {
    if (!ends.some(({ u, rotation = [] }) => [...u, ...rotation].some((row) => rowTimes(row, initial) !== 0))) return;
    const fit = fitRigidMotion(
      { positions: ends.flatMap(({ position }) => position), weights: ends.map(() => 1) },
      point.position,
    );
    const moved = ends.flatMap(({ u }) => u.map((row) => rowTimes(row, initial)));
    const fitted = (factors: Float64Array): number => factors.reduce((sum, factor, at) => sum + factor * moved[at], 0);
    // The nodes' own rotation counts about the axes that their displacements tell nothing of.
    const first = ends[0].rotation?.map((row) => rowTimes(row, initial)) ?? [0, 0, 0];
    const untold = AXES.map((k) => fit.freeAxes.reduce((sum, axis) => sum + dot(first, axis) * axis[k], 0));
    const swing = cross(
      untold,
      AXES.map((k) => point.position[k] - fit.centroid[k]),
    );
    for (const k of AXES) {
      if (point.dofs.u[k] >= 0) initial[point.dofs.u[k]] = fitted(fit.translation[k]) + swing[k];
      if (point.dofs.rotation[k] >= 0) initial[point.dofs.rotation[k]] = fitted(fit.rotation[k]) + untold[k];
    }
  });
  reserveRoom(model, turns);
  model.addStressElements(({ forces }) => {
    const passed = connectors.passedForces(forces());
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
  for (const { dof, row } of following) model.equate([[dof, 1], ...combined([row], [-1])]);
  model.starters.push((initial) => {
    for (const { dof, row } of following) initial[dof] = rowTimes(row, initial);
  });
  const arm = AXES.map((axis) => point.position[axis] - mean.centroid[axis]);
  if (Math.hypot(...arm) <= 1e-9 * connectors.extent) return point;
  reserveRoom(model, point.rotation as Row[]);
  model.addStressElements(({ forces }) => {
    const passed = connectors.passedForces(forces());
    return [pendulumOf(point.rotation as Row[], [{ force: point.u.map((row) => rowTimes(row, passed)), arm }])];
  });
  return point;
}

/** Whether a point is off the centroid of its group, or a rigid group is not flat. */
function hasLever(item: RemotePoint, { nodes, position }: Point, { model, connectors }: Connecting): boolean {
  const { space, field } = model;
  const centroid = centroidOf(space.mesh, groupOf(item));
  const armTo = (point: readonly number[]): number[] => AXES.map((axis) => point[axis] - centroid[axis]);
  const arms = Array.from(nodes, (node) => armTo(lifted(space.mesh, space.position(node))));
  const longestOf = (all: number[][]): number[] => all.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const widest = longestOf(arms);
  const short = SHORT_LEVER * Math.hypot(...widest) + 1e-9 * connectors.extent;
  if (Math.hypot(...armTo(position)) > short) return true;
  if (item.rigid === undefined) return false;
  const normal =
    field.components === 2 ? cross(widest, UNIT_ROWS[2]) : longestOf(arms.map((arm) => cross(widest, arm)));
  return arms.some((arm) => Math.abs(dot(arm, normal)) > short * Math.hypot(...normal));
}

/** Refuses a lever that is free to turn beside a law for large strain. Call this after the points have their supports. */
export function requireHeldLevers({ model, connectors }: Connecting): void {
  const { values } = model.supports.constraints;
  for (const [item, { dofs }] of connectors.levers)
    if (dofs.rotation.some((dof) => dof >= 0 && Number.isNaN(values[dof])))
      model.reading(item, () =>
        fail(
          'Beside a law for large strain, a remote point cannot have a lever that is free to turn, as the moment would not follow the turn. Prescribe its "rotation", put it at the centroid of a flat face, or mesh the lever.',
        ),
      );
}

function gaugeOf(point: Point, { connectors, model }: Connecting): Gauge {
  const isFlat = model.field.components === 2;
  const reactionOn = (rows: readonly Row[]): Gauge[string] => ({
    read({ forces }: GaugeState) {
      const held = connectors.supportForces(forces());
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
    const { model, connectors } = joined;
    const point = (item.rigid === undefined ? distribute : coupleRigidly)(groupOf(item), takePoint(joined), joined);
    const name = nameOf(item);
    connectors.register(name, () => gaugeOf(point, joined));
    if (name !== undefined) connectors.points.set(name, point);
    else if (item.rigid === undefined)
      fail('A distributed coupling adds no stiffness, so it is of use only with a "name" for its point.');
    if (!model.traits.largeDisplacement) return;
    if (!isLinearized(model) && hasLever(item, point, joined)) connectors.levers.set(item, point);
    model.finalChecks.push(({ state }) => {
      const angle = Math.hypot(...(point.rotation as Row[]).map((row) => rowTimes(row, state.values)));
      if (!state.complex && state.eigenvalue === undefined && angle > SMALL_ROTATION)
        model.warnings.add(
          `This point turns by ${rounded(angle)} rad, but its coupling holds only for small rotations.`,
          item,
        );
    });
  },
};
