// The reactions on a selection. It tells the forces of supports from those of ties, which only pass a force from one node to another.
import type { Constraints } from "@ritzfem/assembly";
import { nodeAt } from "@ritzfem/assembly/internal";
import type { Space, SpaceField, Value } from "@ritzfem/dof";
import { nest } from "@ritzfem/dof/internal";
import type { Selector } from "@ritzfem/mesh";
import { anywhere, findPoint, sumOver } from "../communicator.ts";
import { fail } from "../places.ts";
import { isShape } from "../state.ts";
import type { Evaluated, Part } from "./context.ts";

/** Selects every support, those of free nodes too. */
const EVERYWHERE = (): boolean => true;

/**
 * The forces of the supports alone, with what the ties pass to them, and 1 for each DOF that they act on. It is undefined
 * if there are no ties, or if constraints alone hold some of the selection, or no support any of it: the reaction there is the
 * force that crosses it. A selection that all follows one interaction has that as its support.
 */
function supportForces(
  { context, state }: Part,
  forces: Float64Array,
  on: Selector,
  name: string,
): { forces: Float64Array; marks: Uint8Array } | undefined {
  const { supports } = context.equations;
  const { links } = supports;
  const constraints = supports.constraintsIn({ values: state.values, history: state.advanced });
  const passing = links.passing(constraints);
  if (!passing) return undefined;
  const { elimination, supported, constrained } = passing;
  const { firstDof, components } = constraints.space.field(name);
  const hasSupport = (node: number): boolean =>
    supported.subarray(firstDof[node], firstDof[node] + components).includes(1);
  const held = constraints.heldNodes(on, name, constrained);
  if (!held.every((nodes) => [...nodes].every(hasSupport))) return undefined;
  if (on === EVERYWHERE || held.some((nodes) => nodes.size > 0))
    return { forces: elimination.gather(forces.slice()), marks: supported };
  const others = links.besides(constraints.space.dofs(on, { field: name }), constraints);
  return others && { forces: others.gather(forces.slice()), marks: constraints.held() };
}

/** The forces or the moments of the supports of free nodes, or undefined if they have none. */
function remoteForces(
  { freeNodes }: Space,
  { forces, marks }: { forces: Float64Array; marks: Uint8Array },
  { name, components }: SpaceField,
): number[] | undefined {
  const firsts = freeNodes.flatMap(({ first, position }) =>
    position && (name === "u" || name === "rotation") ? [name === "u" ? first : first + components] : [],
  );
  if (!firsts.some((first) => marks.subarray(first, first + components).includes(1))) return undefined;
  return Array.from({ length: components }, (_, k) =>
    firsts.reduce((sum, first) => sum + marks[first + k] * forces[first + k], 0),
  );
}

const entriesIn = (value: Value): number[] => (typeof value === "number" ? [value] : value.flatMap(entriesIn));

/** Makes a sum of reactions a part of their moment: what each DOF's is multiplied by, and the displacement whose supports count. */
interface Lever {
  readonly arms: Float64Array;
  readonly displacement: string;
}

/** `all` has the residual of each DOF. */
export function reactionOn(part: Part, all: Float64Array, given: Selector, field: string, lever?: Lever): Value {
  const { context, state } = part;
  const { constraints, shared } = context.equations;
  const { mesh } = context.subdomain;
  const on = given === EVERYWHERE ? given : context.subdomain.resolve(given);
  const added = context.reactionForces?.(on, state);
  const forces = all.map((force, dof) => (shared?.owned[dof] === 0 ? 0 : force + (added?.[dof] ?? 0)));
  // The reaction of a flow is the traction on the selection itself, to which a tie adds nothing.
  const own = context.reactionForces ? undefined : supportForces(part, forces, on, lever?.displacement ?? field);
  const weighed = (each: Float64Array): Float64Array =>
    lever ? each.map((force, dof) => lever.arms[dof] * force) : each;
  const sumOf = (held: Constraints, each: Float64Array, marks?: Uint8Array): Value =>
    held.sumOn(weighed(each), on, field, marks, (sums) => sumOver(mesh, sums));
  const remote =
    own && on === EVERYWHERE
      ? remoteForces(constraints.space, { ...own, forces: weighed(own.forces) }, constraints.space.field(field))
      : undefined;
  if (!context.inStep && !remote && !lever) return sumOf(constraints, own?.forces ?? forces, own?.marks);

  // A support may be there in other steps alone.
  const { components, shape } = constraints.space.field(field);
  const entriesOf = (held: Constraints, each: Float64Array, marks?: Uint8Array): number[] => {
    const isThere = held.heldNodes(on, field, marks).some((nodes) => nodes.size > 0);
    return anywhere(mesh, isThere) ? entriesIn(sumOf(held, each, marks)) : new Array(components).fill(0);
  };
  const entries = entriesOf(constraints, own?.forces ?? forces, own?.marks).map(
    (force, k) => force + (remote?.[k] ?? 0),
  );
  const { fading } = context;
  const left = 1 - (state.time ?? 1);
  if (fading && left > 0) {
    const held = constraints.held();
    const released = fading.forces.map((force, dof) => (held[dof] || shared?.owned[dof] === 0 ? 0 : force));
    for (const [k, force] of entriesOf(fading.constraints, released).entries()) entries[k] += left * force;
  }
  return nest(entries, components > 1 ? shape : []);
}

/** Whether the forces of a state are in equilibrium where the nodes have moved to, as they are at large strain. */
export function balancesMoved({ context, state }: Part): boolean {
  return Boolean(context.equations.traits.largeDisplacement) && !isShape(state) && !state.complex;
}

/** The moment about a point of the forces and the moments of the supports on a selection. In a plane it is a number. */
export function reactionMomentOn(
  part: Part,
  all: Float64Array,
  on: Selector,
  field: string,
  about: readonly number[],
): Value {
  const { context } = part;
  const { space } = context.equations.constraints;
  const { mesh, nodes, freeNodes } = space;
  const { firstDof, components } = space.field(field);
  const axes = mesh.coordinateDimension;
  if (components < 2 || context.equations.traits.rigidMotions?.axisymmetric)
    fail('Only the forces on a plane model or one in 3D have a moment "about" a point.');
  if (!Array.isArray(about) || about.length < axes || about.length > 3 || !about.every(Number.isFinite))
    fail(`"about" needs a point of ${components} finite coordinates.`);
  // This refuses a selection that has no support.
  const hasRotation = context.fields.includes("rotation");
  if (!hasRotation) reactionOn(part, all, on, field);
  const sumsWith = (name: string, arms: Float64Array): number[] =>
    entriesIn(reactionOn(part, all, on, name, { arms, displacement: field }));
  const { state } = part;
  const isMoved = balancesMoved(part);
  const sumsAlong = (axis: number): number[] => {
    const flat = axis === 2 ? mesh.planeOffset : 0;
    const origin = about[axis] ?? flat;
    const arms = new Float64Array(space.dofCount);
    for (const [node, first] of firstDof.entries())
      if (first >= 0)
        arms.fill((axis < axes ? nodes.coordinates[node * axes + axis] : flat) - origin, first, first + components);
    for (const { position, first } of freeNodes)
      if (position) arms.fill(position[axis] - origin, first, first + components);
    if (isMoved && axis < components)
      for (const first of [...firstDof, ...freeNodes.flatMap((free) => (free.position ? free.first : []))])
        if (first >= 0) arms.fill(arms[first] + state.values[first + axis], first, first + components);
    return [...sumsWith(field, arms), 0];
  };
  const byX = sumsAlong(0);
  const byY = sumsAlong(1);
  const byZ = sumsAlong(2);
  const moment = components === 2 ? [byX[1] - byY[0]] : [byY[2] - byZ[1], byZ[0] - byX[2], byX[1] - byY[0]];
  const own = hasRotation
    ? sumsWith("rotation", new Float64Array(space.dofCount).fill(1))
    : remoteMoments(part, all, on);
  return nest(
    moment.map((each, k) => each + (own?.[k] ?? 0)),
    components === 2 ? [] : [3],
  );
}

/** The moments of the supports of remote points, in a model that has no other rotations. */
function remoteMoments(part: Part, all: Float64Array, on: Selector): number[] | undefined {
  const { space } = part.context.equations.constraints;
  const own = on === EVERYWHERE && space.freeNodes.length > 0 ? supportForces(part, all, on, "u") : undefined;
  return own && remoteForces(space, own, { ...space.field("u"), name: "rotation" });
}

/** The node of a field at a point, or with no point, every node. */
export function supportsAt(solution: Evaluated, at: readonly number[] | undefined, field?: string): Selector {
  if (!at) return EVERYWHERE;
  const name = field ?? solution.context.fields[0];
  const { context } = solution.parts.find((part) => part.context.fields.includes(name)) as Part;
  const { space } = context.equations.constraints;
  return findPoint(space.mesh, at).present ? nodeAt(space, at, name) : () => false;
}

/** The field that a reaction is of if none is named: the first of the one kind that has supports there. */
export function supportedField(parts: readonly Part[], on: Selector, vectorsOnly: boolean): string {
  if (parts.length === 1) return parts[0].context.fields[0];
  const supported = parts.flatMap(
    ({
      context: {
        equations,
        fields: [name],
        subdomain,
      },
    }) => {
      const held = equations.constraints.heldNodes(subdomain.resolve(on), name);
      const fits = !vectorsOnly || held.length > 1;
      return fits &&
        anywhere(
          subdomain.mesh,
          held.some((nodes) => nodes.size > 0),
        )
        ? [name]
        : [];
    },
  );
  if (supported.length === 1) return supported[0];
  return fail(
    supported.length === 0
      ? `No ${vectorsOnly ? "vector " : ""}field is prescribed there, so there is no reaction.`
      : `${supported.join(" and ")} are prescribed there. Say which "field" the reaction is of.`,
  );
}
