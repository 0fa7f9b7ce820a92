// Beams as solids: the outlines of their sections, joined along each segment.
import type { SectionOutline, ShownBeams } from "@ritzfem/mesh";
import { dot, positionOf } from "@ritzfem/mesh/internal";
import { ShapeUtils, Vector2 } from "three";
import { armOf } from "../axial-stress.ts";
import type { Body } from "./body.ts";
import { type Shape, ShapeBuilder } from "./samples.ts";

/** Round outlines lose corners, down to `FEWEST_CORNERS`, until there are about this many points in all. */
const BUDGET = 400_000;
const FEWEST_CORNERS = 8;
/** A loop with no more corners than this is no polygon that stands for a curve. */
const ANGULAR = 16;
/** An outline that turns by an angle with a smaller cosine has a sharp edge. */
const SHARP = 0.8;
/** As fractions of the model's size: a smaller section is too thin for dark edges, and one far smaller needs its line too. */
const EDGED = 0.015;
const VISIBLE = 0.005;

/** The widths of an outline along y and z. */
function spansOf(outline: SectionOutline): number[] {
  const spanOf = (axis: number): number => {
    const values = outline.flat().map((point) => point[axis]);
    return Math.max(...values) - Math.min(...values);
  };
  return [spanOf(0), spanOf(1)];
}

export function widthOf(outline: SectionOutline): number {
  return Math.max(...spansOf(outline));
}

/** The shown segments whose sections have a shape. */
function segmentsWithOutline({ mesh, cells }: Body, { outlineAt }: ShownBeams): Int32Array {
  return cells.filter((cell) => mesh.cellDimension(cell) === 1 && outlineAt[mesh.cellNodes(cell)[0]] >= 0);
}

/** Those of them that are wide enough to need no line. `size` is that of the model. */
export function wideSegments(body: Body, beams: ShownBeams, size: number): Int32Array {
  const widths = beams.outlines.map(widthOf);
  return segmentsWithOutline(body, beams).filter(
    (cell) => widths[beams.outlineAt[body.mesh.cellNodes(cell)[0]]] > VISIBLE * size,
  );
}

/** An outline as it is drawn. */
interface Profile {
  readonly corners: readonly (readonly number[])[];
  /** For each corner: the index of the next in its loop, and whether the loop turns sharply there. */
  readonly next: readonly number[];
  readonly sharp: readonly boolean[];
  readonly leastWidth: number;
  /** Three indices for each triangle that fills it. */
  cap(): number[];
}

function profileOf(outline: SectionOutline, mostCorners: number): Profile {
  const loops = outline.map((loop) => {
    const stride = loop.length > ANGULAR ? Math.ceil(loop.length / mostCorners) : 1;
    return loop.filter((_, at) => at % stride === 0);
  });
  const next: number[] = [];
  for (const { length } of loops) next.push(...Array.from({ length }, (_, at) => next.length + ((at + 1) % length)));
  const isSharp = (here: readonly number[], at: number, loop: SectionOutline[number]): boolean => {
    const before = here.map((value, axis) => value - (loop.at(at - 1) as number[])[axis]);
    const after = here.map((value, axis) => loop[(at + 1) % loop.length][axis] - value);
    return before[0] * after[0] + before[1] * after[1] < SHARP * Math.hypot(...before) * Math.hypot(...after);
  };
  const cap = (): number[] => {
    const polygons = loops.map((loop) => loop.map(([y, z]) => new Vector2(y, z)));
    const holes = polygons.filter((polygon) => ShapeUtils.isClockWise(polygon));
    const outers = polygons.filter((polygon) => !holes.includes(polygon));
    const all = polygons.flat();
    return outers.flatMap((outer, at) => {
      const own = [outer, ...(at === 0 ? holes : [])];
      const points = own.flat();
      return ShapeUtils.triangulateShape(outer, own.slice(1))
        .flat()
        .map((index) => all.indexOf(points[index]));
    });
  };
  return {
    corners: loops.flat(),
    next,
    sharp: loops.flatMap((loop) => loop.map(isSharp)),
    leastWidth: Math.min(...spansOf(outline)),
    cap,
  };
}

/** The nodes at which a beam ends, kinks or changes its section. Its cells have nodes of their own, so they are matched by place. */
function openEnds({ mesh }: Body, beams: ShownBeams, segments: Int32Array, size: number): Set<number> {
  const uses = new Map<number, number>();
  for (const cell of segments) for (const node of mesh.cellNodes(cell)) uses.set(node, (uses.get(node) ?? 0) + 1);
  const open = new Set<number>();
  const byPlace = new Map<string, number>();
  const rowOf = (node: number, row: number): number[] => [
    ...beams.axes.subarray(9 * node + 3 * row, 9 * node + 3 * row + 3),
  ];
  for (const [node, count] of uses) {
    if (count > 1) continue;
    const centroid = positionOf(mesh, node).map((value, axis) => value + beams.axes[9 * node + axis]);
    const place = `${centroid.map((value) => Math.round((1e6 * value) / size))} ${beams.outlineAt[node]}`;
    const other = byPlace.get(place) ?? node;
    const goesOn = open.has(other) && [1, 2].every((row) => Math.abs(dot(rowOf(node, row), rowOf(other, row))) > 0.999);
    if (goesOn) open.delete(other);
    else {
      open.add(node);
      byPlace.set(place, node);
    }
  }
  return open;
}

export function beamSolidsOf(body: Body, beams: ShownBeams, size: number): Shape {
  const { mesh } = body;
  const segments = segmentsWithOutline(body, beams);
  const mostCorners = Math.max(FEWEST_CORNERS, BUDGET / segments.length / 2);
  const profiles = beams.outlines.map((outline) => profileOf(outline, mostCorners));
  const caps = new Map<Profile, number[]>();
  const open = openEnds(body, beams, segments, size);
  const shape = new ShapeBuilder(mesh);
  const arms: number[] = [];
  const firstPoints = new Map<number, number>();
  const addRing = (cell: number, end: number, profile: Profile, lines: ShapeBuilder["edges"]): number => {
    const node = mesh.cellNodes(cell)[end];
    const first = firstPoints.get(node) ?? shape.samples.count;
    if (first < shape.samples.count) return first;
    firstPoints.set(node, first);
    for (const corner of profile.corners) {
      shape.samples.addAt({ cell, reference: [end] });
      arms.push(...armOf(beams, node, corner));
    }
    if (!open.has(node)) return first;
    caps.set(profile, caps.get(profile) ?? profile.cap());
    for (const corner of caps.get(profile) ?? []) shape.triangles.push(first + corner);
    for (const [corner, next] of profile.next.entries()) for (const point of [corner, next]) lines.push(first + point);
    return first;
  };
  for (const cell of segments) {
    const [from, to] = mesh.cellNodes(cell).map((node) => profiles[beams.outlineAt[node]]);
    if (from.corners.length !== to.corners.length) continue;
    const lines = from.leastWidth > EDGED * size ? shape.outline : shape.edges;
    const a = addRing(cell, 0, from, lines);
    const b = addRing(cell, 1, to, lines);
    for (const [corner, next] of from.next.entries()) {
      for (const point of [a + corner, a + next, b + next, a + corner, b + next, b + corner])
        shape.triangles.push(point);
      if (from.sharp[corner]) for (const point of [a + corner, b + corner]) lines.push(point);
    }
  }
  shape.samples.arms = Float64Array.from(arms);
  return shape.finish();
}
