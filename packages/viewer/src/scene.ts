// From results and settings to the arrays that are drawn. Nothing here needs a browser, and only what a change of
// settings touches is made again.

import type { Mesh, Results } from "@ritzfem/mesh";
import { dot, type Snapshot } from "@ritzfem/mesh/internal";
import { type Coloring, colorByField, colorByGroup, encodeUniform, extremesIn } from "./coloring.ts";
import { shownStep, withTypedField } from "./expression.ts";
import { fieldsOf, scalarOf, type ViewField } from "./fields.ts";
import { Memo } from "./memo.ts";
import type { ViewSettings } from "./settings.ts";
import { cellCentres, spreadEvenly } from "./shapes/arrows.ts";
import { type Body, bodyOf } from "./shapes/body.ts";
import { levelSets } from "./shapes/level-set.ts";
import { lowerCutOf } from "./shapes/lower-cut.ts";
import type { Samples, Shape } from "./shapes/samples.ts";
import { streamlinesOf } from "./shapes/streamlines.ts";
import { surfaceOf, thinMembersOf } from "./shapes/surface.ts";

/** The automatic scale makes the largest deformation, or height, about this share of the diagonal. */
const DEFORMED = 0.07;
const RAISED = 0.35;
/** How far the cut lies behind its plane, so that a plane along faces of cells shows the cells that stay. */
const CUT_SHIFT = 1e-9;
/** How much nearer to the eye a lower cell is drawn for each dimension that it lacks. */
const LIFT = 3e-4;
const NOTHING = new Int32Array();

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
}

export interface Layer {
  readonly shape: Shape;
  /** Three numbers for each point, in the frame. */
  readonly positions: Float32Array;
  readonly offsets: Float32Array;
  readonly values: Float32Array;
  readonly arrows?: { readonly points: Int32Array; readonly vectors: Float32Array };
  /** Whether the cutting plane removes part of it. */
  readonly clipped: boolean;
  /** Only its outline is drawn, so that what is inside shows. */
  readonly ghost: boolean;
  /** It is drawn in plain ink, since it lies on colour. */
  readonly ink: boolean;
  /** How far towards the eye it is drawn, in the frame, so that it covers the cells that it lies on. */
  readonly lift: number;
  /** In pixels, of its curves. */
  readonly width: number;
}

export interface Picture {
  readonly snapshot: Snapshot;
  readonly body: Body;
  readonly frame: Frame;
  readonly coloring: Coloring | undefined;
  readonly motion: Motion | undefined;
  /** The factor on the layers' offsets. */
  readonly amplitude: number;
  /** A unit normal and an offset, in the frame. */
  readonly plane: readonly number[] | undefined;
  readonly layers: ReadonlyMap<string, Layer>;
}

function frameOf(mesh: Mesh): Frame {
  const { min, max } = mesh.bounds();
  const centre = [0, 1, 2].map((axis) => (axis < min.length ? (min[axis] + max[axis]) / 2 : 0));
  return { centre, size: Math.hypot(...max.map((high, axis) => high - min[axis])) };
}

/** Rows of `width` numbers as rows of three, starting at `firstAxis`. What is not finite becomes 0. */
function toTriples(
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

export function positionsOf(samples: Samples, { body, frame }: Pick<Picture, "body" | "frame">): Float32Array {
  return toTriples(samples.positions(), body.mesh.coordinateDimension, 0, frame.centre, 1 / frame.size);
}

export function offsetsOf(samples: Samples, { motion, frame }: Pick<Picture, "motion" | "frame">): Float32Array {
  if (!motion) return new Float32Array(3 * samples.count);
  const { field, firstAxis, base, automatic } = motion;
  return toTriples(samples.blend(field), field.components, firstAxis, [base, base, base], automatic / frame.size);
}

/** The nearest of 1, 2 and 5 times a power of ten that is no larger. */
function roundDown(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  return Number(`${[5, 2, 1].find((digit) => digit * 10 ** exponent <= value) ?? 1}e${exponent}`);
}

export class Scene {
  readonly results: Results;
  readonly stepCount: number;
  private readonly memo = new Memo();

  constructor(results: Results) {
    this.results = results;
    this.stepCount = results.steps?.length || 1;
  }

  snapshot(step: number): Snapshot {
    return this.memo.get("snapshot", [step], () => shownStep(this.results, step));
  }

  compose(settings: ViewSettings): Picture {
    const { memo } = this;
    const stored = this.snapshot(settings.step);
    const snapshot = memo.get("typed", [stored, settings.field], () => withTypedField(stored, settings.field));
    const { mesh } = snapshot;
    const body = memo.get("body", [mesh, ...settings.hidden], () => bodyOf(mesh, settings.hidden));
    const frame = memo.get("frame", [], () => frameOf(this.results.mesh));
    const coloring = this.coloring(body, snapshot, settings);
    const motion = this.motion(body, frame, coloring, snapshot, settings);
    const swing = snapshot.frequency === undefined ? 1 : Math.cos(2 * Math.PI * settings.phase);
    const amplitude = motion ? (swing * (settings.scale ?? motion.automatic)) / motion.automatic : 0;
    const { cut } = settings;
    const normal = cut && [0, 1, 2].map((axis) => (cut.normal[axis] ?? 0) / Math.hypot(...cut.normal));
    const plane = normal
      ? [
          ...normal,
          dot(
            normal,
            frame.centre.map((value, axis) => (cut.point[axis] ?? 0) - value),
          ) / frame.size,
        ]
      : undefined;
    const picture = { snapshot, body, frame, coloring, motion, amplitude, plane, layers: new Map<string, Layer>() };
    this.addLayers(picture, picture.layers, settings);
    return picture;
  }

  private field(snapshot: Snapshot, name: string | null): ViewField | undefined {
    return this.memo.get("fields", [snapshot], () => fieldsOf(snapshot)).get(name as string);
  }

  /** The least and the greatest of a field over a whole time series, so that a colour or a length keeps its meaning. */
  private span(
    role: string,
    body: Body,
    snapshot: Snapshot,
    name: string,
    component: ViewSettings["component"],
  ): [number, number] {
    const series = snapshot.frequency === undefined;
    return this.memo.get(`span of ${role}`, [body, name, component, series || snapshot], () => {
      const span: [number, number] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (const step of series
        ? Array.from({ length: this.stepCount }, (_, at) => shownStep(this.results, at))
        : [snapshot]) {
        const field = step.mesh === body.mesh ? fieldsOf(withTypedField(step, name)).get(name) : undefined;
        if (!field) continue;
        const { min, max } = extremesIn(body, field, scalarOf(field, component));
        span[0] = Math.min(span[0], min);
        span[1] = Math.max(span[1], max);
      }
      return span;
    });
  }

  private coloring(body: Body, snapshot: Snapshot, settings: ViewSettings): Coloring | undefined {
    const { component, colorMap, range, hidden } = settings;
    if (settings.groups) return this.memo.get("groups", [body], () => colorByGroup(body.mesh, hidden));
    const field = this.field(snapshot, settings.field);
    if (!field) return undefined;
    return this.memo.get("coloring", [body, field, component, colorMap, ...(range ?? [])], () =>
      colorByField(body, field, settings, this.span("colours", body, snapshot, settings.field as string, component)),
    );
  }

  private motion(
    body: Body,
    { size }: Frame,
    coloring: Coloring | undefined,
    snapshot: Snapshot,
    settings: ViewSettings,
  ): Motion | undefined {
    const firstAxis = body.mesh.coordinateDimension;
    if (settings.height && firstAxis < 3 && coloring?.kind === "field") {
      return this.memo.get("height", [coloring], () => {
        const { field, scalars, range } = coloring;
        const base = (range[0] + range[1]) / 2;
        const automatic = (RAISED * size) / (range[1] - range[0]);
        return { field: { ...field, values: scalars, components: 1 }, firstAxis, base, automatic };
      });
    }
    const field = this.field(snapshot, settings.deformation);
    if (!field) return undefined;
    return this.memo.get("deformation", [body, field], () => {
      const [, largest] = this.span("deformation", body, snapshot, settings.deformation as string, "magnitude");
      const fitting = largest > 0 ? (DEFORMED * size) / largest : 1;
      // A deformation that shows by itself is left true to scale, unless it is so large that it must be a mode's.
      const natural = fitting < 2 && fitting > DEFORMED && snapshot.frequency === undefined;
      return { field, firstAxis: 0, base: 0, automatic: natural ? 1 : roundDown(fitting) };
    });
  }

  private addLayers(picture: Picture, layers: Map<string, Layer>, settings: ViewSettings): void {
    const { memo } = this;
    const { body, frame, coloring, motion, plane, snapshot } = picture;
    const { mesh } = body;
    const add = (name: string, shape: Shape, style: Partial<Layer> = {}): void => {
      const { samples } = shape;
      const paint = (): Float32Array => coloring?.encode(samples) ?? encodeUniform(samples.count, undefined);
      layers.set(name, {
        shape,
        positions: memo.get(`${name} positions`, [samples], () => positionsOf(samples, picture)),
        offsets: memo.get(`${name} offsets`, [samples, motion], () => offsetsOf(samples, picture)),
        values: style.values ?? memo.get(`${name} values`, [samples, coloring], paint),
        ...{ clipped: true, ghost: false, ink: false, lift: 0, width: 5 },
        ...style,
      });
    };
    const solid = mesh.dimension === 3;
    const arrows = this.field(snapshot, settings.arrows);
    const flow = this.field(snapshot, settings.streamlines);
    const levels = solid && coloring?.kind === "field" && !coloring.field.inCells ? settings.isosurfaces : [];
    const ghost = solid && (levels.length > 0 || flow !== undefined || (arrows !== undefined && !plane));
    const shared = coloring?.kind !== "groups" && !coloring?.field.inCells && !motion?.field.inCells;
    const surface = memo.get("surface", [body, shared], () => surfaceOf(body, shared));
    add("surface", surface, { ghost });
    const lowerBlocks = mesh.blocks.slice(mesh.plain.blocks.length);
    for (const dimension of new Set(lowerBlocks.map(({ firstCell }) => mesh.cellDimension(firstCell)))) {
      const name = ["points", "lines", "sheets"][dimension];
      const shape = memo.get(name, [body, shared], () => surfaceOf(body, shared, dimension));
      add(name, shape, {
        ghost: ghost && dimension === 2,
        lift: LIFT * (mesh.dimension - dimension),
        width: dimension === 0 ? 7 : 5,
      });
    }

    const cap =
      solid &&
      plane &&
      memo.get("cut", [body, shared, ...plane], () =>
        levelSets(body, this.heights(body, frame, plane), [plane[3] - CUT_SHIFT], shared),
      );
    if (cap) add("cut", cap, { clipped: false });
    if (cap && lowerBlocks.length > 0) {
      const make = (): Shape => lowerCutOf(body, this.heights(body, frame, plane), plane[3] - CUT_SHIFT);
      add("lower cut", memo.get("lower cut", [body, ...plane], make), { clipped: false, lift: LIFT, width: 3 });
    }
    if (levels.length > 0 && coloring?.kind === "field") {
      const make = (): Shape => ({ ...levelSets(body, coloring.scalars, levels, shared), edges: NOTHING });
      add("isosurfaces", memo.get("isosurfaces", [body, shared, coloring.scalars, ...levels], make), {
        clipped: false,
      });
    }
    for (const [at, name] of coloring?.kind === "groups" ? coloring.names.entries() : []) {
      if (settings.hidden.includes(name) || coloring?.kind !== "groups") continue;
      const shape = memo.get(`group ${name}`, [body], () => thinMembersOf(body, name));
      const paint = (): Float32Array => encodeUniform(shape.samples.count, (at + 0.5) / coloring.names.length);
      if (shape.curves.length > 0)
        add(`group ${name}`, shape, { values: memo.get(`group ${name} values`, [shape], paint) });
    }
    const spacing = (inPlane: number, inSolid: number, spread: boolean): number =>
      memo.get(`spacing ${inPlane}`, [mesh, spread], () => {
        const thickness = mesh.measure() ** (1 / mesh.dimension);
        return Math.max(frame.size / 150, spread ? thickness / inSolid : thickness / inPlane);
      });
    if (flow) {
      const lines = memo.get("streamlines", [body, flow], () => streamlinesOf(body, flow, spacing(28, 7, solid)));
      add("streamlines", lines, { ink: !solid && coloring !== undefined, clipped: !solid, width: solid ? 2.5 : 1.25 });
    }
    if (arrows) {
      const samples = cap
        ? cap.samples
        : solid
          ? memo.get("centres", [body], () => cellCentres(body))
          : surface.samples;
      const apart = spacing(20, 8, solid && !cap);
      const points = memo.get("arrow places", [samples], () => spreadEvenly(mesh, samples, apart));
      const vectors = memo.get("arrows", [samples, arrows], () => {
        const [, longest] = this.span("arrows", body, snapshot, settings.arrows as string, "magnitude");
        return toTriples(samples.blend(arrows), arrows.components, 0, [0, 0, 0], (1.2 * apart) / frame.size / longest);
      });
      const shape = memo.get("arrow shape", [samples], () => ({
        samples,
        triangles: NOTHING,
        edges: NOTHING,
        outline: NOTHING,
        curves: NOTHING,
      }));
      const set = memo.get("arrow set", [points, vectors], () => ({ points, vectors }));
      add("arrows", shape, { arrows: set, ink: !(solid && !cap), clipped: !cap, width: 1.5 });
    }
  }

  /** How far along a plane's normal each node lies. */
  private heights(body: Body, { centre, size }: Frame, [nx, ny, nz]: readonly number[]): Float64Array {
    const { coordinates, nodeCount } = body.mesh;
    const heights = this.memo.get("heights", [nodeCount], () => new Float64Array(nodeCount));
    const [cx, cy, cz] = centre;
    for (let node = 0, at = 0; node < nodeCount; node++, at += 3)
      heights[node] =
        (nx * (coordinates[at] - cx) + ny * (coordinates[at + 1] - cy) + nz * (coordinates[at + 2] - cz)) / size;
    return heights;
  }
}
