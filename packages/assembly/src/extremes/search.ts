// The greatest or least value that an expression takes within the cells of some patches. A coarse lattice in every cell rules
// out most of them, a fine one in the rest finds the likely peaks, and the best of those are climbed.

import { basisOfCell, mapPoint } from "@ritzfem/dof/internal";
import type { Quantity } from "@ritzfem/forms";
import { describeShape, errorIn, fold, type Lowering, reachable, type Scalar } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { pointInFrame, referenceCell } from "@ritzfem/mesh/internal";
import type { Batch, Rule } from "../batches.ts";
import { lowerValue } from "../evaluate.ts";
import { HistoryField } from "../history/fields.ts";
import { insetCollapsed } from "../interpolate.ts";
import { insetFor } from "../regions.ts";
import { notFinite, sweep } from "../sweep.ts";
import { climb, noiseIn, type Sample } from "./climb.ts";
import { type Lattice, latticeOf, type Point, riseBeside } from "./lattice.ts";
import { narrowed, type Patch, ruleOn } from "./patches.ts";

/** Where an expression is greatest or least. */
export interface Extreme {
  readonly value: number;
  readonly position: number[];
  readonly cell: number;
  /** The point in the reference cell. */
  readonly reference: Point;
  /** What reads an expression at that point, as this one was read. */
  readonly sweep: readonly [Batch, Rule];
  /** The names of the fields that the expression has. */
  readonly fields: readonly (string | undefined)[];
  /** The names of the fields whose gradients the expression has. */
  readonly differentiated: readonly (string | undefined)[];
}

interface Found extends Sample {
  readonly patch: Patch;
  readonly cell: number;
}

/** A point of a fine lattice that is above its neighbours, and how much higher the expression may be beside it. */
interface Candidate extends Found {
  readonly rise: number;
  readonly spacing: number;
}

/** The least order of the fine lattice, by the dimension of the patch. */
const FINE_ORDERS = [0, 16, 8, 4];
/** Up to so many points in all, the fine lattice is read at once. */
const FEW_POINTS = 8192;
/** A kink, or several directions together, can rise by this many times what one parabola does. */
const MARGIN = 8;
const MOST_CANDIDATES = 64;
/** The search ends once so many climbs in a row have found nothing higher. */
const PATIENCE = 8;

/** 0 if an expression is constant in each cell of a block, 1 if its extremes are at the vertices, and otherwise more. */
function degreeIn({ mesh, fields }: Lowering, root: Scalar, block: number): number {
  const geometry = basisOfCell((mesh as Mesh).blocks[block].type);
  const isAffine = geometry.constantGradients;
  return fold<number>([root], ({ leaf, operation }, args) => {
    if (leaf?.kind === "field") {
      const { space, name } = fields[leaf.index];
      const { degree, mapping } = space.field(name).blocks[block].basis;
      if (!isAffine && (leaf.axis >= 0 || mapping)) return 2;
      return Math.max(0, degree - Number(leaf.axis >= 0));
    }
    if (leaf?.kind === "coordinate") return geometry.degree;
    if (leaf?.kind === "function" || leaf?.kind === "reference" || operation === "sampled") return 2;
    if (leaf?.kind === "jacobian") return isAffine ? 0 : 2;
    if (leaf) return !isAffine && (leaf.kind === "normal" || leaf.kind === "tangent") ? 2 : 0;
    const highest = Math.max(0, ...args);
    if (operation === "multiply") return Math.min(2, args[0] + args[1]);
    const isLinear =
      ["add", "subtract", "negate"].includes(operation) ||
      (operation === "divide" && args[1] === 0) ||
      (operation === "select" && args[0] === 0);
    return isLinear || highest === 0 ? highest : 2;
  })(root);
}

/** Whether a cell has a node on the line x = 0. */
function axisTest({ blocks, coordinates, coordinateDimension }: Mesh, block: number): (cell: number) => boolean {
  const { nodes, count, firstCell } = blocks[block];
  const width = nodes.length / count;
  return (cell) => {
    let nearest = Number.POSITIVE_INFINITY;
    let furthest = 0;
    for (let k = 0; k < width; k++) {
      const radius = Math.abs(coordinates[nodes[(cell - firstCell) * width + k] * coordinateDimension]);
      nearest = Math.min(nearest, radius);
      furthest = Math.max(furthest, radius);
    }
    return nearest <= 1e-6 * furthest;
  };
}

class Search {
  best: Found | undefined;
  private readonly mesh: Mesh;
  private readonly lowering: Lowering;
  private readonly root: Scalar;
  private readonly work: { readonly values: readonly Scalar[]; readonly pointwise: true };
  private candidates: Candidate[] = [];
  /** A candidate whose top is not above this would be dropped again. */
  private floor = Number.NEGATIVE_INFINITY;

  constructor(lowering: Lowering, root: Scalar) {
    this.mesh = lowering.mesh as Mesh;
    this.lowering = lowering;
    this.root = root;
    this.work = { values: [root], pointwise: true };
  }

  /** Reads some points in each cell of a patch. It gives the value that each cell might reach between them. */
  scan(patch: Patch, points: readonly Point[]): Float64Array {
    const count = points.length;
    const bounds = new Float64Array(patch.batch.cells.length);
    let done = 0;
    this.read(patch, points, (cells, values) => {
      for (let at = 0; at < cells.length; at++) {
        let top = 0;
        let least = Number.POSITIVE_INFINITY;
        for (let point = 0; point < count; point++) {
          const value = values[at * count + point];
          if (value > values[at * count + top]) top = point;
          if (value < least) least = value;
        }
        const value = values[at * count + top];
        bounds[done++] = 2 * value - least;
        if (this.isBeatenBy(value)) this.best = { patch, cell: cells[at], point: points[top], value };
      }
    });
    return bounds;
  }

  /** The cells of a patch in which a value above the best one may still lie. */
  contenders(patch: Patch, bounds: Float64Array): Patch {
    return narrowed(
      patch,
      patch.batch.cells.filter((_, at) => this.isBeatenBy(bounds[at])),
    );
  }

  /** Reads a fine lattice in each cell of a patch, and keeps the likely peaks. */
  survey(patch: Patch, lattice: Lattice): void {
    const { points, spacing } = lattice;
    this.read(patch, points, (cells, values) => {
      for (let at = 0; at < cells.length; at++) {
        for (let point = 0; point < points.length; point++) {
          const rise = riseBeside(lattice, values, at * points.length, point);
          const value = values[at * points.length + point];
          if (rise < 0 || !this.isMatchedBy(value + MARGIN * rise)) continue;
          const candidate = { patch, cell: cells[at], point: points[point], value, rise, spacing };
          if (this.isBeatenBy(value)) this.best = candidate;
          if (value + rise > this.floor && this.candidates.push(candidate) > 4 * MOST_CANDIDATES) this.rank();
        }
      }
    });
  }

  climbCandidates(): void {
    this.rank();
    const sampled = this.best?.value ?? 0;
    let idle = 0;
    for (const { patch, cell, rise, spacing, ...start } of this.candidates) {
      // Each of the cells that share the highest sample may have the peak.
      const sharesBest = start.value >= sampled - noiseIn(sampled);
      if (idle >= PATIENCE || !(sharesBest || this.isMatchedBy(start.value + MARGIN * rise))) continue;
      const own = narrowed(patch, Int32Array.of(cell));
      const poll = (points: readonly Point[]): Float64Array => {
        const found = new Float64Array(points.length);
        this.read(own, points, (_, values) => found.set(values));
        return found;
      };
      const top = climb(patch.frame.shape, poll, start, spacing, this.best?.value ?? sampled);
      // Peaks that are equal lie on a ridge, or are copies in a symmetric model, and many more would follow.
      const isCopy = top !== start && this.isMatchedBy(top.value + 100 * noiseIn(top.value));
      idle = this.isBeatenBy(top.value) ? 0 : idle + (isCopy ? PATIENCE / 2 : 1);
      if (idle === 0) this.best = { ...top, patch, cell };
    }
  }

  private rank(): void {
    const topOf = ({ value, rise }: Candidate): number => value + rise;
    this.candidates = this.candidates.sort((a, b) => topOf(b) - topOf(a) || 0).slice(0, MOST_CANDIDATES);
    if (this.candidates.length === MOST_CANDIDATES) this.floor = topOf(this.candidates[MOST_CANDIDATES - 1]);
  }

  private isBeatenBy(value: number): boolean {
    return !this.best || value > this.best.value + noiseIn(this.best.value);
  }

  private isMatchedBy(value: number): boolean {
    return !this.best || value >= this.best.value - noiseIn(this.best.value);
  }

  private read(patch: Patch, points: readonly Point[], use: (cells: Int32Array, values: Float64Array) => void): void {
    const { mesh, lowering, root } = this;
    if (patch.batch.cells.length === 0) return;
    sweep(lowering, this.work, patch.batch, ruleOn(mesh, patch, points), ({ cells, values }) => {
      for (let at = 0; at < values.length; at++) {
        if (!Number.isNaN(values[at])) continue;
        // Stored history is found by the place of a point in the whole rule.
        const rule = ruleOn(mesh, patch, lowering.stored ? points : [points[at % points.length]]);
        throw notFinite(lowering, [root], patch.batch, rule, cells[Math.floor(at / points.length)]);
      }
      use(cells, values);
    });
  }
}

/** History variables are known at the quadrature points alone. A polynomial through those would overshoot them. */
function searchAtPoints(lowering: Lowering, root: Scalar, history: HistoryField, patches: readonly Patch[]): Search {
  const { points, stored } = history;
  const [atPoints] = lowering.substitute([root], ({ kind, index, component, axis }) => {
    const field = kind === "field" && axis < 0 ? lowering.fields[index] : undefined;
    const isStored = field instanceof HistoryField && stored && field.stored?.values === stored.values;
    return isStored ? lowering.graph.leaf("stored", field.stored.offset + component) : undefined;
  });
  lowering.stored = stored && { values: stored.values, width: points.width, starts: points.starts };
  const search = new Search(lowering, atPoints);
  for (const patch of patches) {
    const { dimension } = referenceCell(patch.frame.shape);
    for (const [batch, rule] of points.sweepsOf(patch.batch)) {
      const coordinates = Array.from(rule.points);
      const own = Array.from(rule.weights, (_, at) => coordinates.slice(at * dimension, (at + 1) * dimension));
      search.scan(narrowed(patch, points.cellsOf(batch)), own);
    }
  }
  return search;
}

function searchWithin(lowering: Lowering, root: Scalar, given: readonly Patch[]): Search {
  const mesh = lowering.mesh as Mesh;
  const search = new Search(lowering, root);
  const inset = insetFor([root]);
  const patches = given.flatMap((patch) =>
    insetCollapsed(mesh, patch.batch, [root]).map((batch) => ({
      ...narrowed(patch, batch.cells as Int32Array),
      inset: batch.inset ?? inset,
    })),
  );
  // The radial displacement on an axis is zero only within the error of the mesh, so u / x has a pole there that means nothing.
  const dividesByRadius = reachable([root]).some(
    ({ operation, args }) => operation === "divide" && args[1].leaf?.kind === "coordinate" && args[1].leaf.index === 0,
  );
  const open = patches.flatMap((whole) => {
    const { batch, frame } = whole;
    const { dimension } = referenceCell(frame.shape);
    const degree = dimension === 0 ? 0 : degreeIn(lowering, root, batch.block);
    if (degree < 2) {
      search.scan(whole, latticeOf(frame.shape, degree).points);
      return [];
    }
    const degrees = lowering.fields.map(({ space, name }) => space.field(name).blocks[batch.block].basis.degree);
    const order = Math.max(2, ...degrees);
    const coarse = (): Lattice["points"] => latticeOf(frame.shape, order).points;
    const fine = latticeOf(frame.shape, Math.max(2 * order, FINE_ORDERS[dimension]));
    let patch: Patch = whole;
    if (dividesByRadius) {
      const isOnAxis = axisTest(mesh, batch.block);
      const others = batch.cells.filter((cell) => !isOnAxis(cell));
      search.scan(narrowed(whole, batch.cells.filter(isOnAxis)), coarse());
      patch = narrowed(whole, others);
    }
    const isFew = patch.batch.cells.length * fine.points.length <= FEW_POINTS;
    return [{ patch, fine, bounds: isFew ? undefined : search.scan(patch, coarse()) }];
  });
  for (const { patch, fine, bounds } of open) search.survey(bounds ? search.contenders(patch, bounds) : patch, fine);
  search.climbCandidates();
  return search;
}

/** Refuses an expression that is no real number, and tells how to make one of it. */
export function lowerOrdered(mesh: Mesh, quantity: Quantity): { lowering: Lowering; root: Scalar } {
  const { lowering, value, given, site } = lowerValue(quantity, mesh);
  const { shape, entries } = given;
  const index = `[${shape.map(() => 0).join(", ")}]`;
  if (entries.length > 1)
    throw errorIn(
      site,
      `Only a number has a greatest or a least value, and this is ${describeShape(shape)}. Take its size, with norm(…), or a component, with ${index}.`,
    );
  if (value !== given)
    throw errorIn(site, "A complex number has no greatest or least value. Take abs(…), real(…) or imag(…) of it.");
  return { lowering, root: entries[0] };
}

/** The maximum if `sign` is 1, and the minimum if it is -1. It may be infinite, and NaN anywhere is an error. */
export function findExtreme(
  mesh: Mesh,
  quantity: Quantity,
  patches: readonly Patch[],
  sign: number,
): Extreme | undefined {
  const { lowering, root } = lowerOrdered(mesh, quantity);
  const signed = sign > 0 ? root : lowering.graph.negate(root);
  const leaves = reachable([root]).flatMap(({ leaf }) => (leaf?.kind === "field" ? [leaf] : []));
  const history = leaves.map(({ index }) => lowering.fields[index]).find((field) => field instanceof HistoryField);
  const { best } =
    history && patches.every(({ part }) => part === "cells")
      ? searchAtPoints(lowering, signed, history, patches)
      : searchWithin(lowering, signed, patches);
  if (!best) return undefined;
  const { patch, cell, point } = best;
  const reference = pointInFrame(patch.frame, point);
  return {
    value: sign * best.value + 0,
    position: mapPoint(mesh, cell, reference).position,
    cell,
    reference,
    sweep: [narrowed(patch, Int32Array.of(cell)).batch, ruleOn(mesh, patch, [point])],
    fields: leaves.map(({ index }) => lowering.fields[index].name),
    differentiated: leaves.filter(({ axis }) => axis >= 0).map(({ index }) => lowering.fields[index].name),
  };
}
