// The supports, loads and mass of bars and beams, and what of them varies along a member.

import type { Located } from "@ritzfem/analysis";
import type { Outputs } from "@ritzfem/analysis/internal";
import { anywhere, type Formulation, type Materials } from "@ritzfem/analysis/internal";
import { inspect, regionsOf, valuesInCells } from "@ritzfem/assembly/internal";
import { Field } from "@ritzfem/dof";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { Mesh, Selector } from "@ritzfem/mesh";
import { shareOfEachNode, sizeOf } from "../spread-loads.ts";
import type { BarSection, Dimensions } from "./element.ts";
import type { BarMaterial, BeamCondition, MemberProblem } from "./problem.ts";
import type { Distribution } from "./resolution.ts";

/** A support or a point load, of one field. */
export interface PointCondition {
  readonly item: BeamCondition;
  readonly key: "displacement" | "rotation" | "force" | "totalForce" | "moment";
  readonly field: "u" | "rotation";
  readonly holds: boolean;
}

const POINT_KEYS = [
  { key: "displacement", field: "u", holds: true },
  { key: "rotation", field: "rotation", holds: true },
  { key: "force", field: "u", holds: false },
  { key: "totalForce", field: "u", holds: false },
  { key: "moment", field: "rotation", holds: false },
] as const;

/** Whether a condition's `totalForce` acts along members, and not at points. */
export function isAlongMembers(mesh: Mesh, { on, totalForce }: BeamCondition): boolean {
  return totalForce !== undefined && on !== undefined && anywhere(mesh, mesh.region(on).cells.length > 0);
}

export function pointConditionsOf({ mesh, conditions = [] }: MemberProblem): PointCondition[] {
  const isAtPoints = (item: BeamCondition, key: PointCondition["key"]): boolean =>
    item[key] !== undefined && !(key === "totalForce" && isAlongMembers(mesh, item));
  return conditions.flatMap((item) =>
    POINT_KEYS.filter(({ key }) => isAtPoints(item, key)).map((kind) => ({ item, ...kind })),
  );
}

export function addPointCondition(
  model: Formulation,
  { key, field, holds }: PointCondition,
  where: Located,
  value: Quantity,
): void {
  if (holds) model.fixComponents(where, value, field);
  else model.load(where, key === "totalForce" ? shareOfEachNode(model, where, asForm(value)) : value, key, field);
}

export function checkBar(model: Formulation, { on, young, area, density }: BarMaterial): void {
  model.requirePositive({ young, area }, on, true);
  model.requirePositive({ density }, on, model.dynamic);
}

export function barSectionOf(model: Formulation, { materials, warming }: MemberProblem): BarSection {
  const rise = warming === undefined ? form`0` : model.rampedWarming(model.shaped(warming, "warming"));
  const expansion = model.property(materials, (material) => model.shaped(material.expansion ?? 0, "expansion"));
  return {
    axialStiffness: form`${model.property(materials, "young")} * ${model.property(materials, "area")}`,
    thermalStrain: form`${expansion} * ${rise}`,
  };
}

/** Warns of a warming that strains nothing. */
export function checkWarming(model: Formulation, { materials, warming = 0 }: MemberProblem): void {
  if (warming !== 0 && materials.every(({ expansion }) => expansion === undefined))
    model.warnings.add('"warming" has no effect, as no material has an "expansion".', materials[0]);
}

/** Per length. */
export function massOf(model: Formulation, { materials }: MemberProblem): Form {
  return form`${model.property(materials, "density")} * ${model.property(materials, "area")}`;
}

/** The forces per length, each with its measure. It checks the keys of every condition. */
export function lineLoadsOf(
  model: Formulation,
  problem: MemberProblem,
  { dimension }: Dimensions,
  keys: readonly string[],
): (Distribution & { readonly measure: Form })[] {
  const loads: (Distribution & { measure: Form })[] = [];
  model.each(problem.conditions, keys, ["on", "at"], (item) => {
    for (const key of ["lineLoad", "gravity"] as const) {
      if (item[key] === undefined) continue;
      const given = model.shaped(item[key], key, dimension);
      const value = key === "gravity" ? form`${massOf(model, problem)} * ${given}` : given;
      loads.push({ value, on: item.on, item, measure: model.measure("cells", item, key) });
    }
    if (!isAlongMembers(problem.mesh, item)) return;
    const measure = model.measure("cells", item, "totalForce");
    const length = sizeOf(model, "cells", item.on as Selector, form`1`);
    const total = model.shaped(item.totalForce as Quantity, "totalForce", dimension);
    loads.push({ value: form`${total} / ${length}`, on: item.on, item, measure });
  });
  return loads;
}

/** Adds the line loads, and the inertia of the members' mass. */
export function addLineTerms(
  model: Formulation,
  problem: MemberProblem,
  dimensions: Dimensions,
  keys: readonly string[],
): void {
  for (const { value, measure, item = {} } of lineLoadsOf(model, problem, dimensions, keys))
    model.reading(item, () => model.add(form`-dot(${value}, v) * ${measure}`));
  if (model.dynamic) model.add(form`${massOf(model, problem)} * dot(dt(dt(u)), v) * dx`);
}

/** A quantity while the structure is at rest: in the steady state, or at some moments of a run if it changes in time. */
export function atRest({ space, problem: { analysis = {} } }: Formulation, value: Form): Form[] {
  const unknowns = Object.fromEntries(space.fields.map(({ name }) => [name, new Field(space, undefined, name)]));
  const { time, loadSteps } = analysis;
  // The moments are irrational fractions of the run, so that a periodic load does not vanish at them all.
  const moments = time ? [0, Math.SQRT2 - 1, Math.SQRT1_2, 1].map((part) => part * time.end) : [loadSteps ? 1 : 0];
  const { unsteady } = inspect(space.mesh, value, space);
  return moments.slice(unsteady ? 0 : -1).map((t) => asForm(value, { ...unknowns, t }));
}

/** The geometric mean over the cells of a positive quantity. */
export function typicalOf(model: Formulation, value: Form): number {
  const { mesh } = model.space;
  const [first] = atRest(model, form`log(norm(${value}))`);
  const logarithms = valuesInCells(mesh, first, mesh.cells(), { points: [0.5], weights: [1] }, true);
  const finite = logarithms.filter(Number.isFinite);
  return Math.exp(finite.reduce((sum, each) => sum + each / finite.length, 0));
}

/** Makes each cell a region of its own, so that a result at a joint is that of one member, and no mean of several. */
export function eachCellApart({ space }: Formulation, derived: Readonly<Record<string, Form>>): Materials {
  const { inset = 0 } = regionsOf(space, Object.values(derived)) ?? {};
  return { regions: { ofCell: space.mesh.cells(), inset } };
}

export const PRELOAD_ADVICE = 'For a preload to stiffen or soften the members, give the modes "preload: true".';

/** The forces in a shape or a response leave out those of the warming. */
export function inModeOf({ warming }: MemberProblem, derived: Readonly<Record<string, Form>>): Pick<Outputs, "inMode"> {
  if (warming === undefined) return {};
  return {
    inMode: (changeOf) => Object.fromEntries(Object.entries(derived).map(([name, value]) => [name, changeOf(value)])),
  };
}
