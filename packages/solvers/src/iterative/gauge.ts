// How an iteration judges its residual. Where the rows have different units, as those of momentum and of mass do, the plain
// norm may see one kind alone. A preconditioner that knows of this gives scales, and the residual must be small in both norms.
import { moduli, multiplyAbsolute } from "@ritzfem/storage/internal";
import { euclidean, type System } from "../system.ts";

/** Each function gives a fraction of the load, or of the terms that the residual is summed from. */
export interface Gauge {
  /** In the norm that is minimised. */
  minimised(r: Float64Array): number;
  /** In the norm in which it is largest. */
  relative(r: Float64Array): number;
  backwardError(x: Float64Array, r: Float64Array): number;
}

export function gaugeOf(system: System, scales: Float64Array | undefined): Gauge {
  const plain = (r: Float64Array): number => system.relative(r);
  if (!scales) return { minimised: plain, relative: plain, backwardError: (x, r) => system.backwardError(x, r) };
  const { equations, load } = system;
  const loadNorm =
    euclidean(load, scales) || euclidean(system.residualOf(system.prescribed(new Float64Array(load.length))), scales);
  const minimised = (r: Float64Array): number => {
    const norm = euclidean(r, scales);
    return norm && norm / loadNorm;
  };
  return {
    minimised,
    relative: (r) => Math.max(minimised(r), plain(r)),
    backwardError(x, r) {
      const terms = equations.matrix ? euclidean(multiplyAbsolute(equations.matrix, moduli(x, 1)), scales) : 0;
      return euclidean(r, scales) / (terms + loadNorm);
    },
  };
}
