// An element whose terms have sampled functions. Each counts at first as a further field of the cell, whose DOFs are its
// coefficients c. A loop over its sample points then finds C = ∂c/∂d, by the DOFs d that it is sampled from, and passes
// its forces on to those. Products with C finally take its rows and columns out of the matrix, outermost function first.
import { ALONG_REFERENCE, CURVATURE, type Graph, type Leaf, type Scalar } from "../graph.ts";
import { copiesIn } from "../sampled-node.ts";
import { type Block, type Factor, type MatrixPlan, planMatrix, planVector, type Shapes, type Shares } from "./plan.ts";
import type { Product } from "./product.ts";
import { passIn, type SamplePass, type Samples } from "./samples.ts";
import type { SampledFunction, Work } from "./work.ts";

/** The fields of a cell, and the expressions of the kernel that the coefficients of its work are. */
export interface Resolved {
  readonly fields: readonly Shapes[];
  fieldOf(leaf: Leaf): number;
  atPoint(coefficient: Scalar): Scalar;
  /** The same, times the weight of the quadrature point. */
  weighted(coefficient: Scalar): Scalar;
}

export class Condensation {
  /** Those of the kernel's own points. */
  readonly shares: Shares = { sums: new Map(), stored: [], contractions: [] };
  /** They follow the kernel's own loop, in this order. */
  readonly passes: SamplePass[] = [];
  readonly products: Product[] = [];
  private readonly graph: Graph;
  private readonly samples: Samples;
  private readonly resolved: Resolved;
  private readonly work: Work;
  private readonly functions: readonly SampledFunction[];
  /** The fields, the sampled functions, and the weights of each of those at its sample points. */
  private readonly shapes: Shapes[];
  private readonly blocks = new Map<string, Block>();
  private readonly vectors = new Map<number, number>();

  constructor(graph: Graph, work: Work, samples: Samples, resolved: Resolved) {
    const { matrix = [], vector = [], sampled = [] } = work;
    this.graph = graph;
    this.samples = samples;
    this.resolved = resolved;
    this.work = work;
    this.functions = sampled;
    this.shapes = [
      ...resolved.fields,
      ...sampled.map((each) => this.shapesOf(each)),
      ...sampled.map((each) => this.weightsOf(each)),
    ];
    // The forces on sampled functions multiply their second derivatives.
    const forces = [...vector, ...matrix.filter(({ trial }) => trial.through === CURVATURE)];
    const products = matrix.filter(({ trial }) => trial.through !== CURVATURE);
    planVector(
      graph,
      forces.map(({ test, coefficient }) => ({
        test: this.factorOf(test),
        coefficient: resolved.weighted(coefficient),
      })),
      this.shapes,
      (shapes) => this.vectorOf(shapes),
      this.shares.sums,
    );
    planMatrix(
      graph,
      products.map(({ test, trial, coefficient }) => ({
        test: this.factorOf(test),
        trial: this.factorOf(trial),
        coefficient: resolved.weighted(coefficient),
      })),
      this.matrixPlan,
      this.shares,
    );
    const outermostFirst = [...sampled.keys()].sort((a, b) => sampled[b].depth - sampled[a].depth);
    for (const at of outermostFirst) this.planPass(at);
    for (const [done, at] of outermostFirst.entries()) this.planProducts(at, outermostFirst.slice(done + 1));
  }

  /** Where a field's part of the vector is kept, if it has one. */
  keptVector(field: number): number | undefined {
    return this.vectors.get(field);
  }

  keptBlock(row: number, column: number): Block | undefined {
    return this.blocks.get(`${row} ${column}`);
  }

  private shapesOf({ sampling, inputs }: SampledFunction): Shapes {
    const components = copiesIn(sampling, inputs);
    const at: Shapes["at"] = (k, component, axis) =>
      this.samples.polynomial(
        sampling.functions[k][Math.floor(component / components)],
        axis < 0 ? -1 : axis - ALONG_REFERENCE,
      );
    return { count: sampling.functions.length, components, at };
  }

  private weightsOf({ sampling, inputs }: SampledFunction): Shapes {
    const components = copiesIn(sampling, inputs);
    const at: Shapes["at"] = (k, input) => this.samples.weight(sampling, k, Math.floor(input / components));
    return { count: sampling.functions.length, components, at };
  }

  private factorOf(leaf: Leaf): Factor {
    const { through, component, axis } = leaf;
    const { fields, fieldOf } = this.resolved;
    return { shapes: through === undefined ? fieldOf(leaf) : fields.length + through, component, axis };
  }

  private widthOf(shapes: number): number {
    return this.shapes[shapes].count * this.shapes[shapes].components;
  }

  private vectorOf(shapes: number): number {
    if (!this.vectors.has(shapes)) this.vectors.set(shapes, this.samples.keep(this.widthOf(shapes)));
    return this.vectors.get(shapes) as number;
  }

  private blockOf(row: number, column: number): Block | undefined {
    if (this.work.lowerOnly && column > row && column < this.resolved.fields.length) return undefined;
    const stride = this.widthOf(column);
    const block = this.keptBlock(row, column) ?? { start: this.samples.keep(this.widthOf(row) * stride), stride };
    this.blocks.set(`${row} ${column}`, block);
    return block;
  }

  private get matrixPlan(): MatrixPlan {
    return {
      shapes: this.shapes,
      blockOf: (row, column) => this.blockOf(row, column),
      isTriangular: (shapes) => this.work.lowerOnly === true && shapes < this.resolved.fields.length,
      unrolled: false,
    };
  }

  private planPass(at: number): void {
    const { graph: g, functions, shapes } = this;
    const { atPoint, fields } = this.resolved;
    const { sampling, depth, inputs } = functions[at];
    const own = fields.length + at;
    const weights = own + functions.length;
    const { count, components } = shapes[own];
    const pass = passIn(this.passes, sampling, depth);
    const first = this.vectors.get(own);
    const forceOn = (input: number, start: number): Scalar =>
      g.sum(count, (k) =>
        g.multiply(shapes[weights].at(k, input, -1), g.leaf("kept", start + k * components + (input % components))),
      );
    const forces = inputs.map((_, input) => (first === undefined ? g.zero : forceOn(input, first)));
    // A matrix needs the forces only on functions that have second derivatives of their own.
    const passed = inputs
      .flatMap(({ vector }, input) =>
        vector.map(({ test, coefficient }) => ({
          test: this.factorOf(test),
          coefficient: g.multiply(forces[input], atPoint(coefficient)),
        })),
      )
      .filter(
        ({ test, coefficient }) => coefficient !== g.zero && (this.work.vector?.length || test.shapes >= fields.length),
      );
    planVector(g, passed, shapes, (each) => this.vectorOf(each), pass.sums);
    if (!this.work.matrix?.length) return;
    const slopes = inputs.flatMap(({ vector }, input) =>
      vector.map(({ test, coefficient }) => ({
        test: { shapes: weights, component: input, axis: -1 },
        trial: this.factorOf(test),
        coefficient: atPoint(coefficient),
      })),
    );
    const curvatures = inputs.flatMap(({ matrix }, input) =>
      matrix.map(({ test, trial, coefficient }) => ({
        test: this.factorOf(test),
        trial: this.factorOf(trial),
        coefficient: g.multiply(forces[input], atPoint(coefficient)),
      })),
    );
    planMatrix(
      g,
      [...slopes, ...curvatures.filter(({ coefficient }) => coefficient !== g.zero)],
      this.matrixPlan,
      pass,
    );
  }

  /** `others` are the sampled functions that are still in the matrix. */
  private planProducts(at: number, others: readonly number[]): void {
    const { fields } = this.resolved;
    const own = fields.length + at;
    const inner = this.widthOf(own);
    const rest = [...fields.keys(), ...others.map((other) => fields.length + other)];
    const slopeBy = (shapes: number): Block | undefined => this.keptBlock(own + this.functions.length, shapes);
    const add = (
      row: number,
      column: number,
      left: Block | undefined,
      right: Block | undefined,
      transposed: boolean,
    ): void => {
      const target = left && right && this.blockOf(row, column);
      if (target)
        this.products.push({
          target,
          left,
          right,
          transposed,
          rows: this.widthOf(row),
          inner,
          columns: this.widthOf(column),
        });
    };
    for (const row of [own, ...rest])
      for (const column of rest) add(row, column, this.keptBlock(row, own), slopeBy(column), false);
    for (const row of rest)
      for (const column of rest) add(row, column, slopeBy(row), this.keptBlock(own, column), true);
  }
}
