// What an engineer would check in the answer for a solid: that its law, its elements and its model can give that answer.

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, isShape, noise, rounded } from "@ritzfem/analysis/internal";
import { estimateError, integrate } from "@ritzfem/assembly";
import { inspect, sampleCells, valuesInCells } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { describePoint, mapPoint } from "@ritzfem/dof/internal";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, onDomain } from "@ritzfem/forms/internal";
import type { CellShape, Mesh } from "@ritzfem/mesh";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { dot } from "@ritzfem/storage/internal";
import { INCOMPRESSIBLE } from "./at-rest.ts";
import { isBrick } from "./elements/element.ts";
import { mixed } from "./elements/mixed.ts";
import { flows } from "./inelastic/inelasticity.ts";
import { variable } from "./inelastic/variables.ts";
import { type ElasticMaterial, isIsotropic, lawOf } from "./materials.ts";
import type { Continuum, Part } from "./parts.ts";

interface Solid extends Continuum {
  readonly materials: readonly ElasticMaterial[];
  /** The linear materials that those are at rest. */
  readonly resting: readonly ElasticMaterial[];
  readonly parts: readonly Part[];
  readonly internalForce: Form;
}

/** Beyond these, Green's strain differs from the linear one by a twentieth of the strain or more. */
const LARGE_STRAIN = 0.1;
const LARGE_ROTATION = 0.3;
/** Above this ratio of Poisson's, displacement elements may lock. */
const NEARLY_INCOMPRESSIBLE = 0.46;
/** Estimated errors, relative to the stress. */
const LOCKED_PRESSURE = 0.25;
const LOCKED_BENDING = 0.2;
/** The variation of the rotation, relative to the error of the strain. */
const BENT = 1;
const SLENDER = 4;
/** The fraction of the energy that the control of hourglassing holds, and the estimated error relative to the stress. */
const HOURGLASS_ENERGY = 0.1;
const HOURGLASS_ERROR = 1 / 3;

/** The share of cells that may lock under plastic flow, as those that fill a mesh of bricks do. */
const LOCKING_SHARE = 0.1;
/** The strain of volume that matters, as a fraction of the strain of shape. */
const CONFINED = 0.01;

/** A state's names, with the displacement as the solid's cells have it, whatever other elements add to it in theirs. */
function namesIn(state: Solution<Value>): Quantities {
  return state.context.completed ? { ...state.names, u: state.field.get("u") } : state.names;
}

/** Of some cells, those whose element may lock in one way. */
function uncured({ model, parts }: Solid, locking: "volume" | "bending", cells: Int32Array): Int32Array {
  const { mesh } = model.space;
  const { order } = model.field;
  const cured = new Uint8Array(mesh.cellCount);
  for (const { choice } of parts)
    if (choice?.element?.cures({ shape: choice.shape, order })[locking])
      for (const cell of choice.cells) cured[cell] = 1;
  return cured.includes(1) ? cells.filter((cell) => !cured[cell]) : cells;
}

/** The shapes of some cells. */
function shapesOf({ blocks }: Mesh, cells: Int32Array): CellShape[] {
  return blocks
    .filter(({ firstCell, count }) => cells.some((cell) => cell >= firstCell && cell < firstCell + count))
    .map(({ type }) => nodalBasis(type).shape);
}

/** The largest entry of an expression at the centre of any cell, and where that is. */
function peakOf(solution: Solution<Value>, model: Formulation, value: Form): { size: number; position: number[] } {
  const { mesh } = solution.field.space;
  let peak = { size: 0, position: [] as number[] };
  const all = model.subdomain.cells();
  for (const { type, firstCell, count } of mesh.blocks) {
    const { centre } = referenceCell(nodalBasis(type).shape);
    const cells = all.filter((cell) => cell >= firstCell && cell < firstCell + count);
    if (cells.length === 0) continue;
    const values = valuesInCells(mesh, asForm(value, namesIn(solution)), cells, { points: centre, weights: [1] }, true);
    let best = 0;
    for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) > Math.abs(values[best])) best = at;
    const size = Math.abs(values[best]);
    const cell = cells[Math.floor((best * cells.length) / values.length)];
    if (size > peak.size) peak = { size, position: mapPoint(mesh, cell, centre).position };
  }
  return peak;
}

/** The highest value of a material's number. One that is no number, or depends on the unknowns, gives NaN. */
function highestOf(model: Formulation, material: ElasticMaterial, key: "young" | "poisson"): number {
  const { mesh } = model.space;
  const value = model.quantity(material[key] ?? [0]);
  const { shape, unknown, complex } = inspect(mesh, value, model.space);
  if (shape.length > 0 || unknown || complex) return Number.NaN;
  let highest = Number.NEGATIVE_INFINITY;
  sampleCells(mesh, value, model.subdomain.clip(material.on), (entries) => {
    highest = Math.max(highest, entries[0]);
  });
  return highest;
}

/** A modulus of 1, or a design that varies up to 1, marks a problem without units, whose answer is to be scaled. */
function hasUnitModulus(model: Formulation, material: ElasticMaterial): boolean {
  const highest = highestOf(model, material, "young");
  return (
    highest === 1 ||
    (highest < 1.001 && !inspect(model.space.mesh, model.quantity(material.young as Quantity)).constant)
  );
}

function checkSmallness(state: Solution<Value>, { model, materials, gradient }: Solid): void {
  if (peakOf(state, model, gradient).size <= LARGE_STRAIN) return;
  if (materials.some((material) => hasUnitModulus(model, material))) return;
  const strain = peakOf(state, model, form`sym(${gradient})`);
  const rotation = peakOf(state, model, form`${gradient} - sym(${gradient})`);
  if (strain.size <= LARGE_STRAIN && rotation.size <= LARGE_ROTATION) return;
  const what =
    strain.size > LARGE_STRAIN
      ? `The strain reaches ${rounded(100 * strain.size)}% at ${describePoint(strain.position)}`
      : `The body turns by ${rounded(rotation.size)} rad at ${describePoint(rotation.position)}`;
  model.warnings.add(
    `${what}, which is too large for a linear law. Check the units. If they are right, give "largeDisplacement: true".`,
    materials,
  );
}

/** Locking shows as a mean stress that jumps from cell to cell. */
function locksInVolume(state: Solution<Value>, solid: Solid): boolean {
  const { model, materials, kind } = solid;
  const { mesh } = model.space;
  if (kind === "plane-stress") return false;
  const suspects = materials
    .filter((_, at) => highestOf(model, solid.resting[at], "poisson") > NEARLY_INCOMPRESSIBLE)
    .map((material) => ({ material, cells: uncured(solid, "volume", model.subdomain.cells(material.on)) }))
    .filter(({ cells }) => cells.length > 0);
  if (suspects.length === 0) return false;
  const { regions } = state.context;
  const errors = estimateError(state.field.get("u"), { flux: asForm(form`tr(stress)`, state.names), regions }).cells;
  return suspects.some(({ material, cells }) => {
    const error = Math.sqrt(cells.reduce((sum, cell) => sum + errors[cell] ** 2, 0) / 3);
    const on = model.subdomain.clip(material.on);
    const measure = on === undefined ? form`dx` : form`dx(${on})`;
    const size = Math.sqrt(integrate(mesh, asForm(form`inner(stress, stress) * ${measure}`, state.names)));
    if (!(error > LOCKED_PRESSURE * size) || isStressFree(state, solid)) return false;
    const { order } = model.field;
    const isEnough = shapesOf(mesh, cells).every((shape) => mixed.cures({ shape, order }).volume);
    model.warnings.add(
      `This material is nearly incompressible, and its elements lock: the body is too stiff, and the mean stress is off by about ${rounded((100 * error) / size, 2)}% of the stress. ` +
        `Give it "element: mixed"${isEnough ? "" : ', with "order: 2"'}.`,
      material,
    );
    return true;
  });
}

/** Whether the stress is only rounding, as in a rigid motion: a change in the ninth digit of the displacement gives more. */
function isStressFree(state: Solution<Value>, { model, internalForce }: Solid): boolean {
  const { space, values } = state.field;
  const own = model.own(internalForce);
  const forces = state.nodalForcesAt(values, own);
  const reach = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const disturbed = noise(space.dofCount).map((value, dof) => values[dof] + 1e-9 * reach * value);
  const change = state.nodalForcesAt(disturbed, own).map((force, dof) => force - forces[dof]);
  return dot(forces, forces) <= dot(change, change);
}

/** The root of the integral of the square of an expression less its mean. */
function variationOf(state: Solution<Value>, model: Formulation, value: Form): number {
  const { mesh, region, domain } = model.subdomain;
  const integral = (of: Form): Value => integrate<Value>(mesh, onDomain(form`${of} * dx`, domain, namesIn(state)));
  const mean = form`${integral(value)} / ${mesh.measure(region)}`;
  return Math.sqrt(integral(form`inner(${value} - ${mean}, ${value} - ${mean})`) as number);
}

/**
 * A body bends where its rotation varies. Its cells fail that if the strain jumps between them, relative to the whole strain
 * or, in a slender body under a large axial load, to the part that is not uniform.
 */
function checkBending(state: Solution<Value>, solid: Solid): void {
  const { model, gradient } = solid;
  if (model.problem.order !== undefined || model.field.order > 1) return;
  const own = model.subdomain.cells();
  const cells = uncured(solid, "bending", own);
  if (cells.length === 0) return;
  const strain = form`sym(${gradient})`;
  const flux = asForm(strain, namesIn(state));
  const estimate = estimateError(state.field.get("u"), { flux, regions: state.context.regions });
  if (!(estimate.relative > 1e-6)) return;
  // The few cells around a point load have an error that no order would cure.
  const { mesh } = model.space;
  const singular = Math.min(Math.floor(0.03 * own.length), 3 ** mesh.dimension);
  const errors = new Float64Array(cells).map((cell) => estimate.cells[cell]);
  const rest = errors.sort().subarray(0, Math.max(0, cells.length - singular));
  const total = Math.sqrt(dot(rest, rest));
  const relative = (estimate.relative * total) / estimate.total;
  const turning = variationOf(state, model, form`${gradient} - ${strain}`) / total;
  const error = turning > SLENDER ? total / variationOf(state, model, strain) : relative;
  if (!(turning > BENT && error > LOCKED_BENDING) || isStressFree(state, solid)) return;
  const areBricks = shapesOf(mesh, cells).every((shape) => isBrick({ shape, order: 1 }));
  model.warnings.add(
    `First-order cells are too stiff in bending and miss peaks: the bending stress is off by about ${rounded(100 * Math.min(1, error), 2)}% here, and the deflection is too small. ` +
      `Give ${areBricks ? 'the materials "element: enhanced", or give ' : ""}"order: 2", or "order: 1" to keep them.`,
  );
}

/** First-order cells with a change of volume at every point carry more than the limit load. */
function checkFlow(state: Solution<Value>, solid: Solid): void {
  const { model, materials, kind } = solid;
  if (!flows(materials[0]) || kind === "plane-stress" || model.field.order > 1) return;
  const cells = uncured(solid, "volume", model.subdomain.cells());
  if (cells.length < LOCKING_SHARE * model.subdomain.cells().length) return;
  if (!(peakOf(state, model, variable("dissipation")).size > 0)) return;
  const areBricks = shapesOf(model.space.mesh, cells).every((shape) => isBrick({ shape, order: 1 }));
  model.warnings.add(
    `These first-order cells lock as the material flows, and may carry far more than the body can. ${areBricks ? 'Leave out "element"' : 'Give "order: 2"'}.`,
    materials[0],
  );
}

/** An incompressible rubber has a finite bulk modulus, which a high pressure in a confined one shows. */
function checkVolume(state: Solution<Value>, { model, materials, resting, kind }: Solid): void {
  const at = materials.findIndex(
    (material) => lawOf(material).shearModulus && material.bulk === undefined && (material.poisson ?? 0.5) === 0.5,
  );
  if (at < 0 || kind === "plane-stress" || isShape(state.state)) return;
  const own = model.restrictedTo(model.subdomain.cells(materials[at].on));
  const pressure = peakOf(state, own, form`tr(stress) / ${resting[at].young as Form}`);
  if (
    pressure.size <
    CONFINED * INCOMPRESSIBLE * peakOf(state, own, form`dev(stress) / ${resting[at].young as Form}`).size
  )
    return;
  if (pressure.size > 0)
    model.warnings.add(
      `This rubber is so confined, as at ${describePoint(pressure.position)}, that its bulk modulus matters. That is taken as ${INCOMPRESSIBLE} times its shear modulus. Give its "bulk".`,
      materials[at],
    );
}

/** The control also holds the energy of bending in a few layers of cells, and rightly. There the stress is smooth. */
function checkHourglassing(state: Solution<Value>, solid: Solid): void {
  const { model, materials, parts, internalForce } = solid;
  const { choice, hourglassEnergy } = parts.find((part) => part.hourglassEnergy) ?? {};
  if (!choice || !hourglassEnergy) return;
  const { space, values } = state.field;
  const held = integrate(space.mesh, asForm(hourglassEnergy, namesIn(state)));
  const fraction = Math.min(1, held / Math.abs(dot(values, state.nodalForcesAt(values, model.own(internalForce)))));
  if (!(fraction > HOURGLASS_ENERGY)) return;
  const flux = asForm(form`stress`, state.names);
  const { cells, total, relative } = estimateError(state.field.get("u"), { flux, regions: state.context.regions });
  const error = (relative * Math.sqrt(choice.cells.reduce((sum, cell) => sum + cells[cell] ** 2, 0))) / total;
  if (!(error > HOURGLASS_ERROR) || isStressFree(state, solid)) return;
  model.warnings.add(
    `Hourglassing holds ${rounded(100 * fraction, 2)}% of the strain energy, and the stress is off by about ${rounded(100 * Math.min(1, error), 2)}%. ` +
      "Spread point loads and supports over more nodes, or refine the mesh.",
    materials.find(({ element }) => element === "reduced"),
  );
}

/** Plane strain and axisymmetry allow no motion across the plane, which a material with tilted axes would have. */
function checkPlane(state: Solution<Value>, solid: Solid): void {
  const { model, materials, resting, kind } = solid;
  if (kind === "solid" || kind === "plane-stress" || resting.every((material) => isIsotropic(model, material))) return;
  const across = peakOf(state, model, form`[stress[0, 2], stress[1, 2]]`).size;
  const whole = peakOf(state, model, form`stress`).size;
  if (across > 0.01 * whole && !isStressFree(state, solid))
    model.warnings.add(
      `A material's axes are tilted out of the plane, so the body would ${kind === "axisymmetric" ? "twist" : "warp"}. This model holds it against that, with shear stresses of up to ${rounded(across)}. Use a 3D mesh.`,
      materials,
    );
}

export function checkSolid(solution: Solution<Value>, solid: Solid): void {
  if (solution.imag || solution.field.space.mesh.whole) return;
  const { equations } = solution.context;
  const { frames, frequencies } = solution;
  // Of a run in time, the frame that has moved furthest is checked; of modes, the first that is no rigid motion.
  const candidates = frequencies
    ? frames.filter((_, at) => frequencies[at] > 1e-3 * Math.max(...frequencies)).slice(0, 1)
    : [solution, ...frames];
  const sizes = candidates.map((each) => equations.largest(each.state.values));
  const state = candidates[sizes.indexOf(Math.max(...sizes))];
  if (!state) return;
  if (!solid.large && !isShape(state.state)) checkSmallness(state, solid);
  if (!locksInVolume(state, solid)) checkBending(state, solid);
  checkFlow(state, solid);
  checkVolume(state, solid);
  checkHourglassing(state, solid);
  checkPlane(state, solid);
}
