// What ends a step by arc length: a load factor, a displacement or the value of a report. Each is met exactly.

import { requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Equations } from "../equations/equations.ts";
import { fail } from "../places.ts";
import type { ArcLengthSettings } from "../settings.ts";
import { rowOf } from "../solution/tables.ts";
import type { SystemState } from "../state.ts";

export interface End {
  readonly target: number;
  readonly isLoadFactor?: boolean;
  valueIn(state: SystemState): number;
}

/** The report of a step, in a state of its system. */
export type Reporter = (state: SystemState) => Record<string, Value>;

export function checkArcLength(settings: ArcLengthSettings): void {
  if (typeof settings !== "object" || settings === null)
    fail('"arcLength" takes a map of options, which may be empty: {}.');
  requireKnownKeys(settings, ["loadFactor", "displacement", "until", "increments", "first", "longest", "tolerance"]);
  const { loadFactor = 1, displacement = 1, increments = 1, until } = settings;
  if (!Number.isFinite(loadFactor) || loadFactor === 0) fail(`The "loadFactor" to end at cannot be ${loadFactor}.`);
  if (!(displacement > 0 && Number.isFinite(displacement)))
    fail(`The "displacement" to end at is a distance, so it must be positive, not ${displacement}.`);
  if (!(Number.isInteger(increments) && increments > 0))
    fail(`"increments" must be a whole number from 1, not ${increments}.`);
  const values = Object.values(until ?? {});
  if (until !== undefined && (values.length === 0 || !values.every(Number.isFinite)))
    fail('"until" needs the name of a report, and the number that it is to reach.');
}

/** The load factor to end at. It is 1 unless something else ends the step. */
export function finalFactorOf({ loadFactor, displacement, until, increments }: ArcLengthSettings): number | undefined {
  return loadFactor ?? ((displacement ?? until ?? increments) === undefined ? 1 : undefined);
}

/** The furthest that some values move a node. */
export function furthestIn({ residual: { space }, traits }: Equations, values: Float64Array): number {
  const { firstDof, components } = space.field(traits.rigidMotions?.displacement ?? space.fields[0].name);
  let most = 0;
  for (const first of firstDof) {
    let square = 0;
    for (let k = 0; first >= 0 && k < components; k++) square += values[first + k] ** 2;
    most = Math.max(most, square);
  }
  return Math.sqrt(most);
}

export function endsOf(equations: Equations, settings: ArcLengthSettings, first: SystemState, report: Reporter): End[] {
  const { displacement, until = {} } = settings;
  const loadFactor = finalFactorOf(settings);
  const ends: End[] = [];
  if (loadFactor !== undefined)
    ends.push({ target: loadFactor, isLoadFactor: true, valueIn: ({ time }) => time as number });
  if (displacement !== undefined)
    ends.push({
      target: displacement,
      valueIn: ({ values }) =>
        furthestIn(
          equations,
          values.map((value, dof) => value - first.values[dof]),
        ),
    });
  for (const [name, target] of Object.entries(until)) {
    const known = new WeakMap<SystemState, number>();
    const valueIn = (state: SystemState): number => {
      if (known.has(state)) return known.get(state) as number;
      const { columns, rows } = rowOf(report(state));
      const names = columns.map((column) => column.name);
      if (names.length === 0) fail(`"until" names the report "${name}", but the step has no report.`);
      if (!names.includes(name) && names.includes(`${name}[0]`))
        fail(`The report "${name}" has several components. In "until", name one, as "${name}[0]".`);
      known.set(state, (rows[0][names.indexOf(requireChoice("report", name, names))] as number | null) ?? Number.NaN);
      return known.get(state) as number;
    };
    ends.push({ target, valueIn });
  }
  return ends;
}
