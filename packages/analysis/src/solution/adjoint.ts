// The gradient of a reported number by parameters, for the price of one solve with the transposed Jacobian.

import {
  type CellRegions,
  differentiate,
  type Functional,
  inspect,
  SurfaceField,
  type Variable,
} from "@ritzfem/assembly/internal";
import { requireChoice } from "@ritzfem/base";
import { Field, type Value } from "@ritzfem/dof";
import { nest } from "@ritzfem/dof/internal";
import type { Quantities } from "@ritzfem/forms";
import { parseForm } from "@ritzfem/forms";
import { asForm, seeded } from "@ritzfem/forms/internal";
import { convert } from "@ritzfem/storage";
import { fail } from "../places.ts";
import type { ReportRequest } from "../settings.ts";
import { isShape } from "../state.ts";
import { combination } from "../vectors.ts";
import type { Evaluated } from "./context.ts";
import { expressionsOf, parametersOf } from "./context.ts";
import { extremeIn, patchesFor, peakOf } from "./extremes.ts";
import { differentiateReading, type GaugeRequest } from "./gauges.ts";
import { governingValue } from "./governing.ts";
import { integralOf } from "./integrals.ts";
import { averagingOf, isAlongEdges } from "./means.ts";
import { materialsOf } from "./results.ts";

/** Where materials meet, a value is that of one of them. */
function regionRead(
  solution: Evaluated,
  { value, at }: Extract<ReportRequest, { value: unknown; at: unknown }>,
): { regions: CellRegions | undefined; region: number | undefined } {
  const { regions } = materialsOf(solution);
  return { regions, region: governingValue(solution, value, at, regions).region };
}

/** To first order, an extreme changes as the value does at the point where it is. */
function functionalOf(
  solution: Evaluated,
  confined: boolean,
  request: Exclude<ReportRequest, GaugeRequest>,
): Functional {
  if ("value" in request) return { form: asForm(request.value), at: request.at, within: regionRead(solution, request) };
  if ("integral" in request) {
    if (isAlongEdges(solution, request.on)) fail("An integral along edges has no gradient.");
    return { form: integralOf(solution, confined, request.integral, request.on) };
  }
  if ("mean" in request) {
    const { linearized } = averagingOf(solution, confined, request.mean, request.on);
    return { form: linearized?.(solution) ?? fail("A mean over edges, nodes or an axis has no gradient.") };
  }
  const asked = extremeIn(request);
  if (asked?.gives !== "value")
    fail("Only an integral or a value at a point has a gradient, or a mean, a max or a min.");
  const { value, found } = peakOf(solution, asked, patchesFor(solution, confined, asked));
  if (!Number.isFinite(value)) fail(`This extreme is ${value}, so it has no gradient.`);
  return { form: asForm(asked.expression), sample: found?.sweep };
}

/** With finite rotations, the derivative is by the spins of the nodes. A result reads those as rotation vectors. */
function differentiateResult(
  { context, state }: Evaluated,
  functional: Functional,
  variables: readonly Variable[],
): Float64Array {
  const { space, rotations } = context.equations.residual;
  if (!rotations || !context.fields.includes("rotation")) return differentiate(space, state, functional, variables);
  const configuration = { values: state.values, history: state.advanced };
  const shown = { ...state, values: rotations.withRotationVectors(configuration) };
  const anchors = rotations.namesIn(configuration, shown.values);
  const slopesWith = (names: Quantities, by: readonly Variable[]): Float64Array =>
    differentiate(space, shown, { ...functional, form: asForm(functional.form, names) }, by);
  // An origin that moves with the unknown holds the nodes still, which leaves what reads the rotation vector itself.
  const byVectors = slopesWith({ ...anchors, rotation_origin: "rotation" }, []);
  const bySpins = rotations.bySpins(byVectors, shown.values);
  return combination(space.dofCount, [1, slopesWith(anchors, variables)], [-1, byVectors], [1, bySpins]);
}

export function gradientOf(
  solution: Evaluated,
  confined: boolean,
  request: ReportRequest,
  names: readonly string[],
): Record<string, Value | Float64Array> {
  const { context, state, parts } = solution;
  const { equations } = context;
  const { residual, supports, problem, size } = equations;
  const { space } = residual;
  const parameters = parametersOf(parts);
  const derived: Quantities = Object.assign({}, ...parts.map((part) => part.context.derived));
  if (residual.contacts) fail("A model with contact between bodies has no gradient yet.");
  const { rotations } = residual;
  if (residual.remembers)
    fail("A model with history variables has no gradient yet: it would depend on the whole path.");
  if (parts.some((part) => part.context.equations !== equations))
    fail('A gradient needs the kinds of physics solved together. Ask for a "derivative" in the report, and they are.');
  if (state.complex || problem.analysis?.time || isShape(state) || equations.inequalities)
    fail("A gradient needs a real steady state, without bounds or contact.");
  const functional = "of" in request ? request : functionalOf(solution, confined, request);
  const frozen = names.find((name) => parts.some((part) => part.context.isFrozen?.(name)));
  if (frozen)
    fail(`"${frozen}" shapes the mesh or places a point. Ask for the derivative by it in the problem file's report.`);
  const ofSurface = names.find((name) => parameters[name] instanceof SurfaceField);
  if (ofSurface)
    fail(`There is no gradient by "${ofSurface}", which is data of a surface. Ask for one by a factor of it.`);
  const shapes = names.map(
    (name) =>
      inspect(space.mesh, parseForm(requireChoice("parameter", name, Object.keys(parameters)), parameters), space)
        .shape,
  );
  const variables = names.map((name, at): Variable => {
    const field = parameters[name] instanceof Field ? parameters[name] : undefined;
    return { name, field, sums: new Float64Array(field?.space.dofCount ?? shapes[at].reduce((a, b) => a * b, 1)) };
  });
  const scope = { ...expressionsOf(parts), ...derived };
  const configuration = { values: state.values, history: state.advanced };
  const byState =
    "of" in functional
      ? differentiateReading(solution, functional, variables)
      : differentiateResult(solution, { ...functional, form: asForm(functional.form, scope) }, variables);

  const constraints = supports.constraintsIn(configuration);
  if (!residual.linear && equations.adjoint?.values !== state.values) equations.adjoint = undefined;
  equations.adjoint ??= (() => {
    const point = rotations ? { ...state, ...configuration } : state;
    const jacobian = residual.jacobian(point, rotations?.hasMoments ? { symmetric: false } : {});
    rotations?.addLoadStiffness(jacobian, point, supports.loadsAt(state.time ?? 0) ?? new Float64Array(size), 1);
    if (supports.constraints.nonlinear)
      supports.constraints.addStiffness(jacobian, configuration, state.forces?.() ?? equations.forces(state));
    const transposed = jacobian.mirrored
      ? jacobian
      : Object.assign(convert(jacobian.transposed(), "csr"), { hints: jacobian.hints });
    const system = constraints.incremental(transposed.copy(), {}, 1, { adjoint: true });
    return { transposed, system, values: state.values, solver: equations.solves.solverFor(system.matrix, {}, true) };
  })();
  const { transposed, system, solver } = equations.adjoint;
  rotations?.load(configuration);
  const adjoint = system.expand(
    solver.solve(system.vector(combination(size, [-1, byState]), new Float64Array(size))).x,
  );
  differentiate(
    space,
    state,
    { form: equations.residual.form, tested: { residual: residual.forms, values: adjoint } },
    variables,
  );

  for (const { name } of variables.filter(({ compared }) => compared))
    context.warnings.add(
      `"${name}" is in a comparison. If that makes a jump, the derivative leaves out how the jump moves: write it as a steep ramp or a tanh.`,
      request,
    );

  // Prescribed values and point loads may depend on the parameters too.
  const byPrescribed = constraints.elimination.gather(transposed.multiply(adjoint, byState, { beta: 1 }));
  for (const { name, field, sums } of variables.filter((variable) => supports.dependOn(variable.name))) {
    if (field)
      fail(`A gradient by the field "${name}" is not available, as a prescribed value or a point load depends on it.`);
    for (const component of sums.keys()) {
      const slope = (value: Parameters<typeof seeded>[0]): ReturnType<typeof seeded> =>
        seeded(asForm(value, { t: state.time ?? 0 }), { names: [name], component });
      const values = supports.replay(slope).values;
      rotations?.toSpins(values, configuration);
      const loads = supports.replayLoads(slope);
      const forces = new Float64Array(size);
      for (const { addSlope } of supports.coefficients)
        addSlope(forces, slope, state.values, state.time ?? 0, state.advanced);
      for (let dof = 0; dof < size; dof++)
        sums[component] += byPrescribed[dof] * (values[dof] || 0) + adjoint[dof] * (forces[dof] - loads[dof]);
    }
  }
  return Object.fromEntries(
    variables.map(({ name, field, sums }, at) => [name, field ? sums : nest(sums, shapes[at])]),
  );
}
