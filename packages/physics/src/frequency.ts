// Fields that oscillate. With a `frequency`, a field stands for the real part of itself times exp(iωt).

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, fail } from "@ritzfem/analysis/internal";
import { interpolate } from "@ritzfem/assembly";
import { inspect, sampleCells } from "@ritzfem/assembly/internal";
import { Space, type Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";

/** The angular frequency, if there is one. */
export function angularFrequency(model: Formulation, frequency: Quantity | undefined): Form | undefined {
  if (frequency === undefined) return undefined;
  if (model.problem.analysis?.harmonic)
    fail('A harmonic analysis has its own "frequencies", so leave out "frequency".');
  if (model.dynamic) fail('An analysis in time or of modes takes no "frequency".');
  model.requirePositive({ frequency });
  return form`2 * pi * ${model.quantity(frequency)}`;
}

/** At a frequency, warns of the values of a condition or a material that depend on the time, which stands at 0. */
export function checkAmplitudes(
  model: Formulation,
  item: object,
  values: Readonly<Record<string, Quantity | undefined>>,
): void {
  for (const [name, value] of Object.entries(values))
    if (value !== undefined && inspect(model.space.mesh, model.quantity(value), model.space).unsteady)
      model.warnings.add(
        `At a frequency, "${name}" is a complex amplitude, but it depends on t, which is taken as 0.`,
        item,
      );
}

/** Warns of a complex property whose imaginary part has not the `sign` of a loss, as it would with exp(-iωt). */
export function checkLoss(
  model: Formulation,
  material: { readonly on?: Selector },
  name: string,
  value: Quantity,
  sign: 1 | -1,
): void {
  const { mesh } = model.space;
  const given = model.quantity(value);
  const { complex, unknown } = inspect(mesh, given, model.space);
  if (!complex || unknown) return;
  sampleCells(mesh, given, model.subdomain.clip(material.on), (parts) => {
    if (sign * parts[1] < -1e-9 * Math.abs(parts[0]))
      model.warnings.add(
        `This ${name} feeds the field. With exp(iωt), a loss has a ${sign > 0 ? "positive" : "negative"} imaginary part.`,
        material,
      );
  });
}

/** The derivative in time, which at a frequency is a product. */
export function rateOf(value: Form, omega: Form | undefined): Form {
  return omega ? form`i * ${omega} * ${value}` : form`dt(${value})`;
}

/** The vector from the middle of a cell to a point in it. */
export function offsetInCell(mesh: Mesh): Form {
  const position = [form`x`, form`y`, form`z`].slice(0, mesh.coordinateDimension);
  const cells = new Space(mesh, {
    family: "discontinuous",
    order: 0,
    components: position.length,
    ordering: "natural",
  });
  const own = position.length > 1 ? form`${position}` : position[0];
  const offset = form`${own} - ${interpolate(cells, own)}`;
  return position.length > 1 ? offset : form`[${offset}]`;
}

/**
 * The wavenumber times the length of the cells, as a root mean square that is weighted by the gradient of a scalar field.
 * A cell is measured along that gradient, so long cells across a wave and large ones that it never reaches do not count.
 */
export function phasePerCell(solution: Solution<Value>, field: string, wavenumber: Form, weight: Form): number {
  const gradient = form`grad(${solution.names[field]})`;
  const change = form`abs(dot(${gradient}, ${offsetInCell(solution.field.space.mesh)}))`;
  const [changes, gradients] = solution.integral<number[]>(
    form`${weight} * [(${wavenumber} * ${change})^2, norm(${gradient})^2]`,
  );
  // The variance of a coordinate over a length h is h² / 12.
  return gradients > 0 ? Math.sqrt((12 * changes) / gradients) : 0;
}
