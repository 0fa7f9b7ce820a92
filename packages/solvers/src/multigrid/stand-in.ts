// Multigrid for a matrix some of whose unknowns stand for sums of DOFs, which no aggregate could follow. The cycle runs on a
// matrix for the DOFs themselves, which differs by a low rank, and so costs a few more iterations.
import { toResult, toVector } from "@ritzfem/storage/internal";
import type { Preconditioner } from "../preconditioners/preconditioner.ts";
import { Equations } from "../system.ts";
import { type AmgOptions, type Multigrid, multigridFor } from "./amg.ts";

export function multigridOrStandIn(equations: Equations, options: AmgOptions): Multigrid {
  const { size, matrix } = equations;
  const standIn = matrix?.standIn;
  if (!standIn) return multigridFor(equations, options);
  const cycle = multigridFor(new Equations(standIn.matrix()), options);
  const loads = new Float64Array(size);
  const apply: Preconditioner["apply"] = (r, z) => {
    loads.set(toVector("The vector", r, size));
    return standIn.toUnknowns(cycle.apply(standIn.toDofs(loads), toResult("The result", z, size)));
  };
  return { ...cycle, apply, applyTransposed: apply };
}
