// The inertia of beams, and the damping that is proportional to it.

import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { StructureProblem } from "../problem.ts";
import { compound, NODAL_INCREMENT, swingOf, type Turn } from "../rotations.ts";
import { changeOfTurn, variationIn } from "./beam-terms.ts";
import { type Beam, centroidDisplacement, rotaryInertiaOf } from "./element.ts";
import { type End, entriesOf, inverseOf, partingOf, signOf, turnOf } from "./finite-motion.ts";
import {
  deformationOf,
  fieldNamed,
  inSection,
  type Layout,
  MASS_DEGREE,
  onceIn,
  plus,
  riseOf,
  STIFFNESS_DEGREE,
} from "./motion.ts";
import { cross, fitted, throughNodes, vectorOf, ZERO_VECTOR } from "./series.ts";

type Change = (value: Form) => Form;

/** The displacement of the centroid, and how a change of the unknowns turns the section about its own axes. */
interface MassMotion {
  readonly centroid: Form;
  spinBy(change: Change): Form;
}

const rateOf: Change = (value) => form`dt(${value})`;

function linearMotion(beam: Beam): MassMotion {
  const rotation = fitted(form`${beam.axis.axes} * ${beam.motion.rotation}`, MASS_DEGREE);
  return { centroid: fitted(centroidDisplacement(beam), MASS_DEGREE), spinBy: (change) => change(rotation) };
}

/** Q a Q* − a, for a quaternion Q whose length need not be 1. */
function scaledSwingOf(turn: Turn, arm: Form): Form {
  const { scalar, vector } = turn;
  return form`${swingOf(turn, arm)} + (${scalar}^2 + dot(${vector}, ${vector}) - 1) * ${arm}`;
}

/**
 * The mass moves with the ends, and with the linear motion between them as that has turned. This is exact in a rigid motion, and
 * to first order in the bending of a cell. It is a polynomial in the rotations of the ends, so its derivatives stay short.
 */
function finiteMotion({ axis, properties }: Beam, layout: Layout, ends: readonly End[]): MassMotion {
  const [first, second] = ends;
  const aligned = (turn: Form, other: Form): Form => form`${signOf(form`dot(${turn}, ${other})`)} * ${turn}`;
  const middle =
    layout.order === 1 ? onceIn(form`(${aligned(first.turn, second.turn)} + ${second.turn}) / 2`) : second.turn;
  const frame = turnOf(middle);
  const back = inverseOf(frame);
  const localAt = ({ turn }: End): Form => onceIn(form`2 * ${compound(back, turnOf(aligned(turn, middle))).vector}`);
  const last = localAt(ends[layout.order]);
  const rotations = layout.order === 1 ? [form`-${last}`, last] : [localAt(first), ZERO_VECTOR, last];
  const rises = ends.slice(1).map((end, span) => {
    const parting = partingOf(ends[span], end);
    return onceIn(form`${parting} + ${scaledSwingOf(back, form`${end.place} - ${ends[span].place} + ${parting}`)}`);
  });
  const linear = deformationOf(layout, axis, rotations, rises);
  const atEnds = [ZERO_VECTOR, ...rises.map((_, span) => sumOf(rises.slice(0, span + 1)))];
  const bow = fitted(
    form`${riseOf(linear, axis.tangent, -1, vectorOf)} - ${vectorOf(throughNodes(atEnds))}`,
    MASS_DEGREE,
  );
  const local = { scalar: form`1`, vector: form`${fitted(vectorOf(linear.rotation), STIFFNESS_DEGREE)} / 2` };
  const entries = fitted(entriesOf(compound(frame, local)), STIFFNESS_DEGREE);
  const turn = turnOf(entries);
  const square = form`dot(${entries}, ${entries})`;
  const { shearCenter } = properties.profile;
  const chord = vectorOf(throughNodes(ends.map(({ displacement, shift }) => form`${displacement} + ${shift}`)));
  const swing = shearCenter && form`-${swingOf(turn, inSection(shearCenter, axis.axes))} / ${square}`;
  return {
    centroid: fitted(plus(form`${chord} + ${bow} + ${scaledSwingOf(frame, bow)}`, swing), MASS_DEGREE),
    spinBy: (change) =>
      form`2 / ${square} * (${axis.axes} * ${compound(inverseOf(turn), changeOfTurn(turn, change)).vector})`,
  };
}

/** Gives the accelerations that go with some rates. */
function accelerationIn({ role, problem }: Formulation, { finite }: Beam): Change {
  if (!finite) return rateOf;
  // The schemes step the angular acceleration, which is not quite the second derivative of the increment.
  const angular = form`dt(dt(rotation))`;
  if (problem.analysis?.time)
    return (rate) => form`replacing(dt(${rate}), ${angular}, ${angular} - ${cross(NODAL_INCREMENT, angular)} / 2)`;
  // A vibration is about a state at rest, so it has no products of rates.
  return (rate) =>
    role.fields
      .map(fieldNamed)
      .reduce((value, field) => form`replacing(${value}, dt(${field}), dt(dt(${field})))`, rate);
}

export function addInertia(model: Formulation, problem: StructureProblem, beam: Beam, layout: Layout): void {
  const { properties, axis, finite } = beam;
  const { centroid, spinBy } = finite ? finiteMotion(beam, layout, finite.ends) : linearMotion(beam);
  const virtual = variationIn(model);
  const drag = problem.damping?.mass === undefined ? undefined : model.quantity(problem.damping.mass);
  const quickening: Change = (rate) => plus(accelerationIn(model, beam)(rate), drag && form`${drag} * ${rate}`);
  const tensor = rotaryInertiaOf(properties);
  const spin = spinBy(rateOf);
  const gyroscopic = finite && problem.analysis?.time && cross(spin, form`${tensor} * ${spin}`);
  const moving = form`${properties.profile.area} * dot(${quickening(rateOf(centroid))}, ${virtual(centroid)})`;
  const turning = form`dot(${plus(form`${tensor} * ${quickening(spin)}`, gyroscopic)}, ${spinBy(virtual)})`;
  model.add(form`${properties.density()} * (${moving} + ${turning}) * ${axis.ratio} * dx(degree = ${MASS_DEGREE})`);
}
