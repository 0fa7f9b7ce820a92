// What one point adds to an element's vector and matrix, from terms whose coefficients are expressions of the kernel.
import type { Graph, Scalar } from "../graph.ts";
import type { Contraction } from "./contraction.ts";

/** A set of shape functions with DOFs at each: a field of a cell, or a sampled function. */
export interface Shapes {
  readonly count: number;
  readonly components: number;
  /** `component` is that of a leaf. */
  at(node: number, component: number, axis: number): Scalar;
}

/** A component or a derivative of the set of shapes with the index `shapes`. */
export interface Factor {
  readonly shapes: number;
  readonly component: number;
  readonly axis: number;
}

export interface PointTerm {
  readonly test: Factor;
  readonly coefficient: Scalar;
}

export interface PointProduct extends PointTerm {
  readonly trial: Factor;
}

/** Where a block of a matrix starts, and the step from one of its rows to the next. */
export interface Block {
  readonly start: number;
  readonly stride: number;
}

/** Sums by their places, and factors to store at each point and to contract after the loop. */
export interface Shares {
  readonly sums: Map<number, Scalar>;
  readonly stored: Scalar[];
  readonly contractions: Contraction[];
}

export function addShare(g: Graph, sums: Shares["sums"], place: number, share: Scalar): void {
  sums.set(place, g.add(sums.get(place) ?? g.zero, share));
}

/** `firstOf` gives the place at which the DOFs of a set of shapes start. */
export function planVector(
  g: Graph,
  terms: readonly PointTerm[],
  shapes: readonly Shapes[],
  firstOf: (shapes: number) => number,
  sums: Shares["sums"],
): void {
  for (const { test, coefficient } of terms) {
    const { count, components, at } = shapes[test.shapes];
    const first = firstOf(test.shapes) + (test.component % components);
    for (let node = 0; node < count; node++)
      addShare(g, sums, first + node * components, g.multiply(coefficient, at(node, test.component, test.axis)));
  }
}

export interface MatrixPlan {
  readonly shapes: readonly Shapes[];
  /** Undefined for a block that is not wanted. */
  blockOf(row: number, column: number): Block | undefined;
  /** Whether only the lower triangle of a set's own block is wanted. */
  isTriangular(shapes: number): boolean;
  /** Whether the entries are summed in locals. */
  readonly unrolled: boolean;
}

/** An entry is the sum over points and over the test's derivatives of (test factor) × (flux of the trial). */
function planBlock(g: Graph, terms: readonly PointProduct[], plan: MatrixPlan, block: Block, shares: Shares): void {
  const { sums, stored, contractions } = shares;
  const [first] = terms;
  const row = plan.shapes[first.test.shapes];
  const column = plan.shapes[first.trial.shapes];
  /** The place of a factor's DOF among those of its node. */
  const dofOf = ({ shapes, component }: Factor): number => component % plan.shapes[shapes].components;
  const keyOf = (test: Factor): string => `${test.axis} ${test.component - dofOf(test)}`;
  const tests = new Map(terms.map(({ test }) => [keyOf(test), test]));
  const axes = [...tests.keys()];
  const fluxes = new Map<string, PointProduct[]>();
  for (const term of terms) {
    const key = `${dofOf(term.test)} ${dofOf(term.trial)} ${keyOf(term.test)}`;
    fluxes.set(key, [...(fluxes.get(key) ?? []), term]);
  }
  const groups = [...fluxes.values()];
  const factors = Array.from({ length: row.count }, (_, i) =>
    Array.from(tests.values(), ({ component, axis }) => row.at(i, component, axis)),
  );
  const flux = Array.from({ length: column.count }, (_, j) =>
    groups.map((group) =>
      g.sum(group.length, (k) =>
        g.multiply(group[k].coefficient, column.at(j, group[k].trial.component, group[k].trial.axis)),
      ),
    ),
  );
  const products = groups.map(([{ test, trial }], at) => ({
    place: block.start + dofOf(test) * block.stride + dofOf(trial),
    factor: axes.indexOf(keyOf(test)),
    flux: at,
  }));
  const triangular = first.test.shapes === first.trial.shapes && plan.isTriangular(first.test.shapes);
  const rowStep = row.components * block.stride;
  if (!plan.unrolled) {
    const rows = { count: factors.length, start: stored.length, width: axes.length, step: rowStep };
    stored.push(...factors.flat());
    const columns = { count: flux.length, start: stored.length, width: groups.length, step: column.components };
    stored.push(...flux.flat());
    contractions.push({ rows, columns, products, triangular });
    return;
  }
  for (const [i, factor] of factors.entries())
    for (const [j, fluxOf] of flux.slice(0, triangular ? i + 1 : undefined).entries())
      for (const each of products)
        addShare(
          g,
          sums,
          each.place + i * rowStep + j * column.components,
          g.multiply(factor[each.factor], fluxOf[each.flux]),
        );
}

export function planMatrix(g: Graph, terms: readonly PointProduct[], plan: MatrixPlan, shares: Shares): void {
  for (const row of plan.shapes.keys()) {
    const inRow = terms.filter(({ test }) => test.shapes === row);
    for (const column of inRow.length > 0 ? plan.shapes.keys() : []) {
      const own = inRow.filter(({ trial }) => trial.shapes === column);
      const block = own.length > 0 ? plan.blockOf(row, column) : undefined;
      if (block) planBlock(g, own, plan, block, shares);
    }
  }
}
