// The parts of a solid that have one element each: how they resist, and their results.
import type { Formulation } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { byShape, builtInForm as form, Piecewise } from "@ritzfem/forms/internal";
import { Region } from "@ritzfem/mesh";
import { fullDegreeOf } from "./elements/cell.ts";
import type { Choice } from "./elements/choice.ts";
import type { Conjugates, Patch } from "./elements/element.ts";
import { UNIT } from "./laws/law.ts";
import type { Response } from "./response.ts";

/** What all the cells of a solid share. */
export interface Continuum extends Omit<Patch, "shape" | "order" | "moduli"> {
  readonly model: Formulation;
  /** To the gradient of the displacement itself. */
  readonly response: Response;
  readonly testGradient: Form;
  moduli(): Patch["moduli"];
  /** Whether the materials remember their past, which they then do only at the points of the element's own rule. */
  readonly remembers: boolean;
}

export interface Part {
  /** Undefined if it is the whole solid, with the standard element. */
  readonly choice: Choice | undefined;
  readonly internalForce: Form;
  readonly stressStiffness: Form;
  dampingForce(factor: Form): Form;
  /** At its quadrature points, and their degree if the element has its own. */
  readonly response: Response;
  readonly degree?: number;
  readonly strain: Form;
  readonly stress: Form;
  /** Twice the energy that the control of hourglassing holds, if it has one. */
  readonly hourglassEnergy?: Form;
}

function secondPiolaOf({ gradient, large }: Continuum, stress: Form): Form {
  const inverse = form`inv(${UNIT} + ${gradient})`;
  return large ? form`${inverse} * ${stress} * transpose(${inverse}) / det(${inverse})` : stress;
}

function standardPart(continuum: Continuum, choice?: Choice): Part {
  const { response, gradient, testGradient, depth, large } = continuum;
  const { strain, stress, firstPiola, firstPiolaRate } = response;
  const measure = choice ? form`dx(${new Region({ cells: choice.cells })})` : form`dx`;
  const work = (of: Form): Form => form`inner(${of}, ${testGradient}) * ${depth} * ${measure}`;
  const secondPiola = large ? form`inv(${UNIT} + ${gradient}) * ${firstPiola}` : stress;
  return {
    choice,
    internalForce: work(firstPiola),
    stressStiffness: work(form`${gradient} * previous(${secondPiola})`),
    dampingForce: (factor) => work(form`${factor} * ${firstPiolaRate}`),
    response,
    strain,
    stress,
  };
}

export function partOf(continuum: Continuum, choice?: Choice): Part {
  if (!choice?.element) return standardPart(continuum, choice);
  const { model, gradient, testGradient, depth, remembers } = continuum;
  const patch = { ...continuum, shape: choice.shape, order: model.field.order, moduli: continuum.moduli() };
  const behaviour = choice.element.behaviourOf(patch);
  const { conjugates, degree, weight, response, strain, hourglassEnergy } = behaviour;
  const stress = remembers ? response.stress : behaviour.stress;
  // Each term has a measure, and so a kernel, of its own. Together they could be too large for one.
  const measure = (own = degree): Form => form`dx(${new Region({ cells: choice.cells })}, degree = ${own})`;
  const work = (pick: (pair: Conjugates) => Form): Form => {
    const terms = conjugates.map((pair) => form`inner(${pick(pair)}, variationBy(${pair.strain}, u))`);
    return form`${terms.reduce((a, b) => form`${a} + ${b}`)} * ${weight} * ${measure()}`;
  };
  const secondPiola = secondPiolaOf(continuum, stress);
  const fullMeasure = form`${depth} * ${measure(remembers ? degree : fullDegreeOf(patch))}`;
  return {
    choice,
    internalForce: work((pair) => pair.stress),
    stressStiffness: form`inner(${gradient} * previous(${secondPiola}), ${testGradient}) * ${fullMeasure}`,
    dampingForce: (factor) => form`${factor} * ${work((pair) => pair.rate)}`,
    response,
    degree,
    strain,
    stress,
    hourglassEnergy: hourglassEnergy && form`${hourglassEnergy} * ${weight} * ${measure()}`,
  };
}

/** The result of each part in its own cells. */
export function joined(parts: readonly Part[], pick: (part: Part) => Form): Form {
  if (!parts.some(({ choice }) => choice?.element)) return pick(parts[0]);
  const pieces = parts.map((part) => ({ ...(part.choice as Choice), value: pick(part) }));
  const forms = pieces.map(({ shape }) => {
    const [first, ...others] = pieces.filter((piece) => piece.shape === shape);
    const elsewhere = others.map(({ cells, value }) => [new Region({ cells }), value] as const);
    return [shape, others.length > 0 ? form`${new Piecewise([[undefined, first.value], ...elsewhere])}` : first.value];
  });
  return byShape(Object.fromEntries(forms));
}
