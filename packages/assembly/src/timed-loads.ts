// The loads of a linear residual, at any time. Each shape in space is assembled once, and then only scaled by its factor in time.
import type { Leaf, Lowering, Scalar, Work } from "@ritzfem/forms/internal";
import { interpreter, reachable, separateTime } from "@ritzfem/forms/internal";
import { addScaled } from "@ritzfem/storage/internal";

type Terms = NonNullable<Work["vector"]>;

/** Some terms under one measure, and what adds them to a vector. */
export interface LoadPart {
  readonly terms: Terms;
  add(work: Work, vector: Float64Array): void;
}

const MOST_SHAPES = 16;
/** A field or a function of the user's may be changed from outside, between two steps. */
const CHANGING: readonly Leaf["kind"][] = ["clock", "field", "function", "stored"];

export class TimedLoads {
  private readonly lowering: Lowering;
  private readonly size: number;
  private readonly shapes = new Map<Scalar, Float64Array>();
  private readonly factors: ReturnType<typeof interpreter>;
  /** What has to be assembled each time. */
  private readonly changing: { readonly part: LoadPart; readonly work: Work }[] = [];

  constructor(lowering: Lowering, size: number, parts: readonly LoadPart[]) {
    const { graph } = lowering;
    const { shapes } = this;
    this.lowering = lowering;
    this.size = size;
    for (const part of parts) {
      const { terms } = part;
      const products = separateTime(
        graph,
        terms.map(({ coefficient }) => coefficient),
      );
      const termsOf = (coefficients: readonly Scalar[]): Terms =>
        terms.flatMap((term, at) => (coefficients[at].value === 0 ? [] : { ...term, coefficient: coefficients[at] }));
      let rest = terms.map(() => graph.zero);
      for (const factor of new Set(products.flatMap((each) => [...each.keys()]))) {
        const shape = products.map((each) => each.get(factor) ?? graph.zero);
        const changes = reachable(shape).some(({ leaf }) => leaf && CHANGING.includes(leaf.kind));
        if (changes || (shapes.size === MOST_SHAPES && !shapes.has(factor)))
          rest = rest.map((sum, at) => graph.add(sum, graph.multiply(factor, shape[at])));
        else if (termsOf(shape).length > 0) {
          shapes.set(factor, shapes.get(factor) ?? new Float64Array(size));
          part.add({ vector: termsOf(shape) }, shapes.get(factor) as Float64Array);
        }
      }
      if (termsOf(rest).length > 0) this.changing.push({ part, work: { vector: termsOf(rest) } });
    }
    this.factors = interpreter([...shapes.keys()]);
  }

  get readsState(): boolean {
    return this.changing.length > 0;
  }

  /** At the state that the lowering has been given. It is undefined where a factor has no value, as in a branch that is not taken. */
  vector(): Float64Array | undefined {
    const { clock, numbers } = this.lowering;
    const factors = this.factors(({ kind, index }) => (kind === "clock" ? clock[index] : numbers[index]));
    if (!factors.every(Number.isFinite)) return undefined;
    const vector = new Float64Array(this.size);
    for (const [at, shape] of [...this.shapes.values()].entries()) addScaled(vector, factors[at], shape);
    for (const { part, work } of this.changing) part.add(work, vector);
    return vector;
  }
}
