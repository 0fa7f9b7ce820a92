// Sound in a fluid at rest: div(grad(p) / ρ) + the source = ∂²p/∂t² / (ρ c²).

import type { Located, Problem, Solution, Stepped } from "@ritzfem/analysis";
import type { Formulation, Outputs, Physics } from "@ritzfem/analysis/internal";
import { anywhere, fail, solveWith, sumOver } from "@ritzfem/analysis/internal";
import { integrate } from "@ritzfem/assembly";
import { inspect } from "@ritzfem/assembly/internal";
import type { Form, PointFunction, Quantity } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import type { Selector } from "@ritzfem/mesh";
import { checkWavelength } from "./acoustics/resolution.ts";
import { ACOUSTIC_DEPICTIONS } from "./depictions.ts";
import { depthOf, PLANE_MODEL_KEYS, type PlaneModel } from "./depth.ts";
import { angularFrequency, checkAmplitudes, checkLoss, rateOf } from "./frequency.ts";

/** A condition on a wall, or a source of sound. */
export interface AcousticCondition extends Located {
  readonly pressure?: Quantity;
  /** Of a wall, into the fluid. */
  readonly acceleration?: Quantity;
  /** Of a wall: the pressure over its velocity. */
  readonly impedance?: Quantity;
  /** Lets out waves that meet the boundary head on, and lets in the wave `incident`. */
  readonly absorbing?: boolean;
  readonly incident?: Quantity;
  /** The acceleration of volume, per volume or at a point. */
  readonly source?: Quantity;
}

/** Sound in a fluid: Helmholtz's equation at a frequency, or the wave equation in time, or its modes. */
export interface AcousticProblem extends Problem, PlaneModel, Stepped<AcousticCondition> {
  /** In hertz. */
  readonly frequency?: Quantity;
  /** The default density is 1. */
  readonly materials: readonly { readonly on?: Selector; readonly speed: Quantity; readonly density?: Quantity }[];
}

/** The gradient of a JavaScript function, by central differences. */
function gradientOf(wave: PointFunction, { extent, space: { mesh } }: Formulation): PointFunction {
  const gap = 1e-6 * extent;
  const shifts = [
    [gap, 0, 0],
    [0, gap, 0],
    [0, 0, gap],
  ].slice(0, mesh.coordinateDimension);
  return (x, y, z, t) =>
    shifts.map(
      ([a, b, c]) => (Number(wave(x + a, y + b, z + c, t)) - Number(wave(x - a, y - b, z - c, t))) / (2 * gap),
    );
}

/** An impedance, which must not be zero, and is warned of if it feeds the sound. */
function passive(model: Formulation, condition: Located, impedance: Quantity): Form {
  const { mesh } = model.space;
  const value = model.shaped(impedance, "impedance");
  model.measure("sides", condition, "impedance");
  if (inspect(mesh, value, model.space).unknown) return value;
  const faults = form`[abs(${value}) == 0, real(${value}) < -1e-9 * abs(${value})] * ds(${model.subdomain.ownSides(condition.on as Selector)})`;
  const [zero, active] = sumOver(mesh, integrate<number[]>(mesh, faults));
  if (zero > 0) fail('An impedance cannot be 0. For a free surface, give "pressure: 0".');
  if (active > 0)
    model.warnings.add("The real part of this impedance is negative, so the wall feeds the sound.", condition);
  return value;
}

/** Warns of walls that have two impedances, and of those that have no area because they lie on the axis. */
function checkWalls({ subdomain, warnings, extent }: Formulation, problem: AcousticProblem, depth: Form): void {
  const { mesh } = subdomain;
  const lined = new Map<number, "impedance" | "absorbing">();
  for (const condition of problem.conditions ?? []) {
    const { on, acceleration, impedance, absorbing } = condition;
    const linings = [
      ...(impedance === undefined ? [] : ["impedance" as const]),
      ...(absorbing ? ["absorbing" as const] : []),
    ];
    if (on === undefined || (linings.length === 0 && acceleration === undefined)) continue;
    const sides = subdomain.sides(on);
    for (const lining of linings) {
      const clashes = sides.some((side) => lined.has(side) && [lining, lined.get(side)].includes("impedance"));
      if (anywhere(mesh, clashes))
        warnings.add(
          "Some of these sides already absorb or have an impedance. The two act in parallel, and neither replaces the other.",
          condition,
        );
      for (const side of sides) lined.set(side, lining);
    }
    if (problem.model !== "axisymmetric") continue;
    const [area, length] = sumOver(
      mesh,
      integrate<number[]>(mesh, form`[${depth}, 1] * ds(${subdomain.ownSides(on)})`),
    );
    if (area < 1e-9 * extent * length)
      warnings.add("These sides lie on the axis, so they have no area and do nothing.", condition);
  }
}

const CONDITIONS = ["pressure", "acceleration", "impedance", "absorbing", "source"];

function formulate(model: Formulation, problem: AcousticProblem): Outputs {
  const { materials, frequency } = problem;
  if (frequency === undefined && !model.dynamic)
    fail(
      'Acoustics needs a "frequency", or an analysis in time or of modes. For several frequencies, give a "harmonic" one.',
    );
  model.each(materials, ["speed"], ["on", "density"], (material) => {
    const { on, speed, density } = material;
    model.requirePositive({ speed, density }, on);
    checkLoss(model, material, "speed", speed, 1);
    if (density === undefined && materials.some((other) => other.density !== undefined))
      model.warnings.add('This material has no "density", so it gets 1, although another has one.', material);
  });
  const depth = depthOf(model, problem);
  const omega = angularFrequency(model, frequency);
  const rate = (value: Form): Form => rateOf(value, omega);
  const p = form`p`;
  const speed = form`${model.property(materials, "speed")}`;
  const density = form`${model.property(materials, ({ density = 1 }) => density)}`;
  model.add(form`(dot(grad(p), grad(v)) + ${rate(rate(p))} * v / ${speed}^2) / ${density} * ${depth} * dx`);
  const absorbers: Selector[] = [];
  model.each(problem.conditions, CONDITIONS, ["on", "at", "incident"], (condition) => {
    const { pressure, acceleration, impedance, absorbing, incident, source } = condition;
    const onSides = (name: string, value: Form): void =>
      model.add(form`${value} * v * ${depth} * ${model.measure("sides", condition, name)}`);
    if (incident !== undefined && !absorbing) fail('An "incident" wave comes in through an absorbing boundary.');
    if (omega) checkAmplitudes(model, condition, { pressure, acceleration, impedance, incident, source });
    if (pressure !== undefined) model.fix(condition, pressure);
    if (acceleration !== undefined) onSides("acceleration", form`-${model.shaped(acceleration, "acceleration")}`);
    if (impedance !== undefined) onSides("impedance", form`${rate(p)} / ${passive(model, condition, impedance)}`);
    if (absorbing) {
      model.measure("sides", condition, "absorbing");
      absorbers.push(model.subdomain.ownSides(condition.on as Selector));
    }
    if (incident !== undefined) {
      const wave = model.shaped(incident, "incident");
      const slope = typeof incident === "function" ? gradientOf(incident, model) : form`grad(${wave})`;
      // In a harmonic response the wave is an amplitude, which has no t in it.
      const change = problem.analysis?.harmonic ? rateOf(wave, model.quantity(form`2 * pi * _frequency`)) : rate(wave);
      onSides("incident", form`-(${change} / ${speed} + dot(${slope}, normal)) / ${density}`);
    }
    if (source !== undefined && condition.at !== undefined) model.load(condition, source, "source");
    else if (source !== undefined)
      model.add(
        form`-${model.shaped(source, "source")} * v * ${depth} * ${model.measure("cells", condition, "source")}`,
      );
  });
  // A side that several conditions call absorbing absorbs once.
  if (absorbers.length > 0) model.add(form`${rate(p)} / (${speed} * ${density}) * v * ${depth} * ds(${absorbers})`);
  checkWalls(model, problem, depth);
  checkWavelength(model, omega, { speed, density, depth });
  return {};
}

export const acoustics: Physics<AcousticProblem> = {
  keys: [...PLANE_MODEL_KEYS, "materials", "frequency"],
  derived: [],
  conditionKeys: () => CONDITIONS,
  depictions: ACOUSTIC_DEPICTIONS,
  space: () => ({ fields: { p: {} } }),
  hasRates: ({ frequency }) => frequency === undefined,
  inertial: true,
  formulate,
};

/** Solves for the sound pressure `p`. */
export function solveAcoustics(problem: AcousticProblem): Solution {
  return solveWith(acoustics, problem);
}
