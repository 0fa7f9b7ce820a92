// Which sparse factorisation to try first, with what scaling, and which to turn to.
import { type AnyMatrix, permute } from "@ritzfem/storage";
import { asRows, moduli, widthOf } from "@ritzfem/storage/internal";
import { type Factored, type FactorKind, type Plan, reorder } from "../direct/factored.ts";
import { equilibration, powerOfTwoNear } from "../direct/scaling.ts";
import { SparseAnalysis } from "./analysis.ts";
import type { Problem } from "./layout.ts";
import { type Demand, factorOnDemand } from "./mixed-precision.ts";
import { factorFronts } from "./multifrontal.ts";
import { transversalOf } from "./transversal.ts";

type Rows = Problem["rows"];

/** A CSR matrix keeps its pattern for life, so its analysis is made once. */
const analyses = new WeakMap<AnyMatrix, SparseAnalysis>();

export function analysisOf(matrix: AnyMatrix, rows: AnyMatrix = matrix): SparseAnalysis {
  const reusable = matrix.storage === "csr" && asRows(matrix) === matrix && matrix.mirrored === rows.mirrored;
  const analysis = (reusable && analyses.get(matrix)) || new SparseAnalysis(rows);
  if (reusable) analyses.set(matrix, analysis);
  return analysis;
}

/** Whether most entries lack a mirror image. The diagonal is then no natural place for the pivots. */
function isLopsided(rows: Rows): boolean {
  let balance = 0;
  rows.visit((i, j) => {
    if (i !== j) balance += rows.locate(j, i) < 0 ? 1 : -1;
  });
  return balance > 0;
}

/** LU of the matrix with its rows moved to fill the diagonal. */
function factorMatched(rows: Rows): Factored {
  const newRow = transversalOf(rows, equilibration(rows));
  const moved = permute(
    rows,
    newRow,
    newRow.map((_, column) => column),
  );
  moved.hints = rows.hints;
  const factored = factorFronts(
    { rows: moved, mode: "lu", hermitian: false, scales: equilibration(moved) },
    new SparseAnalysis(moved),
  );
  return {
    ...factored,
    solve(x, count, transpose) {
      if (!transpose) reorder(x, count, newRow, true);
      factored.solve(x, count, transpose);
      if (transpose) reorder(x, count, newRow, false);
    },
    pivots: () => factored.pivots().permuted(newRow),
  };
}

/** `entries` has the values of `matrix`, which lends it its analysis. `shape` is the symmetry to use. */
export function planSparse(
  matrix: AnyMatrix,
  entries: AnyMatrix,
  kind: FactorKind | undefined,
  shape: AnyMatrix["shape"],
  given?: SparseAnalysis,
  demand?: Demand,
): Plan {
  const rows = asRows(entries, shape === "general") as Rows;
  const width = widthOf(rows);
  const diagonal = rows.diagonal();
  const sizes = moduli(diagonal, width);
  given?.requireFit(rows);
  if (shape === "general" && !given && !matrix.hints && sizes.includes(0) && isLopsided(rows))
    return { first: () => factorMatched(rows) };
  const analysis = given ?? analysisOf(matrix, rows);
  const byDiagonal = sizes.map((size) => (size > 0 ? powerOfTwoNear(1 / Math.sqrt(size)) : 1));
  const factor = (mode: Problem["mode"]) => (): Factored => {
    // In an assembled matrix the diagonal tells each field's units, which the largest entries of a row may not.
    const initial = rows.hints && (rows.hints.scales?.map(powerOfTwoNear) ?? byDiagonal);
    const [left, right] =
      mode === "cholesky" ? [byDiagonal, byDiagonal] : equilibration(rows, initial, mode === "ldlt");
    const problem = { rows, mode, hermitian: shape === "hermitian", scales: [left, right] };
    return demand ? factorOnDemand(problem, analysis, demand) : factorFronts(problem, analysis);
  };
  if (shape === "general" || kind === "cholesky") return { first: factor(shape === "general" ? "lu" : "cholesky") };
  const hopeful = (width === 1 || shape === "hermitian") && diagonal.every((entry, at) => at % width > 0 || entry > 0);
  return hopeful ? { first: factor("cholesky"), second: factor("ldlt") } : { first: factor("ldlt") };
}
