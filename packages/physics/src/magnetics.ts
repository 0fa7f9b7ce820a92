// Magnetic fields by the vector potential: curl(H) = J + the given current, where B = curl(A) and J = -σ ∂A/∂t.

import type { Located, Problem, Solution, Stepped } from "@ritzfem/analysis";
import { Model } from "@ritzfem/analysis";
import type { Outputs, Physics } from "@ritzfem/analysis/internal";
import { anywhere, type Formulation, fail, rounded, solveWith, sumOf, sumOver } from "@ritzfem/analysis/internal";
import { integrate, interpolate } from "@ritzfem/assembly";
import type { Value } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { MAGNETIC_DEPICTIONS } from "./depictions.ts";
import { angularFrequency, checkAmplitudes, checkLoss, rateOf } from "./frequency.ts";
import { addGauge } from "./magnetics/gauge.ts";
import { checkSkinDepth, checkSkinDepthInTime } from "./magnetics/skin-depth.ts";
import { onCells } from "./on-cells.ts";

/** No flux crosses a boundary of constant `potential`; any other it crosses at right angles. */
export interface MagneticCondition extends Located {
  readonly potential?: Quantity;
  readonly currentDensity?: Quantity;
}

/** Magnetostatics in 2D and 3D, and eddy currents in 2D. Currents in 2D run along z. */
export interface MagneticProblem extends Problem, Stepped<MagneticCondition> {
  /** In hertz. The fields are then the amplitudes of what alternates, to which a magnet adds nothing. */
  readonly frequency?: Quantity;
  /** A permeability is absolute, and may depend on `B`. `remanence` is a magnet's flux density. */
  readonly materials: readonly {
    readonly on?: Selector;
    readonly permeability: Quantity;
    readonly conductivity?: Quantity;
    readonly remanence?: Quantity;
  }[];
}

/** The root mean square of the error that the shapes of the cells alone may cause in B. */
const MOST_DISTORTION = 0.05;

/** Unless told otherwise, a run in time starts from the steady field of the magnets, which are not switched on with it. */
function initialOf(problem: MagneticProblem & { readonly on?: Selector }): Problem["initial"] {
  const {
    mesh,
    order,
    quadrature,
    parameters,
    constraints = [],
    materials,
    solver,
    conditions = [],
    initial,
    on,
  } = problem;
  const hasMagnets = materials.some(({ remanence }) => remanence !== undefined);
  if (!problem.analysis?.time || !hasMagnets || initial?.A !== undefined || mesh.dimension !== 2) return initial;
  const grounded = conditions.flatMap((condition) =>
    condition.potential === undefined ? [] : [{ ...condition, potential: 0, currentDensity: undefined }],
  );
  const floats = grounded.length === 0 && !constraints.some(({ zeroMean, equation }) => zeroMean ?? equation);
  const ties = floats ? [...constraints, { zeroMean: "A" }] : constraints;
  const steady = { on, order, quadrature, materials, solver, constraints: ties, conditions: grounded };
  // The run in time gives the same warnings.
  const alone = { mesh, parameters, physics: { magnetics: steady }, onWarning: (): void => {} };
  const { field } = new Model(alone, { registry: { magnetics } }).solve();
  return { ...initial, A: field };
}

/** On a hexahedron that is no parallelepiped, edge elements cannot hold a uniform B, and refining in the same shapes is no cure. */
function checkHexahedra(model: Formulation): void {
  const { space, warnings } = model;
  const { mesh } = space;
  const hasHexahedra = mesh.blocks.some(({ type }) => type.startsWith("hexahedron"));
  if (!anywhere(mesh, hasHexahedra)) return;
  const errors = [0, 1, 2].map((axis) => {
    const uniform = [0, 1, 2].map((each) => Number(each === axis));
    const error = form`curl(${interpolate(space, form`cross(${uniform}, [x, y, z]) / 2`, { field: "A" })}) - ${uniform}`;
    return sumOver(mesh, integrate<number[]>(mesh, model.own(form`[dot(${error}, ${error}), 1] * dx(degree = 3)`)));
  });
  const worst = Math.sqrt(Math.max(...errors.map(([squares, volume]) => squares / volume)));
  if (worst > MOST_DISTORTION)
    warnings.add(
      `The hexahedra are so distorted that even a uniform B would be off by ${rounded(100 * worst)}%. Use tetrahedra, or cells that are nearer to parallelepipeds.`,
    );
}

const CONDITIONS = ["potential", "currentDensity"];
const B = form`curl(A)`;

function formulate(model: Formulation, problem: MagneticProblem): Outputs {
  const { mesh, materials, parameters = {}, order = 1 } = problem;
  const solid = mesh.dimension === 3;
  if (solid && order > mesh.order)
    model.warnings.add(
      `Magnetics in 3D has only edge elements of the lowest order, so the order ${order} has no effect.`,
    );
  const omega = angularFrequency(model, problem.frequency);
  const eddies = omega !== undefined || model.dynamic;
  if (eddies && solid) fail("Eddy currents are available only in 2D.");
  model.each(materials, ["permeability"], ["on", "conductivity", "remanence"], (material) => {
    const { on, permeability, conductivity = 0, remanence } = material;
    model.requirePositive({ permeability }, on);
    const conductance = form`real(${model.shaped(conductivity, "conductivity")})`;
    model.require(conductance, on, "conductivity", "zero or a positive number", ([real]) => real >= 0);
    checkLoss(model, material, "permeability", permeability, -1);
    if (remanence !== undefined && omega)
      model.warnings.add(
        'At a frequency the fields are those that alternate, so the steady field of this magnet is left out. Solve for it without "frequency".',
        material,
      );
  });
  const permeability = form`${model.property(materials, "permeability")}`;
  const conductivity = form`${model.property(materials, ({ conductivity = 0 }) => conductivity)}`;
  const remanence = model.property(materials, ({ remanence = Array(mesh.dimension).fill(0) }) =>
    model.shaped(remanence, "remanence", mesh.dimension),
  );
  const H = omega ? form`${B} / ${permeability}` : form`(${B} - ${remanence}) / ${permeability}`;
  const J = form`-${conductivity} * ${rateOf(form`A`, omega)}`;
  model.add(form`dot(${H}, curl(v)) * dx`);
  if (eddies) model.add(form`-${J} * v * dx`);

  const currents: Form[] = [];
  const carriers: (Selector | undefined)[] = [];
  model.each(problem.conditions, CONDITIONS, ["on", "at"], (condition) => {
    const { potential, currentDensity, on } = condition;
    if (omega) checkAmplitudes(model, condition, { potential, currentDensity });
    if (potential !== undefined) model.fix(condition, potential);
    if (currentDensity === undefined) return;
    const density = model.shaped(currentDensity, "currentDensity", solid ? 3 : undefined);
    model.add(form`-inner(${density}, v) * ${model.measure("cells", condition, "currentDensity")}`);
    currents.push(onCells(density, on, solid ? 3 : undefined));
    carriers.push(on);
  });
  const driven = currents.length > 0 ? sumOf(currents) : undefined;
  if (solid) {
    checkHexahedra(model);
    model.traits.wrapSolve = addGauge(model, { permeability, H, current: driven, carriers });
    return { derived: { B, H }, flux: "H" };
  }

  if (omega) checkSkinDepth(model, omega, conductivity, permeability);
  if (problem.analysis?.time && eddies) checkSkinDepthInTime(model, conductivity, permeability);
  // A parameter of the same name keeps its meaning.
  const total = !("totalCurrentDensity" in parameters) && { totalCurrentDensity: form`${J} + ${driven ?? 0}` };
  return { derived: { B, H, ...(eddies && { J, ...total }) }, flux: "H" };
}

export const magnetics: Physics<MagneticProblem> = {
  keys: ["materials", "frequency"],
  derived: ["H", "J"],
  yielding: ["B", "totalCurrentDensity"],
  conditionKeys: () => CONDITIONS,
  depictions: MAGNETIC_DEPICTIONS,
  space({ mesh }) {
    if (mesh.dimension === 1 || mesh.dimension !== mesh.coordinateDimension)
      fail(`Magnetics needs a solid, or a flat mesh in the x-y plane.`);
    return { fields: { A: { family: mesh.dimension === 3 ? "nedelec" : "lagrange" } } };
  },
  hasRates: ({ materials, frequency }) =>
    frequency === undefined && materials.some(({ conductivity }) => conductivity !== undefined),
  prepare(problem, { first, warnings }) {
    const { parameters = {} } = problem;
    if ("B" in parameters)
      warnings.add('The parameter "B" is not used, since that name is the flux density. Rename it.', parameters);
    return { ...problem, initial: first ? initialOf(problem) : problem.initial, parameters: { ...parameters, B } };
  },
  formulate,
};

/**
 * Solves for the vector potential `A`, which in 3D is in Coulomb's gauge, and derives `B` and `H`. With eddy currents it
 * also derives their density `J`, and `totalCurrentDensity`, which includes the given current.
 */
export function solveMagnetics<T extends Value = number>(problem: MagneticProblem): Solution<T> {
  return solveWith(magnetics, problem);
}
