// A field that is typed as an expression in the other fields, the coordinates, the time and the parameters.

import { InputError, requireChoice } from "@ritzfem/base";
import { type PointFunction, parseForm, type Quantity } from "@ritzfem/forms";
import {
  freeNames,
  interpreter,
  isComplex,
  type Leaf,
  PlainLowering,
  partsOf,
  RESERVED_NAMES,
  reachable,
} from "@ritzfem/forms/internal";
import type { DataArray, Mesh, OverviewParameter, Results } from "@ritzfem/mesh";
import type { Fitted } from "@ritzfem/mesh/internal";
import {
  Fitter,
  latticeLayout,
  nodalBasis,
  POLYNOMIAL_BUDGET,
  referenceCell,
  type Snapshot,
  snapshotOf,
} from "@ritzfem/mesh/internal";
import { fieldsOf, type ViewField } from "./fields.ts";
import { componentCounts } from "./made-fields.ts";
import { Samples } from "./shapes/samples.ts";
import { layerCountOf, type SurfaceArray } from "./shells.ts";

/** These need the solution's own elements or its past, and a page has only values at points. */
const NEED_SOLUTION = ["grad", "div", "curl", "diff", "dt", "previous", "variation", "across", "jump", "avg"];
const POINTWISE: readonly Leaf["kind"][] = ["function", "coordinate", "parameter"];
/** Where a symmetric tensor of six components has each entry. */
const SYMMETRIC = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
];

/** One step, with what its expressions can name besides its fields. */
export interface ShownStep extends Snapshot {
  readonly parameters?: readonly OverviewParameter[];
  /** What `t` means: the time from the start of the problem's own step. */
  readonly localTime?: number;
}

/** One component of a field. */
interface Source {
  readonly field: ViewField;
  readonly component: number;
}

interface Compiled {
  readonly components: number;
  readonly inCells: boolean;
  /** Whether it is the same at every point. */
  readonly uniform: boolean;
  /** At every node or cell, or only at some, which leaves zeros at the others. */
  evaluate(rows?: readonly number[]): Float64Array;
  readonly averaged: boolean;
  /** The surface of shells that the fields in it were taken from. */
  readonly taken: Pick<SurfaceArray, "surface" | "hasWorst">;
  /** If it uses a field that has polynomials: the least order of its own, and its values at points of cells. */
  readonly fitted?: Pick<Fitted, "order" | "sample">;
}

export function shownStep(results: Results, step: number = (results.steps?.length || 1) - 1): ShownStep {
  const snapshot = snapshotOf(results, step);
  const frame = results.overview?.frames[step];
  const parameters = frame?.parameters ?? results.overview?.parameters;
  return { ...snapshot, parameters, localTime: frame?.time ?? snapshot.time };
}

/** What a field is called in expressions. */
export function identifierOf(name: string): string {
  return name.replace(/[^\p{L}\p{N}_]+/gu, "_").replace(/^(?=\p{N})/u, "_");
}

/** The components of a field as a number, a vector or a matrix. */
function shaped(parts: readonly PointFunction[], mesh: Mesh, name = ""): Quantity {
  const layers = layerCountOf(name, { components: parts.length });
  if (layers > 0) return Array.from({ length: layers }, (_, at) => shaped(parts.slice(9 * at, 9 * at + 9), mesh));
  if (parts.length === 1) return parts[0];
  if (parts.length === 6) return SYMMETRIC.map((row) => row.map((at) => parts[at]));
  const size = Math.sqrt(parts.length);
  const isPlane = mesh.coordinateDimension === 2 || /^(membraneForce|bendingMoment)\b/.test(name);
  if (size !== 3 && (size !== 2 || !isPlane)) return parts;
  return Array.from({ length: size }, (_, row) => parts.slice(row * size, (row + 1) * size));
}

/** The names of a step. Each component of a field stands in as a function of position, which is never worked out. */
function scopeOf(step: ShownStep): { names: Record<string, Quantity>; sources: Map<PointFunction, Source> } {
  const sources = new Map<PointFunction, Source>();
  const names = new Map<string, Quantity>();
  for (const { name, expression } of step.parameters ?? []) if (expression !== undefined) names.set(name, expression);
  const fields = fieldsOf(step);
  for (const [name, field] of fields) {
    const identifier = identifierOf(name);
    if (RESERVED_NAMES.includes(identifier) || (identifier !== name && fields.has(identifier))) continue;
    const parts = Array.from({ length: field.components }, (_, component) => {
      const standIn = (): number => 0;
      sources.set(standIn, { field, component });
      return standIn;
    });
    names.set(identifier, shaped(parts, step.mesh, name));
  }
  for (const name of fields.keys()) {
    const whole = identifierOf(name.replace(/\.real$/, ""));
    if (name.endsWith(".real") && names.has(`${whole}_imag`) && !names.has(whole) && !names.has("i"))
      names.set(whole, `${whole}_real + i * ${whole}_imag`);
  }
  if (!names.has("t")) names.set("t", step.localTime ?? 0);
  return { names: Object.fromEntries(names), sources };
}

/** Values at the nodes, brought to the centres of the cells. */
function atCentres(mesh: Mesh, { values, components }: DataArray): Float64Array {
  const centres = new Float64Array(mesh.cellCount * components);
  for (const { type, nodes, firstCell } of mesh.blocks) {
    const basis = nodalBasis(type);
    const weights = new Float64Array(basis.nodeCount);
    basis.evaluate(referenceCell(basis.shape).centre, weights);
    for (let at = 0; at < nodes.length; at++) {
      const first = (firstCell + Math.floor(at / basis.nodeCount)) * components;
      for (let k = 0; k < components; k++)
        centres[first + k] += weights[at % basis.nodeCount] * values[nodes[at] * components + k];
    }
  }
  return centres;
}

function refuseUnavailable(step: ShownStep, used: ReadonlySet<string>): void {
  const remedy = 'Add the expression to the problem\'s "outputs".';
  const call = NEED_SOLUTION.find((name) => used.has(`${name}()`));
  if (call) throw new InputError(`${call} needs the solution itself, and the viewer has only its values. ${remedy}`);
  const parameter = step.parameters?.find(({ name }) => used.has(name));
  if (parameter) throw new InputError(`The viewer does not have the values of "${parameter.name}". ${remedy}`);
}

/** Refuses text that is no expression for this step. One that uses a field in cells is worked out at their centres. */
export function compileExpression(step: ShownStep, text: string): Compiled {
  const { mesh } = step;
  const { names, sources } = scopeOf(step);
  const form = parseForm(text, names);
  refuseUnavailable(step, freeNames(form));
  const lowering = new PlainLowering(mesh);
  const { entries } = lowering.lower(form);
  if (entries.some(isComplex)) throw new InputError("This is complex. Take its real, imag, abs or norm.");
  const roots = partsOf(lowering.graph, entries).map(([real]) => real);
  const leaves = reachable(roots).flatMap(({ leaf }) => leaf ?? []);
  const stray = leaves.find(({ kind }) => !POINTWISE.includes(kind));
  if (stray) throw new InputError("An expression here can use only fields, parameters, x, y, z and t.");

  const position = { values: mesh.coordinates, components: mesh.coordinateDimension, inCells: false };
  const read = leaves.flatMap((leaf): [Leaf, Source][] => {
    if (leaf.kind === "coordinate") return [[leaf, { field: position, component: leaf.index }]];
    return leaf.kind === "function" ? [[leaf, sources.get(lowering.functions[leaf.index]) as Source]] : [];
  });
  const fields = new Set(read.map(([, { field }]) => field));
  const inCells = read.some(([, { field }]) => field.inCells);
  const evaluateFrom = (
    valuesOf: (field: ViewField) => Float64Array,
    count: number,
    rows?: readonly number[],
  ): Float64Array => {
    const columns: Record<string, { values: Float64Array; stride: number; offset: number }[]> = {
      function: [],
      coordinate: [],
      parameter: lowering.numbers.map((number) => ({ values: Float64Array.of(number), stride: 0, offset: 0 })),
    };
    const arrays = new Map(Array.from(fields, (field) => [field, valuesOf(field)]));
    for (const [{ kind, index }, { field, component }] of read)
      columns[kind][index] = { values: arrays.get(field) as Float64Array, stride: field.components, offset: component };
    const compute = interpreter(roots);
    const found = new Float64Array(count * roots.length);
    let row = 0;
    const valueOfLeaf = ({ kind, index }: Leaf): number => {
      const { values, stride, offset } = columns[kind][index];
      return values[row * stride + offset];
    };
    for (let at = 0; at < (rows?.length ?? count); at++) {
      row = rows ? rows[at] : at;
      const values = compute(valueOfLeaf);
      for (let k = 0; k < values.length; k++) found[row * values.length + k] = values[k];
    }
    return found;
  };
  const evaluate = (rows?: readonly number[]): Float64Array =>
    evaluateFrom(
      (field) => (inCells && !field.inCells ? atCentres(mesh, field) : field.values),
      inCells ? mesh.cellCount : mesh.nodeCount,
      rows,
    );
  const sample: Fitted["sample"] = (cells, points) => {
    const samples = new Samples(mesh);
    for (const cell of cells) for (const reference of points) samples.addAt({ cell, reference });
    return evaluateFrom((field) => samples.blend(field), samples.count);
  };
  const order = Math.max(...Array.from(fields, ({ polynomials }) => polynomials?.order ?? mesh.order));
  const isFitted = !inCells && [...fields].some(({ polynomials }) => polynomials);
  const onSurfaces: ViewField[] = [...fields].filter(({ surface }) => surface);
  const taken = onSurfaces.find(({ hasWorst }) => hasWorst) ?? onSurfaces.at(0);
  return {
    components: roots.length,
    inCells,
    uniform: read.length === 0,
    averaged: [...fields].some(({ averaged }) => averaged),
    taken: { surface: taken?.surface, hasWorst: taken?.hasWorst },
    evaluate,
    ...(isFitted && { fitted: { order, sample } }),
  };
}

/** The same, or undefined where the step lacks something that the text names. */
export function compileIfPossible(step: ShownStep, text: string): Compiled | undefined {
  try {
    return compileExpression(step, text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** How many components a field or an expression has. It refuses what is neither. */
export function componentsOf(step: ShownStep, field: string): number {
  const fields = componentCounts(step);
  const isText = typeof field === "string";
  const known = fields.get(field) ?? (isText ? compileIfPossible(step, field)?.components : undefined);
  if (known) return known;
  if (!isText || /^[\p{L}\p{N}_. ]*$/u.test(field)) requireChoice("field", field, [...fields.keys()]);
  return compileExpression(step, field).components;
}

/** The step with one more field, if `field` is an expression and not the name of one. With a `cell`, it is right only there. */
export function withTypedField(step: ShownStep, field: string | null, cell?: number): ShownStep {
  const compiled = field !== null && !componentCounts(step).has(field) && compileIfPossible(step, field);
  if (!compiled) return step;
  const { components, inCells, averaged, taken, fitted } = compiled;
  const rows = cell === undefined ? undefined : inCells ? [cell] : step.mesh.cellNodes(cell);
  const key = inCells ? "cellData" : "pointData";
  const plain = { values: compiled.evaluate(rows), components, averaged, ...taken };
  // A series is worked out at all its steps, so each of those gets little more than the fields that it uses.
  const budget =
    step.time === undefined
      ? POLYNOMIAL_BUDGET
      : 4 * components * latticeLayout(step.mesh, fitted?.order ?? 0).rowCount;
  const cells = (): Int32Array => (cell === undefined ? step.mesh.cells() : Int32Array.of(cell));
  const array = fitted
    ? new Fitter(step.mesh, budget).fit(plain, { ...fitted, cells: cells(), continuous: false })
    : plain;
  return { ...step, [key]: { ...step[key], [field]: array } };
}
