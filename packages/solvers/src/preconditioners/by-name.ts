// The preconditioner that a name stands for under each method.
import { InputError, requireChoice } from "@ritzfem/base";
import { moduli, multiplyAbsolute, toVector } from "@ritzfem/storage/internal";
import { amsFor, requireEdges } from "../auxiliary/ams.ts";
import { PRECONDITIONERS } from "../choices.ts";
import type { AmgOptions } from "../multigrid/amg.ts";
import { multigridOrStandIn } from "../multigrid/stand-in.ts";
import { schurFor } from "../saddle/schur.ts";
import { type Equations, widened } from "../system.ts";
import { schwarz } from "./blocks.ts";
import { ic, ilu, ilut } from "./incomplete.ts";
import { type Apply, type Preconditioner, scaling } from "./preconditioner.ts";
import { realIlu, suitsRealIlu } from "./real-ilu.ts";
import { jacobi, ssor } from "./relaxation.ts";

/** A preconditioner by name. */
export type PreconditionerKind = (typeof PRECONDITIONERS)[number];

export function defaultPreconditioner({ matrix, diagonal, width }: Equations, method: string): PreconditionerKind {
  if (!matrix) return "none";
  if (method === "cg") return "ssor";
  return method === "minres" || moduli(diagonal, width).includes(0) ? "jacobi" : "ilu";
}

function diagonalApply(factors: Float64Array): Apply {
  const step = scaling(factors);
  return (r, z) => {
    z.set(r);
    step(z, false);
  };
}

/** A positive diagonal to divide by. Where the matrix has a zero, as a constraint has, its Schur complement stands in. */
function positiveJacobi(equations: Equations): Float64Array {
  const { diagonal, width } = equations;
  const sizes = moduli(diagonal, width);
  const reach = sizes.includes(0)
    ? multiplyAbsolute(
        equations.entries("Jacobi"),
        sizes.map((size) => (size > 0 ? size ** -0.5 : 0)),
      )
    : sizes;
  return widened(
    sizes.map((size, i) => 1 / (size || reach[i] ** 2 || 1)),
    width,
  );
}

/** Checks the choice at once, and returns what does the work of building it. */
export function preconditionerFor(
  equations: Equations,
  method: string,
  given: PreconditionerKind | Preconditioner,
  options: AmgOptions & { readonly omega: number; readonly relaxation?: number },
): () => Apply {
  const symmetric = method === "cg" || method === "minres";
  const applying = (preconditioner: Preconditioner): Apply => {
    const apply: Apply = (r, z) => {
      const applied = preconditioner.apply(r, z);
      if (applied && applied !== z)
        z.set(toVector("What the preconditioner gave", applied, equations.size, equations.width));
    };
    return Object.assign(apply, { rowScales: preconditioner.rowScales });
  };
  if (typeof given === "object") {
    if (symmetric && !given.symmetric)
      throw new InputError(
        `${method.toUpperCase()} needs a symmetric preconditioner, and this one is not. GMRES takes any.`,
      );
    return () => applying(given);
  }
  if (requireChoice("preconditioner", given, PRECONDITIONERS) === "none")
    return () => diagonalApply(equations.weights.map((weight) => weight || 1));
  const matrix = equations.entries(`The preconditioner "${given}"`);
  if (given === "jacobi" && (symmetric || moduli(equations.diagonal, equations.width).includes(0)))
    return () => diagonalApply(positiveJacobi(equations));
  if (given === "ams") requireEdges(matrix);
  if (given === "ilu" && options.relaxation && suitsRealIlu(matrix)) return () => realIlu(matrix, options.relaxation);
  const makers = {
    jacobi,
    ssor: () => ssor(matrix, { forward: options.omega }),
    ic,
    ilu,
    ilut,
    amg: () => multigridOrStandIn(equations, options),
    ams: () => amsFor(equations),
    schur: () => schurFor(equations, { ...options, symmetric }),
    schwarz: () => schwarz(matrix, { combine: symmetric ? "additive" : "restricted" }),
  };
  return () => applying(makers[given as keyof typeof makers](matrix));
}
