// Steps that go through a cycle: modes of vibration and of buckling, and harmonic responses, whose arrays are complex.
import type { DataArray, ResultStep } from "@ritzfem/mesh";

const REAL = ".real";

/** Whether a step is a mode or a response, and so no state in a series. */
export function swings({ frequency, loadFactor }: ResultStep): boolean {
  return (frequency ?? loadFactor) !== undefined;
}

export function isResponse({ frequency, pointData = {} }: ResultStep): boolean {
  return frequency !== undefined && (`u${REAL}` in pointData || (Object.keys(pointData)[0]?.endsWith(REAL) ?? false));
}

/** Whether a step has a shape but no size of its own. */
export function isMode(step: ResultStep): boolean {
  return swings(step) && !isResponse(step);
}

/** The complex fields of a response, each with its real part. Their own names stand for their values at one phase. */
export function oscillatingFields(step: ResultStep): Map<string, DataArray> {
  const { pointData = {} } = step;
  const reals = isResponse(step) ? Object.keys(pointData).filter((title) => title.endsWith(REAL)) : [];
  const names = reals.map((title) => title.slice(0, -REAL.length));
  const whole = names.filter((name) => `${name}.imag` in pointData && !(name in pointData));
  return new Map(whole.map((name) => [name, pointData[name + REAL]]));
}

/** The real part of an oscillating field times exp(2πi · phase). */
export function atPhase({ pointData = {} }: ResultStep, name: string, phase: number): DataArray {
  const real = pointData[name + REAL];
  const imag = pointData[`${name}.imag`];
  const cosine = Math.cos(2 * Math.PI * phase);
  const sine = Math.sin(2 * Math.PI * phase);
  const turned = (a: Float64Array, b: Float64Array): Float64Array =>
    a.map((value, at) => cosine * value - sine * b[at]);
  const polynomials =
    real.polynomials && imag.polynomials?.order === real.polynomials.order
      ? { order: real.polynomials.order, values: turned(real.polynomials.values, imag.polynomials.values) }
      : undefined;
  return { ...real, values: turned(real.values, imag.values), polynomials };
}

/** The displacement, or else the first field that oscillates. */
export function leadingField(step: ResultStep): string | undefined {
  const fields = oscillatingFields(step);
  return fields.has("u") ? "u" : [...fields.keys()][0];
}

/** The phase at which a response is largest, to a hundredth. At a resonance, there is next to nothing to see at 0. */
export function peakPhase(step: ResultStep): number {
  const { pointData = {} } = step;
  const name = leadingField(step);
  if (name === undefined) return 0;
  const real = pointData[name + REAL].values;
  const imag = pointData[`${name}.imag`].values;
  let difference = 0;
  let product = 0;
  for (let at = 0; at < real.length; at++) {
    difference += real[at] ** 2 - imag[at] ** 2 || 0;
    product += real[at] * imag[at] || 0;
  }
  return ((Math.round((25 * Math.atan2(-2 * product, difference)) / Math.PI) + 50) % 50) / 100;
}

/** The greatest modulus of a response's leading field at any node. */
export function largestAmplitude(step: ResultStep): number | undefined {
  const moduli = step.pointData?.[`${leadingField(step)}.abs`];
  return moduli?.values.reduce((most, value) => Math.max(most, value || 0), 0);
}
