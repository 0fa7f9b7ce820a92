// The geometry and the shape functions of one cell at a point, as expressions in a kernel's table and inputs.
import type { Basis } from "@ritzfem/dof/internal";
import type { CellShape } from "@ritzfem/mesh";
import { referenceCell } from "@ritzfem/mesh/internal";
import { ALONG_REFERENCE, type Graph, type Leaf, type Scalar } from "../graph.ts";
import { determinant, dot, inner, inverse, matrix, type Tensor, tensor, transpose } from "../tensor.ts";

export interface Element {
  readonly basis: Basis;
  readonly components: number;
}

/** What lives on a cell. */
export interface CellSetting {
  readonly shape: CellShape;
  readonly geometry: Basis;
  readonly unknowns: readonly Element[];
  readonly fields: readonly Element[];
}

export interface Setting {
  /** The cell, and on an interior side the one across it. */
  readonly cells: readonly CellSetting[];
  readonly axes: number;
  readonly onSide: boolean;
  readonly points: number;
  /** How many bound numbers there are. The clock follows them, and then the reference normal. */
  readonly numbers: number;
  readonly cellValues: number;
  /** How many committed numbers of history are read at each point. */
  readonly stored: number;
}

export const CLOCK_LENGTH = 5;

export const widthOf = ({ basis, components }: Element): number => basis.nodeCount * components;

export function runningTotal(first: number, sizes: readonly number[]): number[] {
  const offsets = [first];
  for (const size of sizes) offsets.push(offsets[offsets.length - 1] + size);
  return offsets;
}

function sumsToOne(basis: Basis): boolean {
  const values = new Float64Array(basis.nodeCount * basis.width);
  basis.evaluate([0.21, 0.17, 0.13].slice(0, basis.dimension), values);
  return !basis.mapping && Math.abs(values.reduce((a, b) => a + b) - 1) < 1e-12;
}

/** An entry of the metric in which a reference cell is regular, with edges of length 1. */
function referenceMetric(shape: CellShape, a: number, b: number): number {
  if (shape === "pyramid") return a === b ? [0.25, 0.25, 0.5][a] : 0;
  const inSimplex = referenceCell(shape).simplex || (shape === "wedge" && Math.max(a, b) < 2);
  return a === b ? 1 : inSimplex ? 0.5 : 0;
}

/** The Jacobian's inverse, which on a curve or surface is its pseudo-inverse, and the ratio of true to reference measure. */
function inverseAndScale(g: Graph, jacobian: Tensor): { inverse: Tensor; scale: Scalar } {
  const [axes, dimension] = jacobian.shape;
  // An integral over points is a sum.
  if (dimension === 0) return { inverse: transpose(jacobian), scale: g.one };
  if (dimension === axes) return { inverse: inverse(g, jacobian), scale: g.apply("abs", determinant(g, jacobian)) };
  const metric = dot(g, transpose(jacobian), jacobian);
  return { inverse: dot(g, inverse(g, metric), transpose(jacobian)), scale: g.apply("sqrt", determinant(g, metric)) };
}

export class PointGeometry {
  readonly bases: Basis[];
  /** Where each basis starts in a row of the table, and where the last ends. */
  readonly columns: number[];
  /** Where the coordinates, each field and the cell's values start among the inputs, and where they end. */
  readonly slots: number[];
  readonly position: Scalar[];
  readonly weight: Scalar;
  private readonly graph: Graph;
  private readonly setting: Setting;
  private readonly cell: CellSetting;
  private readonly jacobian: Tensor;
  private readonly inverse: Tensor;
  private readonly scale: Scalar;
  private readonly normal: readonly Scalar[];
  private readonly referencePoint: Scalar[] = [];
  private readonly shapes = new Map<string, Scalar>();
  private readonly constantGradients = new Map<Basis, Float64Array>();

  /** Its columns and slots follow those of `before`. */
  constructor(g: Graph, setting: Setting, cell: CellSetting, before?: PointGeometry) {
    const { axes } = setting;
    const { geometry, fields, unknowns } = cell;
    const { dimension, nodeCount } = geometry;
    this.graph = g;
    this.setting = setting;
    this.cell = cell;
    this.bases = [...new Set([geometry, ...[...unknowns, ...fields].map(({ basis }) => basis)])];
    this.columns = runningTotal(
      before?.columns.at(-1) ?? 1,
      this.bases.map((basis) => basis.nodeCount * basis.width * (dimension + 1)),
    );
    this.slots = runningTotal(before?.slots.at(-1) ?? 0, [
      nodeCount * axes,
      ...fields.map(widthOf),
      setting.cellValues,
    ]);

    // Offsets from the first node keep their digits on a mesh far from the origin.
    const blend = (axis: number, along: number): Scalar =>
      g.sum(nodeCount - 1, (k) => g.multiply(this.reference(geometry, k + 1, along), this.offset(k + 1, 0, axis)));
    this.position = Array.from({ length: axes }, (_, axis) =>
      g.add(g.leaf("input", this.slots[0] + axis), blend(axis, -1)),
    );
    const jacobian = matrix(axes, dimension, blend);
    this.jacobian = jacobian;
    ({ inverse: this.inverse, scale: this.scale } = inverseAndScale(g, jacobian));

    const at = (axis: number, along: number): Scalar => jacobian.entries[(axis % axes) * dimension + along];
    const across = (axis: number): Scalar => {
      if (axes === 2) return axis === 0 ? at(1, 0) : g.negate(at(0, 0));
      return g.subtract(g.multiply(at(axis + 1, 0), at(axis + 2, 1)), g.multiply(at(axis + 2, 0), at(axis + 1, 1)));
    };
    const referenceNormal = tensor([dimension], (along) => g.leaf("parameter", setting.numbers + CLOCK_LENGTH + along));
    const direction = setting.onSide
      ? dot(g, referenceNormal, this.inverse)
      : tensor([axes], (axis) => (dimension > 0 && axes === dimension + 1 ? across(axis) : g.zero));
    const length = g.apply("sqrt", inner(g, direction, direction));
    this.normal = direction.entries.map((entry) => g.divide(entry, length));
    // On a side, this is Nanson's formula.
    this.weight = g.multiply(g.leaf("table", 0), setting.onSide ? g.multiply(this.scale, length) : this.scale);
  }

  /** A shape function, or its derivative along an axis of space. `component` counts only for a vector element. */
  shape(basis: Basis, node: number, component: number, axis: number): Scalar {
    const key = `${this.bases.indexOf(basis)} ${node} ${basis.mapping ? component : 0} ${axis}`;
    const shape =
      this.shapes.get(key) ??
      this.mapped(basis, component, axis, (k, along) => this.reference(basis, node * basis.width + k, along));
    this.shapes.set(key, shape);
    return shape;
  }

  /** What a leaf of the language is in the kernel. */
  resolve({ kind, index, component, axis }: Leaf): Scalar | undefined {
    const { graph: g, slots } = this;
    if (kind === "coordinate") return this.position[index];
    if (kind === "normal") return this.normal[index];
    if (kind === "tangent") return g.divide(this.jacobian.entries[index], this.scale);
    if (kind === "reference") return this.referenceCoordinate(index, axis);
    if (kind === "jacobian") {
      const [, dimension] = this.jacobian.shape;
      return component < dimension ? this.jacobian.entries[index * dimension + component] : g.zero;
    }
    if (kind === "clock") return g.leaf("parameter", this.setting.numbers + index);
    if (kind === "weight") return this.weight;
    if (kind === "cellSize") return this.diameter();
    if (kind === "cellMetric") return this.metric(Math.floor(index / this.setting.axes), index % this.setting.axes);
    if (kind === "cellValue") return g.leaf("input", slots[slots.length - 2] + index);
    if (kind !== "field") return undefined;
    const { basis, components } = this.cell.fields[index];
    const value = (node: number): Scalar =>
      g.leaf("input", slots[index + 1] + node * components + (component % components));
    // Offsets from the first node keep the digits of a gradient that is small beside the values.
    const base = axis >= 0 && sumsToOne(basis) ? value(0) : g.zero;
    const offset = (node: number): Scalar => (value(node) === base ? g.zero : g.subtract(value(node), base));
    return this.mapped(basis, component, axis, (k, along) =>
      g.sum(basis.nodeCount, (node) => g.multiply(this.reference(basis, node * basis.width + k, along), offset(node))),
    );
  }

  /** A coordinate of the point in the reference cell, or its derivative along an axis of space. */
  referenceCoordinate(along: number, axis = -1): Scalar {
    const { graph: g } = this;
    const { geometry } = this.cell;
    if (along >= geometry.dimension) return g.zero;
    if (axis >= 0) return this.inverse.entries[along * this.setting.axes + axis];
    this.referencePoint[along] ??= g.sum(geometry.nodeCount, (node) =>
      g.multiply(g.constant(geometry.nodes[node][along]), this.reference(geometry, node, -1)),
    );
    return this.referencePoint[along];
  }

  /** An entry of the tensor that gives every edge of the cell the length 1, whichever way its nodes are numbered. */
  private metric(i: number, j: number): Scalar {
    const { graph: g } = this;
    const [dimension, axes] = this.inverse.shape;
    const slope = (along: number, axis: number): Scalar => this.inverse.entries[along * axes + axis];
    return g.sum(dimension * dimension, (at) => {
      const a = Math.floor(at / dimension);
      const b = at % dimension;
      return g.multiply(g.constant(referenceMetric(this.cell.shape, a, b)), g.multiply(slope(a, i), slope(b, j)));
    });
  }

  /** Piola's maps leave out the derivative of the Jacobian, which is not in the curl or the divergence that each is for. */
  private mapped(
    { mapping }: Basis,
    component: number,
    axis: number,
    inReference: (k: number, along: number) => Scalar,
  ): Scalar {
    const {
      graph: g,
      inverse: {
        entries,
        shape: [dimension, axes],
      },
    } = this;
    const carried = (k: number): Scalar => {
      if (axis < 0) return inReference(k, -1);
      if (axis >= ALONG_REFERENCE)
        return axis - ALONG_REFERENCE < dimension ? inReference(k, axis - ALONG_REFERENCE) : g.zero;
      return g.sum(dimension, (along) => g.multiply(inReference(k, along), entries[along * axes + axis]));
    };
    if (!mapping) return carried(0);
    const factor = (k: number): Scalar =>
      mapping === "covariant"
        ? entries[k * axes + component]
        : g.divide(this.jacobian.entries[component * dimension + k], this.scale);
    return g.sum(dimension, (k) => g.multiply(factor(k), carried(k)));
  }

  /** One of a basis's values in the reference cell, or its derivative. */
  private reference(basis: Basis, entry: number, along: number): Scalar {
    const { dimension } = basis;
    const count = basis.nodeCount * basis.width;
    if (along >= 0 && basis.constantGradients) {
      let gradients = this.constantGradients.get(basis);
      if (!gradients) {
        gradients = new Float64Array(count * dimension);
        basis.evaluate(basis.nodes[0], new Float64Array(count), gradients);
        this.constantGradients.set(basis, gradients);
      }
      return this.graph.constant(gradients[entry * dimension + along]);
    }
    return this.graph.leaf(
      "table",
      this.columns[this.bases.indexOf(basis)] + (along < 0 ? entry : count + entry * dimension + along),
    );
  }

  private offset(to: number, from: number, axis: number): Scalar {
    const { graph: g, setting, slots } = this;
    return g.subtract(
      g.leaf("input", slots[0] + to * setting.axes + axis),
      g.leaf("input", slots[0] + from * setting.axes + axis),
    );
  }

  private diameter(): Scalar {
    const { graph: g, setting } = this;
    const squares = referenceCell(this.cell.shape).vertices.flatMap((_, a) =>
      Array.from({ length: a }, (_, b) =>
        g.sum(setting.axes, (axis) => g.apply("pow", this.offset(a, b, axis), g.constant(2))),
      ),
    );
    return g.apply("sqrt", squares.length === 0 ? g.zero : squares.reduce((a, b) => g.apply("max", a, b)));
  }
}
