// Evenly spaced streamlines, after Jobard and Lefer (1997): a line starts where there is room, and ends at the
// boundary, where the flow stops, or when it comes close to a line that is already there.

import { blockOf, dot, followPath, type Hit, nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { extremesOf, scalarOf, type ViewField } from "../fields.ts";
import type { CellReader } from "../polynomials.ts";
import { cellReader, hasPolynomials } from "../polynomials.ts";
import type { Body } from "./body.ts";
import { type Shape, ShapeBuilder } from "./samples.ts";

const SEEDS = 3000;
/** Lines start where the speed is at least this share of the greatest, and so not in the layer at a wall. */
const SLOWEST_SEED = 0.02;
const STEPS_PER_SPACING = 4;
const MOST_POINTS = 20_000;
/** A line stops at this share of the spacing from another. */
const CLOSEST = 0.4;
/** A line may come close to its own last so many points. */
const OWN_TAIL = 6;

interface Station {
  readonly hit: Hit;
  readonly position: number[];
  readonly direction: number[];
  readonly speed: number;
}

class Tracer {
  readonly shape: ShapeBuilder;
  private readonly body: Body;
  private readonly field: ViewField;
  private readonly read: CellReader | undefined;
  private readonly spacing: number;
  private readonly weights = new Float64Array(27);
  private readonly boxes = new Map<string, { position: number[]; line: number; index: number }[]>();
  private lines = 0;

  constructor(body: Body, field: ViewField, spacing: number) {
    this.body = body;
    this.field = field;
    this.read = hasPolynomials(field) ? cellReader(body.mesh, field) : undefined;
    this.spacing = spacing;
    this.shape = new ShapeBuilder(body.mesh);
  }

  /** Draws the line through a point, if there is room for it. */
  seed(hit: Hit, slowest: number): void {
    const start = this.stationAt(hit);
    if (!start || start.speed < slowest || this.crowded(start.position, this.spacing, 0)) return;
    this.record(start.position, 0);
    const stations = [...this.follow(start, -1).reverse(), start, ...this.follow(start, 1)];
    this.lines++;
    if (stations.length <= STEPS_PER_SPACING) return;
    const points = stations.map((station) => this.shape.samples.addAt(station.hit));
    for (let at = 1; at < points.length; at++) {
      this.shape.curves.push(points[at - 1]);
      this.shape.curves.push(points[at]);
    }
  }

  /** The midpoint rule, in steps of equal length. */
  private follow(start: Station, sign: number): Station[] {
    const step = (sign * this.spacing) / STEPS_PER_SPACING;
    const stations: Station[] = [];
    for (let here = start; stations.length < MOST_POINTS / 8; ) {
      const middle = this.move(here, here.direction, step / 2);
      const next = middle && dot(middle.direction, here.direction) > 0.5 && this.move(here, middle.direction, step);
      const index = sign * (stations.length + 1);
      if (!next) break;
      if (this.crowded(next.position, CLOSEST * this.spacing, index)) {
        const gap = Math.hypot(...next.position.map((value, axis) => value - start.position[axis]));
        if (stations.length > OWN_TAIL && gap < CLOSEST * this.spacing) stations.push(next, start);
        break;
      }
      this.record(next.position, index);
      stations.push(next);
      here = next;
    }
    return stations;
  }

  private move({ hit, position }: Station, direction: number[], length: number): Station | undefined {
    const { mesh, shown } = this.body;
    const target = position.map((value, axis) => value + length * direction[axis]);
    const found = followPath(mesh, target, hit, (cell) => shown[cell] === 1);
    return found && this.stationAt(found);
  }

  private stationAt(hit: Hit): Station | undefined {
    const { mesh } = this.body;
    const { type, nodes, firstCell } = blockOf(mesh, hit.cell);
    const { nodeCount, evaluate } = nodalBasis(type);
    evaluate(hit.reference, this.weights);
    const blend = (values: Float64Array, components: number, inCells: boolean): number[] => {
      const sums: number[] = Array(mesh.coordinateDimension).fill(0);
      for (let k = 0; k < nodeCount; k++) {
        const row = inCells ? hit.cell : nodes[(hit.cell - firstCell) * nodeCount + k];
        for (let axis = 0; axis < Math.min(components, sums.length); axis++)
          sums[axis] += this.weights[k] * values[row * components + axis];
      }
      return sums;
    };
    const { field, read } = this;
    const exact = new Float64Array(read ? 3 : 0);
    read?.(hit.cell, hit.reference, exact, 0);
    const velocity = read
      ? Array.from(exact.subarray(0, mesh.coordinateDimension))
      : blend(field.values, field.components, field.inCells);
    const speed = Math.hypot(...velocity);
    if (!(speed > 0 && Number.isFinite(speed))) return undefined;
    return {
      hit,
      position: blend(mesh.coordinates, mesh.coordinateDimension, false),
      direction: velocity.map((value) => value / speed),
      speed,
    };
  }

  /** Boxes are twice the spacing wide, so the points within that of a place lie in two boxes along each axis. */
  private boxOf(position: number[], corner?: number): string {
    const shift = (axis: number): number => (corner === undefined ? 0 : ((corner >> axis) & 1) - 0.5);
    return position.map((value, axis) => Math.floor(value / (2 * this.spacing) + shift(axis))).join();
  }

  private record(position: number[], index: number): void {
    const key = this.boxOf(position);
    if (!this.boxes.has(key)) this.boxes.set(key, []);
    this.boxes.get(key)?.push({ position, line: this.lines, index });
  }

  private crowded(position: number[], distance: number, index: number): boolean {
    for (let corner = 0; corner < 1 << position.length; corner++) {
      for (const other of this.boxes.get(this.boxOf(position, corner)) ?? []) {
        if (other.line === this.lines && Math.abs(other.index - index) <= OWN_TAIL) continue;
        let square = 0;
        for (let axis = 0; axis < position.length; axis++)
          square += ((position[axis] - other.position[axis]) / distance) ** 2;
        if (square < 1) return true;
      }
    }
    return false;
  }
}

export function streamlinesOf(body: Body, field: ViewField, spacing: number): Shape {
  const { mesh, cells } = body;
  const tracer = new Tracer(body, field, spacing);
  const slowest = SLOWEST_SEED * extremesOf(scalarOf(field, "magnitude"), field.inCells ? cells : body.nodes).max;
  for (let seed = 0; seed < SEEDS && cells.length > 0 && tracer.shape.samples.count < MOST_POINTS; seed++) {
    // Steps of the golden ratio spread the seeds over the cells, and those of its kin within a cell.
    const cell = cells[Math.floor(((0.5 + seed * 0.6180339887) % 1) * cells.length)];
    const { centre, vertices } = referenceCell(nodalBasis(blockOf(mesh, cell).type).shape);
    const corner = vertices[seed % vertices.length];
    const share = 0.9 * ((seed * 0.7548776662) % 1);
    tracer.seed({ cell, reference: centre.map((value, axis) => value + share * (corner[axis] - value)) }, slowest);
  }
  return tracer.shape.finish();
}
