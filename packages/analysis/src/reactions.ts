// Tells the forces of supports from those of ties, which only pass a force from one node to another.
import { Elimination, type Equation } from "@ritzfem/assembly/internal";
import type { Selector } from "@ritzfem/mesh";
import type { Supports } from "./supports.ts";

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
export function supportForces(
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
