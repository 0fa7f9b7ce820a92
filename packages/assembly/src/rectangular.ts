// Matrices between two spaces on one mesh. The kernels take them as one space with the fields of both, and of each element
// matrix, only the rows of the test space and the columns of the trial space are kept.
import { InputError } from "@ritzfem/base";
import { Field, Space, type SpaceField } from "@ritzfem/dof";
import { dimensionsIn, fieldOnMesh } from "@ritzfem/dof/internal";
import { degreeFor, errorIn, type FormPart, type Lowering, type Site } from "@ritzfem/forms/internal";
import type { Mesh } from "@ritzfem/mesh";
import { CsrMatrix } from "@ritzfem/storage";
import { addCoupling, type Coupling, matrixForCouplings } from "@ritzfem/storage/internal";
import { type Batch, requireOneMeaning, sweepsOf } from "./batches.ts";
import { gatherDofs } from "./gather.ts";
import { sweep } from "./sweep.ts";

/** Two spaces on one mesh. A form names the fields of `trial`, and the test functions of `test`. */
export interface SpacePair {
  /** Its DOFs are the columns. */
  readonly trial: Space;
  /** Its DOFs are the rows. */
  readonly test: Space;
}

/** How to assemble a matrix between two spaces. */
export interface RectangularOptions {
  /** The quadrature degree, where a measure gives none. The default is found from the form. */
  readonly degree?: number;
  /** A general CSR matrix to overwrite, in place of a new one. */
  readonly into?: CsrMatrix;
}

/** A mesh in which the lower cells of both take part. They come from the same plain mesh. */
function unionOf(mesh: Mesh, other: Mesh): Mesh {
  if (mesh === other || !other.origin) return mesh;
  if (!mesh.origin) return other;
  return unionOf(mesh, other.origin.mesh).including(other.origin.keys);
}

/** The fields of a space, with the same DOFs, on a mesh in which more lower cells may take part. */
function fieldsOn(mesh: Mesh, space: Space): readonly SpaceField[] {
  if (space.mesh === mesh) return space.fields;
  const values = new Float64Array(space.dofCount);
  return space.fields.map(({ name }) => fieldOnMesh(new Field(space, values, name), mesh).space.field(name));
}

function quadratureOn(mesh: Mesh, { quadrature, mesh: own }: Space): Space["quadrature"] {
  if (!quadrature || own === mesh) return quadrature;
  const ofCell = new Int32Array(mesh.cellCount).fill(-1);
  for (const [at, { on }] of quadrature.choices.entries()) for (const cell of mesh.cells(on)) ofCell[cell] = at;
  return { choices: quadrature.choices, ofCell };
}

/** A view of the test space that has the fields of both, the trial space's first. Each field keeps its own numbering. */
export function jointSpace({ trial, test }: SpacePair, { degree }: RectangularOptions): Space {
  if (!(trial instanceof Space && test instanceof Space))
    throw new InputError(
      "A matrix is assembled on a Space, or between two, as in { trial: velocities, test: pressures }.",
    );
  if (trial.mesh.plain !== test.mesh.plain)
    throw new InputError(
      `The trial space and the test space are on different meshes${trial.mesh.name === test.mesh.name ? "" : `, ${trial.mesh.name} and ${test.mesh.name}`}. Make both on one Mesh.`,
    );
  const clash = trial.fields.find(({ name }) => test.fields.some((field) => field.test === name));
  if (clash)
    throw new InputError(
      `"${clash.name}" is both a field of the trial space and a test function of the test space. Rename that with the option test.`,
    );
  if (
    degree === undefined &&
    trial.quadrature &&
    test.quadrature &&
    trial.quadrature.choices !== test.quadrature.choices
  )
    throw new InputError(
      "Both spaces choose their own quadrature. Give both the same list, or give the option degree.",
    );
  const mesh = unionOf(test.mesh, trial.mesh);
  // A test function that has the name of its field cannot be named.
  const unknowns = fieldsOn(mesh, trial).map((field) => ({ ...field, test: field.name }));
  return Object.assign(Object.create(test), {
    mesh,
    fields: [...unknowns, ...fieldsOn(mesh, test)],
    quadrature: quadratureOn(mesh, test.quadrature ? test : trial),
  });
}

/** Refuses a measure that names no group and would miss an unknown, because that lives only on lower cells. */
export function requireReachedUnknowns({ mesh, fields }: Space, { measure, matrix }: FormPart): void {
  for (const { trial, test } of mesh.origin && measure.on === undefined ? matrix : []) {
    const supports = [fields[trial.index].support, fields[test.index].support];
    const [ofTrial, ofTest] = supports.map((support) => Math.max(...dimensionsIn(mesh, support)));
    if (ofTrial < ofTest) requireOneMeaning(mesh, measure, supports);
  }
}

/** Refuses a form that uses a field of the test space as an unknown. */
export function requireTrialUnknowns(lowering: Lowering, { trial }: SpacePair, parts: readonly FormPart[]): void {
  const stray = parts.flatMap(({ matrix }) => matrix).find((term) => term.trial.index >= trial.fields.length)?.trial;
  if (!stray) return;
  const { name, test } = (lowering.space as Space).fields[stray.index];
  const named = [...lowering.sites].find(([{ leaf }]) => leaf?.kind === "trial" && leaf.index === stray.index);
  throw errorIn(
    named?.[1] as Site,
    `"${name}" is a field of the test space, so only its test function, ${test}, can be used. The trial space has ${trial.fields.map((field) => field.name).join(", ")}.`,
  );
}

/** The DOFs of every element of a batch, in the order of the kernels: by side, and then by field. */
function dofsOf({ mesh, fields }: Space, batch: Batch, stride: number): Int32Array {
  const count = batch.cells?.length ?? mesh.blocks[batch.block].count;
  const lists = { dofs: new Int32Array(count * stride), signs: undefined, stride };
  let offset = 0;
  for (const { block, cells } of batch.across ? [batch, batch.across] : [batch]) {
    const { firstCell } = mesh.blocks[block];
    const listed = cells ?? new Int32Array(count).map((_, at) => firstCell + at);
    for (const field of fields) offset += gatherDofs(field, block, firstCell, listed, lists, offset);
  }
  return lists.dofs;
}

/** The index of the field at each place among an element's DOFs. */
function fieldAtEachPlace(fields: readonly SpaceField[], { block, across }: Batch): number[] {
  return (across ? [block, across.block] : [block]).flatMap((at) =>
    fields.flatMap(({ blocks, components }, index) => Array(blocks[at].basis.nodeCount * components).fill(index)),
  );
}

/** For each test function of a part, the places of its rows and of the columns of the unknowns that it meets. */
function placesOf({ fields }: Space, { matrix: terms }: FormPart, batch: Batch): Omit<Coupling, "indices">[] {
  const fieldAt = fieldAtEachPlace(fields, batch);
  const everyPlace = Int32Array.from(fieldAt.keys());
  return Array.from(new Set(terms.map(({ test }) => test.index)), (index) => {
    const met = new Set(terms.filter(({ test }) => test.index === index).map(({ trial }) => trial.index));
    return {
      stride: fieldAt.length,
      rows: everyPlace.filter((place) => fieldAt[place] === index),
      columns: everyPlace.filter((place) => met.has(fieldAt[place])),
    };
  });
}

function emptied(into: CsrMatrix, { trial, test }: SpacePair): CsrMatrix {
  if (!(into instanceof CsrMatrix) || into.shape !== "general" || into.entryType !== "float64")
    throw new InputError("A matrix between two spaces can be assembled only into a general, real CSR matrix.");
  if (into.rowCount !== test.dofCount || into.columnCount !== trial.dofCount)
    throw new InputError(
      `The test and trial spaces need a ${test.dofCount} × ${trial.dofCount} matrix, not ${into.rowCount} × ${into.columnCount}.`,
    );
  into.zero();
  return into;
}

/** The matrix of some parts of a form, each on its batches. A new one has entries only where those parts put any. */
export function assembleRectangular(
  lowering: Lowering,
  pair: SpacePair,
  parts: readonly (readonly [FormPart, Batch[]])[],
  { degree, into }: RectangularOptions,
): CsrMatrix {
  const space = lowering.space as Space;
  const jobs = parts
    .filter(([part]) => part.matrix.length > 0)
    .flatMap(([part, batches]) => batches.map((batch) => ({ part, batch, places: placesOf(space, part, batch) })));
  const couplingsOf = ({ batch, places }: (typeof jobs)[number]): Coupling[] => {
    const indices = dofsOf(space, batch, places[0].stride);
    return places.map((each) => ({ ...each, indices }));
  };
  const matrix = into
    ? emptied(into, pair)
    : matrixForCouplings(pair.test.dofCount, pair.trial.dofCount, jobs.flatMap(couplingsOf));
  for (const { part, batch, places } of jobs) {
    const work = { matrix: part.matrix };
    const needed = (): number => degreeFor(lowering, work, batch.block);
    for (const [own, rule] of sweepsOf(space, batch, part.measure.degree ?? degree, needed)) {
      sweep(lowering, work, own, rule, ({ dofs, matrices }) => {
        for (const each of places) addCoupling(matrix, { ...each, indices: dofs }, matrices);
      });
    }
  }
  return matrix;
}
