// Reports of what has a name but no cells: the motion of a remote point, the force in a spring or a bolt.
import { type Equation, evaluateConstant, shapeOf, type Variable } from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Form, Quantities, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form, freeNames, seeded } from "@ritzfem/forms/internal";
import { fail } from "../places.ts";
import { frequencyNames } from "../settings.ts";
import { combination, separated } from "../vectors.ts";
import type { Evaluated, Gauge, GaugeState, Part, Reading } from "./context.ts";
import { parametersOf } from "./context.ts";

export interface GaugeRequest {
  readonly value: Quantity;
  readonly of: string;
}

/** The reading that is some combinations of DOFs: a number for one row, and else a list. */
export function linearReading(rows: readonly Equation["terms"][]): Reading {
  const read = ({ values }: GaugeState): Value => {
    const sums = rows.map((row) => row.reduce((sum, [dof, weight]) => sum + weight * values[dof], 0));
    return sums.length === 1 ? sums[0] : sums;
  };
  return { rows, read };
}

function gaugeNamed(parts: readonly Part[], name: string): Part & { gauge: Gauge } {
  const names = parts.flatMap(({ context }) => [...(context.gauges?.keys() ?? [])]);
  if (names.length === 0) fail(`A report is "of" an interaction that has a "name", and none is called "${name}".`);
  requireChoice("interaction", name, names);
  const { context, state } = parts.find((part) => part.context.gauges?.has(name)) as Part;
  return { gauge: context.gauges?.get(name) as Gauge, context, state };
}

/** The readings that a request uses. They hide parameters of the same names. */
function readingsIn({ parts }: Evaluated, { value, of }: GaugeRequest): [string, Reading][] {
  const { gauge, state } = gaugeNamed(parts, of);
  const used = freeNames(value, {
    ...parametersOf(parts),
    ...Object.fromEntries(Object.keys(gauge).map((name) => [name, 0])),
  });
  const builtIn = ["t", "pi", "i", ...(state.frequency === undefined ? [] : ["frequency"])];
  const stray = [...used].find((name) => !name.endsWith("()") && !builtIn.includes(name));
  if (stray) fail(`"${of}" has no "${stray}". It has ${Object.keys(gauge).join(", ") || "nothing to read"}.`);
  const others = Object.entries(parametersOf(parts)).filter(([name]) => !Object.hasOwn(gauge, name));
  const names = freeNames(value, Object.fromEntries(others));
  return Object.entries(gauge).filter(([name]) => names.has(name));
}

/** A real state, or the real and the imaginary part of a complex one. */
function partsOf({ context, state }: Part): GaugeState[] {
  const { values, tail, rateTerms, time, advanced: history } = state;
  const historyOf: GaugeState["historyOf"] = (element) =>
    history && context.equations.residual.historyOf(element, history);
  const shared = { time, history, historyOf };
  const forces = (): Float64Array =>
    state.forces?.() ??
    fail("This force is known only in a steady state, in modes, and in the last increment of a step.");
  const rates = (): Float64Array | undefined =>
    state.ratesDropped && !rateTerms
      ? fail("The frames of so large a run keep no rates.")
      : (state.rates ?? (rateTerms && combination(values.length, ...rateTerms)));
  if (!state.complex)
    return [{ values: tail ? combination(values.length, [1, values], [1, tail]) : values, ...shared, rates, forces }];
  const { real, imag } = separated(values);
  const omega = state.frequency === undefined ? undefined : 2 * Math.PI * state.frequency;
  const rateOf = (sign: number, other: Float64Array): Float64Array | undefined =>
    omega === undefined ? undefined : combination(other.length, [sign * omega, other]);
  return [
    { values: real, ...shared, rates: () => rateOf(-1, imag), forces: () => separated(forces()).real },
    { values: imag, ...shared, rates: () => rateOf(1, real), forces: () => separated(forces()).imag },
  ];
}

function scopeOf({ parts }: Evaluated, request: GaugeRequest, readings: readonly [string, Reading][]): Quantities {
  const part = gaugeNamed(parts, request.of);
  const { context, state } = part;
  const [first, imag] = partsOf(part);
  const real = {
    ...first,
    contacts: context.equations.residual.contacts?.historiesIn(state.advanced ?? state.aboutHistory),
  };
  const values = readings.map(([name, { read }]) => [
    name,
    imag ? form`${read(real)} + i * ${read(imag)}` : read(real),
  ]);
  return {
    ...(state.frequency !== undefined && frequencyNames(state.frequency)),
    ...parametersOf(parts),
    t: state.time ?? 0,
    ...Object.fromEntries(values),
  };
}

/** Checks a request on a solution of zeros, and gives what works it out in any other. */
export function planReading(blank: Evaluated, request: GaugeRequest): (solution: Evaluated) => Value {
  const readings = readingsIn(blank, request);
  return (solution) => evaluateConstant<Value>(asForm(request.value, scopeOf(solution, request, readings)));
}

/** Adds a request's derivatives by the variables to their sums, and returns that by the unknowns. */
export function differentiateReading(
  solution: Evaluated,
  request: GaugeRequest,
  variables: readonly Variable[],
): Float64Array {
  const readings = readingsIn(solution, request);
  const value = asForm(request.value, scopeOf(solution, request, readings));
  const slopeOf = (whole: Form, name: string, component: number): number =>
    evaluateConstant(seeded(whole, { names: [name], component }));
  if (shapeOf(solution.context.subdomain.mesh, value).length > 0) fail("Only a number has a gradient.");
  const byState = new Float64Array(solution.state.values.length);
  for (const [name, reading] of readings) {
    const rows = reading.slopesIn?.(partsOf(gaugeNamed(solution.parts, request.of))[0]) ?? reading.rows;
    if (!rows) fail(`The ${name} of "${request.of}" has no gradient. Its motion has one.`);
    for (const [component, row] of rows.entries()) {
      const slope = slopeOf(value, name, component);
      for (const [dof, weight] of row) byState[dof] += slope * weight;
    }
  }
  for (const { name, field, sums } of variables)
    if (!field && !readings.some(([hiding]) => hiding === name))
      for (const component of sums.keys()) sums[component] += slopeOf(value, name, component);
  return byState;
}
