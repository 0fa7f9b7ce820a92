// What is drawn at one step under some settings, and how points of the mesh are placed in it.
import type { Mesh, Results } from "@ritzfem/mesh";
import { cross, type Snapshot } from "@ritzfem/mesh/internal";
import type { Coloring } from "./coloring.ts";
import type { ViewField } from "./fields.ts";
import type { Body } from "./shapes/body.ts";
import type { Peak } from "./shapes/diagram.ts";
import type { Glyph, KeyEntry } from "./shapes/glyphs.ts";
import type { Samples, Shape } from "./shapes/samples.ts";

/** Maps the mesh into a box about the origin with a diagonal of 1, where single precision is enough. */
export interface Frame {
  readonly centre: readonly number[];
  readonly size: number;
}

/** What moves the points: by `factor` × (the field − `base`), along the axes from `firstAxis` on. */
export interface Motion {
  readonly field: ViewField;
  readonly firstAxis: number;
  readonly base: number;
  /** The factor that shows it well. Offsets are stored at this. */
  readonly automatic: number;
  /** What turns the sections of shells and beams. */
  readonly rotation?: ViewField;
  /** The factor at which they turn exactly, and so keep their size. Without it they turn to first order, as suits a swing. */
  readonly exactAt?: number;
}

export interface Layer {
  readonly shape: Shape;
  /** Three numbers for each point, in the frame. */
  readonly positions: Float32Array;
  readonly offsets: Float32Array;
  readonly values: Float32Array;
  readonly arrows?: { readonly points: Int32Array; readonly vectors: Float32Array };
  /** The symbols of supports and loads, one at each point. */
  readonly glyphs?: readonly Glyph[];
  /** The labelled points of a diagram. */
  readonly peaks?: readonly Peak[];
  /** Whether the cutting plane removes part of it. */
  readonly clipped: boolean;
  /** Only its outline is drawn, so that what is inside shows. */
  readonly ghost: boolean;
  /** The plain colour that it is drawn in, if any. Ink is for what lies on colour. */
  readonly plain?: "ink" | "accent" | `#${string}`;
  /** Whether its curves are cells. They get a border, which shows them in any colour. */
  readonly cased: boolean;
  /** How far towards the eye it is drawn, in the frame, so that it covers the cells that it lies on. */
  readonly lift: number;
  /** In pixels, of its curves. */
  readonly width: number;
}

/** What a picture's layers are made from. */
export interface Subject {
  readonly snapshot: Snapshot;
  /** Empty if the results have no steps. */
  readonly stepName: string;
  readonly units: Results["units"];
  readonly body: Body;
  readonly frame: Frame;
  readonly coloring: Coloring | undefined;
  readonly motion: Motion | undefined;
  /** Whether anything leaves the x-y plane. */
  readonly spatial: boolean;
  /** The factor on the layers' offsets. */
  readonly amplitude: number;
  /** A unit normal and an offset, in the frame. */
  readonly plane: readonly number[] | undefined;
  /** The key to the supports and the loads that are drawn. */
  readonly key: readonly KeyEntry[];
}

export interface Picture extends Subject {
  readonly layers: ReadonlyMap<string, Layer>;
}

export function frameOf(mesh: Mesh): Frame {
  const { min, max } = mesh.bounds();
  const centre = [0, 1, 2].map((axis) => (axis < min.length ? (min[axis] + max[axis]) / 2 : 0));
  return { centre, size: Math.hypot(...max.map((high, axis) => high - min[axis])) };
}

/** Whether the cutting plane removes the point that starts at `at`. */
export function isCutAway(plane: Subject["plane"], points: ArrayLike<number>, at = 0): boolean {
  return (
    plane !== undefined && plane[0] * points[at] + plane[1] * points[at + 1] + plane[2] * points[at + 2] > plane[3]
  );
}

/** Rows of `width` numbers as rows of three, starting at `firstAxis`. What is not finite becomes 0. */
export function toTriples(
  rows: Float64Array,
  width: number,
  firstAxis: number,
  origin: readonly number[],
  factor: number,
): Float32Array {
  const triples = new Float32Array((3 * rows.length) / width);
  for (let from = 0, to = firstAxis; from < rows.length; from += width, to += 3) {
    for (let k = 0; k < width; k++) {
      const value = (rows[from + k] - origin[k]) * factor;
      if (Number.isFinite(value)) triples[to + k] = value;
    }
  }
  return triples;
}

export function positionsOf(samples: Samples, { body, frame }: Pick<Subject, "body" | "frame">): Float32Array {
  const { arms } = samples;
  const positions = toTriples(samples.positions(), body.mesh.coordinateDimension, 0, frame.centre, 1 / frame.size);
  return arms ? positions.map((value, at) => value + (arms[at] / frame.size || 0)) : positions;
}

/** Adds how the ends of some arms move as they turn, by Rodrigues' formula, times `factor`. */
function addSwings(
  offsets: Float32Array,
  arms: Float64Array,
  turns: Float64Array,
  exactAt: number,
  factor: number,
): void {
  for (let at = 0; at < arms.length; at += 3) {
    const turn = [turns[at], turns[at + 1], turns[at + 2]];
    const once = cross(turn, [arms[at], arms[at + 1], arms[at + 2]]);
    const twice = cross(turn, once);
    const half = (exactAt * Math.hypot(turn[0], turn[1], turn[2])) / 2;
    const ratio = half === 0 ? 1 : Math.sin(half) / half;
    for (let axis = 0; axis < 3; axis++)
      offsets[at + axis] += factor * ratio * (Math.cos(half) * once[axis] + (exactAt / 2) * ratio * twice[axis]) || 0;
  }
}

export function offsetsOf(samples: Samples, { motion, frame }: Pick<Subject, "motion" | "frame">): Float32Array {
  if (!motion) return new Float32Array(3 * samples.count);
  const { field, firstAxis, base, automatic, rotation, exactAt = 0 } = motion;
  const factor = automatic / frame.size;
  const offsets = toTriples(samples.blend(field), field.components, firstAxis, [base, base, base], factor);
  if (rotation && samples.arms) addSwings(offsets, samples.arms, samples.blend(rotation), exactAt, factor);
  return offsets;
}
