// The values of connectors, which are worked out to numbers at their places.
import { type Formulation, fail, type Vector3 } from "@ritzfem/analysis/internal";
import { asFunction, inspect } from "@ritzfem/assembly/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { freeNames, seeded } from "@ritzfem/forms/internal";
import { cross, dot } from "@ritzfem/mesh/internal";

export const AXES = [0, 1, 2];
export const UNIT_ROWS = AXES.map((i) => AXES.map((j) => Number(i === j)));

/** A quantity that may depend on parameters and on position. */
export interface Sampled {
  readonly shape: readonly number[];
  /** Undefined for plain numbers. */
  readonly form: Form | undefined;
  at(position: readonly number[]): readonly number[];
}

export function atPositions(value: Form): Sampled["at"] {
  const compute = asFunction(value);
  const constant = compute.varies ? undefined : compute();
  return (position) => constant ?? compute(...position);
}

export function sampled(model: Formulation, value: Quantity, key: string): Sampled {
  const finite = (entries: readonly number[]): readonly number[] =>
    entries.every(Number.isFinite) ? entries : fail(`"${key}" must be finite, but is ${entries.join(", ")}.`);
  if (typeof value === "number") return { shape: [], form: undefined, at: () => finite([value]) };
  if (Array.isArray(value) && value.every((entry) => typeof entry === "number"))
    return { shape: [value.length], form: undefined, at: () => finite(value) };
  const form = model.quantity(value);
  const { shape, complex, unknown, unsteady } = inspect(model.space.mesh, form, model.space);
  if (complex || unknown || unsteady || typeof value === "function")
    fail(`"${key}" of a connector must be real numbers, or expressions in parameters and in x, y and z.`);
  const at = atPositions(form);
  return { shape, form, at: (position) => finite(at(position)) };
}

/** The same of a direction or a place, by which there is no gradient. */
export function frozen(model: Formulation, value: Quantity, key: string): Sampled {
  const own = sampled(model, value, key);
  const { parameters = {} } = model.problem;
  for (const name of own.form ? Object.keys(parameters) : [])
    if (inspect(model.space.mesh, seeded(own.form as Form, { names: [name] })).seeded)
      model.refuseGradient(name, `the "${key}" of a connector depends on it`);
  return own;
}

export function variesInSpace(value: Form): boolean {
  const names = freeNames(value);
  return ["x", "y", "z"].some((name) => names.has(name));
}

/** A list of two or three numbers as one of three. */
export function asTriple(entries: ArrayLike<number>, key: string): number[] {
  const given = Array.from(entries ?? []);
  if (given.length < 1 || given.length > 3 || !given.every(Number.isFinite))
    fail(`"${key}" must be a list of up to three finite numbers.`);
  return AXES.map((axis) => given[axis] ?? 0);
}

export const asVector = (entries: readonly number[]): Vector3 => [entries[0], entries[1], entries[2]];

export function unitAlong(vector: readonly number[], key: string): number[] {
  const length = Math.hypot(...vector);
  return length > 0 ? vector.map((entry) => entry / length) : fail(`"${key}" must not be zero.`);
}

/** The unit axes at each position, as rows. */
export function framesOf(model: Formulation, axes: Quantity | undefined): (position: readonly number[]) => number[][] {
  if (axes === undefined) return () => UNIT_ROWS;
  const { shape, at } = frozen(model, axes, "axes");
  if (shape.join() !== "2,3") fail('"axes" must be two vectors of three.');
  return (position) => {
    const entries = at(position);
    const first = entries.slice(0, 3);
    const second = entries.slice(3);
    const normal = cross(first, second);
    if (!(dot(normal, normal) > 1e-18 * dot(first, first) * dot(second, second)))
      fail('"axes" must be two vectors that are not parallel.');
    if (model.field.components === 2 && Math.hypot(normal[0], normal[1]) > 1e-9 * Math.abs(normal[2]))
      fail('In a 2D model, "axes" must lie in the x-y plane.');
    return [first, cross(normal, first), normal].map((axis) => unitAlong(axis, "axes"));
  };
}
