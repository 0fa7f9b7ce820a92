// Matrices and vectors from weak forms.

import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import { Space } from "@ritzfem/dof";
import { dimensionsIn } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import type { Leaf } from "@ritzfem/forms/internal";
import {
  degreeFor,
  errorIn,
  type FormPart,
  isSymmetric,
  Lowering,
  type Measure,
  nodeThrough,
  reachable,
  splitForm,
  type Work,
  wholeOf,
} from "@ritzfem/forms/internal";
import { withThreads } from "@ritzfem/kernels";
import { nodalBasis } from "@ritzfem/mesh/internal";
import { type CsrMatrix, createMatrix, type Matrix, SparsityPattern } from "@ritzfem/storage";
import { addElements } from "@ritzfem/storage/internal";
import { type Batch, batchesOf, type Rule, requireOneMeaning, sweepsOf } from "./batches.ts";
import type { Chunk } from "./gather.ts";
import { hintsOf } from "./hints.ts";
import {
  assembleRectangular,
  jointSpace,
  type RectangularOptions,
  requireReachedUnknowns,
  requireTrialUnknowns,
  type SpacePair,
} from "./rectangular.ts";
import { sweep } from "./sweep.ts";

export const STORAGES = ["skyline", "band", "csr"] as const;
const LUMPINGS = ["row-sum", "scaled", "diagonal"] as const;

/** The kind of a new matrix. */
export interface StorageOptions {
  /** The default is `csr`. */
  readonly storage?: (typeof STORAGES)[number];
  /** Whether to store one triangle. For a form, the default is to do so if it is symmetric. */
  readonly symmetric?: boolean;
}

/** How to assemble a matrix. */
export interface AssemblyOptions extends StorageOptions {
  /** The quadrature degree, where a measure gives none. The default is found from the form. */
  readonly degree?: number;
  /** A matrix to overwrite, in place of a new one. */
  readonly into?: Matrix;
  /** Keep a diagonal alone: the sums of the rows, the diagonal `scaled` to keep each cell's total, or as it is. */
  readonly lumping?: (typeof LUMPINGS)[number];
  /** The default is that of `setThreadCount`. */
  readonly threads?: number;
}

/** How to assemble a vector. */
export interface VectorOptions {
  /** The quadrature degree, where a measure gives none. The default is found from the form. */
  readonly degree?: number;
  /** A vector to overwrite, in place of a new one. */
  readonly into?: Float64Array;
}

function matrixFor(pattern: SparsityPattern, options: StorageOptions): Matrix {
  requireKnownKeys(options, ["storage", "symmetric"]);
  const storage = requireChoice("storage", options.storage ?? "csr", STORAGES);
  return createMatrix(storage, options.symmetric ? { pattern, shape: "symmetric" } : { pattern });
}

/** A matrix of zeros with room for every element matrix of the space, and with `acrossSides` those of interior sides. */
export function emptyMatrix(
  space: Space,
  { acrossSides, ...options }: StorageOptions & { readonly acrossSides?: boolean } = {},
): Matrix {
  return emptyMatrixOn(space, space.pattern(undefined, { acrossSides }), options);
}

/** A matrix of zeros for a space, with room for the entries of a pattern. */
export function emptyMatrixOn(space: Space, pattern: SparsityPattern, options: StorageOptions): Matrix {
  const matrix = matrixFor(pattern, options);
  // A page that is added to before it is written costs two faults in place of one.
  if (matrix.storage === "csr") matrix.zero();
  matrix.hints = hintsOf(space);
  return matrix;
}

/** The batches of a measure. An error about its group points at it. */
export function batchesOfMeasure({ mesh }: Lowering, { kind, on, site }: Measure, support?: Uint8Array): Batch[] {
  try {
    return batchesOf(mesh as Space["mesh"], kind, on, support);
  } catch (error) {
    throw error instanceof InputError ? errorIn(site, error.detail) : error;
  }
}

/** Refuses a part over lower cells alone, if one of its fields lives on higher ones and has no trace on them. */
function requireTraces(lowering: Lowering, { measure, matrix, vector }: FormPart, batches: readonly Batch[]): void {
  const { mesh, fields } = lowering.space as Space;
  if (batches.length === 0 || batches.some(({ block }) => block < mesh.plain.blocks.length)) return;
  const dimension = Math.max(...batches.map(({ block }) => nodalBasis(mesh.blocks[block].type).dimension));
  const terms = [...matrix, ...vector];
  const given = reachable(terms.map(({ coefficient }) => coefficient))
    .flatMap(({ leaf }) => (leaf?.kind === "field" ? [lowering.fields[leaf.index]] : []))
    .map(({ space, name }) => space.field(name));
  const unknowns = [...terms.map(({ test }) => test), ...matrix.map(({ trial }) => trial)];
  const traceless = [...unknowns.map(({ index }) => fields[index]), ...given].find(
    ({ family, support }) =>
      family !== "lagrange" &&
      support &&
      Math.max(...dimensionsIn(mesh, support)) > dimension &&
      !batches.some(({ cells }) => cells?.some((cell) => support[cell])),
  );
  if (traceless)
    throw errorIn(
      measure.site,
      `"${traceless.name}" is a ${traceless.family} field, which has no trace on lower cells; only a Lagrange field does. Let the other fields live on the cells behind, and use ds.`,
    );
}

/** The fields that a term's function is of. A sampled one may hold several. */
export function fieldsBehind({ graph }: Lowering, of: Leaf): number[] {
  const node = nodeThrough(graph, of);
  return node ? reachable([node]).flatMap(({ leaf }) => (leaf?.kind === "test" ? leaf.index : [])) : [of.index];
}

/** The batches of a part, on the cells where some test function of it lives. */
export function batchesOfPart(lowering: Lowering, part: FormPart): Batch[] {
  const { measure, matrix, vector } = part;
  if (measure.kind === "dx" && measure.on !== undefined && lowering.mesh?.origin)
    requireTraces(lowering, part, batchesOfMeasure(lowering, measure));
  const tests = new Map([...matrix, ...vector].map(({ test }) => [`${test.index} ${test.through}`, test]));
  const fields = [...tests.values()].flatMap((test) => fieldsBehind(lowering, test));
  const supports = [...new Set(fields.map((index) => lowering.space?.fields[index].support))];
  requireOneMeaning(lowering.mesh as Space["mesh"], measure, supports);
  return batchesOfMeasure(
    lowering,
    measure,
    supports.reduce((a, b) => a && b && a.map((marked, cell) => marked | b[cell]), supports[0]),
  );
}

export function addElementVectors(target: Float64Array, { dofs, vectors }: Chunk, sign: number): void {
  for (let at = 0; at < vectors.length; at++) if (dofs[at] >= 0) target[dofs[at]] += sign * vectors[at];
}

function addLumped(
  target: Matrix,
  { cells, dofs, matrices }: Chunk,
  kinds: number[],
  lumping: AssemblyOptions["lumping"],
): void {
  const size = kinds.length;
  const lumps = new Float64Array(dofs.length);
  const totals = new Float64Array(size);
  const traces = new Float64Array(size);
  for (let cell = 0; cell < cells.length; cell++) {
    totals.fill(0);
    traces.fill(0);
    for (let i = 0, row = cell * size; i < size; i++, row++) {
      for (let j = 0; j < size; j++) {
        if (kinds[i] === kinds[j]) totals[kinds[i]] += matrices[row * size + j];
        if (i === j || (lumping === "row-sum" && dofs[cell * size + j] >= 0)) lumps[row] += matrices[row * size + j];
      }
      traces[kinds[i]] += lumps[row];
    }
    for (let i = 0; i < size && lumping === "scaled"; i++) {
      if (traces[kinds[i]] !== 0) lumps[cell * size + i] *= totals[kinds[i]] / traces[kinds[i]];
    }
  }
  target.addElements(dofs, lumps, 1);
}

/** For each DOF of a cell, the first one of the same field and component. */
function componentKinds(space: Space, { block, across }: Batch): number[] {
  const kinds: number[] = [];
  for (const at of across ? [block, across.block] : [block]) {
    for (const { blocks, components } of space.fields) {
      const first = kinds.length;
      for (let k = 0; k < blocks[at].basis.nodeCount * components; k++) kinds.push(first + (k % components));
    }
  }
  return kinds;
}

/** Checks the options, and returns what gives the matrix of zeros. `known` says whether the parts are symmetric. */
export function prepareMatrix(
  lowering: Lowering,
  space: Space,
  parts: readonly FormPart[],
  options: AssemblyOptions,
  known?: boolean,
): () => Matrix {
  requireKnownKeys(options, ["storage", "symmetric", "degree", "into", "lumping", "threads"]);
  const { into, storage = "csr", lumping } = options;
  if (lumping) requireChoice("lumping", lumping, LUMPINGS);
  const balanced =
    known ??
    (lumping !== undefined || into?.mirrored === false || parts.every((part) => isSymmetric(lowering, part.matrix)));
  const symmetric = into?.mirrored ?? options.symmetric ?? balanced;
  if (symmetric && !balanced)
    throw new InputError("The form is not symmetric, so it needs a matrix made with symmetric: false.");
  if (into && into.rowCount !== space.dofCount) {
    throw new InputError(`The space has ${space.dofCount} DOFs, but the matrix has ${into.rowCount} rows.`);
  }
  return () => {
    into?.zero();
    if (into) return into;
    if (lumping) return matrixFor(SparsityPattern.fromElements(space.dofCount, []), { storage, symmetric });
    return emptyMatrix(space, {
      storage,
      symmetric,
      acrossSides: parts.some(({ measure, matrix }) => measure.kind === "dS" && matrix.length > 0),
    });
  };
}

function prepareVector(space: Space, into?: Float64Array): Float64Array {
  if (into && into.length !== space.dofCount) {
    throw new InputError(`The space has ${space.dofCount} DOFs, but the vector has ${into.length} entries.`);
  }
  return into ?? new Float64Array(space.dofCount).fill(0);
}

/** Adds what some work gives on a batch to a matrix, and `sign` times its loads to a vector. */
export function sweepInto(
  lowering: Lowering,
  work: Work,
  batch: Batch,
  rule: Rule,
  { matrix, vector, sign = 1 }: { matrix?: Matrix; vector?: Float64Array; sign?: number },
  { lumping }: AssemblyOptions,
): void {
  const kinds = componentKinds(lowering.space as Space, batch);
  const add = (chunk: Chunk): void => {
    if (vector) addElementVectors(vector, chunk, sign);
    if (!work.matrix || !matrix) return;
    if (lumping) addLumped(matrix, chunk, kinds, lumping);
    else addElements(matrix, chunk.dofs, chunk.matrices, kinds.length);
  };
  sweep(lowering, work, batch, rule, add, lumping ? undefined : { matrix, vector, sign });
}

/** Adds the parts to the matrix that `target` gives, and `sign` times their loads to `vector`. */
export function addParts(
  lowering: Lowering,
  parts: FormPart[],
  target: (() => Matrix) | undefined,
  vector: Float64Array,
  sign: number,
  { degree: asked, lumping }: AssemblyOptions,
): Matrix | undefined {
  const space = lowering.space as Space;
  // Groups are looked up before a matrix is overwritten.
  const batches = parts.map((part) => batchesOfPart(lowering, part));
  const matrix = target?.();
  for (const [at, part] of parts.entries()) {
    for (const batch of batches[at]) {
      const lowerOnly = matrix?.mirrored && !lumping;
      const both: Work = { matrix: part.matrix, vector: part.vector, lowerOnly };
      let works = [{ matrix: part.matrix, lowerOnly }, { vector: part.vector }].filter(
        (work) => (work.matrix ?? work.vector).length > 0,
      ) as Work[];
      const degreeOf = (work: Work): number => part.measure.degree ?? asked ?? degreeFor(lowering, work, batch.block);
      // One rule for both saves a pass, and keeps a term such as h * (u - ambient) * v exactly zero at u = ambient.
      const reacts = part.matrix.some(({ trial }) => trial.axis < 0);
      if (works.length === 2 && (reacts || degreeOf(works[0]) >= degreeOf(works[1]))) works = [both];
      for (const work of works)
        for (const [own, rule] of sweepsOf(space, batch, part.measure.degree ?? asked, () => degreeOf(work)))
          sweepInto(lowering, work, own, rule, { matrix, vector, sign }, { lumping });
    }
  }
  return matrix;
}

function splitBilinear(lowering: Lowering, bilinear: Form, advice: string): FormPart[] {
  const parts = splitForm(lowering, bilinear);
  if (parts.some((part) => part.vector.length > 0))
    throw errorIn(wholeOf(bilinear), `A term has no unknown in it. Give it to assembleVector${advice}.`);
  return parts;
}

function assembleBetween(pair: SpacePair, bilinear: Form, options: RectangularOptions): CsrMatrix {
  const space = jointSpace(pair ?? {}, options);
  requireKnownKeys(pair, ["trial", "test"]);
  requireKnownKeys(options, ["degree", "into"]);
  const lowering = new Lowering(space.mesh, space);
  const parts = splitBilinear(lowering, bilinear, ", on the test space");
  requireTrialUnknowns(lowering, pair, parts);
  for (const part of parts) requireReachedUnknowns(space, part);
  const batched = parts.map((part) => [part, batchesOfPart(lowering, part)] as const);
  return assembleRectangular(lowering, pair, batched, options);
}

/**
 * The matrix of a bilinear form between two spaces on one mesh. Its rows are the DOFs of `test` and its columns those of
 * `trial`. The form names the fields of `trial`, and the test functions of `test`.
 *
 * ```ts
 * const B = assembleMatrix({ trial: velocities, test: pressures }, form`-div(u) * v * dx`);
 * ```
 */
export function assembleMatrix(spaces: SpacePair, bilinear: Form, options?: RectangularOptions): CsrMatrix;
/** The matrix of a bilinear form. Rows belong to the test function. */
export function assembleMatrix(space: Space, bilinear: Form, options?: AssemblyOptions): Matrix;
export function assembleMatrix(space: Space | SpacePair, bilinear: Form, options: AssemblyOptions = {}): Matrix {
  if (!(space instanceof Space)) return assembleBetween(space, bilinear, options as RectangularOptions);
  const lowering = new Lowering(space.mesh, space);
  const parts = splitBilinear(lowering, bilinear, ", or the whole to assembleSystem");
  const target = prepareMatrix(lowering, space, parts, options);
  return withThreads(
    options.threads,
    () => addParts(lowering, parts, target, new Float64Array(), 1, options) as Matrix,
  );
}

/** The vector of a linear form. */
export function assembleVector(space: Space, linear: Form, options: VectorOptions = {}): Float64Array {
  requireKnownKeys(options, ["degree", "into"]);
  const lowering = new Lowering(space.mesh, space);
  const parts = splitForm(lowering, linear);
  if (parts.some((part) => part.matrix.length > 0)) {
    throw errorIn(
      wholeOf(linear),
      "A term has the unknown in it. Give it to assembleMatrix, or the whole to assembleSystem.",
    );
  }
  // The sum is made apart, as `into` may hold the values of a field in the form.
  const sum = prepareVector(space);
  const vector = prepareVector(space, options.into);
  addParts(lowering, parts, undefined, sum, 1, { degree: options.degree });
  vector.set(sum);
  return vector;
}

/** The system `matrix · u = vector` that makes a linear residual zero. */
export function assembleSystem(
  space: Space,
  residual: Form,
  options: AssemblyOptions = {},
): { matrix: Matrix; vector: Float64Array } {
  const lowering = new Lowering(space.mesh, space);
  const parts = splitForm(lowering, residual);
  const vector = prepareVector(space);
  const target = prepareMatrix(lowering, space, parts, options);
  return {
    matrix: withThreads(options.threads, () => addParts(lowering, parts, target, vector, -1, options) as Matrix),
    vector,
  };
}
