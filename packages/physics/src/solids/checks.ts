// What an engineer would check in the answer for a solid: that its law, its elements and its model can give that answer.

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, isShape, noise, rounded } from "@ritzfem/analysis/internal";
import { estimateError, integrate } from "@ritzfem/assembly";
import { inspect, sampleCells, valuesInCells } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { describePoint, mapPoint } from "@ritzfem/dof/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, onDomain } from "@ritzfem/forms/internal";
import { nodalBasis, referenceCell } from "@ritzfem/mesh/internal";
import { dot } from "@ritzfem/storage/internal";
import { type ElasticMaterial, isIsotropic } from "./materials.ts";
import type { SolidModel } from "./response.ts";

interface Solid {
  readonly model: Formulation;
  readonly materials: readonly ElasticMaterial[];
  readonly kind: SolidModel;
  /** Of the displacement, 3×3. */
  readonly gradient: Form;
  readonly large: boolean;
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

/** The largest entry of an expression at the centre of any cell, and where that is. */
function peakOf(solution: Solution<Value>, value: Form): { size: number; position: number[] } {
  const { mesh } = solution.field.space;
  let peak = { size: 0, position: [] as number[] };
  const all = solution.context.subdomain.cells();
  for (const { type, firstCell, count } of mesh.blocks) {
    const { centre } = referenceCell(nodalBasis(type).shape);
    const cells = all.filter((cell) => cell >= firstCell && cell < firstCell + count);
    const values = valuesInCells(mesh, asForm(value, solution.names), cells, { points: centre, weights: [1] }, true);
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
  if (peakOf(state, gradient).size <= LARGE_STRAIN) return;
  if (materials.some((material) => hasUnitModulus(model, material))) return;
  const strain = peakOf(state, form`sym(${gradient})`);
  const rotation = peakOf(state, form`${gradient} - sym(${gradient})`);
  if (strain.size <= LARGE_STRAIN && rotation.size <= LARGE_ROTATION) return;
  const what =
    strain.size > LARGE_STRAIN
      ? `The strain reaches ${rounded(100 * strain.size)}% at ${describePoint(strain.position)}`
      : `The body turns by ${rounded(rotation.size)} rad at ${describePoint(rotation.position)}`;
  model.warnings.add(
    `${what}, which is too large for a linear law. Check the units. In a problem file, "law: neo-hookean" holds at large strain.`,
    materials,
  );
}

/** Locking shows as a mean stress that jumps from cell to cell. */
function locksInVolume(state: Solution<Value>, { model, materials, kind }: Solid): boolean {
  const { mesh } = model.space;
  if (kind === "plane-stress") return false;
  const incompressible = materials.filter((material) => highestOf(model, material, "poisson") > NEARLY_INCOMPRESSIBLE);
  if (incompressible.length === 0) return false;
  const { regions } = state.context;
  const { cells } = estimateError(state.field.get("u"), { flux: asForm(form`tr(stress)`, state.names), regions });
  return incompressible.some((material) => {
    const error = Math.sqrt(model.subdomain.cells(material.on).reduce((sum, cell) => sum + cells[cell] ** 2, 0) / 3);
    const measure = material.on === undefined ? form`dx` : form`dx(${material.on})`;
    const size = Math.sqrt(integrate(mesh, asForm(form`inner(stress, stress) * ${measure}`, state.names)));
    if (!(error > LOCKED_PRESSURE * size) || isStressFree(state)) return false;
    model.warnings.add(
      `This material is nearly incompressible, and its elements lock: the body is too stiff, and the mean stress is off by about ${rounded((100 * error) / size, 2)}% of the stress. ` +
        'Raise the "order", or lower "poisson" to 0.45.',
      material,
    );
    return true;
  });
}

/** Whether the stress is only rounding, as in a rigid motion: a change in the ninth digit of the displacement gives more. */
function isStressFree(state: Solution<Value>): boolean {
  const { space, values } = state.field;
  const forces = state.nodalForces().values;
  const reach = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const disturbed = noise(space.dofCount).map((value, dof) => values[dof] + 1e-9 * reach * value);
  const change = state.nodalForcesAt(disturbed).map((force, dof) => force - forces[dof]);
  return dot(forces, forces) <= dot(change, change);
}

/** The root of the integral of the square of an expression less its mean. */
function variationOf(state: Solution<Value>, value: Form): number {
  const { mesh, region, domain } = state.context.subdomain;
  const integral = (of: Form): Value => integrate<Value>(mesh, onDomain(form`${of} * dx`, domain, state.names));
  const mean = form`${integral(value)} / ${mesh.measure(region)}`;
  return Math.sqrt(integral(form`inner(${value} - ${mean}, ${value} - ${mean})`) as number);
}

/**
 * A body bends where its rotation varies. Its cells fail that if the strain jumps between them, relative to the whole strain
 * or, in a slender body under a large axial load, to the part that is not uniform.
 */
function checkBending(state: Solution<Value>, { model, gradient }: Solid): void {
  if (model.problem.order !== undefined || model.field.order > 1) return;
  const strain = form`sym(${gradient})`;
  const flux = asForm(strain, state.names);
  const estimate = estimateError(state.field.get("u"), { flux, regions: state.context.regions });
  if (!(estimate.relative > 1e-6)) return;
  // The few cells around a point load have an error that no order would cure.
  const { cellCount, dimension } = model.space.mesh;
  const singular = Math.min(Math.floor(0.03 * model.subdomain.cells().length), 3 ** dimension);
  const rest = estimate.cells.toSorted().subarray(0, cellCount - singular);
  const total = Math.sqrt(dot(rest, rest));
  const relative = (estimate.relative * total) / estimate.total;
  const turning = variationOf(state, form`${gradient} - ${strain}`) / total;
  const error = turning > SLENDER ? total / variationOf(state, strain) : relative;
  if (!(turning > BENT && error > LOCKED_BENDING) || isStressFree(state)) return;
  model.warnings.add(
    `First-order cells are too stiff in bending and miss peaks: the bending stress is off by about ${rounded(100 * Math.min(1, error), 2)}% here, and the deflection is too small. ` +
      'Give "order: 2", or "order: 1" to keep them.',
  );
}

/** Plane strain and axisymmetry allow no motion across the plane, which a material with tilted axes would have. */
function checkPlane(state: Solution<Value>, { model, materials, kind }: Solid): void {
  if (kind === "solid" || kind === "plane-stress" || materials.every((material) => isIsotropic(model, material)))
    return;
  const across = peakOf(state, form`[stress[0, 2], stress[1, 2]]`).size;
  const whole = peakOf(state, form`stress`).size;
  if (across > 0.01 * whole && !isStressFree(state))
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
  checkPlane(state, solid);
}
