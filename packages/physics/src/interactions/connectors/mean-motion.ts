// The mean motion of a selection, weighted by area. Its transpose spreads a force and a moment over the selection.
import { type Formulation, fail, requireWhole } from "@ritzfem/analysis/internal";
import { assembleVector, integrate } from "@ritzfem/assembly";
import { describePoint } from "@ritzfem/base";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import { cellOfSide, cross } from "@ritzfem/mesh/internal";
import { sharesAlongEdges } from "../../solids/edge-shares.ts";
import { fitRigidMotion } from "../rigid-fit.ts";
import { describeSelection } from "./connectors.ts";
import { combined, lifted, type Row, rotationOf, rowTimes } from "./ends.ts";
import { linesIn } from "./lines.ts";
import { AXES } from "./values.ts";

/** Beyond this angle, tractions that keep their directions lose half a percent of their moment. */
const SMALL_TURN = 0.1;

export interface MeanMotion {
  readonly nodes: readonly number[];
  readonly centroid: readonly number[];
  /** At the point that was asked for, along and about x, y and z. */
  readonly u: readonly Row[];
  readonly rotation: readonly Row[];
}

/** The measure of a selection's cells or else its sides, of the highest dimension that it has. */
function measureOf(mesh: Mesh, { cells, sides }: Pick<Region, "cells" | "sides">): Form | undefined {
  const highest = (members: Int32Array, dimensionOf: (member: number) => number): Int32Array => {
    const top = members.reduce((most, member) => Math.max(most, dimensionOf(member)), 1);
    return members.filter((member) => dimensionOf(member) === top);
  };
  const ownCells = highest(cells, (cell) => mesh.cellDimension(cell));
  if (ownCells.length > 0) return form`dx(${new Region({ cells: ownCells })})`;
  const ownSides = highest(sides, (side) => mesh.cellDimension(cellOfSide(side)) - 1);
  return ownSides.length > 0 ? form`ds(${new Region({ sides: ownSides })})` : undefined;
}

function nodePosition({ coordinates, coordinateDimension: axes }: Mesh, node: number): Float64Array {
  return coordinates.subarray(node * axes, (node + 1) * axes);
}

/** Of a selection's cells, or else its sides, its edges or its nodes. */
export function centroidOf(mesh: Mesh, on: Selector): number[] {
  const axes = AXES.slice(0, mesh.coordinateDimension);
  const measure = measureOf(mesh, mesh.region(on));
  if (measure) {
    const [size, ...moments] = integrate<number[]>(mesh, form`[1, x, y, z] * ${measure}`);
    return lifted(
      mesh,
      axes.map((axis) => moments[axis] / size),
    );
  }
  const lines = linesIn(mesh, on).map((ends) => ends.map((node) => nodePosition(mesh, node)));
  const weighted =
    lines.length > 0
      ? lines.flatMap(([a, b]) => [a, b].map((at) => ({ at, weight: Math.hypot(...a.map((each, k) => each - b[k])) })))
      : Array.from(mesh.nodes(on), (node) => ({ at: nodePosition(mesh, node), weight: 1 }));
  if (weighted.length === 0) fail(`${describeSelection(on)} has no nodes.`);
  const total = weighted.reduce((sum, { weight }) => sum + weight, 0);
  return lifted(
    mesh,
    axes.map((axis) => weighted.reduce((sum, { at, weight }) => sum + weight * at[axis], 0) / total),
  );
}

/** The nodes of a selection with their shares of it, as the fit takes them. */
function sharesOf(
  model: Formulation,
  on: Selector,
  depth: Form,
): { nodes: number[]; weights: number[]; moments?: number[] } {
  const { space, subdomain } = model;
  const { mesh } = space;
  const { firstDof, components } = space.field("u");
  const region = mesh.region(subdomain.resolve(on));
  const own = (part: "cells" | "sides"): Int32Array => subdomain[part](new Region({ [part]: region[part] }));
  const measure = measureOf(mesh, { cells: own("cells"), sides: own("sides") });
  const all = Array.from(space.nodesOn(subdomain.resolve(on))).filter((node) => firstDof[node] >= 0);
  if (all.length === 0) fail(`${describeSelection(on)} has no node that moves with the model.`);
  if (!measure) {
    const shares = region.edges.length > 0 ? sharesAlongEdges(space, region.edges) : undefined;
    return { nodes: all, weights: all.map((node) => (shares ? shares.values[shares.space.dof(node)] : 1)) };
  }
  const integrals = (vector: Form): Float64Array => {
    const sums = assembleVector(space, model.own(form`dot(v, ${vector}) * ${depth} * ${measure}`));
    for (const [twin, node] of space.untwinned)
      for (let k = 0; k < components; k++) sums[firstDof[node] + k] += sums[firstDof[twin] + k];
    return sums;
  };
  const placeOf = (node: number): number[] => AXES.map((axis) => space.position(node)[axis] ?? 0);
  const origin = placeOf(all[0]);
  const sizes = integrals(form`${origin.slice(0, components).fill(1)}`);
  const firsts = integrals(form`${components === 3 ? form`[x, y, z]` : form`[x, y]`} - ${origin.slice(0, components)}`);
  const moments = all.flatMap((node) =>
    placeOf(node).map((coordinate, axis) =>
      axis < components ? firsts[firstDof[node] + axis] - sizes[firstDof[node]] * (coordinate - origin[axis]) : 0,
    ),
  );
  return { nodes: all, weights: all.map((node) => sizes[firstDof[node]]), moments };
}

/** Without a point, the displacement is that of the first node's place. */
export function meanMotionOf(model: Formulation, on: Selector, depth: Form, given?: readonly number[]): MeanMotion {
  const { space } = model;
  requireWhole(space.mesh, "a load that is spread by a rigid motion");
  const { firstDof, components } = space.field("u");
  const { nodes, weights, moments } = sharesOf(model, on, depth);
  const positions = nodes.flatMap((node) => lifted(space.mesh, space.position(node)));
  const point = given ?? positions.slice(0, 3);
  const fit = fitRigidMotion({ positions, weights, moments }, point);
  const rowOf = (factors: Float64Array): Row =>
    nodes
      .flatMap((node, at) => AXES.slice(0, components).map((k) => [firstDof[node] + k, factors[3 * at + k]] as const))
      .filter(([, factor]) => factor !== 0);
  // About a line that they lie in, the displacements tell no rotation, and the nodes' own is taken.
  const untold = fit.freeAxes.filter((axis) => components === 3 || Math.abs(axis[2]) > 0.5);
  const turning = rotationOf(space)?.firstDof;
  if (untold.length > 0 && !(turning && nodes.every((node) => turning[node] >= 0)))
    fail(
      `${describeSelection(on)} lies in ${untold.length === 1 && components === 3 ? "a line" : "a point"}, at ${describePoint(fit.centroid)}, and has no rotations, so no moment can be spread over it. Take a larger group.`,
    );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const turns = untold.map((axis) =>
    nodes.flatMap((node, at) =>
      AXES.map((k) => [(turning as Int32Array)[node] + k, (axis[k] * weights[at]) / total] as const),
    ),
  );
  const lever = AXES.map((axis) => point[axis] - fit.centroid[axis]);
  const withTurns = (factors: Float64Array, share: (axis: readonly number[]) => number): Row => [
    ...rowOf(factors),
    ...combined(turns, untold.map(share)).filter(([, factor]) => factor !== 0),
  ];
  return {
    nodes,
    centroid: fit.centroid,
    u: AXES.map((k) => withTurns(fit.translation[k], (axis) => cross(axis, lever)[k])),
    rotation: AXES.map((k) => withTurns(fit.rotation[k], (axis) => axis[k])),
  };
}

/** Spreads a moment over a selection as a traction that varies linearly. It has three components, or in 2D one. */
export function spreadMoment(model: Formulation, on: Selector, moment: Form, depth: Form): void {
  const { rotation } = meanMotionOf(model, on, depth);
  const isFlat = model.field.components === 2;
  model.supports.loadDofs({
    rows: isFlat ? [rotation[2]] : rotation,
    value: isFlat ? form`[${moment}]` : moment,
    source: model.source,
  });
  if (!model.traits.largeDisplacement) return;
  const item = typeof model.source?.item === "object" ? model.source.item : undefined;
  model.finalChecks.push(({ state }) => {
    const turn = Math.hypot(...rotation.map((row) => rowTimes(row, state.values)));
    if (!state.about && !state.complex && turn > SMALL_TURN)
      model.warnings.add(
        `${describeSelection(on)} has turned, but the tractions that make up this moment keep their directions, so they no longer add up to it. Put the moment on a "distributed" remote point.`,
        item,
      );
  });
}
