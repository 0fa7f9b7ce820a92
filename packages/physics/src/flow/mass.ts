// The balance of mass in each region of a flow.

import type { Solution } from "@ritzfem/analysis";
import { type Formulation, fail, partAt, rounded, steadyTime, sumOf } from "@ritzfem/analysis/internal";
import { assembleVector, Residual } from "@ritzfem/assembly";
import { inspect, isPoint } from "@ritzfem/assembly/internal";
import type { Value } from "@ritzfem/dof";
import { describePoint } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import { builtInForm as form } from "@ritzfem/forms/internal";
import { type BoundarySide, measureOf } from "./boundary.ts";
import type { FluidRegion } from "./regions.ts";

/** A net flow, and the flow that passes through. */
interface Balance {
  readonly net: number;
  readonly through: number;
}

/** Flat sides in place of a round inlet lose some flow, so only an imbalance past these fractions of the flow counts. */
const DOUBTFUL_IMBALANCE = 0.005;
const IMPOSSIBLE_IMBALANCE = 0.03;
/** A flow across the boundary below this fraction of the flow along it is rounding. */
const ROUNDING = 1e-7;

/**
 * The outflow as the conditions state it, before interpolation, times `q`. A lid that slides thus lets nothing out, whichever
 * condition holds at its corners. A side that no one condition covers has the velocity `u`.
 */
function statedOutflow({ space, supports }: Formulation, sides: readonly BoundarySide[], part: "real" | "imag"): Form {
  const { firstDof, components } = space.field("u");
  const terms: Form[] = [];
  const uncovered = Array.from({ length: components }, () => sides);
  for (const { where, value: whole, which } of supports.fixes.toReversed()) {
    if (which.field !== "u" || isPoint(where)) continue;
    const value = part === "real" ? form`real(${whole})` : form`imag(${whole})`;
    const dofs = new Set(Array.from(space.nodesOn(where), (node) => firstDof[node]));
    const covers = (side: BoundarySide): boolean => side.dofs.every((dof) => dofs.has(dof));
    const isVector = inspect(space.mesh, value).shape.length > 0;
    for (const axis of which.component === undefined ? uncovered.keys() : [which.component]) {
      const covered = uncovered[axis].filter(covers);
      if (covered.length === 0) continue;
      uncovered[axis] = uncovered[axis].filter((side) => !covers(side));
      terms.push(form`${isVector ? form`${value}[${axis}]` : value} * normal[${axis}] * q * ${measureOf(covered)}`);
    }
  }
  for (const [axis, rest] of uncovered.entries())
    if (rest.length > 0) terms.push(form`u[${axis}] * normal[${axis}] * q * ${measureOf(rest)}`);
  return sumOf(terms);
}

function balanceOf(outflows: Float64Array, dofs: Int32Array): Balance {
  const net = dofs.reduce((sum, dof) => sum + outflows[dof], 0);
  const gross = dofs.reduce((sum, dof) => sum + Math.abs(outflows[dof]), 0);
  return { net, through: (gross + Math.abs(net)) / 2 };
}

/** Makes the check of the closed regions at a time, for one part of the prescribed velocities. */
function balanceCheck(
  model: Formulation,
  regions: readonly FluidRegion[],
  walls: readonly BoundarySide[],
  part: "real" | "imag",
): (time: number) => void {
  const { space, supports } = model;
  const stated = new Residual(space, model.own(statedOutflow(model, walls, part)));
  const interpolated = new Residual(space, model.own(form`dot(u, normal) * q * ${measureOf(walls)}`));
  const wallArea = assembleVector(space, model.own(form`q * ${measureOf(walls)}`)).reduce((sum, area) => sum + area, 0);
  const velocityDofs = space.dofs(undefined, { field: "u" });
  const note = model.remember("mass balance", { fastest: 0, warned: false });
  return (time) => {
    const prescribed = part === "real" ? supports.valuesAt(time) : supports.replay(partAt(time, part)).values;
    const values = prescribed.map((value) => value || 0);
    note.fastest = velocityDofs.reduce((most, dof) => Math.max(most, Math.abs(values[dof])), note.fastest);
    const outflows = [stated, interpolated].map((outflow) => outflow.vector({ values, time }));
    for (const { pressureDofs } of regions.filter(({ closed }) => closed)) {
      const [given, discrete] = outflows.map((each) => balanceOf(each, pressureDofs));
      const excess = Math.min(Math.abs(given.net), Math.abs(discrete.net)) - ROUNDING * note.fastest * wallArea;
      if (!(excess > DOUBTFUL_IMBALANCE * given.through)) continue;
      const [more, less] = given.net < 0 ? ["bring in", "let out"] : ["let out", "bring in"];
      const when = model.problem.analysis?.time ? ` at t = ${rounded(time)}` : "";
      const where = regions.length > 1 ? ` around ${describePoint(space.locate(pressureDofs[0]).position)}` : "";
      const cause = `The prescribed velocities${where} ${more} ${Math.abs(given.net).toPrecision(3)} more than they ${less}${when}, and no boundary is open.`;
      if (excess > IMPOSSIBLE_IMBALANCE * given.through) fail(`${cause} Balance them, or leave an outlet free.`);
      if (!note.warned) model.warnings.add(`${cause} The difference is spread over the fluid as a source.`);
      note.warned = true;
    }
  };
}

/** Refuses prescribed velocities that bring more into a closed region than they let out, or less, at any time step. */
export function checkMassBalance(model: Formulation, regions: readonly FluidRegion[]): void {
  const { supports, problem } = model;
  const { time, modes } = problem.analysis ?? {};
  const walls = regions.flatMap(({ closed, boundary }) =>
    closed ? boundary.filter(({ sealed, tied }) => !sealed && !tied) : [],
  );
  const still = !supports.moving && !supports.complex && supports.constraints.values.every((value) => !value);
  if (walls.length === 0 || still || modes) return;
  const check = balanceCheck(model, regions, walls, "real");
  // No scheme needs the state at t = 0 to balance. Load steps end at t = 1.
  if (time) model.stepChecks.push((solution) => solution.time && check(solution.time));
  else check(steadyTime(model.problem));
  if (supports.complex) balanceCheck(model, regions, walls, "imag")(0);
}

/** Whether the velocity is more than what rounding leaves in a fluid at rest. */
function isMoving(solution: Solution<Value>, viscosity: Form): boolean {
  const [viscous, pressure] = solution.integral<number[]>(form`[${viscosity}^2 * inner(grad(u), grad(u)), p^2]`);
  return viscous > 1e-20 * pressure;
}

/** In an open region, a pressure at a point is met by a source of fluid there, unless the open sides already give it. */
export function checkPins(model: Formulation, regions: readonly FluidRegion[], viscosity: Form): void {
  const { space, problem, supports } = model;
  const inEquations = (problem.constraints ?? []).some(({ equation, field }) =>
    equation?.some((term) => (term.field ?? field) === "p"),
  );
  const pinned = regions.filter(({ closed, pins }) => !closed && (pins.length > 0 || inEquations));
  if (pinned.length === 0) return;
  const held = supports.constraints.held();
  const sources = new Residual(space, model.own(form`div(u) * q * dx`));
  const outflows = new Residual(space, model.own(form`dot(u, normal) * q * ds`));
  model.stepChecks.push((solution) => {
    const { state } = solution;
    if (state.complex || state.time === 0) return;
    const [made, leaving] = [sources, outflows].map((each) => each.vector(state));
    for (const { pins, pressureDofs } of pinned) {
      const { through } = balanceOf(leaving, pressureDofs);
      const suspects = inEquations ? pressureDofs.filter((dof) => held[dof]) : pins;
      const pin = suspects.find((dof) => Math.abs(made[dof]) > DOUBTFUL_IMBALANCE * through);
      if (pin === undefined || !isMoving(solution, viscosity)) continue;
      fail(
        `The open sides already settle the level of the pressure, so prescribing it at ${describePoint(space.locate(pin).position)} ` +
          `makes a source of ${rounded(made[pin])} there. Give it "on" those sides.`,
      );
    }
  });
}
