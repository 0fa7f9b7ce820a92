// The loops over sample points that come before a kernel's own. They find the coefficients of each sampled value, and keep them.
import { fold, type Graph, type Scalar } from "../graph.ts";
import { copiesIn, type Polynomial, type Sampling } from "../sampled-node.ts";
import type { PointGeometry } from "./geometry.ts";
import type { Shares } from "./plan.ts";

/** A loop over the points of a sampling, whose shares are added to what is kept. */
export interface SamplePass extends Shares {
  readonly sampling: Sampling;
  readonly depth: number;
}

/** The pass of a sampling at a depth. It is made if the list has none. */
export function passIn(passes: SamplePass[], sampling: Sampling, depth: number): SamplePass {
  const known = passes.find((pass) => pass.sampling.key === sampling.key && pass.depth === depth);
  if (known) return known;
  passes.push({ sampling, depth, sums: new Map(), stored: [], contractions: [] });
  return passes[passes.length - 1];
}

export class Samples {
  /** How many pairs of numbers are kept for each pair of cells. They start at zero. */
  size = 0;
  readonly passes: SamplePass[] = [];
  private readonly graph: Graph;
  private readonly geometries: readonly PointGeometry[];
  /** Where the coefficients of each value are kept. */
  private readonly starts = new Map<string, number>();
  /** The value of each, and then its derivatives. */
  private readonly polynomials = new Map<Polynomial, Scalar[]>();

  constructor(graph: Graph, geometries: readonly PointGeometry[]) {
    this.graph = graph;
    this.geometries = geometries;
  }

  /** The place of some more numbers that are kept. */
  keep(count: number): number {
    this.size += count;
    return this.size - count;
  }

  /** Gives what any of some expressions is in the kernel. */
  resolve(roots: readonly Scalar[]): (root: Scalar) => Scalar {
    const { graph: g, geometries } = this;
    const depthOf =
      g.sampledNodes.size > 0 &&
      fold<number>(roots, ({ sampled }, args) => Math.max(0, ...args) + Number(sampled !== undefined));
    return fold<Scalar>(roots, (node, args) => {
      const { leaf, sampled } = node;
      if (leaf) return geometries[leaf.side].resolve(leaf) ?? node;
      if (node.operation === "held") return args[0];
      if (node.operation === "deviation") return g.zero;
      if (!sampled || !depthOf) return args.every((arg, at) => arg === node.args[at]) ? node : g.rebuild(node, args);
      const { sampling, component, along } = sampled;
      const copies = copiesIn(sampling, args);
      const first = this.startOf(sampling, args, depthOf(node)) + (component % copies);
      return g.sum(sampling.functions.length, (k) =>
        g.multiply(
          this.polynomial(sampling.functions[k][Math.floor(component / copies)], along),
          g.leaf("kept", first + k * copies),
        ),
      );
    });
  }

  /** Its value at the point, or its derivative along a reference axis. */
  polynomial(terms: Polynomial, along: number): Scalar {
    const { graph: g, geometries } = this;
    const known = this.polynomials.get(terms) ?? [];
    this.polynomials.set(terms, known);
    known[along + 1] ??= g.sum(terms.length, (k) => {
      const [coefficient, ...exponents] = terms[k];
      const factor = along < 0 ? coefficient : coefficient * (exponents[along] ?? 0);
      return exponents.reduce((product, exponent, axis) => {
        const power = Math.max(0, exponent - Number(axis === along));
        return g.multiply(product, g.apply("pow", geometries[0].referenceCoordinate(axis), g.constant(power)));
      }, g.constant(factor));
    });
    return known[along + 1];
  }

  /** What a component at the present sample point adds to the coefficient of a function. */
  weight({ weights }: Sampling, k: number, input: number): Scalar {
    const { graph: g } = this;
    const own = weights[k][input];
    return own.every((weight) => weight === own[0])
      ? g.constant(own[0])
      : g.leaf("sampleWeight", k * weights[k].length + input);
  }

  private startOf(sampling: Sampling, args: readonly Scalar[], depth: number): number {
    const { graph: g, starts } = this;
    const key = `${sampling.key}: ${args.map(({ id }) => id)}`;
    if (starts.has(key)) return starts.get(key) as number;
    const copies = copiesIn(sampling, args);
    const start = this.keep(sampling.functions.length * copies);
    const { sums } = passIn(this.passes, sampling, depth);
    for (const [k, inputs] of sampling.weights.entries())
      for (let copy = 0; copy < copies; copy++) {
        const share = (input: number): Scalar =>
          g.multiply(this.weight(sampling, k, input), args[input * copies + copy]);
        sums.set(start + k * copies + copy, g.sum(inputs.length, share));
      }
    starts.set(key, start);
    return start;
  }
}
