// All that is drawn flat over and around the picture. It is SVG, so it is sharp, and is part of an exported image.
import type { Hit } from "@ritzfem/mesh/internal";
import type { FieldColoring } from "../coloring.ts";
import type { Theme } from "../colors.ts";
import { svg } from "../dom.ts";
import { Memo } from "../memo.ts";
import { type Projection, pick, project } from "../pick.ts";
import { drawnAt, hitOfRow, hitsAlong, locate, readingAt, valuesAt } from "../probe.ts";
import type { Picture } from "../scene.ts";
import type { ViewSettings } from "../settings.ts";
import { drawAxes, drawColorBar, layOutKey, STRIP_HEIGHT } from "./legend.ts";
import { drawMarks, type Mark } from "./marks.ts";
import { drawPlot, type Graph } from "./plot.ts";
import { type Box, digitsFor, FONT, formatNumber } from "./text.ts";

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
  readonly strip: Box;
  readonly plot: Box;
}

export function stepLabel({ time, frequency }: Picture["snapshot"], step: number): string {
  if (frequency !== undefined) return `mode ${step + 1}, ${formatNumber(frequency)} Hz`;
  return time === undefined ? "" : `t = ${formatNumber(time)}`;
}

function keyOf(
  { picture: { coloring }, settings, colors }: Sight,
  width: number,
): ReturnType<typeof layOutKey> | undefined {
  if (coloring?.kind !== "groups") return undefined;
  const entries = coloring.names.map((name, at) => ({ name, color: colors[at] }));
  return layOutKey(
    entries.filter(({ name }) => !settings.hidden.includes(name)),
    width,
  );
}

export class Overlay {
  readonly element = svg("svg", { "font-family": FONT.family, "font-size": FONT.size });
  private readonly memo = new Memo();

  /** The picture, its legend and the plot each get their own part, so that none covers another. */
  layOut(sight: Sight, width: number, height: number): Layout {
    const { picture, settings } = sight;
    const strip = keyOf(sight, width)?.height ?? STRIP_HEIGHT;
    const share = picture.body.mesh.coordinateDimension === 1 && !settings.height ? 0.75 : 0.36;
    const plot = settings.line && picture.coloring?.kind === "field" ? Math.round(share * (height - strip)) : 0;
    const scene = Math.max(1, height - strip - plot);
    return {
      scene: { x: 0, y: 0, width, height: scene },
      strip: { x: 0, y: scene, width, height: strip },
      plot: { x: 0, y: scene + strip, width, height: plot },
    };
  }

  draw(sight: Sight, { scene, strip, plot }: Layout, matrix: Projection): void {
    const { picture, settings, theme, colors } = sight;
    const { coloring, motion, body } = picture;
    const axes = motion
      ? Math.max(body.mesh.coordinateDimension, motion.firstAxis === 0 ? 2 : motion.firstAxis + 1)
      : body.mesh.coordinateDimension;
    const parts = [drawAxes(strip, matrix, axes), keyOf(sight, strip.width)?.draw(strip)];
    if (coloring?.kind === "field") {
      const scaled = motion?.firstAxis === 0 && `deformation × ${formatNumber(settings.scale ?? motion.automatic, 3)}`;
      const caption = [stepLabel(picture.snapshot, settings.step), scaled].filter(Boolean).join(" · ");
      parts.push(drawColorBar(strip, coloring, colors, caption, theme));
      if (settings.line) parts.push(...this.drawLine(sight, coloring, settings.line, { scene, strip, plot }, matrix));
    }
    parts.push(...drawMarks(scene, this.marks(sight, matrix), theme));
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
        ? { name: "xyz"[axis], range: [from[axis], to[axis]] }
        : { name: "distance along the line", range: [0, Math.hypot(...from.map((value, k) => to[k] - value))] };
    const values = valuesAt(mesh, hits, coloring.field, settings.component);
    const steady = picture.snapshot.time === undefined && !settings.range;
    const graph = drawPlot(
      plot,
      { title: coloring.title, across, values, range: steady ? undefined : coloring.range },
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
    if (coloring?.kind === "field" && settings.marks && !coloring.constant && coloring.extremes.lowest >= 0) {
      const { min, max, lowest, highest } = coloring.extremes;
      for (const [kind, value, row] of [
        ["max", max, highest],
        ["min", min, lowest],
      ] as const) {
        const hit = this.memo.get(kind, [picture.body, row, coloring.field.inCells], () =>
          hitOfRow(picture, row, coloring.field.inCells),
        );
        if (!hit) continue;
        const { point } = readingAt(picture, hit);
        const height = plane
          ? point.reduce((sum, x, axis) => sum + (plane[axis] * (x - frame.centre[axis])) / frame.size, -plane[3])
          : 0;
        // What is far below the last digit of the range is the solver's rounding.
        const shown = Math.abs(value) < 1e-10 * (max - min) ? 0 : value;
        if (height <= 1e-9) labelled.push({ kind, hit, lines: [`${kind} ${formatNumber(shown, digits)}`] });
      }
    }
    for (const { label, point } of named) {
      const hit = locate(picture, point);
      if (hit) labelled.unshift({ kind: "place", hit, lines: [label] });
    }
    if (probed) {
      const { point, cell } = readingAt(picture, probed);
      const where = point.map((value) => formatNumber(Math.abs(value) < 1e-7 * frame.size ? 0 : value));
      const lines = [`at (${where.join(", ")})`, `in cell ${cell}`];
      if (coloring?.kind === "field") {
        const [value] = valuesAt(picture.body.mesh, [probed], coloring.field, settings.component);
        lines.unshift(`${coloring.title} = ${formatNumber(value, digits + 1)}`);
      }
      labelled.unshift({ kind: "probe", hit: probed, lines });
    }
    const places = drawnAt(
      picture,
      labelled.map(({ hit }) => hit),
    ).map((point) => project(matrix, point));
    const triangles = [...layers.values()].reduce((total, { shape }) => total + shape.triangles.length / 3, 0);
    const testable = places.length > 0 && picture.body.mesh.coordinateDimension === 3 && triangles <= MOST_TRIANGLES;
    const front = testable ? pick(picture, matrix, places) : [];
    return labelled.map(({ kind, lines }, at) => {
      const [x, y, depth] = places[at];
      return { kind, lines, x, y, behind: (front[at]?.depth ?? depth) < depth - 0.01 };
    });
  }
}
