// All that is drawn flat over and around the picture. It is SVG, so it is sharp, and is part of an exported image.

import type { Hit } from "@ritzfem/mesh/internal";
import type { FieldColoring } from "../coloring.ts";
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import { Memo } from "../memo.ts";
import { type Projection, pick, project } from "../pick.ts";
import type { Picture } from "../picture.ts";
import { drawnAt, hitsAlong, locate, readingAt, valuesAt } from "../probe.ts";
import type { ViewSettings } from "../settings.ts";
import { hitOfRow } from "../shapes/body.ts";
import { type Key, layOutKey } from "./key.ts";
import { AXES_WIDTH, drawAxes, drawColorBar, goesAbove, STRIP_HEIGHT } from "./legend.ts";
import { drawMarks, type Mark } from "./marks.ts";
import { drawPeaks } from "./peaks.ts";
import { drawPlot, type Graph } from "./plot.ts";
import { type Box, digitsFor, FONT, formatNumber, withUnit } from "./text.ts";

/** With more triangles than this, it is not worked out for each frame whether a mark is hidden. */
const MOST_TRIANGLES = 250_000;

/** What the overlay is drawn from. */
export interface Sight {
  readonly picture: Picture;
  readonly settings: ViewSettings;
  readonly theme: Theme;
  readonly colors: readonly string[];
  readonly probed: Hit | undefined;
  /** The places that a report points at. */
  readonly places: readonly { readonly label: string; readonly point: readonly number[] }[];
}

export interface Layout {
  readonly scene: Box;
  /** Of the supports and the loads. */
  readonly key: Box;
  readonly strip: Box;
  readonly plot: Box;
}

/** A number in a text, with its unit. */
const measured = (number: string, unit: string | undefined): string => (unit ? `${number} ${unit}` : number);

function groupKeyOf({ picture: { coloring }, settings, colors }: Sight, width: number): Key | undefined {
  if (coloring?.kind !== "groups") return undefined;
  const entries = coloring.names.map((name, at) => ({ name, color: colors[at] }));
  const shown = entries.filter(({ name }) => !settings.hidden.includes(name));
  return layOutKey(shown, width - AXES_WIDTH - 16, 5, "legend");
}

function conditionKeyOf({ picture: { key } }: Sight, width: number): Key | undefined {
  return key.length > 0 ? layOutKey(key, width - 16, 3, "conditions") : undefined;
}

export class Overlay {
  readonly element = svg("svg", { "font-family": FONT.family, "font-size": FONT.size });
  private readonly memo = new Memo();

  /** The picture, its legend and the plot each get their own part, so that none covers another. */
  layOut(sight: Sight, width: number, height: number): Layout {
    const { picture, settings } = sight;
    const strip = Math.max(STRIP_HEIGHT, (groupKeyOf(sight, width)?.height ?? 0) + 16);
    const key = conditionKeyOf(sight, width)?.height ?? 0;
    const isLine = picture.body.mesh.coordinateDimension === 1 && !picture.spatial;
    const isThin = isLine && !settings.height && !picture.layers.has("diagram");
    const share = isThin ? (key > 0 ? 0.62 : 0.75) : 0.36;
    const plot = settings.line && picture.coloring?.kind === "field" ? Math.round(share * (height - key - strip)) : 0;
    const scene = Math.max(1, height - key - strip - plot);
    return {
      scene: { x: 0, y: 0, width, height: scene },
      key: { x: 0, y: scene, width, height: key },
      strip: { x: 0, y: scene + key, width, height: strip },
      plot: { x: 0, y: scene + key + strip, width, height: plot },
    };
  }

  draw(sight: Sight, layout: Layout, matrix: Projection): void {
    const { scene, key, strip, plot } = layout;
    const { picture, settings, theme, colors } = sight;
    const { coloring, motion, body } = picture;
    const axes = motion
      ? Math.max(body.mesh.coordinateDimension, motion.firstAxis === 0 ? 2 : motion.firstAxis + 1)
      : body.mesh.coordinateDimension;
    const diagram = picture.layers.get("diagram");
    const parts = [
      drawAxes(
        strip,
        matrix,
        picture.spatial ? 3 : diagram ? Math.max(axes, picture.snapshot.pointData.u?.components ?? 2) : axes,
      ),
      groupKeyOf(sight, strip.width)?.draw({ ...strip, x: AXES_WIDTH + 8, width: strip.width - AXES_WIDTH - 16 }),
      conditionKeyOf(sight, key.width)?.draw(key),
    ];
    if (coloring?.kind === "field") {
      const scaled = motion?.firstAxis === 0 && `deformation × ${formatNumber(settings.scale ?? motion.automatic, 3)}`;
      const caption = [picture.stepName, scaled].filter(Boolean).join(" · ");
      parts.push(drawColorBar(strip, coloring, colors, caption, theme));
      if (settings.line) parts.push(...this.drawLine(sight, coloring, settings.line, layout, matrix));
    }
    const taken: Box[] = [];
    parts.push(...drawMarks(scene, this.marks(sight, matrix), theme, taken));
    if (diagram && settings.marks) parts.push(...drawPeaks(scene, picture, diagram, { matrix, theme, taken }));
    const size = { width: scene.width, height: plot.y + plot.height, fill: theme.ink };
    for (const [name, value] of Object.entries(size)) this.element.setAttribute(name, String(value));
    this.element.replaceChildren(...parts.filter((part) => part !== undefined));
  }

  private drawLine(
    { picture, settings, theme }: Sight,
    coloring: FieldColoring,
    line: NonNullable<ViewSettings["line"]>,
    { scene, plot }: Layout,
    matrix: Projection,
  ): SVGElement[] {
    const { mesh } = picture.body;
    const [from, to] = line.map((point) => point.slice(0, mesh.coordinateDimension));
    const hits = this.memo.get("line", [picture.body, ...from, ...to], () => hitsAlong(picture, [from, to]));
    const moving = from.flatMap((value, axis) => (value === to[axis] ? [] : [axis]));
    const [axis] = moving;
    const across: Graph["across"] =
      moving.length === 1 && from[axis] < to[axis]
        ? { name: withUnit("xyz"[axis], picture.units?.length), range: [from[axis], to[axis]] }
        : {
            name: withUnit("distance along the line", picture.units?.length),
            range: [0, Math.hypot(...from.map((value, k) => to[k] - value))],
          };
    const most = coloring.field.reciprocal ? coloring.range[1] : Number.POSITIVE_INFINITY;
    const values = valuesAt(mesh, hits, coloring.field, settings.component).map((value) =>
      value > most ? Number.NaN : value,
    );
    const steady = picture.snapshot.time === undefined && !settings.range;
    const graph = drawPlot(
      plot,
      { title: withUnit(coloring.title, coloring.unit), across, values, range: steady ? undefined : coloring.range },
      theme,
    );
    if (mesh.dimension === 1) return [graph];
    const places = drawnAt(
      picture,
      hits.filter((hit) => hit !== undefined),
    ).map((point) => project(matrix, point));
    let next = 0;
    const d = hits
      .map((hit, at) => (hit ? `${hits[at - 1] ? "L" : "M"}${places[next][0]} ${places[next++][1]}` : ""))
      .join("");
    const strokes = [
      svg("path", { d, fill: "none", stroke: theme.paper, "stroke-width": 3.5 }),
      svg("path", { d, fill: "none", stroke: theme.ink, "stroke-width": 1.5, "stroke-dasharray": "6 3" }),
    ];
    return [svg("svg", { ...scene }, ...strokes), graph];
  }

  private marks({ picture, settings, probed, places: named }: Sight, matrix: Projection): Mark[] {
    const { coloring, layers, plane, frame } = picture;
    const labelled: { kind: string; hit: Hit; lines: string[] }[] = [];
    const digits = coloring?.kind === "field" ? digitsFor(coloring.range) : 5;
    // A diagram labels its own peaks.
    const marked = settings.marks && !layers.has("diagram");
    if (coloring?.kind === "field" && marked && !coloring.constant && coloring.extremes.lowest >= 0) {
      const { min, max, lowest, highest, places: between } = coloring.extremes;
      for (const [kind, value, row] of [
        ["max", max, highest],
        ["min", min, lowest],
      ] as const) {
        // The greatest value of a reciprocal is only where its denominator happens to be least.
        if (kind === "max" && coloring.field.reciprocal && goesAbove(coloring)) continue;
        const hit =
          between?.[kind] ??
          this.memo.get(kind, [picture.body, row, coloring.field.inCells], () =>
            hitOfRow(picture.body, row, coloring.field.inCells),
          );
        if (!hit) continue;
        const { point } = readingAt(picture, hit);
        const height = plane
          ? point.reduce((sum, x, axis) => sum + (plane[axis] * (x - frame.centre[axis])) / frame.size, -plane[3])
          : 0;
        // What is far below the last digit of the range is the solver's rounding.
        const shown =
          Math.abs(value) < 1e-10 * (max - min) && !coloring.logarithmic && !coloring.field.reciprocal ? 0 : value;
        if (height <= 1e-9)
          labelled.push({ kind, hit, lines: [`${kind} ${measured(formatNumber(shown, digits), coloring.unit)}`] });
      }
    }
    for (const { label, point } of named) {
      const hit = locate(picture, point);
      if (hit) labelled.unshift({ kind: "place", hit, lines: [label] });
    }
    if (probed) {
      const { point, cell } = readingAt(picture, probed);
      const where = point.map((value) => formatNumber(Math.abs(value) < 1e-7 * frame.size ? 0 : value));
      const lines = [measured(`at (${where.join(", ")})`, picture.units?.length), `in cell ${cell}`];
      if (coloring?.kind === "field") {
        const [value] = valuesAt(picture.body.mesh, [probed], coloring.field, settings.component);
        lines.unshift(`${coloring.title} = ${measured(formatNumber(value, digits + 1), coloring.unit)}`);
      }
      labelled.unshift({ kind: "probe", hit: probed, lines });
    }
    const places = drawnAt(
      picture,
      labelled.map(({ hit }) => hit),
    ).map((point) => project(matrix, point));
    const triangles = [...layers.values()].reduce((total, { shape }) => total + shape.triangles.length / 3, 0);
    const testable = places.length > 0 && picture.spatial && triangles <= MOST_TRIANGLES;
    const front = testable ? pick(picture, matrix, places) : [];
    return labelled.map(({ kind, lines }, at) => {
      const [x, y, depth] = places[at];
      return { kind, lines, x, y, behind: (front[at]?.depth ?? depth) < depth - 0.01 };
    });
  }
}
