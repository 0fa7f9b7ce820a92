// Evenly spaced points of a reference cell, and the directions from each to its neighbours.

import type { CellShape } from "@ritzfem/mesh";
import { dot, referenceCell, sideQuadrature } from "@ritzfem/mesh/internal";

export type Point = readonly number[];

/** A side of a reference cell. Inside, a point's product with the normal is at most the offset. */
interface Wall {
  readonly normal: Point;
  readonly offset: number;
}

/** How to move about in a reference cell. */
export interface Compass {
  readonly walls: readonly Wall[];
  /**
   * Every vector of -1, 0 and 1 but zero. Each edge of each shape runs along one of them. The opposite of the k-th is the
   * k-th from the end.
   */
  readonly directions: readonly Point[];
}

export interface Lattice {
  readonly points: readonly Point[];
  readonly spacing: number;
  /** For each point, its neighbour in each direction, or -1. */
  readonly neighbours: readonly Int32Array[];
}

const ROUNDING = 1e-14;

const compasses = new Map<CellShape, Compass>();
const lattices = new Map<string, Lattice>();

/** All the points whose coordinates are whole numbers of at most this size. */
function gridOf(dimension: number, reach: number): Point[] {
  if (dimension === 0) return [[]];
  const steps = Array.from({ length: 2 * reach + 1 }, (_, at) => at - reach);
  return gridOf(dimension - 1, reach).flatMap((point) => steps.map((step) => [...point, step]));
}

export function compassOf(shape: CellShape): Compass {
  let compass = compasses.get(shape);
  if (!compass) {
    const { sides, vertices, dimension } = referenceCell(shape);
    const walls = sides.map(([corner], side) => {
      const { normal } = sideQuadrature(shape, side, 0);
      return { normal, offset: dot(normal, vertices[corner]) };
    });
    compass = { walls, directions: gridOf(dimension, 1).filter((direction) => direction.some(Boolean)) };
    compasses.set(shape, compass);
  }
  return compass;
}

/** How many times a direction can be added to a point before it leaves the cell, up to `most`. */
export function roomAlong({ walls }: Compass, point: Point, direction: Point, most: number): number {
  let room = most;
  for (const { normal, offset } of walls) {
    const approach = dot(normal, direction);
    const gap = offset - dot(normal, point);
    if (approach * room > gap + ROUNDING) room = gap > ROUNDING ? gap / approach : 0;
  }
  return room;
}

/** With `order` steps in a unit of length. Order 0 is the centre alone. */
export function latticeOf(shape: CellShape, order: number): Lattice {
  const { dimension, centre } = referenceCell(shape);
  if (order === 0) return { points: [centre], spacing: 1, neighbours: [new Int32Array()] };
  let lattice = lattices.get(`${shape} ${order}`);
  if (!lattice) {
    const { walls, directions } = compassOf(shape);
    const inside = gridOf(dimension, order).filter((steps) =>
      walls.every(({ normal, offset }) => dot(normal, steps) < order * offset + 0.1),
    );
    const indexOf = (steps: Point): number => steps.reduce((index, step) => 4 * order * index + step, 0);
    const places = new Map(inside.map((steps, at) => [indexOf(steps), at]));
    lattice = {
      points: inside.map((steps) => steps.map((step) => step / order)),
      spacing: 1 / order,
      neighbours: inside.map((steps) =>
        Int32Array.from(directions, (direction) => places.get(indexOf(steps) + indexOf(direction)) ?? -1),
      ),
    };
    lattices.set(`${shape} ${order}`, lattice);
  }
  return lattice;
}

/**
 * How far the parabolas through a point of a lattice and its neighbours rise above it, or -1 if a neighbour is higher. The
 * values of the lattice start at `first`.
 */
export function riseBeside({ neighbours }: Lattice, values: Float64Array, first: number, point: number): number {
  const own = values[first + point];
  const around = neighbours[point];
  let rise = 0;
  for (let direction = 0; direction < around.length; direction++) {
    const ahead = around[direction];
    if (ahead < 0) continue;
    const step = values[first + ahead] - own;
    if (step > 0) return -1;
    const behind = around[around.length - 1 - direction];
    const third = behind < 0 ? neighbours[ahead][direction] : behind;
    if (third < 0) continue;
    const curvature = values[first + third] - own + (behind < 0 ? -2 * step : step);
    const slope = step - curvature / 2;
    const height = (slope * slope) / (-2 * curvature);
    if (slope > 0 && height > rise) rise = height;
  }
  return rise;
}
