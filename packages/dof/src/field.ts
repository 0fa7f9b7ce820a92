import { describePoint, InputError, requireKnownKeys } from "@ritzfem/base";
import type { DataArrays, Mesh, ResultSource, Results } from "@ritzfem/mesh";
import { blockOf, Fitter, nodalBasis, POLYNOMIAL_BUDGET, referenceCell, resultsOf } from "@ritzfem/mesh/internal";
import { aheadOfCuts } from "./cuts.ts";
import { highestHits, mapPoint, probe, shapesAt } from "./mapping.ts";
import { type DataOptions, dofsOfData, type MeshValues } from "./mesh-data.ts";
import { type DataChoice, namedData } from "./named-data.ts";
import { degreeBeyondNodes, meshOfNodes } from "./node-mesh.ts";
import { elementOn, type Space } from "./space.ts";
import type { SpaceField } from "./space-fields.ts";

/** A number, a vector or a matrix. */
export type Value = number | Value[];

/** Row-major entries as nested lists. */
export function nest(entries: ArrayLike<number>, shape: readonly number[], first = 0): Value {
  if (shape.length === 0) return entries[first];
  const inner = shape.slice(1);
  const size = inner.reduce((product, length) => product * length, 1);
  return Array.from({ length: shape[0] }, (_, index) => nest(entries, inner, first + index * size));
}

/** A function in a space, given by one value for each DOF. `T` is what it is at a point. */
export class Field<T extends Value = number> {
  readonly space: Space;
  /** The values of all the space's DOFs. This is the caller's array, not a copy. */
  readonly values: Float64Array;
  /** Which of the space's fields this is. If it has several and none is named, pick one with `get`. */
  readonly name: string | undefined;

  /**
   * `values` are in the order of the space's DOFs, which is not that of the mesh's nodes or cells. For values in the
   * mesh's order, use `Field.fromNodes` or `Field.fromCells`.
   */
  constructor(space: Space, values: Float64Array = new Float64Array(space.dofCount), name?: string) {
    if (values.length !== space.dofCount) {
      throw new InputError(`The space has ${space.dofCount} DOFs, but ${values.length} values were given.`);
    }
    this.space = space;
    this.values = values;
    this.name = name === undefined && space.fields.length > 1 ? undefined : space.field(name).name;
  }

  /**
   * The continuous field that has a value at each node of the mesh, in the mesh's order. It does not live on the cells
   * that have a NaN.
   *
   * @example Field.fromNodes(interval({ size: 1, cells: 2 }), [0, 5, 20]).at(0.75) // 12.5
   */
  static fromNodes<T extends Value = number>(mesh: Mesh, values: MeshValues, options: DataOptions = {}): Field<T> {
    const made = dofsOfData(mesh, "point", values, options);
    return new Field<T>(made.space, made.values);
  }

  /** The field that is constant in each cell, from a value for each in the mesh's order. It does not live where that is NaN. */
  static fromCells<T extends Value = number>(mesh: Mesh, values: MeshValues, options: DataOptions = {}): Field<T> {
    const made = dofsOfData(mesh, "cell", values, options);
    return new Field<T>(made.space, made.values);
  }

  /** The point or cell data of a name, on the mesh of the results. */
  static fromResults<T extends Value = number>(
    source: ResultSource,
    name: string,
    options: DataChoice & DataOptions = {},
  ): Field<T> {
    requireKnownKeys(options, ["data", "step", "time", "components"]);
    const { mesh, kind, array } = namedData(resultsOf(source), name, options);
    const made = dofsOfData(mesh, kind, array, { components: options.components });
    return new Field<T>(made.space, made.values);
  }

  /** One of several fields. It shares the values. */
  get<U extends Value = number>(name: string): Field<U> {
    return new Field<U>(this.space, this.values, name);
  }

  /** The value at a point. Where cells that differ meet, it is their mean. */
  at(point: number | ArrayLike<number>): T {
    const field = this.space.field(this.name);
    return nest(this.meanAt(field, point, -1), field.shape) as T;
  }

  /** The gradient at a point; the last index is the axis. Where cells meet, it is their mean. */
  gradientAt(point: number | ArrayLike<number>): T[] {
    const field = this.space.field(this.name);
    const axes = this.space.mesh.coordinateDimension;
    const slopes = Array.from({ length: axes }, (_, axis) => this.meanAt(field, point, axis));
    return nest(
      new Float64Array(field.width * axes).map((_, at) => slopes[at % axes][Math.floor(at / axes)]),
      [...field.shape, axes],
    ) as T[];
  }

  /**
   * The components at each node of the mesh, node after node; NaN where the field does not live, and a mean where it
   * jumps. With "space", the nodes that second-order elements add follow.
   */
  nodeValues(nodes: "mesh" | "space" = "mesh"): Float64Array {
    const { space } = this;
    const field = space.field(this.name);
    const { components, width, firstDof, support } = field;
    const result = new Float64Array(space.nodes.shown * width).fill(Number.NaN);
    for (let node = 0; node < space.nodes.shown; node++) {
      for (let k = 0; k < components && firstDof[node] >= 0; k++)
        result[node * components + k] = this.values[firstDof[node] + k];
    }
    const seen = new Int32Array(field.family === "lagrange" ? 0 : space.nodes.shown);
    for (const [at, block] of space.nodes.blocks.entries()) {
      const { basis, nodes: own } = field.blocks[at];
      const all = nodalBasis(block.type);
      const weights = new Float64Array(basis.nodeCount * basis.width);
      for (let local = own === block.nodes ? basis.nodeCount : 0; local < all.nodeCount; local++) {
        basis.evaluate(all.nodes[local], weights);
        for (let cell = block.firstCell; cell < block.firstCell + block.count; cell++) {
          const node = block.nodes[(cell - block.firstCell) * all.nodeCount + local];
          if ((support && !support[cell]) || (seen.length === 0 && !Number.isNaN(result[node * width]))) continue;
          const value = basis.mapping
            ? this.inCell(field, cell, all.nodes[local], -1)
            : this.blend(field, cell, weights, 1);
          const count = seen.length > 0 ? ++seen[node] : 1;
          for (let k = 0, to = node * width; k < width; k++, to++)
            result[to] = count === 1 ? value[k] : result[to] + (value[k] - result[to]) / count;
        }
      }
    }
    return nodes === "space" ? result : result.subarray(0, space.mesh.nodeCount * width);
  }

  /** The components at the centre of each cell of the mesh, cell after cell; NaN where the field does not live. */
  cellValues(): Float64Array {
    const { mesh } = this.space;
    const field = this.space.field(this.name);
    const result = new Float64Array(mesh.cellCount * field.width).fill(Number.NaN);
    for (const [at, { type, firstCell, count }] of mesh.blocks.entries()) {
      const { basis } = field.blocks[at];
      const { centre } = referenceCell(nodalBasis(type).shape);
      const weights = new Float64Array(basis.nodeCount * basis.width);
      basis.evaluate(centre, weights);
      for (let cell = firstCell; cell < firstCell + count; cell++) {
        if (field.support && !field.support[cell]) continue;
        const value = basis.mapping ? this.inCell(field, cell, centre, -1) : this.blend(field, cell, weights, 1);
        result.set(value, cell * field.width);
      }
    }
    return result;
  }

  /** The field, or all those of the space if none is picked, on a mesh of the elements' own order, up to 2. */
  nodalResults(): Results & { readonly pointData: DataArrays } {
    const fields = this.name === undefined ? this.space.fields : [this.space.field(this.name)];
    const arrays = fields.map(({ name, width }) => [
      name,
      { values: this.get(name).nodeValues("space"), components: width },
    ]);
    return { mesh: meshOfNodes(this.space), pointData: Object.fromEntries(arrays) };
  }

  /** The same for the viewer, with the polynomials of what the nodes cannot hold. */
  shownResults(): Results {
    const { mesh, pointData } = this.nodalResults();
    const fitter = new Fitter(this.space.mesh, POLYNOMIAL_BUDGET);
    const arrays = Object.entries(pointData).map(([name, array]) => {
      const field = this.space.field(name);
      const order = degreeBeyondNodes(field);
      if (order === undefined) return [name, array];
      const cells = this.space.mesh.cells().filter((cell) => !field.support || field.support[cell]);
      const continuous = ["lagrange", "mini"].includes(field.family);
      return [
        name,
        fitter.fit(array, { cells, order, continuous, sample: (...given) => this.sample(field, ...given) }),
      ];
    });
    return { mesh, pointData: Object.fromEntries(arrays) };
  }

  /** The components at some reference points, in each of some cells of one block. */
  private sample(field: SpaceField, cells: Int32Array, points: readonly (readonly number[])[]): Float64Array {
    const { basis } = elementOn(this.space, field, cells[0]);
    const values = new Float64Array(cells.length * points.length * field.width);
    const weights = new Float64Array(basis.nodeCount * basis.width);
    for (const [point, reference] of points.entries()) {
      basis.evaluate(reference, weights);
      for (const [at, cell] of cells.entries())
        values.set(
          basis.mapping ? this.inCell(field, cell, reference, -1) : this.blend(field, cell, weights, 1),
          (at * points.length + point) * field.width,
        );
    }
    return values;
  }

  /** The value, or with an axis from 0 the derivative. */
  private meanAt(field: SpaceField, point: number | ArrayLike<number>, axis: number): Float64Array {
    const hits = probe(this.space.mesh, point).filter(({ cell }) => !field.support || field.support[cell]);
    if (hits.length === 0) {
      const where = describePoint(typeof point === "number" ? [point] : point);
      throw new InputError(`The point ${where} is outside the part of the mesh that "${field.name}" lives on.`);
    }
    const values = highestHits(this.space.mesh, aheadOfCuts(this.space, hits))
      .slice(0, axis < 0 && field.family === "lagrange" ? 1 : undefined)
      .map(({ cell, reference }) => this.inCell(field, cell, reference, axis));
    return values[0].map((_, k) => values.reduce((sum, value) => sum + value[k], 0) / values.length);
  }

  private inCell(field: SpaceField, cell: number, reference: ArrayLike<number>, axis: number): Float64Array {
    const { mesh } = this.space;
    const { basis } = field.blocks[mesh.blocks.indexOf(blockOf(mesh, cell))];
    const { values, gradients } = shapesAt(basis, reference, mapPoint(mesh, cell, reference));
    return this.blend(
      field,
      cell,
      axis < 0 ? values : gradients.map((gradient) => gradient[axis]),
      values.length / basis.nodeCount,
    );
  }

  /** Each node has `width` weights. */
  private blend(field: SpaceField, cell: number, weights: ArrayLike<number>, width: number): Float64Array {
    const { nodes, signs } = elementOn(this.space, field, cell);
    const sum = new Float64Array(field.width);
    for (let node = 0; node < nodes.length; node++) {
      for (let k = 0; k < sum.length; k++)
        sum[k] +=
          (signs?.[node] ?? 1) *
          weights[node * width + (k % width)] *
          this.values[field.firstDof[nodes[node]] + (k % field.components)];
    }
    return sum;
  }
}

/** A function with complex values, as two real ones. It can stand in a form. */
export class ComplexField<T extends Value = number> {
  readonly real: Field<T>;
  readonly imag: Field<T>;

  /** In `values`, each real part is followed by its imaginary part, as the solvers give them. They are copied. */
  constructor(space: Space, values: Float64Array, name?: string) {
    const part = (first: number): Field<T> =>
      new Field<T>(
        space,
        new Float64Array(values.length >> 1).map((_, at) => values[2 * at + first]),
        name,
      );
    this.real = part(0);
    this.imag = part(1);
  }
}
