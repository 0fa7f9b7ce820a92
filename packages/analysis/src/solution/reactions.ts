// The reactions on a selection. It tells the forces of supports from those of ties, which only pass a force from one node to another.
import type { Constraints } from "@ritzfem/assembly";
import { Elimination, type Equation, nodeAt } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { nest } from "@ritzfem/dof/internal";
import type { Selector } from "@ritzfem/mesh";
import { anywhere, findPoint, sumOver } from "../communicator.ts";
import { fail } from "../places.ts";
import type { Supports } from "../supports.ts";
import type { Evaluated, Part } from "./context.ts";

/** The equations of periodic sides, and those that join several nodes. Any other holds one node, as a support does. */
function tiesBetweenNodes({ ties, constraints: { space } }: Supports): Set<Equation> {
  const joinsNodes = ({ terms }: Equation): boolean => new Set(terms.map(([dof]) => space.locate(dof).node)).size > 1;
  return new Set(
    ties.flatMap(({ given, equations }) =>
      given.periodic ? equations : given.equation ? equations.filter(joinsNodes) : [],
    ),
  );
}

/**
 * The forces of the supports alone, with what the ties pass to them, and 1 for each DOF that they act on. It is undefined
 * if there are no ties, or if ties alone hold some of the selection: the reaction there is the force that crosses it.
 */
function supportForces(
  supports: Supports,
  forces: Float64Array,
  on: Selector,
  name: string,
): { forces: Float64Array; marks: Uint8Array } | undefined {
  const { constraints } = supports;
  const ties = tiesBetweenNodes(supports);
  if (ties.size === 0) return undefined;
  const marks = constraints.fixed();
  const supported = constraints.values.slice();
  for (const { terms } of constraints.equations.filter((equation) => !ties.has(equation))) {
    const largest = Math.max(...terms.map(([, coefficient]) => Math.abs(coefficient)));
    for (const [dof, coefficient] of terms) {
      marks[dof] = 1;
      if (Math.abs(coefficient) > 1e-10 * largest) supported[dof] = 0;
    }
  }
  const { firstDof, components } = constraints.space.field(name);
  const hasSupport = (node: number): boolean => marks.subarray(firstDof[node], firstDof[node] + components).includes(1);
  if (!constraints.heldNodes(on, name).every((nodes) => [...nodes].every(hasSupport))) return undefined;
  // Supported DOFs stay independent, so the force on each dependent one is that of its tie alone.
  const homogeneous = Array.from(ties, ({ terms }) => ({ terms, value: 0 }));
  return { forces: new Elimination(homogeneous, supported, String).gather(forces.slice()), marks };
}

const entriesIn = (value: Value): number[] => (typeof value === "number" ? [value] : value.flatMap(entriesIn));

/** `all` has the residual of each DOF. */
export function reactionOn({ context, state }: Part, all: Float64Array, given: Selector, field: string): Value {
  const { constraints, shared, supports } = context.equations;
  const { mesh } = context.subdomain;
  const on = context.subdomain.resolve(given);
  const added = context.reactionForces?.(on, state);
  const forces = all.map((force, dof) => (shared?.owned[dof] === 0 ? 0 : force + (added?.[dof] ?? 0)));
  // The reaction of a flow is the traction on the selection itself, to which a tie adds nothing.
  const own = context.reactionForces ? undefined : supportForces(supports, forces, on, field);
  const sumOf = (held: Constraints, each: Float64Array, marks?: Uint8Array): Value =>
    held.sumOn(each, on, field, marks, (sums) => sumOver(mesh, sums));
  if (!context.inStep) return sumOf(constraints, own?.forces ?? forces, own?.marks);

  // A support may be there in other steps alone.
  const { components, shape } = constraints.space.field(field);
  const entriesOf = (held: Constraints, each: Float64Array, marks?: Uint8Array): number[] => {
    const isThere = held.heldNodes(on, field, marks).some((nodes) => nodes.size > 0);
    return anywhere(mesh, isThere) ? entriesIn(sumOf(held, each, marks)) : new Array(components).fill(0);
  };
  const entries = entriesOf(constraints, own?.forces ?? forces, own?.marks);
  const { fading } = context;
  const left = 1 - (state.time ?? 1);
  if (fading && left > 0) {
    const held = constraints.held();
    const released = fading.forces.map((force, dof) => (held[dof] || shared?.owned[dof] === 0 ? 0 : force));
    for (const [k, force] of entriesOf(fading.constraints, released).entries()) entries[k] += left * force;
  }
  return nest(entries, components > 1 ? shape : []);
}

/** The node of a field at a point, or with no point, every node. */
export function supportsAt(solution: Evaluated, at: readonly number[] | undefined, field?: string): Selector {
  if (!at) return () => true;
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
