// What each side of a flow's boundary is, as told by the constraints on its nodes, and the terms that follow from that.

import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { Residual, type State } from "@ritzfem/assembly";
import { elementOn } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { cellOfSide, localSide } from "@ritzfem/mesh/internal";

export interface BoundarySide {
  readonly side: number;
  /** The first DOF of the velocity at each of its nodes. */
  readonly dofs: readonly number[];
  /** For each component of the velocity, whether it is prescribed or tied all over the side. */
  readonly constrained: readonly boolean[];
  /** Whether fluid can cross it freely. */
  readonly open: boolean;
  /** Whether its velocity is tied to that elsewhere while its pressure is not, so that a pressure on it drives the flow. */
  readonly tied: boolean;
  /** Whether ties keep the fluid in, as on a slip wall or a periodic side. They do so at the nodes only. */
  readonly sealed: boolean;
}

/** A pressure that is given on some sides. */
export interface Pressed {
  readonly on: Selector;
  readonly pressure: Form;
}

/** A component of the unit normal below this is rounding in the coordinates. */
const ALIGNED = 1e-6;

/** `sealing` selects the slip walls, and the sides on which both the velocity and the pressure are periodic. */
export function classifyBoundary(
  { space, supports, subdomain }: Formulation,
  sealing: readonly Selector[],
): BoundarySide[] {
  const { mesh } = space;
  const velocity = space.field("u");
  const held = supports.constraints.held();
  const fixed = supports.constraints.fixed();
  const sealed = new Set(sealing.flatMap((on) => Array.from(subdomain.sides(on))));
  // A side whose nodes all lie on the slip walls next to it is not closed by their ties.
  const sliding = new Set(
    supports.links.all.flatMap(({ constraint: { slide } = {} }) =>
      slide === undefined ? [] : [...subdomain.sides(slide)],
    ),
  );
  const heldWithoutSliding = fixed.slice();
  for (const { constraint, first, end } of supports.links.all)
    if (constraint?.slide === undefined)
      for (const dof of supports.constraints.equations.dofsOf(first, end)) heldWithoutSliding[dof] = 1;
  return Array.from(subdomain.sides(), (side) => {
    const { nodes, basis } = elementOn(space, velocity, cellOfSide(side));
    const dofs = basis.sideNodes[localSide(side)].map((local) => velocity.firstDof[nodes[local]]);
    const allOver = (marks: Uint8Array): boolean[] =>
      Array.from({ length: velocity.components }, (_, axis) => dofs.every((dof) => marks[dof + axis]));
    const constrained = allOver(sliding.has(side) ? held : heldWithoutSliding);
    const open =
      constrained.includes(false) &&
      (!constrained.includes(true) ||
        mesh.normal(side).some((value, axis) => !constrained[axis] && Math.abs(value) > ALIGNED));
    const hasTies = allOver(fixed).some((isFixed, axis) => constrained[axis] && !isFixed);
    return { side, dofs, constrained, open, tied: hasTies && !sealed.has(side), sealed: hasTies && sealed.has(side) };
  });
}

export function measureOf(sides: readonly BoundarySide[]): Form {
  return form`ds(${new Region({ sides: sides.map(({ side }) => side) })})`;
}

/** The integral of a traction times `v` over some sides, in the components that are constrained or in those that are not. */
export function tractionTerms(traction: Form, sides: readonly BoundarySide[], constrained: boolean): Form[] {
  const groups = new Map<string, BoundarySide[]>();
  for (const side of sides) {
    const key = side.constrained.join();
    groups.get(key)?.push(side) ?? groups.set(key, [side]);
  }
  return [...groups.values()].flatMap((group) => {
    const measure = measureOf(group);
    return group[0].constrained.flatMap((own, axis) =>
      own === constrained ? [form`${traction}[${axis}] * v[${axis}] * ${measure}`] : [],
    );
  });
}

/**
 * Makes the reactions on a selection the integral of the true traction over it. The residual lacks the pressure on sealed
 * sides, and at the rim of the selection it includes a share of the traction on the constrained sides next to it.
 */
export function reactionForces(
  model: Formulation,
  boundary: readonly BoundarySide[],
  {
    pressure,
    stress,
    pressed,
  }: { readonly pressure: Form; readonly stress: Form; readonly pressed: readonly Pressed[] },
): (on: Selector, state: State) => Float64Array | undefined {
  const { space, subdomain } = model;
  const { firstDof } = space.field("u");
  const residualFor = (on: Selector): Residual | undefined => {
    const selected = new Set(subdomain.sides(on));
    const dofs = new Set(Array.from(space.nodesOn(on), (node) => firstDof[node]));
    const touching = boundary.filter((each) => each.dofs.some((dof) => dofs.has(dof)));
    const neighbours = selected.size > 0 ? touching.filter(({ side }) => !selected.has(side)) : [];
    const sealed = touching.filter((each) => each.sealed);
    const terms = tractionTerms(form`-dot(${stress}, normal)`, neighbours, true);
    for (const { on: loaded, pressure: outer } of pressed) {
      const sides = new Set(subdomain.sides(loaded));
      const shared = neighbours.filter(({ side }) => sides.has(side));
      terms.push(...tractionTerms(form`-${outer} * normal`, shared, true));
    }
    if (sealed.length > 0) terms.push(form`-${pressure} * dot(normal, v) * ${measureOf(sealed)}`);
    return terms.length > 0 ? new Residual(space, model.own(sumOf(terms))) : undefined;
  };
  const residuals = new Map<Selector, Residual | undefined>();
  return (on, state) => {
    if (!residuals.has(on)) residuals.set(on, residualFor(on));
    return residuals.get(on)?.vector(state);
  };
}
