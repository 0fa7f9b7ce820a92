// Auxiliary-space multigrid for edge elements of the lowest order, after Hiptmair and Xu. A field is the sum of a rough
// part, which Gauss–Seidel finds, a vector field on the vertices, and a gradient. Multigrid finds the last two.
import { InputError, requireKnownKeys, SolveError } from "@ritzfem/base";
import { type AnyMatrix, addMatrices, type CsrMatrix } from "@ritzfem/storage";
import { asRows, type EdgeGraph, findAsymmetry, toResult, toVector } from "@ritzfem/storage/internal";
import type { Apply, Preconditioner } from "../preconditioners/preconditioner.ts";
import { Equations, failureAt } from "../system.ts";
import { byParts, realCounterpart } from "./complex.ts";
import { cycleFor } from "./cycle.ts";
import { graphOfGradient } from "./edges.ts";

/** What auxiliary-space multigrid is told of the edges. An assembled matrix of edge elements brings both with it. */
export interface AmsOptions {
  /** The discrete gradient: a row for each edge, with -1 in the column of its tail and 1 in that of its head. */
  readonly gradient?: AnyMatrix;
  /** The 2 or 3 coordinates of each vertex, one vertex after another. */
  readonly coordinates?: ArrayLike<number>;
}

/** The edges that a matrix has brought with it. */
export function requireEdges({ hints }: AnyMatrix): EdgeGraph {
  if (hints?.edges) return hints.edges;
  throw new InputError(
    'The preconditioner "ams" needs a matrix of one field of edge elements. For a matrix that was not assembled here, pass ams(A, { gradient, coordinates }).',
  );
}

function realCycle(equations: Equations, graph: EdgeGraph): Apply {
  const matrix = equations.entries("Auxiliary-space multigrid");
  const { size, diagonal } = equations;
  const sign = Math.sign(diagonal[0]);
  const wrong = diagonal.findIndex((entry) => !(sign * entry > 0));
  if (wrong >= 0)
    throw failureAt(
      matrix,
      "not-positive-definite",
      "Auxiliary-space multigrid needs a definite matrix, but the diagonal is zero or changes sign",
      wrong,
    );
  const rows = asRows(
    findAsymmetry(matrix) ? addMatrices(matrix, matrix.transposed(), { alpha: 0.5, beta: 0.5 }) : matrix,
  ) as CsrMatrix;
  try {
    return cycleFor(equations, rows, sign, graph);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new SolveError(
      "too-large",
      `Auxiliary-space multigrid for ${size} unknowns does not fit in 4 GiB. Use the preconditioner "ssor".`,
    );
  }
}

export function amsFor(equations: Equations, given?: EdgeGraph): Preconditioner {
  const { size, width } = equations;
  const graph = given ?? requireEdges(equations.entries("Auxiliary-space multigrid"));
  const cycle = width === 1 ? realCycle(equations, graph) : byParts(realCycle(realCounterpart(equations), graph), size);
  const apply: Preconditioner["apply"] = (r, z) => {
    const result = toResult("The result", z, size, width);
    cycle(toVector("The vector", r, size, width), result);
    return result;
  };
  return { symmetric: true, semidefinite: true, apply, applyTransposed: apply };
}

/**
 * Auxiliary-space multigrid for curl(α curl u) + β u = f on edge elements of the lowest order, where α > 0 and β ≥ 0.
 * β may be imaginary. An unknown is the integral of u along its edge. Where β is zero the matrix is singular, and f must have no divergence.
 *
 * @example
 * const x = solve(A, b, { preconditioner: ams(A, { gradient, coordinates }) });
 */
export function ams(matrix: AnyMatrix, options: AmsOptions = {}): Preconditioner {
  requireKnownKeys(options, ["gradient", "coordinates"]);
  const { gradient, coordinates } = options;
  const equations = new Equations(matrix);
  if (!gradient && !coordinates) return amsFor(equations);
  if (!gradient || !coordinates) throw new InputError("ams needs both the gradient and the coordinates, or neither.");
  return amsFor(equations, graphOfGradient(equations.size, gradient, coordinates));
}
