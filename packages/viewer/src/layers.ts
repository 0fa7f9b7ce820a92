// The layers of a picture: the surface, the cut, and all that is drawn on them. Only what a change touches is made again.
import type { Region } from "@ritzfem/mesh";
import { encodeUniform, type FieldColoring, type GroupColoring } from "./coloring.ts";
import { type Component, fieldsOf, jumps, type ViewField } from "./fields.ts";
import type { Memo } from "./memo.ts";
import { type Layer, offsetsOf, positionsOf, type Subject, toTriples } from "./picture.ts";
import type { ViewSettings } from "./settings.ts";
import { cellCentres, spreadEvenly } from "./shapes/arrows.ts";
import { beamSolidsOf, wideSegments, widthOf } from "./shapes/beams.ts";
import { type Body, without } from "./shapes/body.ts";
import { diagramOf, lengthOfLines } from "./shapes/diagram.ts";
import { endsOf, glyphsOf } from "./shapes/glyphs.ts";
import { levelSets } from "./shapes/level-set.ts";
import { placedWith, strokesBetween } from "./shapes/links.ts";
import { lowerCutOf } from "./shapes/lower-cut.ts";
import type { Shape } from "./shapes/samples.ts";
import { shellCells, thickShellsOf } from "./shapes/shells.ts";
import { streamlinesOf } from "./shapes/streamlines.ts";
import { membersOf, surfaceOf } from "./shapes/surface.ts";

/** How far the cut lies behind its plane, so that a plane along faces of cells shows the cells that stay. */
const CUT_SHIFT = 1e-9;
/** How much nearer to the eye a lower cell is drawn for each dimension that it lacks. */
const LIFT = 3e-4;
/** Glyphs are drawn this much nearer among beams, whose ribbons would cover their tips. */
const OVER_MEMBERS = 0.06;
/** The largest value of a diagram stands at most this far from its member, in the frame. */
const WIDEST_DIAGRAM = 0.14;
/** A force below this fraction of the largest of any kind is rounding, and gets no diagram. */
const NOISE = 1e-9;
const NOTHING = new Int32Array();

/** What the layers need of the results as a whole. */
export interface Series {
  field(name: string | null): ViewField | undefined;
  /** The greatest size of a field over the steps. The last answer for each `role` is kept. */
  largest(role: string, name: string, component: Component): number;
}

class Stack {
  readonly layers = new Map<string, Layer>();
  private readonly subject: Subject;
  private readonly settings: ViewSettings;
  private readonly memo: Memo;
  private readonly series: Series;
  private readonly solid: boolean;
  /** Whether cells can share their points. */
  private readonly shared: boolean;

  constructor(subject: Subject, settings: ViewSettings, memo: Memo, series: Series) {
    const { body, coloring, motion } = subject;
    this.subject = subject;
    this.settings = settings;
    this.memo = memo;
    this.series = series;
    this.solid = body.mesh.dimension === 3;
    this.shared =
      coloring?.kind !== "groups" && ![coloring?.field, motion?.field].some((field) => field && jumps(field));
  }

  /** With `ghost`, they only outline what is drawn inside. */
  addCells(ghost: boolean): void {
    const { memo, shared } = this;
    const body = this.addSections();
    const { mesh } = body;
    const cased = mesh.dimension === 1;
    this.add(
      "surface",
      memo.get("surface", [body, shared], () => surfaceOf(body, shared)),
      { ghost, cased, width: cased ? 6 : 5 },
    );
    const lowerBlocks = mesh.blocks.slice(mesh.plain.blocks.length);
    for (const dimension of new Set(lowerBlocks.map(({ firstCell }) => mesh.cellDimension(firstCell)))) {
      const name = ["points", "lines", "sheets"][dimension];
      this.add(
        name,
        memo.get(name, [body, shared], () => surfaceOf(body, shared, dimension)),
        {
          ghost: ghost && dimension === 2,
          cased: dimension === 1 && !this.subject.coloring,
          lift: LIFT * (mesh.dimension - dimension),
          width: dimension === 0 ? 7 : 5,
        },
      );
    }
  }

  /** Draws shells with their thickness and beams with their sections, as far as that is wanted, and gives what is left to draw. */
  private addSections(): Body {
    const { memo, settings } = this;
    const { body, frame, snapshot } = this.subject;
    const fibres = settings.thickness ? snapshot.sections?.fibres : undefined;
    const beams = settings.sections ? snapshot.sections?.beams : undefined;
    if (fibres)
      this.add(
        "shells",
        memo.get("shells", [body, fibres], () => thickShellsOf(body, fibres)),
      );
    if (beams)
      this.add(
        "beams",
        memo.get("beams", [body, beams], () => beamSolidsOf(body, beams, frame.size)),
      );
    return memo.get("rest", [body, fibres, beams], () => {
      const rest = fibres ? without(body, shellCells(body, fibres)) : body;
      return beams ? without(rest, wideSegments(body, beams, frame.size)) : rest;
    });
  }

  /** How far towards the eye something on the line of a beam must be drawn, to show outside its section. */
  private get overSections(): number {
    const { snapshot, frame } = this.subject;
    const { outlines = [] } = (this.settings.sections && snapshot.sections?.beams) || {};
    return (
      this.memo.get("widest", [outlines], () => outlines.reduce((most, each) => Math.max(most, widthOf(each)), 0)) /
      frame.size
    );
  }

  addCut(plane: readonly number[]): void {
    const { memo, shared } = this;
    const { body } = this.subject;
    const level = plane[3] - CUT_SHIFT;
    const cap = (): Shape => levelSets(body, { values: this.heights(plane) }, [level], shared);
    this.add("cut", memo.get("cut", [body, shared, ...plane], cap), { clipped: false });
    if (body.mesh.blocks.length === body.mesh.plain.blocks.length) return;
    const lower = memo.get("lower cut", [body, ...plane], () => lowerCutOf(body, this.heights(plane), level));
    this.add("lower cut", lower, { clipped: false, lift: LIFT, width: 3 });
  }

  addIsosurfaces({ scalar }: FieldColoring, levels: readonly number[]): void {
    const { memo, shared } = this;
    const { body } = this.subject;
    const make = (): Shape => {
      const { values, order } = { order: undefined, ...(scalar.polynomials ?? scalar) };
      const inverse = (value: number): number => 1 / value;
      const shape = scalar.reciprocal
        ? levelSets(body, { values: values.map(inverse), order }, levels.map(inverse), shared)
        : levelSets(body, { values, order }, levels, shared);
      return { ...shape, edges: NOTHING };
    };
    this.add("isosurfaces", memo.get("isosurfaces", [body, shared, scalar.values, ...levels], make), {
      clipped: false,
    });
  }

  /** The members of groups that have no area. */
  addGroups({ names }: GroupColoring): void {
    const { memo } = this;
    const { body } = this.subject;
    for (const [at, name] of names.entries()) {
      if (this.settings.hidden.includes(name)) continue;
      const shape = memo.get(`group ${name}`, [body], () => membersOf(body, body.mesh.region(name), false));
      const paint = (): Float32Array => encodeUniform(shape.samples.count, (at + 0.5) / names.length);
      if (shape.curves.length > 0)
        this.add(`group ${name}`, shape, { values: memo.get(`group ${name} values`, [shape], paint) });
    }
  }

  addStreamlines(flow: ViewField): void {
    const { solid } = this;
    const { body, coloring } = this.subject;
    const lines = this.memo.get("streamlines", [body, flow], () =>
      streamlinesOf(body, flow, this.spacing(28, 7, solid)),
    );
    const plain = !solid && coloring ? "ink" : undefined;
    this.add("streamlines", lines, { plain, clipped: !solid, width: solid ? 2.5 : 1.25 });
  }

  addArrows(arrows: ViewField): void {
    const { memo, layers } = this;
    const { body, frame } = this.subject;
    const cap = layers.get("cut");
    const inside = this.solid && !cap;
    const rest = (layers.get("surface") as Layer).shape;
    const bare = (): Shape => (layers.has("shells") || layers.has("beams") ? surfaceOf(body, this.shared) : rest);
    const { shape: surface } = cap ?? { shape: this.memo.get("bare surface", [body, this.shared, rest], bare) };
    const samples = inside ? memo.get("centres", [body], () => cellCentres(body)) : surface.samples;
    const apart = this.spacing(20, 8, inside);
    const points = memo.get("arrow places", [samples], () => spreadEvenly(body.mesh, samples, apart));
    const vectors = memo.get("arrows", [samples, arrows], () => {
      const longest = this.series.largest("arrows", this.settings.arrows as string, "magnitude");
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
    this.add("arrows", shape, { arrows: set, plain: inside ? undefined : "ink", clipped: !cap, width: 1.5 });
  }

  addDiagram({ field }: FieldColoring): void {
    const { subject, series } = this;
    const { body, frame, snapshot } = subject;
    const { component } = this.settings;
    const { shape, ...style } = this.memo.get("diagram", [body, field, component], () => {
      const kinds = [...fieldsOf(snapshot)].filter(([, { diagram }]) => diagram);
      const noise = NOISE * Math.max(...kinds.map(([name]) => series.largest(`diagram ${name}`, name, "magnitude")));
      const { shape: own, reaches, peaks } = diagramOf(body, field, component, noise, frame.size);
      // The more members there are, the less room each has.
      const length = lengthOfLines(body) / frame.size;
      const room = body.mesh.coordinateDimension < 3 ? 0.4 / length : 0.2 / Math.sqrt(length);
      const scale =
        Math.min(WIDEST_DIAGRAM, room) / series.largest("diagram", this.settings.field as string, component);
      const positions = positionsOf(own.samples, subject).map((value, at) => value + (scale * reaches[at] || 0));
      return { shape: own, positions, peaks };
    });
    if (shape.triangles.length > 0) this.add("diagram", shape, style);
  }

  addConditions(): void {
    const { memo, subject } = this;
    const { body, key, motion } = subject;
    const { shape, glyphs, remotes } = memo.get("conditions", [body, key], () => glyphsOf(body, key));
    const placed = memo.get("glyph places", [shape, motion], () => placedWith(shape.samples, remotes, subject));
    this.add("conditions", shape, { ...placed, glyphs, lift: body.mesh.dimension === 1 ? OVER_MEMBERS : 0 });
    for (const entry of key.filter(({ conditions }) => conditions.some(({ paired }) => paired))) {
      const name = `links ${entry.name}`;
      const { shape: lines, ...style } = memo.get(name, [body, entry, motion], () => {
        const ends = endsOf(body, entry);
        const { curves, ...points } = strokesBetween(
          placedWith(ends.shape.samples, ends.remotes, subject),
          ends.symbols,
        );
        return { ...points, values: encodeUniform(points.positions.length / 3, 0), shape: { ...ends.shape, curves } };
      });
      this.add(name, lines, { ...style, plain: entry.color as Layer["plain"], cased: true, width: 3.5 });
    }
  }

  addHighlight(region: Region): void {
    const { body } = this.subject;
    const shape = this.memo.get("highlight", [body, region], () => membersOf(body, region, true));
    this.add("highlight", shape, {
      plain: "accent",
      lift: 4 * LIFT + (shape.triangles.length > 0 ? 0 : this.overSections),
      width: 7,
    });
  }

  private add(name: string, shape: Shape, style: Partial<Layer> = {}): void {
    const { memo, subject } = this;
    const { coloring, motion } = subject;
    const { samples } = shape;
    const paint = (): Float32Array => coloring?.encode(samples) ?? encodeUniform(samples.count, undefined);
    this.layers.set(name, {
      shape,
      positions: style.positions ?? memo.get(`${name} positions`, [samples], () => positionsOf(samples, subject)),
      offsets: memo.get(`${name} offsets`, [samples, motion], () => offsetsOf(samples, subject)),
      values: style.values ?? memo.get(`${name} values`, [samples, coloring], paint),
      ...{ clipped: true, ghost: false, plain: undefined, cased: false, lift: 0, width: 5 },
      ...style,
    });
  }

  /** How far apart arrows or streamlines are: the mesh's typical width over a number for a plane, or for a solid. */
  private spacing(inPlane: number, inSolid: number, spread: boolean): number {
    const { body, frame } = this.subject;
    const { mesh } = body;
    return this.memo.get(`spacing ${inPlane}`, [mesh, spread], () => {
      const thickness = mesh.measure() ** (1 / mesh.dimension);
      return Math.max(frame.size / 150, spread ? thickness / inSolid : thickness / inPlane);
    });
  }

  /** How far along a plane's normal each node lies. */
  private heights([nx, ny, nz]: readonly number[]): Float64Array {
    const { body, frame } = this.subject;
    const { coordinates, nodeCount } = body.mesh;
    const heights = this.memo.get("heights", [nodeCount], () => new Float64Array(nodeCount));
    const { size } = frame;
    const [cx, cy, cz] = frame.centre;
    for (let node = 0, at = 0; node < nodeCount; node++, at += 3)
      heights[node] =
        (nx * (coordinates[at] - cx) + ny * (coordinates[at + 1] - cy) + nz * (coordinates[at + 2] - cz)) / size;
    return heights;
  }
}

export function layersOf(
  subject: Subject,
  settings: ViewSettings,
  { memo, series, highlight }: { memo: Memo; series: Series; highlight: Region | undefined },
): Map<string, Layer> {
  const { body, coloring, plane, key } = subject;
  const stack = new Stack(subject, settings, memo, series);
  const solid = body.mesh.dimension === 3;
  const colored = coloring?.kind === "field" ? coloring : undefined;
  const arrows = series.field(settings.arrows);
  const flow = series.field(settings.streamlines);
  const levels = solid && colored && !colored.field.inCells ? settings.isosurfaces : [];
  stack.addCells(solid && (levels.length > 0 || flow !== undefined || (arrows !== undefined && !plane)));
  if (solid && plane) stack.addCut(plane);
  if (colored && levels.length > 0) stack.addIsosurfaces(colored, levels);
  if (coloring?.kind === "groups") stack.addGroups(coloring);
  if (flow) stack.addStreamlines(flow);
  if (arrows) stack.addArrows(arrows);
  if (colored?.field.diagram && settings.diagrams && !settings.height) stack.addDiagram(colored);
  if (highlight) stack.addHighlight(highlight);
  if (key.length > 0) stack.addConditions();
  return stack.layers;
}
