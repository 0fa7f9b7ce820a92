// What is drawn at a place on the screen.
import { cellOfSide } from "@ritzfem/mesh/internal";
import { isCutAway, type Layer, type Picture } from "./picture.ts";

/** How many pixels from a curve a click may fall. */
const REACH = 6;

/** Three rows of four, from a point of the frame to pixels across, pixels down and depth. */
export type Projection = readonly number[];

export interface Picked {
  readonly cell: number;
  /** The same, with the side of it that was hit, or `NO_SIDE`. */
  readonly owner: number;
  /** In the frame, before deformation. */
  readonly point: number[];
  /** In a section, from that point to what was hit, in the units of the mesh. */
  readonly arm?: number[];
  readonly depth: number;
}

export function project(matrix: Projection, [x, y, z]: readonly number[]): number[] {
  return [0, 4, 8].map((row) => matrix[row] * x + matrix[row + 1] * y + matrix[row + 2] * z + matrix[row + 3]);
}

function projectLayer({ positions, offsets }: Layer, amplitude: number, matrix: Projection): Float32Array {
  const screen = new Float32Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at] + amplitude * offsets[at];
    const y = positions[at + 1] + amplitude * offsets[at + 1];
    const z = positions[at + 2] + amplitude * offsets[at + 2];
    for (let k = 0; k < 3; k++)
      screen[at + k] = matrix[4 * k] * x + matrix[4 * k + 1] * y + matrix[4 * k + 2] * z + matrix[4 * k + 3];
  }
  return screen;
}

/** The nearest thing at each of some pixels. */
export function pick(
  { layers, amplitude, plane, frame }: Picture,
  matrix: Projection,
  pixels: readonly (readonly number[])[],
): (Picked | undefined)[] {
  const found: (Picked | undefined)[] = pixels.map(() => undefined);
  /** The depth at which each is drawn. */
  const drawn = pixels.map(() => Number.POSITIVE_INFINITY);
  for (const layer of layers.values()) {
    if (layer.ghost || layer.plain || layer.arrows || layer.glyphs || layer.peaks) continue;
    const { triangles, curves, samples, owners } = layer.shape;
    const screen = projectLayer(layer, amplitude, matrix);
    // A lower cell is picked before the cell that it lies on, and a line or a point as far out as a click reaches.
    const reach = curves.length > 0 ? REACH / Math.hypot(...matrix.slice(0, 3)) : 0;
    const lift = layer.lift > 0 ? (layer.lift + reach) * Math.hypot(...matrix.slice(8, 11)) : 0;
    for (const [index, [x, y]] of pixels.entries()) {
      const offer = (corners: number[], shares: number[], owner = samples.owners.items[corners[0] / 3]): void => {
        const blend = (array: ArrayLike<number>, k: number): number =>
          corners.reduce((sum, corner, at) => sum + shares[at] * array[corner + k], 0);
        const point = [0, 1, 2].map((axis) => blend(layer.positions, axis));
        const depth = blend(screen, 2);
        if (layer.clipped && isCutAway(plane, point)) return;
        if (depth - lift >= drawn[index]) return;
        drawn[index] = depth - lift;
        const { arms } = samples;
        const arm = arms && [0, 1, 2].map((axis) => blend(arms, axis));
        const foot = arm ? point.map((value, axis) => value - arm[axis] / frame.size) : point;
        found[index] = { cell: cellOfSide(owner), owner, point: foot, arm, depth };
      };
      for (let at = 0; at < triangles.length; at += 3) {
        const a = 3 * triangles[at];
        const b = 3 * triangles[at + 1];
        const c = 3 * triangles[at + 2];
        if (screen[a] > x === screen[b] > x && screen[a] > x === screen[c] > x) continue;
        if (screen[a + 1] > y === screen[b + 1] > y && screen[a + 1] > y === screen[c + 1] > y) continue;
        const [ax, ay, bx, by, cx, cy] = [a, b, c].flatMap((corner) => [screen[corner] - x, screen[corner + 1] - y]);
        const areas = [bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx];
        const shares = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
        if (shares.every((share) => share >= -1e-6)) offer([a, b, c], shares, owners?.[at / 3]);
      }
      for (let at = 0; at < curves.length; at += 2) {
        const a = 3 * curves[at];
        const b = 3 * curves[at + 1];
        const dx = screen[b] - screen[a];
        const dy = screen[b + 1] - screen[a + 1];
        const share = a === b ? 0 : ((x - screen[a]) * dx + (y - screen[a + 1]) * dy) / (dx * dx + dy * dy);
        const near = Math.hypot(screen[a] + share * dx - x, screen[a + 1] + share * dy - y) <= REACH;
        if (near && share >= 0 && share <= 1) offer([a, b], [1 - share, share]);
      }
    }
  }
  return found;
}
