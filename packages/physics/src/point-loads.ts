// A point load on a face acts at each of its nodes, so that its total depends on the mesh. That is seldom what was meant.

import type { Located } from "@ritzfem/analysis";
import { type Formulation, rounded, steadyTime } from "@ritzfem/analysis/internal";
import { addPointLoad } from "@ritzfem/assembly";
import { loadableNodeCount } from "@ritzfem/assembly/internal";
import type { Quantity } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";

/** At how many nodes a load on a selection acts. */
export function loadedNodeCount({ space, role }: Formulation, on: Selector, name = role.fields[0]): number {
  const field = space.field(name);
  const loadable = loadableNodeCount(space, field);
  return space.nodesOn(on).filter((node) => node < loadable && field.firstDof[node] >= 0).length;
}

export function warnOfLoadAtEachNode(
  model: Formulation,
  condition: Located,
  name: string,
  load: Quantity,
  advice: string,
  field = model.field.name,
): void {
  const { space, problem } = model;
  const { on } = model.subdomain.located(condition);
  if (on === undefined || space.mesh.whole || model.supports.complex) return;
  const { cells, sides, edges } = space.mesh.region(on);
  const count = loadedNodeCount(model, on, field);
  const extended = cells.length + edges.length + (space.mesh.dimension > 1 ? sides.length : 0) > 0;
  if (!extended || count < 2) return;
  const { components } = space.field(field);
  const loads = new Float64Array(space.dofCount);
  const t = problem.analysis?.time?.end ?? steadyTime(problem);
  addPointLoad(space, loads, on, asForm(model.quantity(load), { t }), { field });
  const totals = Array.from({ length: components }, (_, component) =>
    rounded(
      space.dofs(undefined, { field, component }).reduce((sum, dof) => sum + loads[dof], 0),
      6,
    ),
  );
  const total = totals.length === 1 ? totals[0] : `[${totals.join(", ")}]`;
  model.warnings.add(`"${name}" acts at each of the ${count} nodes, which makes ${total} in all. ${advice}`, condition);
}
