// The supports and the loads of remote points.
import { type Formulation, fail, namedComponents } from "@ritzfem/analysis/internal";
import { evaluateConstant, inspect } from "@ritzfem/assembly/internal";
import { requireKnownKeys } from "@ritzfem/base";
import type { Form, Quantity } from "@ritzfem/forms";
import { asForm, builtInForm as form } from "@ritzfem/forms/internal";
import type { ElasticCondition } from "../../solids/conditions/condition.ts";
import type { Connecting, Point } from "./connectors.ts";
import { combined, type Row } from "./ends.ts";
import { AXES, framesOf, frozen, variesInSpace } from "./values.ts";

const KEYS = {
  displacement: { field: "u", holds: true },
  rotation: { field: "rotation", holds: true },
  force: { field: "u", holds: false },
  totalForce: { field: "u", holds: false },
  moment: { field: "rotation", holds: false },
  totalMoment: { field: "rotation", holds: false },
} as const;

/** The axes that a value is given for, and a list of its components. */
function componentsOf(
  model: Formulation,
  value: Quantity,
  key: keyof typeof KEYS,
  { position }: Point,
): { axes: number[]; list: Form } {
  const size = model.field.components;
  const all = KEYS[key].field === "rotation" && size === 2 ? [2] : AXES.slice(0, size);
  const here = (each: Form): Form => (variesInSpace(each) ? asForm(frozen(model, each, key).at(position)) : each);
  const named = KEYS[key].holds ? namedComponents(value) : [];
  const stray = named.find(([axis]) => !all.includes(axis));
  if (stray) fail(`In a 2D model, "${key}" has no ${"xyz"[stray[0]]}.`);
  if (named.length > 0)
    return { axes: named.map(([axis]) => axis), list: here(asForm(named.map(([, each]) => model.shaped(each, key)))) };
  return { axes: all, list: here(model.shaped(value === 0 ? all.map(() => 0) : value, key, all.length)) };
}

/** Refuses a value along an axis that the point of a body of revolution does not have. */
function requireIdle(rows: readonly Row[], list: Form, key: string): void {
  const isGiven = (k: number): boolean =>
    [0, 0.37, 1].some((t) => evaluateConstant(asForm(form`abs(${list}[${k}])`, { t })) !== 0);
  if (rows.some((row, k) => row.length === 0 && isGiven(k)))
    fail(`The remote point of an axisymmetric model moves only along y, so it cannot take this "${key}".`);
}

export function addPointCondition(condition: ElasticCondition, { model, connectors }: Connecting): void {
  requireKnownKeys(condition, ["point", "axes", ...Object.keys(KEYS)]);
  const point = connectors.pointNamed(String(condition.point));
  const frame = framesOf(model, condition.axes)(point.position);
  const keys = (Object.keys(KEYS) as (keyof typeof KEYS)[]).filter((key) => key in condition);
  const given = keys.flatMap((key) => {
    const value = (condition as Record<string, Quantity | undefined>)[key];
    return value === undefined ? [] : { key, value };
  });
  if (given.length === 0) fail("A remote point takes a displacement, a rotation, a force or a moment.");
  for (const { key, value } of given) {
    const { field, holds } = KEYS[key];
    const { axes, list } = componentsOf(model, value, key, point);
    const rows = axes.map((axis) => combined(point[field] as Row[], frame[axis]));
    requireIdle(rows, list, key);
    if (!holds) {
      model.supports.loadDofs({ rows, value: list, source: model.source });
      continue;
    }
    const dofs = [...new Set(rows.flat().map(([dof]) => dof))];
    if (dofs.length === rows.filter((row) => row.length > 0).length) {
      // The rows are orthonormal and span these DOFs, so each DOF has a value of its own.
      const shares = dofs.map((dof) => rows.map((row) => row.find(([each]) => each === dof)?.[1] ?? 0));
      if (dofs.length > 0)
        model.supports.fixDofs(dofs, asForm(shares.map((row) => form`dot(${row}, ${list})`)), model.source);
      continue;
    }
    const { unsteady, complex } = inspect(model.space.mesh, list);
    if (unsteady || complex) fail('With "axes", single components must be real and constant in time.');
    const entries = namedComponents(value).map(([, each]) => frozen(model, each, key).at(point.position)[0]);
    for (const [k, row] of rows.entries()) model.equate(row, { value: entries[k], holds: true });
  }
}
