// Derivatives by a parameter that sizes the mesh, places a point or enters a constraint. The adjoint sees only the forms,
// so these are differences between whole solves, on meshes whose nodes have moved and whose cells are the same.

import type { Problem, ReportRequest, Solution } from "@ritzfem/analysis";
import { askedIn, fail, rounded, within } from "@ritzfem/analysis/internal";
import { InputError } from "@ritzfem/base";
import type { Value } from "@ritzfem/dof";
import type { Quantities } from "@ritzfem/forms";
import type { Mesh } from "@ritzfem/mesh";
import type { Translator } from "./translator.ts";

/** A problem file with its mesh made and its expressions parsed. */
export interface Prepared {
  readonly problem: Problem;
  readonly translator: Translator;
  /** The parameters that are fields, on a refinement of the mesh. */
  readonly fieldsOn: (mesh: Mesh) => Quantities;
  readonly seconds: number;
}

type Prepare = (parameters?: Quantities) => Promise<Prepared>;
type Derivative = Extract<ReportRequest, { by: string }>;

/** As fractions of the parameter. A long step keeps clear of rounding, and a short one of changes in the cells. */
const STEPS = [4e-3, 1e-4];
/** It has the solves refined as far as rounding allows. */
const TOLERANCE = 1e-12;
/** The steps and the weights of a central difference, then of one-sided ones, for a point that would leave the mesh. */
const STENCILS = [
  { steps: [1, -1], weights: [0.5, -0.5] },
  { steps: [0, 1, 2], weights: [-1.5, 2, -0.5] },
  { steps: [0, -1, -2], weights: [1.5, -2, 0.5] },
];

function haveSameCells(a: Mesh, b: Mesh): boolean {
  return (
    a.cellCount === b.cellCount &&
    a.blocks.every(({ nodes }, block) => nodes.every((node, at) => node === b.blocks[block]?.nodes[at]))
  );
}

function sizeOf(value: Value): number {
  return typeof value === "number" ? Math.abs(value) : Math.hypot(...value.map(sizeOf));
}

function weighted(values: readonly Value[], weights: readonly number[]): Value {
  const [first] = values;
  if (typeof first === "number") return weights.reduce((sum, weight, at) => sum + weight * (values[at] as number), 0);
  return first.map((_, k) =>
    weighted(
      values.map((value) => (value as Value[])[k]),
      weights,
    ),
  );
}

/** Whether a parameter acts outside the forms. Only trying tells whether it moves the mesh of a geometry. */
async function isFrozen({ problem, translator }: Prepared, name: string, prepare: Prepare): Promise<boolean> {
  if (translator.isFrozen(name)) return true;
  const value = translator.constantParameters()[name];
  if (!translator.meshesGeometry || value === undefined) return false;
  const { coordinates } = (await prepare({ [name]: value + STEPS[0] * (Math.abs(value) || 1) })).problem.mesh;
  return problem.mesh.coordinates.some((coordinate, at) => coordinate !== coordinates[at]);
}

/** A part of a problem that may have a report: the whole, a kind of physics, or a step. */
interface Reporting extends Pick<Problem, "report"> {
  readonly physics?: Readonly<Record<string, Reporting>>;
  readonly steps?: readonly Reporting[];
}

/** The requests under the kinds of physics and the steps. */
function innerRequests({ physics = {}, steps = [] }: Reporting): ReportRequest[] {
  return [...Object.values(physics), ...steps].flatMap((part) => [
    ...Object.values(part.report ?? {}),
    ...innerRequests(part),
  ]);
}

/** `solve` is given a tolerance for the solves of a difference, and then tells nobody of its progress or warnings. */
export async function solveWithShapeDerivatives<R extends { readonly solution: Solution<Value> }>(
  base: Prepared,
  prepare: Prepare,
  solve: (prepared: Prepared, tolerance?: number) => R,
): Promise<R> {
  const { report = {}, mesh, analysis } = base.problem;
  const frozen = new Map<string, Derivative>();
  for (const [name, request] of Object.entries(report))
    if ("by" in request && "derivative" in request && (await isFrozen(base, request.by, prepare)))
      frozen.set(name, request);
  for (const request of innerRequests(base.problem))
    if ("by" in request && (await isFrozen(base, request.by, prepare)))
      within(request, () =>
        fail(
          `"${request.by}" shapes the mesh or places a point. Ask for the derivative by it, and for what it is of, in the file's own "report".`,
        ),
      );
  const reporting = (prepared: Prepared, wanted: (name: string) => boolean): Prepared => {
    const kept = Object.entries(prepared.problem.report ?? {}).filter(([name]) => wanted(name));
    return { ...prepared, problem: { ...prepared.problem, report: Object.fromEntries(kept) } };
  };
  for (const request of frozen.values()) {
    within(request, () => {
      const of = report[request.derivative] ?? fail(`There is no report "${request.derivative}".`);
      if ("by" in of) fail("A derivative has no derivative.");
      if (askedIn(analysis).some((key) => key !== "loadSteps" && key !== "increments") || mesh.whole)
        fail("A gradient needs a steady state, and the local engine.");
      if (base.translator.isFrozen(request.by, true))
        fail(
          `"${request.by}" picks the members of a group, which change by whole cells, so there is no derivative by it.`,
        );
      if (base.translator.constantParameters()[request.by] === undefined)
        fail(`"${request.by}" shapes the mesh or places a point, so it must be one number to have a derivative.`);
    });
  }
  const result = solve(reporting(base, (name) => !frozen.has(name)));
  const { solution } = result;
  solution.context.isFrozen = (name) =>
    base.translator.isFrozen(name) || [...frozen.values()].some(({ by }) => by === name);

  const differentiate = async (request: Derivative): Promise<Value> => {
    const { derivative: of, by } = request;
    const value = base.translator.constantParameters()[by];
    const { min, max } = mesh.bounds();
    const scale = Math.abs(value) || Math.min(1, Math.hypot(...max.map((high, axis) => high - min[axis])));
    const reportAt = async (change: number): Promise<Value> => {
      const moved = solve(
        reporting(await prepare({ [by]: value + change }), (name) => name === of),
        TOLERANCE,
      ).solution;
      if (!haveSameCells(moved.field.space.mesh, solution.field.space.mesh))
        fail("That changes which cells the mesh has.");
      return moved.report[of];
    };
    const difference = async ({ steps, weights }: (typeof STENCILS)[number], step: number): Promise<Value> => {
      const values: Value[] = [];
      for (const count of steps) values.push(await reportAt(count * step));
      return weighted(
        values,
        weights.map((weight) => weight / step),
      );
    };
    let cause = "";
    for (const step of STEPS.map((fraction) => fraction * scale)) {
      for (const stencil of STENCILS) {
        try {
          const estimates = [await difference(stencil, step), await difference(stencil, step / 2)];
          const derivative = weighted(estimates, [-1 / 3, 4 / 3]);
          const doubt = sizeOf(weighted(estimates, [1, -1]));
          if (doubt > 0.01 * sizeOf(derivative) + (1e-9 * sizeOf(solution.report[of])) / scale)
            solution.context.warnings.add(
              `The derivative of "${of}" by "${by}" is unsure by about ${rounded(doubt, 2)}: differences over two steps disagree, from rounding or from a kink.`,
              request,
            );
          return derivative;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          cause = error.detail;
        }
      }
    }
    return within(request, () =>
      fail(
        `The derivative of "${of}" needs solves with "${by}" changed a little, as it shapes the mesh or places a point. ${cause}`,
      ),
    );
  };
  const values = { ...solution.report };
  for (const [name, request] of frozen) values[name] = await differentiate(request);
  // The report keeps the file's order.
  for (const name of Object.keys(report)) {
    delete solution.report[name];
    solution.report[name] = values[name];
  }
  return result;
}
