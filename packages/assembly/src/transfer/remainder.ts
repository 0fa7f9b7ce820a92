// The right-hand side of an L² projection between meshes: ∫ (f − g) v, where f is the source and g its interpolant.
// Projecting only that remainder keeps exact whatever the interpolant has exactly, however the quadrature errs, and gives
// a value to the slivers of a curved boundary that the source does not cover.
import { quadrature } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { type Degrees, Overlaps, type PointVisitor } from "./overlap.ts";
import { valuesAt } from "./source.ts";
import type { Transfer } from "./transfer.ts";

const CHUNK = 4096;
/** A cell is covered if its overlaps leave less than this fraction of it. */
const UNCOVERED = 1e-9;
/** How much is added to the degree where a rule cannot follow the cells of the source. */
const EXTRA_DEGREE = 4;
const HIGHEST_DEGREE = 12;

/** Adds up weighted samples of the remainder times each test function, a chunk at a time. */
class RemainderSum {
  readonly vector: Float64Array;
  private readonly transfer: Transfer;
  private readonly interpolant: Float64Array;
  private readonly cells = new Int32Array(CHUNK);
  private readonly references = new Float64Array(3 * CHUNK);
  private readonly weights = new Float64Array(CHUNK);
  private readonly targets = new Int32Array(CHUNK);
  private readonly blocks = new Uint8Array(CHUNK);
  /** The values of the test functions at each sample, `room` apart. */
  private readonly shapes: Float64Array;
  private readonly room: number;
  private readonly scratch: Float64Array;
  private length = 0;

  constructor(transfer: Transfer, interpolant: Float64Array) {
    this.transfer = transfer;
    this.interpolant = interpolant;
    this.vector = new Float64Array(interpolant.length);
    this.room = Math.max(...transfer.field.blocks.map(({ basis }) => basis.nodeCount * (basis.mapping ? 3 : 1)));
    this.shapes = new Float64Array(CHUNK * this.room);
    this.scratch = new Float64Array(this.room);
  }

  /** Adds a reference point of the target's present cell. Unless it is `outside`, the locator is at the same point. */
  add(reference: ArrayLike<number>, weight: number, outside: boolean): void {
    const { map, locator, field } = this.transfer;
    const { scratch, shapes, length } = this;
    const { basis } = field.blocks[map.block];
    this.cells[length] = outside ? -1 : locator.map.cell;
    for (let axis = 0; axis < 3; axis++) this.references[3 * length + axis] = locator.map.reference[axis];
    this.weights[length] = weight;
    this.targets[length] = map.cell;
    this.blocks[length] = map.block;
    if (basis.nodeCount > 1) basis.evaluate(reference, scratch);
    else scratch[0] = 1;
    const rows = basis.mapping === "covariant" ? map.duals : map.tangents;
    const factor = basis.mapping === "contravariant" ? 1 / map.scale : 1;
    for (let node = 0, to = length * this.room; node < basis.nodeCount; node++) {
      if (!basis.mapping) shapes[to++] = scratch[node];
      for (let axis = 0; basis.mapping && axis < field.width; axis++) {
        let sum = 0;
        for (let k = 0; k < basis.width; k++) sum += rows[3 * k + axis] * scratch[node * basis.width + k];
        shapes[to++] = factor * sum;
      }
    }
    if (++this.length === CHUNK) this.flush();
  }

  flush(): void {
    const { source, space, field, outside } = this.transfer;
    const { shapes, interpolant, vector } = this;
    const { width, firstDof } = field;
    const values = valuesAt(
      source,
      { cells: this.cells.subarray(0, this.length), references: this.references },
      outside,
    );
    for (let at = 0; at < this.length; at++) {
      const { basis, nodes, stride, signs } = field.blocks[this.blocks[at]];
      const first = (this.targets[at] - space.mesh.blocks[this.blocks[at]].firstCell) * stride;
      for (let k = 0; k < width; k++) {
        // A vector element has one DOF at a node and a shape function for each component; the others, the reverse.
        const shape = at * this.room + (signs ? k : 0);
        const step = signs ? width : 1;
        const component = signs ? 0 : k;
        let remainder = values[at * width + k];
        for (let node = 0; node < basis.nodeCount; node++) {
          if (signs) shapes[shape + node * step] *= signs[first + node];
          remainder -= shapes[shape + node * step] * interpolant[firstDof[nodes[first + node]] + component];
        }
        for (let node = 0; node < basis.nodeCount; node++)
          vector[firstDof[nodes[first + node]] + component] +=
            this.weights[at] * remainder * shapes[shape + node * step];
      }
    }
    this.length = 0;
  }
}

/** The degree of the integrand. In 3D, the highest terms of products on hexahedra are left out, but none of the integral's own. */
function degreesOf({ source, space, field }: Transfer): Degrees {
  const own = Math.max(...field.blocks.map(({ basis }) => basis.degree));
  const highest = Math.max(own, ...source.mesh.blocks.map((_, block) => source.degree(block)));
  const types = [...source.mesh.blocks, ...space.mesh.blocks].map(({ type }) => nodalBasis(type).shape);
  const axes = types.every((shape) => referenceCell(shape).simplex) ? 1 : space.mesh.dimension;
  const alongAxes = own + highest;
  const total = axes < 3 ? axes * alongAxes : Math.max(alongAxes, axes * highest);
  return { alongAxes, total: Math.min(HIGHEST_DEGREE, total) };
}

/** Calls `visit` with each point of a rule in a cell of the target: its reference coordinates, its position and its weight. */
function cellRule(
  transfer: Transfer,
  degree: number,
  visit: (reference: Float64Array, point: Float64Array, weight: number) => void,
): (cell: number) => void {
  const { space, map } = transfer;
  const point = new Float64Array(3);
  const rules = space.mesh.blocks.map(({ type }) => {
    const { shape, dimension } = nodalBasis(type);
    const { points, weights } = quadrature(shape, degree);
    return Array.from(weights, (weight, at) => ({
      weight,
      reference: points.slice(at * dimension, (at + 1) * dimension),
    }));
  });
  return (cell) => {
    for (const { reference, weight } of rules[map.load(cell).block]) {
      transfer.placeInCell(cell, reference, point);
      visit(reference, point, weight * map.scale);
    }
  };
}

/** Integrates over each overlap of a cell with one of the source, where both are polynomials. */
function overlapRule(transfer: Transfer, sum: RemainderSum): (cell: number) => void {
  const { space, source, map, locator } = transfer;
  const degrees = degreesOf(transfer);
  const overlaps = new Overlaps(space.mesh.dimension, degrees);
  const inTarget = new Float64Array(3);
  const invertInTarget = (point: Float64Array): boolean => {
    inTarget.set(point);
    inTarget[2] -= transfer.lift;
    map.invert(inTarget);
    return map.inverted;
  };
  const addInside: PointVisitor = (point, weight) => {
    locator.map.invert(point);
    if (invertInTarget(point) && locator.map.inverted) sum.add(map.reference, weight, false);
  };
  const subtractOutside: PointVisitor = (point, weight) => {
    if (invertInTarget(point)) sum.add(map.reference, -weight, true);
  };
  const addOutside = cellRule(transfer, degrees.total, (reference, _, weight) => sum.add(reference, weight, true));
  const integrate = (visit: PointVisitor): number => {
    let covered = 0;
    locator.trees[space.mesh.dimension]?.search(overlaps.low, overlaps.high, 0, (other) => {
      covered += overlaps.integrate(locator.map.load(other), visit);
      return 0;
    });
    return covered;
  };
  return (cell) => {
    const measure = overlaps.load(map.load(cell), source.mesh.planeOffset);
    const covered = integrate(addInside);
    if (!transfer.outside || covered > (1 - UNCOVERED) * measure) return;
    addOutside(cell);
    integrate(subtractOutside);
  };
}

/** With a `degree`, and on curves and surfaces in space, the rule is one of the target's cells alone. */
export function remainderVector(
  transfer: Transfer,
  interpolant: Float64Array,
  degree: number | undefined,
): Float64Array {
  const { space, source, ownCells, map } = transfer;
  const sum = new RemainderSum(transfer, interpolant);
  const sizes = [space.mesh, source.mesh].flatMap((mesh) => [mesh.dimension, mesh.coordinateDimension]);
  const byOverlaps = degree === undefined && new Set(sizes).size === 1 ? overlapRule(transfer, sum) : undefined;
  const byRule = cellRule(
    transfer,
    degree ?? degreesOf(transfer).alongAxes + EXTRA_DEGREE,
    (reference, point, weight) => sum.add(reference, weight, !transfer.locate(point, map.cell)),
  );
  for (let cell = 0; cell < ownCells.length; cell++) {
    if (!ownCells[cell]) continue;
    if (byOverlaps && cell < space.mesh.plain.cellCount) byOverlaps(cell);
    else byRule(cell);
  }
  sum.flush();
  return sum.vector;
}
