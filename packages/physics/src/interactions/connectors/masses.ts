// Point masses and rotary inertias, and the loads of gravity and of a spin on them.
import type { LinearElement } from "@ritzfem/analysis";
import { addLoadByDof, type Formulation, fail, isExplicit } from "@ritzfem/analysis/internal";
import { evaluateConstant } from "@ritzfem/assembly/internal";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import { cross, dot } from "@ritzfem/mesh/internal";
import type { ElasticCondition } from "../../solids/conditions/condition.ts";
import { inertiaElement, momentumOf } from "../finite/inertias.ts";
import { evaluated, turnOf } from "../finite/moving.ts";
import { addFollowingSpin } from "../finite/spin.ts";
import type { Connecting, ConnectorKind } from "./connectors.ts";
import { type PointMass, requireOneOf, rotationRowsOf } from "./connectors.ts";
import { combined, type End, type Row } from "./ends.ts";
import type { Mass } from "./items.ts";
import { addLumps, dampingFactor, elementOf, matrixOf, requirePassive, reserveRoom } from "./lumps.ts";
import {
  AXES,
  atPositions,
  framesOf,
  frozen,
  type Sampled,
  sampled,
  UNIT_ROWS,
  unitAlong,
  variesInSpace,
} from "./values.ts";

const PLACES = ["at", "on", "point"];
/** As a fraction of its largest entry: a rotary inertia that turns and changes by less is about the same. */
const SMALL_CHANGE = 0.01;

/** Rᵀ J R, where the rows of R are the axes. */
function turnedBack(entries: readonly number[], frame: readonly number[][]): number[][] {
  const own = matrixOf(entries, 3);
  const columns = AXES.map((axis) => frame.map((row) => row[axis]));
  return columns.map((left) =>
    columns.map((right) =>
      dot(
        left,
        own.map((row) => dot(row, right)),
      ),
    ),
  );
}

/** A lumped mass cannot follow an inertia that turns. */
function warnIfTurned(item: Mass, model: Formulation, rotation: readonly Row[], tensor: number[][]): void {
  const { rotations } = model.supports;
  const near = SMALL_CHANGE * Math.max(...tensor.flat());
  model.stepChecks.push(({ state: { values, advanced } }) => {
    rotations?.load({ values, history: advanced });
    const turn = evaluated(turnOf(rotations, rotation), (dof) => values[dof]);
    const hasChanged = (unit: number[], k: number): boolean =>
      momentumOf(turn, tensor, unit).some(({ value }, row) => Math.abs(value - tensor[row][k]) > near);
    if (UNIT_ROWS.some(hasChanged))
      model.warnings.add(
        'This "inertia" has turned, but an explicit scheme keeps its principal axes along x, y and z. Take an implicit scheme.',
        item,
      );
  });
}

function addInertia(item: Mass, model: Formulation, ends: readonly End[]): PointMass["inertia"][] {
  if (item.inertia === undefined) return [];
  const value = sampled(model, item.inertia, "inertia");
  const isFlat = model.field.components === 2;
  if (!(isFlat ? [""] : ["", "3", "3,3"]).includes(value.shape.join()))
    fail(`"inertia" must be a number${isFlat ? " in a 2D model" : ", a list of 3, or a 3×3 matrix"}.`);
  const frameAt = framesOf(model, item.axes);
  const lumps = ends.map((end) => ({
    rows: frameAt(end.position).map((axis) => combined(rotationRowsOf(end, "inertia"), axis)),
    position: end.position,
  }));
  const { rotations } = model.supports;
  const { time } = model.problem.analysis ?? {};
  const turns = rotations && model.dynamic && !(isExplicit(time) && !model.traits.consistentMass);
  if (!turns) addLumps(model, lumps, value, 2, "inertia");
  const factor = dampingFactor(model, 2);
  for (const { position, rotation } of rotations && model.dynamic ? ends : []) {
    requirePassive(matrixOf(value.at(position), 3), "inertia");
    const inertia = { rotation: rotation as Row[], tensor: turnedBack(value.at(position), frameAt(position)) };
    const [drag] = factor === undefined ? [0] : sampled(model, factor, "damping").at(position);
    if (turns) model.elements.push(inertiaElement(rotations, { ...inertia, drag, inTime: time !== undefined }));
    else warnIfTurned(item, model, inertia.rotation, inertia.tensor);
  }
  return ends.map(({ position }) => {
    const tensorOf = (entries: readonly number[]): number[][] => turnedBack(entries, frameAt(position));
    const hasProducts = (tensor: number[][]): boolean =>
      tensor.some((row, i) =>
        row.some((entry, j) => i !== j && Math.abs(entry) > 1e-12 * (tensor[i][i] + tensor[j][j])),
      );
    if (isExplicit(time) && !turns && hasProducts(tensorOf(value.at(position))))
      fail(
        'An explicit scheme lumps the mass, so the principal axes of an "inertia" must be x, y and z. Take an implicit scheme.',
      );
    return { value, tensorOf };
  });
}

export const mass: ConnectorKind<Mass> = {
  keys: ["mass", "inertia", ...PLACES, "axes", "name"],
  add(item, { model, connectors }) {
    requireOneOf(item, PLACES);
    if (item.axes !== undefined && item.inertia === undefined) fail('"axes" is for an "inertia".');
    const ends = connectors.endsOf(item, "a mass");
    const value = item.mass === undefined ? undefined : sampled(model, item.mass, "mass");
    if (value?.shape.length) fail('"mass" must be a number.');
    // Each axis has an element of its own, which lumping then keeps whole.
    const lumps = ends.flatMap(({ u, position }) => u.map((row) => ({ rows: [row], position })));
    if (value) addLumps(model, lumps, value, 2, "mass");
    const inertias = addInertia(item, model, ends);
    for (const [at, end] of ends.entries()) connectors.masses.push({ end, mass: value, inertia: inertias[at] });
    connectors.register(item.name, () => (ends.length === 1 ? connectors.motionOf(ends[0]) : {}));
  },
};

/** The entries of a mass or an inertia: its values, or their slopes by a parameter. */
type Entries = (value: Sampled, position: readonly number[]) => readonly number[];

/** Adds a load that is linear in the masses and the inertias. `rowsOf` gives what each component of `size` goes to. */
function addMassLoad(
  model: Formulation,
  masses: readonly PointMass[],
  size: Form,
  rowsOf: (entries: Entries) => Row[],
): void {
  model.supports.loadDofs({ rows: rowsOf((value, position) => value.at(position)), value: size, source: model.source });
  const forms = [...new Set(masses.flatMap((each) => [each.mass?.form ?? [], each.inertia?.value.form ?? []].flat()))];
  model.supports.coefficients.push({
    values: forms,
    addSlope(sum, slope, _, time) {
      const slopes = new Map(forms.map((each) => [each, atPositions(slope(each))]));
      const entries: Entries = (value, position) =>
        (value.form ? slopes.get(value.form)?.(position) : undefined) ?? [0];
      addLoadByDof(sum, rowsOf(entries), form`-${asForm(size, { t: time })}`);
    },
  });
}

function addWeights(model: Formulation, masses: readonly PointMass[], gravity: Quantity): void {
  const size = model.field.components;
  const acceleration = model.shaped(gravity, "gravity", size);
  const weightsBy = (entries: Entries, pullAt: Sampled["at"]): Row =>
    masses.flatMap(({ end, mass: value }) => {
      const [own] = value ? entries(value, end.position) : [0];
      return combined(
        end.u,
        AXES.map((axis) => own * (pullAt(end.position)[axis] ?? 0)),
      );
    });
  if (variesInSpace(acceleration)) {
    const { at } = frozen(model, acceleration, "gravity");
    addMassLoad(model, masses, form`[1]`, (entries) => [weightsBy(entries, at)]);
  } else
    addMassLoad(model, masses, acceleration, (entries) =>
      UNIT_ROWS.slice(0, size).map((axis) => weightsBy(entries, () => axis)),
    );
}

/** A mass is pulled outwards by m ω² r, and an inertia is turned by -ω × J ω. */
function addSpin(
  { model, connectors, axisymmetric }: Connecting,
  masses: readonly PointMass[],
  given: NonNullable<ElasticCondition["centrifugal"]>,
  on: ElasticCondition["on"],
): void {
  const axis = unitAlong(frozen(model, given.axis ?? UNIT_ROWS[axisymmetric ? 1 : 2], "axis").at([0, 0, 0]), "axis");
  const center = frozen(model, given.center ?? [0, 0, 0], "center").at([0, 0, 0]);
  const square = form`${model.shaped(given.speed, "speed")}^2`;
  const across = UNIT_ROWS.map((row, i) => row.map((entry, j) => entry - axis[i] * axis[j]));
  const loadOn = ({ end, mass: value, inertia }: PointMass, entries: Entries): Row => {
    const arm = AXES.map((k) => end.position[k] - center[k]);
    const [size] = value ? entries(value, end.position) : [0];
    const pull = combined(
      end.u,
      across.map((row) => size * dot(row, arm)),
    );
    const momentum = inertia?.tensorOf(entries(inertia.value, end.position)).map((row) => dot(row, axis));
    return momentum && !connectors.finite ? [...pull, ...combined(end.rotation as Row[], cross(momentum, axis))] : pull;
  };
  addMassLoad(model, masses, form`[${square}]`, (entries) => [masses.flatMap((each) => loadOn(each, entries))]);
  if (connectors.finite) {
    addFollowingSpin(model, masses, { axis, across, square, key: `spin of the masses on ${on} about ${axis}` });
    return;
  }
  for (const { end, inertia } of masses)
    for (const rows of [end.u, inertia ? (end.rotation as Row[]) : []]) reserveRoom(model, rows);
  model.addStressElements(({ time }) => {
    const rate = evaluateConstant(asForm(square, { t: time }));
    return masses.flatMap((each) => softeningOf(each, axis, across, rate));
  });
}

/** The second derivatives of minus the kinetic energy of the spin, whose rate squared is `square`. */
function softeningOf(
  { end, mass: value, inertia }: PointMass,
  axis: number[],
  across: number[][],
  square: number,
): LinearElement[] {
  const element = (rows: readonly Row[], matrix: number[][]): LinearElement => {
    const { dofs, entries } = elementOf(rows, matrix);
    return { dofs, stiffness: entries.map((entry) => -square * entry) };
  };
  const ofMass = value
    ? [
        element(
          end.u,
          across.map((row) => row.map((entry) => value.at(end.position)[0] * entry)),
        ),
      ]
    : [];
  if (!inertia) return ofMass;
  const tensor = inertia.tensorOf(inertia.value.at(end.position));
  const momentum = tensor.map((row) => dot(row, axis));
  const swings = UNIT_ROWS.map((unit) => cross(unit, axis));
  const curvature = AXES.map((i) =>
    AXES.map(
      (j) =>
        dot(
          swings[i],
          tensor.map((row) => dot(row, swings[j])),
        ) +
        (momentum[i] * axis[j] + axis[i] * momentum[j]) / 2 -
        UNIT_ROWS[i][j] * dot(momentum, axis),
    ),
  );
  return [...ofMass, element(end.rotation as Row[], curvature)];
}

/** A condition that is `on` a selection acts on the masses that move with its nodes alone. */
export function addLoadsOnMasses({ on, gravity, centrifugal }: ElasticCondition, joined: Connecting): void {
  const { model, connectors } = joined;
  if (connectors.masses.length === 0 || (gravity ?? centrifugal) === undefined) return;
  const nodes = on === undefined ? undefined : new Set(model.space.nodesOn(on));
  const masses = connectors.masses.filter(
    ({ end }) => !nodes || Array.from(end.nodes).every((node) => nodes.has(node)),
  );
  if (masses.length === 0) return;
  if (gravity !== undefined) addWeights(model, masses, gravity);
  if (centrifugal !== undefined) addSpin(joined, masses, centrifugal, on);
}
