// Newton's method for a local system, inside a kernel. Each lane stops changing once it has converged, so its result does
// not depend on the cell in the other lane. No test depends on the units of the variables or of the equations.
import { chain, jacobianOf } from "../derivative.ts";
import { factorize } from "../factor.ts";
import { fold, type Graph, type LocalSystem, type Scalar } from "../graph.ts";
import { Emitter } from "./emit.ts";
import { type Code, f64x2, get, type ModuleWriter, set } from "./wasm.ts";

const MOST_ITERATIONS = 200;
const MOST_HALVINGS = 40;
/** Of the last correction, relative to its variable. That correction is still applied. */
const TOLERANCE = 1e-10;
/** A variable that goes to zero is measured against this fraction of the largest value that it has had. */
const LEAST_SCALE = 1e-6;

const all = (g: Graph, tests: readonly Scalar[]): Scalar => tests.reduce((a, b) => g.multiply(a, b), g.one);
const any = (g: Graph, tests: readonly Scalar[]): Scalar => tests.reduce((a, b) => g.apply("max", a, b));
const areFinite = (g: Graph, values: readonly Scalar[]): Scalar =>
  all(
    g,
    values.map((value) => g.apply("less", g.apply("abs", value), g.constant(Number.POSITIVE_INFINITY))),
  );

/** The largest magnitude among each variable's components. */
function normsOf({ graph: g, variables }: LocalSystem, entries: readonly Scalar[]): Scalar[] {
  const rest = entries.map((entry) => g.apply("abs", entry));
  return variables.map(({ size }) => rest.splice(0, size).reduce((a, b) => g.apply("max", a, b)));
}

/** Whether the residuals are as near to zero as rounding allows, by a running bound on its effect. */
function isRounding(system: LocalSystem): Scalar {
  const { graph: g, residuals } = system;
  const boundOf = fold<Scalar>(residuals, (node, bounds) => {
    if (node.args.length === 0) return node.leaf?.kind === "trial" ? g.apply("abs", node) : g.zero;
    const carried = g.sum(bounds.length, (k) => {
      const alone = bounds.map((bound, at) => (at === k ? bound : g.zero));
      return bounds[k] === g.zero ? g.zero : g.apply("abs", chain(g, node, alone, true));
    });
    return g.add(carried, g.apply("abs", node));
  });
  const bounds = normsOf(system, residuals.map(boundOf));
  const small = normsOf(system, residuals).map((norm, at) =>
    g.apply("atMost", norm, g.multiply(g.constant(2 * Number.EPSILON), bounds[at])),
  );
  return all(g, [...small, areFinite(g, bounds)]);
}

/** Writes the iteration, and returns the locals that then hold the solution, which is NaN where none was found. */
export function emitLocalNewton(writer: ModuleWriter, system: LocalSystem, args: readonly Code[]): number[] {
  const { graph: g, residuals, variables } = system;
  const unknowns = residuals.map((_, at) => g.leaf("trial", at));
  const locals = residuals.map(() => writer.vector());
  const register = (): Scalar => g.leaf("variable", locals.push(writer.vector()) - 1);
  const emitter = new Emitter(writer, ({ kind, index }) => (kind === "input" ? args[index] : get(locals[index])));
  const assign = (targets: readonly Scalar[], values: readonly Scalar[]): void => {
    emitter.compute(values);
    writer.emit(...values.map((value) => emitter.value(value)));
    for (const { leaf } of targets.toReversed()) writer.emit(set(locals[leaf?.index as number]));
  };
  const inSomeLane = (test: Scalar): Code => {
    emitter.compute([test]);
    return [...emitter.value(test), ...f64x2.anyTrue];
  };
  const choose = (test: Scalar, yes: readonly Scalar[], no: readonly Scalar[]): Scalar[] =>
    yes.map((value, at) => g.apply("select", test, value, no[at]));
  const not = (test: Scalar): Scalar => g.subtract(g.one, test);

  const active = register();
  const converged = register();
  const damping = register();
  const peaks = variables.map(register);

  const factor = factorize(g, jacobianOf(system));
  const step = factor.solve(residuals);
  const stepNorms = normsOf(system, step);
  const norms = normsOf(system, unknowns);
  const hasStep = areFinite(g, [...stepNorms, ...factor.pivots]);
  const isSmall = stepNorms.map((norm, at) => {
    const scale = g.apply("max", norms[at], g.multiply(g.constant(LEAST_SCALE), peaks[at]));
    return g.apply("atMost", norm, g.multiply(g.constant(TOLERANCE), scale));
  });
  const isLast = all(g, [active, hasStep, ...isSmall]);
  const succeeds = any(g, [isLast, g.multiply(active, isRounding(system))]);
  const whole = unknowns.map((unknown, at) => g.subtract(unknown, step[at]));

  // A step is halved until the next correction by the same Jacobian is smaller, for some variable: Deuflhard's natural
  // monotonicity test. At a kink no step may pass, and then the shortest serves to cross it.
  const damped = unknowns.map((unknown, at) => g.subtract(unknown, g.multiply(damping, step[at])));
  const residualsThere = g.substitute(residuals, ({ kind, index }) => (kind === "trial" ? damped[index] : undefined));
  const nextNorms = normsOf(system, factor.solve(residualsThere));
  const contraction = g.subtract(g.one, g.multiply(g.constant(0.25), damping));
  const shrinks = nextNorms.map((norm, at) => g.apply("less", norm, g.multiply(contraction, stepNorms[at])));
  const isRejected = g.multiply(active, not(g.multiply(areFinite(g, nextNorms), any(g, shrinks))));

  assign(
    [...unknowns, active, converged, ...peaks],
    [...unknowns.map((_, at) => g.leaf("input", at)), g.one, g.zero, ...peaks.map(() => g.zero)],
  );
  writer.repeatAtMost(MOST_ITERATIONS, (leaveUnless) => {
    assign(
      [...unknowns, active, converged, damping, ...peaks],
      [
        ...choose(isLast, whole, unknowns),
        all(g, [active, hasStep, not(succeeds)]),
        any(g, [converged, succeeds]),
        g.one,
        ...peaks.map((peak, at) => g.apply("max", peak, norms[at])),
      ],
    );
    leaveUnless(inSomeLane(active));
    writer.repeatAtMost(MOST_HALVINGS, (acceptUnless) => {
      acceptUnless(inSomeLane(isRejected));
      assign([damping], choose(isRejected, [g.multiply(g.constant(0.5), damping)], [damping]));
    });
    assign(unknowns, choose(active, damped, unknowns));
  });
  const missing = unknowns.map(() => g.constant(Number.NaN));
  assign(unknowns, choose(converged, unknowns, missing));
  return locals.slice(0, unknowns.length);
}
