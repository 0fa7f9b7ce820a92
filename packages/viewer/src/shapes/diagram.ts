// The diagram of a force in beams: its size, drawn across the members. The mesh is of short straight segments, which have
// nodes of their own wherever the force can jump.
import { positionOf } from "@ritzfem/mesh/internal";
import { type Component, componentNames, type ViewField } from "../fields.ts";
import type { Body } from "./body.ts";
import { type Shape, ShapeBuilder } from "./samples.ts";

/** A value below this fraction of the largest gets no label. */
const NOTABLE = 0.01;
/** Values that differ by less than this fraction of the largest are the same. */
const LEVEL = 1e-6;
/** A stiffener takes some load from its plate at every node. A jump below this fraction of the largest value is no break there. */
const SMALL_JUMP = 0.05;

export interface Peak {
  /** The index of its point in the shape, and of the point on the member beside it. */
  readonly point: number;
  readonly foot: number;
  readonly value: number;
  /** Of the component, if several are drawn. */
  readonly name?: string;
}

export interface Diagram {
  readonly shape: Shape;
  /** Three numbers for each point: how far it stands from the member, in the units of the field. */
  readonly reaches: Float64Array;
  /** By falling size. */
  readonly peaks: readonly Peak[];
}

/** A node of the diagram's curve. */
interface Station {
  readonly foot: number;
  readonly point: number;
  readonly value: number;
  readonly position: readonly number[];
  readonly reach: readonly number[];
}

const gapBetween = (a: readonly number[], b: readonly number[]): number =>
  Math.hypot(...a.map((value, axis) => value - b[axis]));

/** The top of the parabola through three stations, of which the middle one is the highest or the lowest. */
function vertexOf(before: Station, here: Station, after: Station): number {
  const left = gapBetween(before.position, here.position);
  const right = gapBetween(here.position, after.position);
  const rising = (here.value - before.value) / left;
  const falling = (after.value - here.value) / right;
  const curvature = (falling - rising) / (left + right);
  return here.value - (rising + curvature * left) ** 2 / (4 * curvature);
}

/** The ends of a run, and the points within it where it turns. A level stretch counts once, at its middle. */
function peaksOf(run: readonly Station[], level: number): Peak[] {
  const peaks: Peak[] = [];
  const slopeAt = (at: number): number => (run[at + 1] && run[at] ? run[at + 1].value - run[at].value : 0);
  for (let first = 0, last = 0; first < run.length; first = ++last) {
    while (last + 1 < run.length && Math.abs(run[last + 1].value - run[first].value) <= level) last++;
    if (slopeAt(first - 1) * slopeAt(last) > 0) continue;
    const { point, foot, value } = run[(first + last) >> 1];
    // At the kink under a point load, the slope does not lessen on the way to the top.
    const isRound =
      last - first < 2 &&
      Math.abs(slopeAt(first - 2)) > 1.5 * Math.abs(slopeAt(first - 1)) &&
      Math.abs(slopeAt(last + 1)) > 1.5 * Math.abs(slopeAt(last)) &&
      slopeAt(first - 1) * slopeAt(last) < 0;
    peaks.push({ point, foot, value: isRound ? vertexOf(run[first - 1], run[first], run[first + 1]) : value });
  }
  return peaks;
}

class Drafter {
  readonly shape: ShapeBuilder;
  readonly reaches: number[] = [];
  private readonly body: Body;
  private readonly field: ViewField;
  /** The least difference in value that counts, and in position. */
  private readonly level: number;
  private readonly near: number;

  constructor(body: Body, field: ViewField, level: number, near: number) {
    this.shape = new ShapeBuilder(body.mesh);
    this.body = body;
    this.field = field;
    this.level = level;
    this.near = near;
  }

  /** Draws one component, and gives the runs along which its curve is unbroken. */
  draw(component: number): Station[][] {
    const { triangles, outline } = this.shape;
    const runs: Station[][] = [];
    for (const cell of this.body.cells) {
      if (this.body.mesh.cellDimension(cell) !== 1) continue;
      const start = this.stationAt(cell, 0, component);
      const end = this.stationAt(cell, 1, component);
      if (!Number.isFinite(start.value + end.value)) continue;
      const zero =
        start.value * end.value < 0 && this.stationAt(cell, start.value / (start.value - end.value), component);
      const corners = zero
        ? [start.foot, zero.foot, start.point, zero.foot, end.foot, end.point]
        : [start.foot, end.foot, end.point, start.foot, end.point, start.point];
      for (const corner of corners) triangles.push(corner);
      outline.push(start.point);
      outline.push(end.point);
      const last = runs.at(-1)?.at(-1);
      const goesOn =
        last &&
        gapBetween(last.position, start.position) <= this.near &&
        gapBetween(last.reach, start.reach) <= this.level;
      if (!goesOn) runs.push([start]);
      runs[runs.length - 1].push(end);
    }
    for (const run of runs)
      for (const { foot, point } of [run[0], run[run.length - 1]]) {
        outline.push(foot);
        outline.push(point);
      }
    return runs;
  }

  private stationAt(cell: number, at: number, component: number): Station {
    const { mesh } = this.body;
    const { values, components, diagram = [] } = this.field;
    const [from, to] = mesh.cellNodes(cell);
    const between = (array: ArrayLike<number>, width: number, k: number): number =>
      (1 - at) * array[from * width + k] + at * array[to * width + k];
    const axes = mesh.coordinateDimension;
    const value = between(values, components, component);
    const reach = [0, 1, 2].map((axis) => value * between(diagram, 3 * components, 3 * component + axis));
    const position = [0, 1, 2].slice(0, axes).map((axis) => between(mesh.coordinates, axes, axis));
    const foot = this.shape.samples.addAt({ cell, reference: [at] });
    const point = this.shape.samples.addAt({ cell, reference: [at] });
    this.reaches.push(0, 0, 0, ...reach);
    return { foot, point, value, position, reach };
  }
}

/** The length of all the lines of a mesh. */
export function lengthOfLines({ mesh }: Body): number {
  const lines = mesh.cells().filter((cell) => mesh.cellDimension(cell) === 1);
  const ends = Array.from(lines, (cell) => mesh.cellNodes(cell).map((node) => positionOf(mesh, node)));
  return ends.reduce((sum, [start, end]) => sum + gapBetween(start, end), 0);
}

/**
 * For the magnitude of a vector, each component is drawn in its own plane. One that stays below `noise` is left out. `size`
 * is that of the mesh.
 */
export function diagramOf(body: Body, field: ViewField, component: Component, noise: number, size: number): Diagram {
  const { values, components } = field;
  const largestOf = (k: number): number =>
    body.nodes.reduce((most, node) => Math.max(most, Math.abs(values[node * components + k]) || 0), 0);
  const asked = component === "magnitude" ? [0, 1, 2].slice(0, components) : [component];
  const largest = Math.max(...asked.map(largestOf));
  const drafter = new Drafter(body, field, (body.mesh.dimension > 1 ? SMALL_JUMP : LEVEL) * largest, 1e-9 * size);
  const peaks = asked
    .filter((k) => largestOf(k) > noise)
    .flatMap((k) => {
      const name = asked.length > 1 ? componentNames(field)[k] : undefined;
      return drafter.draw(k).flatMap((run) => peaksOf(run, LEVEL * largest).map((peak) => ({ ...peak, name })));
    });
  return {
    shape: drafter.shape.finish(),
    reaches: Float64Array.from(drafter.reaches),
    peaks: peaks
      .filter(({ value }) => Math.abs(value) >= NOTABLE * largest)
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value)),
  };
}
