// The values of expressions: integrals, values at a point, and values at the nodes of a space.

import { attempt, InputError } from "@ritzfem/base";
import type { Space, Value } from "@ritzfem/dof";
import { aheadOfCuts, highestHits, nest, probe } from "@ritzfem/dof/internal";
import { type Form, parseForm, type Quantities, type Quantity } from "@ritzfem/forms";
import {
  asForm,
  degreeFor,
  describeShape,
  errorIn,
  integrands,
  interpreter,
  isComplex,
  Lowering,
  Mistake,
  partsOf,
  reachable,
  type Site,
  type Tensor,
  wholeOf,
} from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { batchesOfMeasure } from "./assemble.ts";
import { batchesOf, cellBatches, lowerCellsNamedAt, type Rule, ruleFor } from "./batches.ts";
import { hasGaps, withoutGaps } from "./gaps.ts";
import { type CellRegions, insetFor, movedInwards, pointRules } from "./regions.ts";
import { notFinite, sweep } from "./sweep.ts";

/** The innermost text that gave the whole value, which for a wrapped form is the user's own. */
function siteOf(lowering: Lowering, form: Form, { entries }: Tensor): Site {
  return (form.syntax.kind === "hole" && entries.length === 1 && lowering.sites.get(entries[0])) || wholeOf(form);
}

/** A complex value gets a last index, for its real and its imaginary part. */
function realValued(lowering: Lowering, value: Tensor, site: Site): Tensor {
  try {
    return value.entries.some(isComplex)
      ? { shape: [...value.shape, 2], entries: partsOf(lowering.graph, value.entries).flat() }
      : value;
  } catch (error) {
    throw error instanceof Mistake ? errorIn(site, error.message) : error;
  }
}

/** An expression with no measure in it. */
export function lowerValue(
  quantity: Quantity,
  mesh?: Mesh,
  space?: Space,
): { lowering: Lowering; value: Tensor; site: Site; given: Tensor } {
  const lowering = new Lowering(mesh, space);
  const form = asForm(quantity);
  const value = lowering.lower(form);
  const site = siteOf(lowering, form, value);
  if (value.entries.some((entry) => entry.powers.measure[1] > 0))
    throw errorIn(site, "A value cannot have dx or ds in it.");
  return { lowering, value: realValued(lowering, value, site), site, given: value };
}

/** The cells on which every field of the expression lives, unless its parts say where they have values. */
function commonSupport({ fields, supports: stated }: Lowering): Uint8Array | undefined {
  const supports = stated.length > 0 ? stated : fields.flatMap(({ space, name }) => space.field(name).support ?? []);
  return supports.length === 0 ? undefined : supports.reduce((a, b) => a.map((marked, cell) => marked & b[cell]));
}

/** The same, if those are all lower cells. */
function lowerSupport(lowering: Lowering): Uint8Array | undefined {
  const { origin, plain } = lowering.mesh as Mesh;
  const support = origin && commonSupport(lowering);
  return support && support.indexOf(1) >= plain.cellCount ? support : undefined;
}

/** The mesh in which the lower cells take part that the fields of a lowering live on, and that its measures name. */
function meshFor(mesh: Mesh, { fields, measures }: Lowering): Mesh {
  const meshes = fields.map(({ space }) => (space.original ?? space).mesh);
  const widest = meshes.reduce((a, b) => (b.cellCount > a.cellCount ? b : a), mesh);
  const named = measures.flatMap(({ kind, on, site }) => (kind === "dx" ? lowerCellsNamedAt(widest, on, site) : []));
  return named.length > 0 ? widest.including(named) : widest;
}

/** The integral of a form that has no unknown, such as form`${u}^2 * dx`. */
export function integrate<T extends Value = number>(given: Mesh, integral: Form, options: { degree?: number } = {}): T {
  let lowering = new Lowering(given);
  let value = lowering.lower(integral);
  const mesh = meshFor(given, lowering);
  if (mesh !== given) {
    lowering = new Lowering(mesh);
    value = lowering.lower(integral);
  }
  const { entries, shape } = realValued(lowering, value, wholeOf(integral));
  const byEntry = entries.map((entry) => new Map(integrands(lowering, integral, entry)));
  const totals = new Float64Array(entries.length);
  const supports = lowering.fields.map(({ space, name }) => space.field(name).support);
  for (const measure of lowering.measures) {
    const work = { values: byEntry.map((entry) => entry.get(measure) ?? lowering.graph.zero) };
    // A side between a field's part and the rest is seen from the field's part.
    const inside = measure.kind === "ds" && measure.on !== undefined && supports.length === 1 ? supports[0] : undefined;
    for (const batch of batchesOfMeasure(
      lowering,
      measure,
      measure.on === undefined ? lowerSupport(lowering) : inside,
    )) {
      const degree = measure.degree ?? options.degree ?? degreeFor(lowering, work, batch.block);
      sweep(lowering, work, batch, ruleFor(mesh, batch, degree), ({ values }) => {
        for (let k = 0; k < totals.length; k++) {
          let sum = 0;
          for (let at = k; at < values.length; at += totals.length) sum += values[at];
          totals[k] += sum;
        }
      });
    }
  }
  return nest(totals, shape) as T;
}

/** The value of an expression that does not depend on position. */
export function evaluateConstant<T extends Value = number>(quantity: Quantity): T {
  const { lowering, value, site } = lowerValue(quantity);
  const numbers = value.entries.map((entry) => {
    const number = lowering.constantOf(entry);
    if (number === undefined) throw errorIn(site, "This must be a constant.");
    if (!Number.isFinite(number)) throw errorIn(site, `This gives ${number}.`);
    return number;
  });
  return nest(numbers, value.shape) as T;
}

/** An expression in a few named numbers, or in x, y and z, as a function that needs no mesh. */
export function asFunction(
  quantity: Quantity,
  names: readonly string[] = [],
): ((...args: number[]) => number[]) & { varies: boolean } {
  const lowering = new Lowering();
  const wrapped = asForm(quantity);
  const variables = Object.fromEntries(names.map((name, at) => [name, parseForm("xyz"[at])]));
  const value = lowering.lower(asForm(wrapped, variables));
  const nodes = reachable(value.entries);
  if (nodes.some(({ leaf }) => leaf && leaf.kind !== "parameter" && leaf.kind !== "coordinate"))
    throw errorIn(siteOf(lowering, wrapped, value), `This can depend only on ${names.join(", ") || "x, y and z"}.`);
  const interpret = interpreter(value.entries);
  const compute = (...args: number[]): number[] =>
    interpret(({ kind, index }) => (kind === "parameter" ? lowering.numbers : args)[index] ?? 0);
  return Object.assign(compute, { varies: nodes.some(({ leaf }) => leaf?.kind === "coordinate") });
}

/** The integral of a number over each cell, or over some; it is 0 in the others. */
export function integrateByCell(mesh: Mesh, quantity: Quantity, on?: Selector): Float64Array {
  const { lowering, value, site } = lowerValue(quantity, mesh);
  if (value.entries.length !== 1) throw errorIn(site, `Expected a number, but got ${describeShape(value.shape)}.`);
  const work = { values: value.entries };
  const integrals = new Float64Array(mesh.cellCount);
  for (const batch of batchesOf(mesh, "dx", on)) {
    sweep(lowering, work, batch, ruleFor(mesh, batch, degreeFor(lowering, work, batch.block)), ({ cells, values }) => {
      for (let at = 0; at < cells.length; at++) integrals[cells[at]] = values[at];
    });
  }
  return integrals;
}

/** The value of an expression at a point. Where cells meet, it is their mean. */
export function evaluate<T extends Value = number>(
  mesh: Mesh,
  quantity: Quantity,
  point: number | ArrayLike<number>,
): T {
  return evaluateByRegion(mesh, quantity, point, undefined).value as T;
}

/** The same, but where regions meet it is the mean in the one where that is largest. `all` has the mean in each. */
export function evaluateByRegion(
  given: Mesh,
  quantity: Quantity,
  point: number | ArrayLike<number>,
  regions: CellRegions | undefined,
): { value: Value; region: number | undefined; all: Map<number | undefined, Value> } {
  const first = lowerValue(quantity, given);
  const mesh = regions ? given : meshFor(given, first.lowering);
  const { lowering, value } = mesh === given ? first : lowerValue(quantity, mesh);
  const support = commonSupport(lowering);
  const found = probe(mesh, point).filter(({ cell }) => !support || support[cell]);
  const hits = lowering.fields.reduce((left, { space }) => aheadOfCuts(space, left), found);
  if (hits.length === 0)
    throw new InputError(`The point (${point}) is outside the part of the mesh that the field lives on.`);
  const means = new Map<number | undefined, { mean: Float64Array; count: number }>();
  for (const [batch, rule] of pointRules(mesh, highestHits(mesh, hits), regions)) {
    const [cell] = batch.cells;
    const own = means.get(regions?.ofCell[cell]) ?? { mean: new Float64Array(value.entries.length), count: 0 };
    means.set(regions?.ofCell[cell], own);
    own.count++;
    sweep(lowering, { values: value.entries, pointwise: true }, batch, rule, ({ values }) => {
      if (!values.every(Number.isFinite)) throw notFinite(lowering, value.entries, batch, rule, cell);
      for (let k = 0; k < values.length; k++) own.mean[k] += (values[k] - own.mean[k]) / own.count;
    });
  }
  // Of values that differ in size only by rounding, the first is taken.
  const [region, { mean }] = [...means].reduce((a, b) =>
    Math.hypot(...b[1].mean) > (1 + 1e-10) * Math.hypot(...a[1].mean) ? b : a,
  );
  const all = new Map(Array.from(means, ([each, own]) => [each, nest(own.mean, value.shape)]));
  return { value: nest(mean, value.shape), region, all };
}

/** For some ascending cells of one type: an expression's entries at each point of a rule, or its integral by that rule. */
export function valuesInCells(
  mesh: Mesh,
  quantity: Quantity,
  cells: Int32Array,
  rule: Rule,
  pointwise: boolean,
): Float64Array {
  return cellSampler(mesh, quantity, pointwise)(cells, rule);
}

/** `side` is the index in each cell of the side that the rule lies on, if it does. */
export type CellSampler = (cells: Int32Array, rule: Rule, side?: number) => Float64Array;

/** Does what `valuesInCells` does for many rules, and translates the expression only once. */
export function cellSampler(mesh: Mesh, quantity: Quantity, pointwise: boolean): CellSampler {
  const { lowering, value } = lowerValue(quantity, mesh);
  const work = { values: value.entries, pointwise };
  return (cells, rule, side) => {
    const all = new Float64Array(cells.length * value.entries.length * (pointwise ? rule.weights.length : 1));
    let end = 0;
    for (const batch of cellBatches(mesh, cells))
      sweep(lowering, work, { ...batch, side }, rule, ({ values }) => {
        all.set(values, end);
        end += values.length;
      });
    return all;
  };
}

/** The shape of an expression, and its distinct values at the quadrature points or near the vertices of some cells. */
export function sampleCells(
  mesh: Mesh,
  quantity: Quantity,
  on: Selector | undefined,
  visit: (entries: ArrayLike<number>, shape: readonly number[], cell?: number) => void,
  nearVertices = false,
): void {
  const { lowering, value } = lowerValue(quantity, mesh);
  const { entries, shape } = value;
  const batches = batchesOf(mesh, "dx", on).map((batch) => withoutGaps(lowering, entries, batch));
  const constants = entries.map((entry) => lowering.constantOf(entry) ?? Number.NaN);
  if (constants.every(Number.isFinite)) visit(constants, shape);
  else {
    for (const batch of batches) {
      const { vertices, centre } = referenceCell(nodalBasis(mesh.blocks[batch.block].type).shape);
      const points = vertices.flatMap((vertex) => movedInwards(vertex, centre, 1e-3));
      const rule = nearVertices ? { points, weights: vertices.map(() => 1) } : ruleFor(mesh, batch, 2);
      sweep(lowering, { values: entries, pointwise: true }, batch, rule, ({ cells, values }) => {
        for (let at = 0; at < values.length; at += entries.length) {
          const cell = cells[Math.floor(at / entries.length / rule.weights.length)];
          const sample = values.subarray(at, at + entries.length);
          if (!sample.every(Number.isFinite)) throw notFinite(lowering, entries, batch, rule, cell);
          visit(sample, shape, cell);
        }
      });
    }
  }
}

/** What an expression is, and what it depends on. */
export interface Inspection {
  readonly shape: readonly number[];
  readonly complex: boolean;
  readonly constant: boolean;
  readonly seeded: boolean;
  readonly unknown: boolean;
  /** Whether it has a field that lacks a value in some cells. */
  readonly gaps: boolean;
  /** In the unknowns. */
  readonly polynomial: boolean;
  /** Whether it has the rate of an unknown. */
  readonly rates: boolean;
  /** Whether it has `t`; a field that changes in time; and either of those or a function that may read the time. */
  readonly timed: boolean;
  readonly evolving: boolean;
  readonly unsteady: boolean;
}

/** With a space, it may use the unknowns. */
export function inspect(mesh: Mesh | undefined, quantity: Quantity, space?: Space): Inspection {
  const {
    lowering,
    given: { shape, entries },
  } = lowerValue(quantity, mesh, space);
  const leaves = reachable(entries).flatMap(({ leaf }) => leaf ?? []);
  const kinds = new Set(leaves.map(({ kind }) => kind));
  return {
    shape,
    complex: kinds.has("imaginary"),
    constant: leaves.every(({ kind }) => kind === "parameter"),
    seeded: kinds.has("seed"),
    unknown: lowering.namesUnknown,
    gaps: leaves.some(({ kind, index }) => kind === "field" && hasGaps(lowering.fields[index])),
    polynomial: entries.every(({ powers }) => Number.isFinite(powers.trial[1])),
    rates: leaves.some(({ rate }) => rate > 0),
    timed: kinds.has("clock"),
    evolving: leaves.some((leaf) => leaf.kind === "field" && lowering.changesInTime(leaf)),
    unsteady: kinds.has("clock") || leaves.some((leaf) => lowering.changesInTime(leaf)),
  };
}

export function insetOf(mesh: Mesh, quantity: Quantity): number {
  return insetFor(lowerValue(quantity, mesh).value.entries);
}

export function shapeOf(mesh: Mesh, quantity: Quantity): readonly number[] {
  return lowerValue(quantity, mesh).value.shape;
}

export type ValueShape = Pick<Inspection, "shape" | "complex">;

/** The shape of each of some parameters, or undefined if it has no value. What they have in common is translated once. */
export function valueShapesOf(
  mesh: Mesh,
  names: readonly string[],
  parameters: Quantities,
): (ValueShape | undefined)[] {
  const start = (): ((name: string) => Tensor) => {
    const lowering = new Lowering(mesh);
    const scope = { parameters, lowered: new Map(), pending: new Set<string>(), outer: undefined };
    return (name) => {
      const form = asForm(name);
      const value = lowering.lower(form, scope);
      // This refuses what has no real and imaginary part, as a comparison of complex numbers has none.
      realValued(lowering, value, wholeOf(form));
      return value;
    };
  };
  let lower: ReturnType<typeof start> | undefined;
  return names.map((name) => {
    lower ??= start();
    const value = attempt(() => lower?.(name));
    // A translation that fails leaves its state half done.
    if (!value) lower = undefined;
    return value && { shape: value.shape, complex: value.entries.some(isComplex) };
  });
}
