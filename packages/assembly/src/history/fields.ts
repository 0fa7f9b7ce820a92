// Discontinuous fields from values at quadrature points. In each cell the field is the L² projection on the polynomials of
// the highest order that the points determine, which passes through them where they are as many as its coefficients.
import { type Field, Space, type Value } from "@ritzfem/dof";
import { type Basis, basisOf } from "@ritzfem/dof/internal";
import type { Quantities } from "@ritzfem/forms";
import { FieldInTime, type HistoryLaw, Lowering, type Past, sizeOf } from "@ritzfem/forms/internal";
import type { CellShape } from "@ritzfem/mesh";
import { nodalBasis } from "@ritzfem/mesh/internal";
import type { Rule } from "../batches.ts";
import { sweep } from "../sweep.ts";
import type { HistoryPoints, Sweep } from "./points.ts";

/** A shape function that keeps less than this fraction of its square, beside the earlier ones, is not determined. */
const INDEPENDENCE = 1e-10;

/** Polynomials that are orthonormal at a rule's points. Each is its values there, and then its coefficients in `basis`. */
interface Fit {
  readonly basis: Basis;
  readonly modes: readonly Float64Array[];
}

/** How the values at the points of some cells give those at their nodes. */
interface Projection {
  readonly block: number;
  readonly cells: Int32Array;
  readonly pointCount: number;
  /** The weight of each point in the value at each node, node after node. */
  readonly matrix: Float64Array;
  /** Where the polynomial misses the points: for each cell, the weight of each point in the constant that restores the integral. */
  readonly corrections: Float64Array | undefined;
}

function valuesAt(basis: Basis, point: ArrayLike<number>): Float64Array {
  const values = new Float64Array(basis.nodeCount);
  basis.evaluate(point, values);
  return values;
}

/** Gram–Schmidt on the shape functions. It gives nothing if the points do not determine them all. */
function fitOf(basis: Basis, { points, weights }: Rule): Fit | undefined {
  const count = weights.length;
  const { dimension, nodeCount } = basis;
  if (nodeCount > count) return undefined;
  const coordinates = Array.from(points);
  const shapes = Array.from(weights, (_, q) => valuesAt(basis, coordinates.slice(q * dimension, (q + 1) * dimension)));
  const inner = (a: Float64Array, b: Float64Array): number =>
    shapes.reduce((sum, _, q) => sum + weights[q] * a[q] * b[q], 0);
  const modes: Float64Array[] = [];
  for (let node = 0; node < nodeCount; node++) {
    const mode = new Float64Array(count + nodeCount).map((_, q) => (q < count ? shapes[q][node] : 0));
    mode[count + node] = 1;
    const before = inner(mode, mode);
    for (const earlier of modes) {
      const overlap = inner(mode, earlier);
      for (let at = 0; at < mode.length; at++) mode[at] -= overlap * earlier[at];
    }
    const after = inner(mode, mode);
    if (!(after > INDEPENDENCE * before)) return undefined;
    modes.push(mode.map((value) => value / Math.sqrt(after)));
  }
  return { basis, modes };
}

function bestFit(shape: CellShape, rule: Rule, highest: number): Fit {
  return fitOf(basisOf("discontinuous", shape, highest, false), rule) ?? bestFit(shape, rule, highest - 1);
}

/** A history variable as a field, which still knows its values at the points. */
export class HistoryField extends FieldInTime {
  readonly points: HistoryPoints;
  /** The numbers of all the variables, and the place of its first among those of a point. A rate has none. */
  readonly stored: { readonly values: Float64Array; readonly offset: number } | undefined;

  constructor(space: Space, values: Float64Array, origin: Pick<HistoryField, "points" | "stored">, past: Past = {}) {
    super(space, values, undefined, { ...past, isHistory: true });
    this.points = origin.points;
    this.stored = origin.stored;
  }
}

export class HistoryFields {
  private readonly points: HistoryPoints;
  private readonly laws: readonly HistoryLaw[];
  /** By the shape of their values. */
  private readonly spaces = new Map<string, Space>();
  private plan: { readonly order: number; readonly projections: readonly Projection[] } | undefined;

  constructor(points: HistoryPoints, laws: readonly HistoryLaw[]) {
    this.points = points;
    this.laws = laws;
  }

  fields(values: Float64Array, previous: Float64Array, timeStep: number): Quantities {
    const fields = {};
    for (const law of this.laws) {
      let field: Field<Value> | undefined;
      const get = (): Field<Value> => {
        field ??= this.withPast(law, values, previous, timeStep);
        return field;
      };
      Object.defineProperty(fields, law.name, { enumerable: true, get });
    }
    return fields;
  }

  private withPast(law: HistoryLaw, values: Float64Array, previous: Float64Array, timeStep: number): Field<Value> {
    const space = this.spaceFor(law.shape);
    const present = this.project(space, law, values);
    const fieldOf = (own: Float64Array, atPoints?: Float64Array, past?: Past): Field<Value> => {
      const stored = atPoints && { values: atPoints, offset: law.offset };
      return new HistoryField(space, own, { points: this.points, stored }, past);
    };
    return fieldOf(present, values, {
      previous: () => fieldOf(this.project(space, law, previous), previous),
      rate: () => fieldOf(this.project(space, law, previous).map((value, at) => (present[at] - value) / timeStep)),
    });
  }

  private spaceFor(shape: readonly number[]): Space {
    const { order } = this.planned();
    const space =
      this.spaces.get(shape.join()) ??
      new Space(this.points.space.mesh, { family: "discontinuous", order, components: shape, ordering: "natural" });
    this.spaces.set(shape.join(), space);
    return space;
  }

  private planned(): NonNullable<HistoryFields["plan"]> {
    if (this.plan) return this.plan;
    const { sweeps, space } = this.points;
    const shapes = sweeps.map(([{ block }]) => nodalBasis(space.mesh.blocks[block].type).shape);
    const fits = sweeps.map(([, rule], at) => bestFit(shapes[at], rule, shapes.includes("pyramid") ? 2 : 4));
    const order = Math.max(0, ...fits.map(({ basis }) => basis.degree));
    const projections = sweeps.map((own, at) =>
      this.projectionOf(own, fits[at], basisOf("discontinuous", shapes[at], order, false)),
    );
    this.plan = { order, projections };
    return this.plan;
  }

  private projectionOf(own: Sweep, fit: Fit, { nodes }: Basis): Projection {
    const [batch, { weights }] = own;
    const pointCount = weights.length;
    const matrix = new Float64Array(nodes.length * pointCount);
    for (const [node, position] of nodes.entries()) {
      const shapes = valuesAt(fit.basis, position);
      for (const mode of fit.modes) {
        const atNode = shapes.reduce((sum, shape, k) => sum + shape * mode[pointCount + k], 0);
        for (let q = 0; q < pointCount; q++) matrix[node * pointCount + q] += atNode * weights[q] * mode[q];
      }
    }
    const corrections = fit.modes.length < pointCount ? this.correctionsOf(own, fit) : undefined;
    return { block: batch.block, cells: this.points.cellsOf(batch), pointCount, matrix, corrections };
  }

  /** The projection is made in the reference cell, so it would change the integral over a cell that is curved or distorted. */
  private correctionsOf([batch, rule]: Sweep, { modes }: Fit): Float64Array {
    const count = rule.weights.length;
    const lowering = new Lowering(this.points.space.mesh);
    const corrections = new Float64Array(this.points.cellsOf(batch).length * count);
    let to = 0;
    sweep(lowering, { values: [lowering.graph.leaf("weight")], pointwise: true }, batch, rule, ({ values }) => {
      for (let first = 0; first < values.length; first += count, to += count) {
        let volume = 0;
        for (let q = 0; q < count; q++) volume += values[first + q];
        for (let q = 0; q < count; q++) corrections[to + q] = values[first + q] / volume;
        for (const mode of modes) {
          let mean = 0;
          for (let q = 0; q < count; q++) mean += (values[first + q] * mode[q]) / volume;
          for (let q = 0; q < count; q++) corrections[to + q] -= mean * rule.weights[q] * mode[q];
        }
      }
    });
    return corrections;
  }

  private project(space: Space, { offset, shape }: HistoryLaw, values: Float64Array): Float64Array {
    const { width, starts } = this.points;
    const [{ firstDof, blocks }] = space.fields;
    const size = sizeOf(shape);
    const result = new Float64Array(space.dofCount);
    for (const { block, cells, pointCount, matrix, corrections } of this.planned().projections) {
      const { nodes, stride, basis } = blocks[block];
      const { firstCell } = space.mesh.blocks[block];
      for (let at = 0; at < cells.length; at++) {
        const firstNode = (cells[at] - firstCell) * stride;
        for (let k = 0; k < size; k++) {
          const from = starts[cells[at]] + offset + k;
          let shift = 0;
          for (let q = 0; corrections && q < pointCount; q++)
            shift += corrections[at * pointCount + q] * values[from + q * width];
          for (let node = 0; node < basis.nodeCount; node++) {
            let sum = shift;
            for (let q = 0; q < pointCount; q++) sum += matrix[node * pointCount + q] * values[from + q * width];
            result[firstDof[nodes[firstNode + node]] + k] = sum;
          }
        }
      }
    }
    return result;
  }
}
