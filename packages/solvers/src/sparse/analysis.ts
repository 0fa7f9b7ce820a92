// All that a sparse factorisation can know from the pattern alone.
import { InputError, requireChoice, requireKnownKeys, tellTask } from "@ritzfem/base";
import type { AnyMatrix, CsrMatrix } from "@ritzfem/storage";
import { asRows, sameIntegers } from "@ritzfem/storage/internal";
import { dissectionOrder } from "../ordering/dissection.ts";
import { graphOf } from "../ordering/graph.ts";
import { minimumDegreeOrder } from "../ordering/minimum-degree.ts";
import { type Fronts, frontsOf } from "./supernodes.ts";
import { type Tree, treeOf } from "./tree.ts";

const ORDERINGS = ["minimum-degree", "nested-dissection", "natural"] as const;
/** Dissecting a graph takes about as long as this many operations of a factorisation, for each of its links. */
const DISSECTION_COST = 25_000;

/** Fewer rows are ordered in a moment. */
const LEAST_TOLD = 10_000;

/** An order of elimination. */
export type Ordering = (typeof ORDERINGS)[number];

/** The ordering and the structure of a sparse factor. It serves every matrix that has the same pattern. */
export class SparseAnalysis {
  readonly ordering: Ordering;
  /** The entries of L, not counting what pivoting adds. */
  readonly factorEntries: number;
  /** The operations of a real Cholesky or LDLᵀ. LU takes twice as many. */
  readonly flops: number;
  readonly #pattern: Pick<CsrMatrix, "rowStart" | "columns" | "mirrored">;
  #fronts: Fronts | (() => Fronts);

  /** @internal */
  constructor(matrix: AnyMatrix, asked?: Ordering) {
    const rows = asRows(matrix);
    if (rows.rowCount >= LEAST_TOLD) tellTask("Ordering");
    const graph = graphOf(rows);
    const orders = {
      "minimum-degree": minimumDegreeOrder,
      "nested-dissection": dissectionOrder,
      natural: () => graph.weights.map((_, node) => node),
    };
    const tried = (ordering: Ordering): Tree & { ordering: Ordering } => ({
      ordering,
      ...treeOf(graph, orders[ordering](graph)),
    });
    let tree = tried(asked ?? "minimum-degree");
    if (!asked && tree.flops > DISSECTION_COST * graph.neighbours.length && tree.flops > 1e9)
      tree = [tree, tried("nested-dissection")].reduce((a, b) => (b.flops < a.flops ? b : a));
    ({ ordering: this.ordering, entries: this.factorEntries, flops: this.flops } = tree);
    this.#pattern = { rowStart: rows.rowStart, columns: rows.columns, mirrored: rows.mirrored };
    this.#fronts = () => frontsOf(graph, tree);
  }

  /** Row and column i of the matrix are eliminated at step newIndex[i]. */
  get newIndex(): Int32Array {
    return this.fronts.newIndex.slice();
  }

  /** @internal They are worked out only once the factor is known to fit. */
  get fronts(): Fronts {
    if (typeof this.#fronts === "function") this.#fronts = this.#fronts();
    return this.#fronts;
  }

  /** @internal */
  requireFit(rows: CsrMatrix<"float64" | "complex">): void {
    const { rowStart, columns, mirrored } = this.#pattern;
    if (mirrored !== rows.mirrored || !sameIntegers(rowStart, rows.rowStart) || !sameIntegers(columns, rows.columns))
      throw new InputError("The analysis was made for a matrix with another pattern.");
  }
}

/**
 * Orders a sparse matrix and counts its factor, for `factorize(A, { analysis })`. By default the ordering is approximate
 * minimum degree, or nested dissection where that repays its time.
 */
export function analyzeSparse(matrix: AnyMatrix, options: { readonly ordering?: Ordering } = {}): SparseAnalysis {
  requireKnownKeys(options, ["ordering"]);
  return new SparseAnalysis(matrix, options.ordering && requireChoice("ordering", options.ordering, ORDERINGS));
}
