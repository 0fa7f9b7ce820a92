// Functions of a symmetric matrix's eigenvalues. Eigenvectors have no derivative where two eigenvalues meet, as they do at rest
// and in every test in tension. So they are held, and the function is written as its series about them, whose coefficients are
// divided differences (Daleckii and Krein). Its first two derivatives are then exact everywhere.
import { sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { UNIT } from "./laws/law.ts";
import { principalAxes } from "./principal.ts";

const AXES = [0, 1, 2];
/** Below this relative gap, a divided difference that only a tangent needs is taken as the derivative in the middle. */
const CLOSE = 1e-5;

interface Spectrum {
  /** The eigenvectors as rows. */
  readonly axes: Form;
  readonly values: readonly Form[];
  /** The deviation of the matrix, in those axes. */
  readonly change: Form;
}

/** A symmetric matrix, whose entries on both sides of the diagonal are one expression. */
function symmetric(entry: (i: number, j: number) => Form): Form {
  const lower = AXES.map((i) => AXES.slice(0, i + 1).map((j) => entry(i, j)));
  return form`${AXES.map((i) => AXES.map((j) => lower[Math.max(i, j)][Math.min(i, j)]))}`;
}

function transformed(matrix: Form, by: Form): Form {
  const half = form`${by} * ${matrix}`;
  return symmetric((i, j) => form`dot(${half}[${i}], ${by}[${j}])`);
}

function spectrumOf(matrix: Form, isPlane: boolean): Spectrum {
  const held = form`held(${matrix})`;
  const axes = principalAxes(held, isPlane);
  const values = AXES.map((k) => form`dot(${axes}[${k}], ${held} * ${axes}[${k}])`);
  return { axes, values, change: transformed(form`deviation(${matrix})`, axes) };
}

const areClose = (a: Form, b: Form): Form => form`abs(${a} - ${b}) < ${CLOSE} * ${a}`;

/** The logarithm of (1 + z) / (1 - z), over 2 z. It keeps its digits near zero, and is `far` elsewhere. */
function artanhOver(z: Form, far: Form): Form {
  const square = form`${z}^2`;
  return form`if(abs(${z}) < 0.01, 1 + ${square} * (1 / 3 + ${square} * (1 / 5 + ${square} / 7)), ${far})`;
}

/** A measure of strain, and what gives Piola's second stress from the stress that works on it. */
export interface Measure {
  readonly strain: Form;
  secondPiola(stress: Form): Form;
}

/** Hencky's strain, the logarithm of the stretch, from Green's. */
export function logarithmicStrain(green: Form, isPlane: boolean): Measure {
  const { axes, values, change } = spectrumOf(green, isPlane);
  const squares = values.map((value) => form`1 + 2 * ${value}`);
  const logs = values.map((value, k) => {
    const z = form`${value} / (1 + ${value})`;
    return form`${z} * ${artanhOver(z, form`log(${squares[k]}) / (2 * ${z})`)}`;
  });
  const first = symmetric((i, j) => {
    if (i === j) return form`1 / ${squares[i]}`;
    const mean = form`1 + ${values[i]} + ${values[j]}`;
    const z = form`(${values[i]} - ${values[j]}) / ${mean}`;
    return form`${artanhOver(z, form`(${logs[i]} - ${logs[j]}) / ${z}`)} / ${mean}`;
  });
  const between = (i: number, j: number, k: number): Form => {
    const inMiddle = form`-9 / (${squares[i]} + ${squares[j]} + ${squares[k]})^2`;
    if (i === j) return inMiddle;
    const quotient = form`(${first}[${i}, ${k}] - ${first}[${j}, ${k}]) / (${values[i]} - ${values[j]})`;
    return form`if(${areClose(squares[i], squares[j])}, ${inMiddle}, ${quotient})`;
  };
  const isWider = form`abs(${values[0]} - ${values[1]}) > abs(${values[0]} - ${values[2]})`;
  const ofAll = form`if(${isWider}, ${between(0, 1, 2)}, ${between(0, 2, 1)})`;
  const withTwice = AXES.map((twice) => AXES.map((once) => between(twice, once, twice)));
  const second = (i: number, j: number, k: number): Form =>
    i === j || i === k ? withTwice[i][i === j ? k : j] : j === k ? withTwice[j][i] : ofAll;
  const back = form`transpose(${axes})`;
  const slopes = (i: number, j: number): Form => form`${first}[${i}, ${j}] * ${change}[${i}, ${j}]`;
  return {
    strain: transformed(
      symmetric((i, j) => (i === j ? form`${logs[i]} + ${slopes(i, i)}` : slopes(i, j))),
      back,
    ),
    secondPiola(stress) {
      const T = transformed(stress, axes);
      const turning = (i: number, j: number, k: number): Form =>
        form`${second(i, j, k)} * (${T}[${i}, ${k}] * ${change}[${k}, ${j}] + ${change}[${i}, ${k}] * ${T}[${k}, ${j}])`;
      const entry = (i: number, j: number): Form =>
        sumOf([form`${first}[${i}, ${j}] * ${T}[${i}, ${j}]`, ...AXES.map((k) => turning(i, j, k))]);
      return transformed(symmetric(entry), back);
    },
  };
}

/** Its value alone, with no derivative. */
export function exponential(matrix: Form, isPlane: boolean): Form {
  const { axes, values } = spectrumOf(matrix, isPlane);
  const diagonal = symmetric((i, j) => (i === j ? form`exp(${values[i]})` : form`0`));
  return transformed(diagonal, form`transpose(${axes})`);
}

/** Gives the sum of any power of the eigenvalues of a positive definite matrix. */
export function powerSums(matrix: Form, isPlane: boolean): (exponent: Form) => Form {
  const { values: excesses, change } = spectrumOf(form`${matrix} - ${UNIT}`, isPlane);
  const values = excesses.map((excess) => form`1 + ${excess}`);
  return (n) => {
    const lower = values.map((value) => form`${value}^(${n} - 1)`);
    const curvature = symmetric((i, j) => {
      const inMiddle = form`(${n} - 1) * (${lower[i]} + ${lower[j]}) / (${values[i]} + ${values[j]})`;
      const quotient = form`(${lower[i]} - ${lower[j]}) / (${values[i]} - ${values[j]})`;
      return i === j ? inMiddle : form`if(${areClose(values[i], values[j])}, ${inMiddle}, ${quotient})`;
    });
    return sumOf([
      // Near rest the eigenvectors are those of rounding, so they carry only what the powers add to the trace.
      form`${n} * deviation(tr(${matrix}))`,
      ...AXES.map((k) => form`${lower[k]} * ${values[k]} + ${n} * (${lower[k]} - 1) * ${change}[${k}, ${k}]`),
      form`${n} / 2 * inner(${curvature}, ${symmetric((i, j) => form`${change}[${i}, ${j}]^2`)})`,
    ]);
  };
}
