// Moves each inner vertex to the mean of its neighbours, unless that makes the smallest angle around it smaller.
import { nextOf, previousOf, type Triangulation } from "./triangulation.ts";

const PASSES = 3;

export function smooth({ xs, ys, tails, twins, chords }: Triangulation): void {
  const leaving = new Int32Array(xs.length).fill(-1);
  for (let side = 0; side < tails.length; side++) leaving[tails[side]] = side;
  for (let side = 0; side < tails.length; side++)
    if (chords[side] >= 0) leaving[tails[side]] = leaving[tails[nextOf(side)]] = -1;
  const ring: number[] = [];
  /** The square of the least sine around a point, with the sign of the area. */
  const worstAt = (x: number, y: number): number => {
    let worst = 1;
    for (let k = 0, last = ring[ring.length - 1]; k < ring.length; last = ring[k++]) {
      const ux = xs[last] - x;
      const uy = ys[last] - y;
      const vx = xs[ring[k]] - x;
      const vy = ys[ring[k]] - y;
      const uu = ux * ux + uy * uy;
      const vv = vx * vx + vy * vy;
      const ww = (ux - vx) ** 2 + (uy - vy) ** 2;
      const area = ux * vy - uy * vx;
      worst = Math.min(worst, (area * Math.abs(area)) / Math.max(uu * vv, vv * ww, ww * uu));
    }
    return worst;
  };
  for (let step = 0; step < PASSES * xs.length; step++) {
    const vertex = step % xs.length;
    if (leaving[vertex] < 0) continue;
    ring.length = 0;
    let x = 0;
    let y = 0;
    let side = leaving[vertex];
    do {
      const neighbour = tails[nextOf(side)];
      ring.push(neighbour);
      x += xs[neighbour];
      y += ys[neighbour];
      side = twins[previousOf(side)];
    } while (side !== leaving[vertex]);
    if (worstAt(x / ring.length, y / ring.length) <= worstAt(xs[vertex], ys[vertex])) continue;
    xs[vertex] = x / ring.length;
    ys[vertex] = y / ring.length;
  }
}
