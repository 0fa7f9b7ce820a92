// What the centrifugal load on point masses and rotary inertias gains as they move and turn.
import { type Formulation, sumOf } from "@ritzfem/analysis/internal";
import { evaluateConstant } from "@ritzfem/assembly/internal";
import type { Form } from "@ritzfem/forms";
import { asForm } from "@ritzfem/forms/internal";
import type { PointMass } from "../connectors/connectors.ts";
import { combined, type Row, rowTimes } from "../connectors/ends.ts";
import { atPositions } from "../connectors/values.ts";
import { elementOn, forcesOfEnergy } from "./elements.ts";
import { momentumOf } from "./inertias.ts";
import { dotOf, type Jet } from "./jet.ts";
import { type Moving, mapped, sumsOf, turnOf } from "./moving.ts";

export interface Spin {
  readonly axis: readonly number[];
  /** The projection on the plane across the axis. */
  readonly across: readonly number[][];
  /** The square of the speed. */
  readonly square: Form;
  /** What tells this load from others, alike in every step. */
  readonly key: string;
}

/** The moments of inertia about the axis, less what is constant or linear in the displacement of a mass. */
function momentsOf(model: Formulation, { end, mass, inertia }: PointMass, { axis, across }: Spin): Moving<Jet>[] {
  const moments: Moving<Jet>[] = [];
  if (mass) {
    const radial = across.map((row) => combined(end.u, row));
    moments.push(mapped(sumsOf(radial), (shift) => dotOf(shift, shift).times(mass.at(end.position)[0])));
  }
  if (inertia && model.field.components === 3) {
    const tensor = inertia.tensorOf(inertia.value.at(end.position));
    const turn = turnOf(model.supports.rotations, end.rotation as Row[]);
    moments.push(mapped(turn, (own) => dotOf(momentumOf(own, tensor, axis), axis)));
  }
  return moments;
}

/** The potential is minus the kinetic energy of the spin. The force on a mass at its first place is left to a plain load. */
export function addFollowingSpin(model: Formulation, masses: readonly PointMass[], spin: Spin): void {
  const acting = sumOf(model.acting(spin.key, [{ form: spin.square, source: model.source }]));
  let latest = { time: Number.NaN, square: 0 };
  const squareAt = (time: number): number => {
    if (latest.time !== time) latest = { time, square: evaluateConstant(asForm(acting, { t: time })) };
    return latest.square;
  };
  const elements = masses
    .flatMap((each) => momentsOf(model, each, spin))
    .map(({ inputs, at }) =>
      elementOn(inputs, { symmetric: true }, ({ values, time }) =>
        forcesOfEnergy(at(values).times(-squareAt(time) / 2)),
      ),
    );
  model.elements.push(...elements);
  model.addStressElements(
    ({ values, time }) =>
      elements.map(({ dofs, evaluate }) => {
        const rest = dofs.map(() => 0);
        const own = dofs.map((dof) => values[dof]);
        const state = { values: own, rates: rest, accelerations: rest, history: [], time, timeStep: 1 };
        return { dofs, stiffness: evaluate(state).stiffness };
      }),
    { inTangent: true },
  );
  model.supports.coefficients.push({
    values: [spin.square, ...masses.flatMap(({ mass }) => mass?.form ?? [])],
    addSlope(sum, slope, x, time) {
      const bySpeed = evaluateConstant<number>(slope(spin.square));
      for (const { end, mass } of masses) {
        const [size] = mass?.at(end.position) ?? [0];
        const [bySize] = mass?.form ? atPositions(slope(mass.form))(end.position) : [0];
        const shift = spin.across.map((row) => rowTimes(combined(end.u, row), x));
        for (const [dof, each] of combined(end.u, shift)) sum[dof] -= (bySpeed * size + squareAt(time) * bySize) * each;
      }
    },
  });
}
