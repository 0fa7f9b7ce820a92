// The heat that a material stores, and that its flow carries: density * (dt(H) + velocity · grad H), where the enthalpy H is
// the integral of the specific heat, plus the latent heat.

import { type Formulation, fail, requireWhole, within } from "@ritzfem/analysis/internal";
import { inspect } from "@ritzfem/assembly/internal";
import { InputError, requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form, type Piecewise } from "@ritzfem/forms/internal";
import { Region, type Selector } from "@ritzfem/mesh";
import { cellOfSide, matchSides } from "@ritzfem/mesh/internal";

/** What a material needs in time, and with a flow. */
export interface Capacity {
  readonly on?: Selector;
  readonly density?: Quantity;
  readonly specificHeat?: Quantity;
  /** Of a flow that carries the heat. */
  readonly velocity?: Quantity;
  /** The latent heat, per mass, is taken up between the two temperatures. */
  readonly melting?: { readonly latentHeat: Quantity; readonly solidus: Quantity; readonly liquidus: Quantity };
}

export function checkMelting(
  model: Formulation,
  melting: NonNullable<Capacity["melting"]>,
  on: Selector | undefined,
): void {
  requireKnownKeys(melting, ["latentHeat", "solidus", "liquidus"]);
  const range = form`${model.shaped(melting.liquidus, "liquidus")} - ${model.shaped(melting.solidus, "solidus")}`;
  model.require(range, on, "liquidus - solidus", "positive", ([width]) => width > 0);
  model.require(model.shaped(melting.latentHeat, "latentHeat"), on, "latentHeat", "0 or more", ([heat]) => heat >= 0);
}

/** Per mass, at T. */
function latentHeatOf(model: Formulation, { melting }: Capacity): Form {
  if (!melting) return form`0`;
  const solidus = model.quantity(melting.solidus);
  const fraction = form`(T - ${solidus}) / (${model.quantity(melting.liquidus)} - ${solidus})`;
  return form`${model.quantity(melting.latentHeat)} * min(1, max(0, ${fraction}))`;
}

/**
 * What streamline upwinding adds to the test function, and the time in which the flow crosses a cell: Brooks and Hughes,
 * Comput. Methods Appl. Mech. Eng. 32 (1982). The cell's length and the diffusivity are those along the flow. Above order 1
 * the upwinding ends at a cell Péclet number of 1, as its residual lacks the conduction and would spoil the accuracy.
 */
function upwinding(model: Formulation, velocity: Form, diffusivity: Form): { upwind: Form; crossing: Form } {
  const { order } = model.field;
  const squaredSpeed = form`dot(${velocity}, ${velocity})`;
  const crossing = form`1 / (${order} * sqrt(dot(${velocity}, cellMetric * ${velocity})))`;
  const spreading = form`dot(${velocity}, ${diffusivity} * ${velocity}) / ${squaredSpeed}^2`;
  const delay =
    order === 1
      ? form`${crossing} / sqrt(4 + 144 * (${spreading} / ${crossing})^2)`
      : form`max(0, ${crossing} / 2 - ${spreading})`;
  const moves = form`${squaredSpeed} > 1e-100`;
  return {
    upwind: form`if(${moves}, ${delay}, 0) * dot(${velocity}, grad(v))`,
    crossing: form`if(${moves}, ${crossing}, 1)`,
  };
}

/** The cells in which each material holds, and the sides around them as seen from inside. */
function regionsOf(model: Formulation, materials: readonly Capacity[]): Region[] {
  const { mesh } = model.space;
  const owners = new Int32Array(mesh.cellCount).fill(-1);
  for (const [at, { on }] of materials.entries()) for (const cell of model.subdomain.cells(on)) owners[cell] = at;
  const sides = [...mesh.sides()];
  if (materials.length > 1 || model.subdomain.region)
    matchSides(mesh, (a, b, first, second) => {
      if (owners[a] !== owners[b]) sides.push(first, second);
    });
  return materials.map(
    (_, at) =>
      new Region({
        cells: mesh.cells().filter((cell) => owners[cell] === at),
        sides: sides.filter((side) => owners[cellOfSide(side)] === at),
      }),
  );
}

/** A flow that is given by a JavaScript function has no derivative, and is taken to conserve its mass. */
function divergenceOf(model: Formulation, massFlux: Form): Form {
  const divergence = form`div(${massFlux})`;
  try {
    inspect(model.space.mesh, divergence, model.space);
    return divergence;
  } catch (error) {
    if (error instanceof InputError) return form`0`;
    throw error;
  }
}

/**
 * The latent heat's gradient jumps at the solidus and the liquidus, and may lie between the points of a rule. So its term is
 * integrated by parts, which conserves it, and in the upwinding it is a difference along the flow.
 */
function addCarriedLatentHeat(
  model: Formulation,
  materials: readonly Capacity[],
  { upwind, crossing }: ReturnType<typeof upwinding>,
  depth: Form,
): void {
  requireWhole(model.space.mesh, "melting in a flow");
  for (const [at, region] of regionsOf(model, materials).entries()) {
    const { melting, velocity: given, density } = materials[at];
    if (!melting || given === undefined || region.cells.length === 0) continue;
    if (region.cells[0] >= model.space.mesh.plain.cellCount)
      within(materials[at], () => fail('A material on lower cells cannot have both "melting" and a "velocity".'));
    const velocity = model.shaped(given, "velocity", model.space.mesh.coordinateDimension);
    const mass = form`${model.quantity(density as Quantity)} * ${depth}`;
    const latent = latentHeatOf(model, materials[at]);
    const massFlux = form`${mass} * ${velocity}`;
    const reach = form`${crossing} * dot(${velocity}, grad(T)) / 2`;
    const change = form`withValue(${latent}, T, T + ${reach}) - withValue(${latent}, T, T - ${reach})`;
    const inside = form`${mass} * ${change} / ${crossing} * ${upwind} - ${latent} * (dot(${massFlux}, grad(v)) + ${divergenceOf(model, massFlux)} * v)`;
    model.add(form`${inside} * dx(${region}, degree = ${storageDegree(model)})`);
    model.add(form`${latent} * dot(${massFlux}, normal) * v * ds(${region}, degree = ${storageDegree(model)})`);
  }
}

function storageDegree({ field }: Formulation): number {
  return 2 * field.order + 2;
}

/** Adds the terms. It gives the test function of sources. */
export function addCapacity(
  model: Formulation,
  materials: readonly Capacity[],
  conductivity: Piecewise,
  depth: Form,
): Form {
  const { mesh } = model.space;
  const axes = mesh.coordinateDimension;
  const flows = materials.some(({ velocity }) => velocity !== undefined);
  if (!flows && !model.dynamic) return form`v`;
  const densityOf = ({ density }: Capacity): Form => model.quantity(density as Quantity);
  const capacity = model.property(
    materials,
    (each) => form`${densityOf(each)} * ${model.quantity(each.specificHeat as Quantity)}`,
  );
  const cells = model.subdomain.spanned as Selector;
  let test = form`v`;
  if (flows) {
    const velocity = form`${model.property(materials, ({ velocity = Array(axes).fill(0) }) => model.shaped(velocity, "velocity", axes))}`;
    const stabilised = upwinding(model, velocity, form`${conductivity} / ${capacity}`);
    test = form`v + ${stabilised.upwind}`;
    model.add(form`${capacity} * dot(${velocity}, grad(T)) * ${test} * ${depth} * dx(${cells})`);
    if (materials.some(({ melting, velocity: own }) => melting && own !== undefined))
      addCarriedLatentHeat(model, materials, stabilised, depth);
  }
  if (!model.dynamic) return test;
  const smooth = !materials.some(({ melting }) => melting) && inspect(mesh, capacity, model.space).polynomial;
  if (smooth || !model.problem.analysis?.time) {
    model.add(form`${capacity} * dt(T) * ${test} * ${depth} * dx(${cells})`);
    return test;
  }
  // A step may pass right over a peak of the specific heat or the melting range, so it takes the whole change of enthalpy.
  const reached = form`previous(T) + timeStep * dt(T)`;
  const latent = model.property(materials, (each) => {
    const heat = latentHeatOf(model, each);
    const density = form`withValue(${densityOf(each)}, T, (previous(T) + ${reached}) / 2)`;
    return form`${density} * (withValue(${heat}, T, ${reached}) - withValue(${heat}, T, previous(T)))`;
  });
  const sensible = form`integral(${capacity}, T, previous(T), ${reached})`;
  const storage = form`(${sensible} + ${latent}) / timeStep * ${test} * ${depth} * dx(${cells}, degree = ${storageDegree(model)})`;
  model.add(storage);
  model.traits.storage = storage;
  return test;
}
