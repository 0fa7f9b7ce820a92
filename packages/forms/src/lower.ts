// Turns a form into tensors of scalar expressions: looks names up, binds values and checks shapes and linearity.
import { suggest } from "@ritzfem/base";
import type { Space } from "@ritzfem/dof";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import { Bindings, indexIn, requireRising } from "./bindings.ts";
import { CELL_FUNCTIONS, referencePoint, sampledTensor } from "./cell-functions.ts";
import { partials } from "./derivative.ts";
import { byVariable, targetOf, type Variable, withVariables } from "./diff.ts";
import {
  type Domain,
  defaultsOf,
  Form,
  Piecewise,
  type PointFunction,
  parseForm,
  type Quantities,
  type Quantity,
} from "./form.ts";
import { alongAxis, FUNCTIONS, previous, rateOf, type Setting } from "./functions.ts";
import type { Scalar } from "./graph.ts";
import { LAW_FUNCTIONS } from "./law-functions.ts";
import { operate } from "./operators.ts";
import { PHYSICS_FUNCTIONS } from "./physics-functions.ts";
import { errorIn, type Site } from "./site.ts";
import { errorAt, NESTING_LIMIT, type Syntax } from "./syntax.ts";
import { asScalar, identity, Mistake, map, scalar, slice, stack, type Tensor, tensor } from "./tensor.ts";

/** Names that a parameter or a field cannot take. The others that are built in give way to one. */
export const RESERVED_NAMES = ["x", "y", "z", "pi", "normal", "cellSize", "dx", "ds", "dS"];
const DEPTH_LIMIT = 8 * NESTING_LIMIT;
const AXES = ["x", "y", "z"];

export interface HistoryName {
  readonly name: string;
  readonly shape: readonly number[];
}

export interface Measure {
  readonly kind: "dx" | "ds" | "dS";
  readonly on: Selector | undefined;
  readonly degree: number | undefined;
  readonly site: Site;
  readonly domain?: Domain;
}

/** The parameters in force, innermost first. */
export interface Scope {
  readonly parameters: Quantities;
  /** Those that have been lowered, by the innermost `diff` in progress and their name. */
  readonly lowered: Map<string, Tensor>;
  /** Those that are being lowered. */
  readonly pending: Set<string>;
  readonly outer: Scope | undefined;
}

interface Frame {
  readonly form: Form;
  readonly scope: Scope | undefined;
}

/** The innermost scope whose parameters pass a test. */
function scopeWith(innermost: Scope | undefined, test: (parameters: Quantities) => boolean): Scope | undefined {
  let scope = innermost;
  while (scope && !test(scope.parameters)) scope = scope.outer;
  return scope;
}

const parameterIn = ({ parameters }: Scope, name: string): Quantity => parameters[name] ?? defaultsOf(parameters)[name];

/** One graph, and the values that its leaves stand for. It takes no fields. */
export class PlainLowering extends Bindings {
  readonly space: Space | undefined;
  readonly measures: Measure[] = [];
  /** Of the forms that say in which cells they have a value. */
  readonly supports: Uint8Array[] = [];
  private readonly history: readonly HistoryName[];
  private readonly bound = new Map<unknown, { scope: Scope | undefined; within: number; value: Tensor }>();
  /** Those of each `diff` in progress, outermost first. */
  private readonly variables: Variable[] = [];
  private variableCount = 0;
  /** The last piece of a user's own text that was lowered. It takes the blame for a mistake in the built-in text around it. */
  private lastWritten: Site | undefined;
  /** Whether an unknown has been named, even if it has cancelled since. */
  namesUnknown = false;
  private seeds: readonly string[] = [];
  private domain: Domain | undefined;
  private depth = 0;
  private inLaw = false;
  private parameterDepth = 0;

  /** Without a mesh, only constants can be lowered; without a space, no trial or test function. The clock stands unless it is `running`. */
  constructor(mesh?: Mesh, space?: Space, running = false, history: readonly HistoryName[] = []) {
    super(mesh, running);
    this.space = space;
    this.history = history;
    this.sharing = history.length > 0;
  }

  lower(form: Form, outer?: Scope): Tensor {
    if (typeof form.parameters?.t === "number") this.clock[0] = form.parameters.t;
    const scope = form.parameters
      ? { parameters: form.parameters, lowered: new Map(), pending: new Set<string>(), outer }
      : outer;
    this.seeds = form.seeds?.names ?? this.seeds;
    const { graph, domain } = this;
    this.domain = form.domain ?? domain;
    const value = this.visit(form.syntax, { form, scope });
    this.domain = domain;
    if (form.support) this.supports.push(form.support);
    const { sampling } = form;
    if (sampling)
      return this.checked({ source: form.source, span: form.syntax }, () => sampledTensor(graph, sampling, value));
    if (form.seeds?.component === undefined) return value;
    const seed = graph.leaf("seed", 0, form.seeds.component);
    const slopes = value.entries.map(
      (entry) => partials(graph, entry, (leaf) => leaf === seed.leaf).get(seed) ?? graph.zero,
    );
    return { ...value, entries: graph.substitute(slopes, (leaf) => (leaf.kind === "seed" ? graph.zero : undefined)) };
  }

  /**
   * Lowers the law of a history variable. There `dt` of anything is its change in the increment over `timeStep`, as that of
   * the variable itself is. The rate of a scheme beside it would add to the variable what has not happened.
   */
  lowerLaw(form: Form): Tensor {
    this.bound.clear();
    this.inLaw = true;
    const value = this.lower(form);
    this.inLaw = false;
    this.bound.clear();
    return value;
  }

  private get setting(): Setting {
    return { graph: this.graph, dimension: this.mesh?.coordinateDimension ?? 3 };
  }

  /** The index of the innermost `diff` in progress, on which whatever is lowered may depend. */
  private get within(): number {
    return this.variables.at(-1)?.index ?? -1;
  }

  protected get hasHistory(): boolean {
    return this.history.length > 0;
  }

  private visit(syntax: Syntax, frame: Frame): Tensor {
    return this.checked({ source: frame.form.source, span: syntax }, (site) => {
      if (++this.depth > DEPTH_LIMIT)
        throw new Mistake(`With its parameters, this is nested past the limit of ${NESTING_LIMIT}.`);
      const value = this.translate(syntax, frame, site);
      this.depth--;
      return value;
    });
  }

  /** Runs one step, and blames `site` for a mistake in it or for a result that cannot be part of a form. */
  private checked(site: Site, step: (site: Site) => Tensor): Tensor {
    const before = this.lastWritten;
    let value: Tensor;
    try {
      value = step(site);
    } catch (error) {
      const blamed = (site.source.builtIn && this.lastWritten !== before && this.lastWritten) || site;
      throw error instanceof Mistake ? errorIn(blamed, error.message) : error;
    }
    if (!site.source.builtIn) this.lastWritten = site;
    for (const entry of value.entries) {
      const { measure, test } = entry.powers;
      if (measure[1] > 1) throw errorIn(site, "Each term must be multiplied by exactly one dx or ds.");
      if (measure[0] !== measure[1])
        throw errorIn(site, "Some terms have dx or ds and some do not. Is a bracket missing?");
      if (test[1] > 1) throw errorIn(site, "A form must be linear in its test function.");
      if (test[0] !== test[1]) throw errorIn(site, "Some terms have a test function and some do not.");
      this.place(entry, site);
    }
    return value;
  }

  private translate(syntax: Syntax, frame: Frame, site: Site): Tensor {
    const { graph } = this;
    switch (syntax.kind) {
      case "number":
        return scalar(graph.constant(syntax.value));
      case "string":
        throw new Mistake('Quoted text can only name a group, as in dx("steel").');
      case "hole": {
        const value = frame.form.values[syntax.index];
        if (typeof value === "string")
          throw new Mistake("A string here can only name a group. Use parseForm for text.");
        return this.bind(value, frame.scope, site);
      }
      case "name":
        if (syntax.name === "reference" && site.source.builtIn) return referencePoint(graph);
        return this.lookUp(syntax.name, frame.scope, site);
      case "negate":
        return map(this.visit(syntax.operand, frame), (entry) => graph.negate(entry));
      case "list":
        return stack(syntax.items.map((item) => this.visit(item, frame)));
      case "index":
        return syntax.indices.reduce(
          (value, index) => slice(value, this.count(index, frame)),
          this.visit(syntax.operand, frame),
        );
      case "chain":
        return syntax.rest.reduce(
          (left, { operator, operand }) => {
            const right = this.visit(operand, frame);
            const span = { start: "+-".includes(operator) ? operand.start : syntax.first.start, end: operand.end };
            return this.checked({ source: site.source, span }, () =>
              operate(graph, operator, left, right, this.hasHistory),
            );
          },
          this.visit(syntax.first, frame),
        );
      case "call":
        return this.call(syntax, frame, site);
    }
  }

  private count(syntax: Syntax, frame: Frame): number {
    const value = this.constantOf(asScalar(this.visit(syntax, frame)));
    if (value === undefined) throw errorAt(frame.form.source, syntax, "This must be a constant.");
    return value;
  }

  private call({ name, args, keywords }: Syntax & { kind: "call" }, frame: Frame, site: Site): Tensor {
    const isMeasure = name === "dx" || name === "ds" || name === "dS";
    for (const keyword of keywords.keys()) {
      if (!isMeasure || keyword !== "degree") throw new Mistake(`${name} has no argument called "${keyword}".`);
    }
    if (isMeasure) {
      const on = args.map((arg): Selector => {
        if (arg.kind === "string" || arg.kind === "number") return arg.value;
        if (arg.kind === "hole") return frame.form.values[arg.index] as Selector;
        throw errorAt(site.source, arg, `A group is named in quotes, as in ${name}("wall").`);
      });
      const degree = keywords.get("degree");
      return this.measure({
        kind: name,
        on: on.length > 1 ? on : on[0],
        degree: degree && this.count(degree, frame),
        site,
      });
    }
    const own = site.source.builtIn && PHYSICS_FUNCTIONS.get(name);
    if (own) return own(this, ...args.map((arg) => asScalar(this.visit(arg, frame))));
    const ofCell = site.source.builtIn && (CELL_FUNCTIONS.get(name) ?? LAW_FUNCTIONS.get(name));
    if (ofCell) return ofCell(this, ...args.map((arg) => this.visit(arg, frame)));
    const builtin = FUNCTIONS.get(name);
    const arity = name === "diff" ? 2 : builtin?.arity;
    if (!arity) {
      const span = { start: site.span.start, end: site.span.start + name.length };
      throw errorAt(
        site.source,
        span,
        `There is no function "${name}". ${suggest(name, [...FUNCTIONS.keys(), "diff", "dx", "ds"])}`,
      );
    }
    if (arity === "two or more" ? args.length < 2 : args.length !== arity)
      throw new Mistake(`${name} takes ${arity} argument${arity === 1 ? "" : "s"}, not ${args.length}.`);
    if (!builtin) return this.diff(args[0], args[1], frame);
    const long = name === "table" ? this.longTable(args[1], frame) : undefined;
    if (long) return scalar(this.graph.apply("lookUp", asScalar(this.visit(args[0], frame)), long, this.graph.zero));
    const values = args.map((arg) => this.visit(arg, frame));
    if (name === "dt" && this.inLaw) return this.meanRate(values[0]);
    const result = builtin.compute(this.setting, ...values);
    if (name === "table")
      requireRising(
        values[1].entries.filter((_, at) => at % 2 === 0).map((entry) => this.constantOf(entry) ?? Number.NaN),
      );
    return name === "dt" || name === "previous" ? this.inTime(result) : result;
  }

  private meanRate(value: Tensor): Tensor {
    const { graph } = this;
    const earlier = this.inTime(previous(this.setting, value));
    const timeStep = graph.leaf("clock", 1);
    const entries = value.entries.map((entry, at) =>
      graph.divide(graph.subtract(entry, earlier.entries[at]), timeStep),
    );
    return { ...value, entries };
  }

  private inTime(value: Tensor): Tensor {
    return { ...value, entries: this.graph.substitute(value.entries, (leaf) => this.givenInTime(leaf)) };
  }

  /** Fields vary in space and time, so by a coordinate or the time the derivative is that of `grad` or `dt`. */
  private diff(expression: Syntax, by: Syntax, frame: Frame): Tensor {
    const { name, quantity } = targetOf(by, frame.form);
    if (name && AXES.includes(name)) return alongAxis(this.setting, this.visit(expression, frame), AXES.indexOf(name));
    const { shape, entries } = this.visit(by, frame);
    if (entries.some(({ powers }) => powers.measure[1] + powers.test[1] > 0))
      throw new Mistake("There is no derivative by a measure or a test function.");
    const owner = name === undefined ? undefined : this.ownerOf(name, frame.scope);
    if (name === "t" && !owner && entries[0].leaf?.kind === "clock")
      return this.inTime(rateOf(this.setting, this.visit(expression, frame)));
    const index = this.variableCount++;
    const { sharing } = this;
    this.variables.push({ name, quantity: owner ? parameterIn(owner, name as string) : quantity, index });
    this.sharing = true;
    const value = this.visit(expression, frame);
    this.sharing = sharing;
    this.variables.pop();
    return byVariable(this, value, index, shape);
  }

  /** The number of a table, if it is a long list of plain numbers that is bound or named, and not differentiated by. */
  private longTable(syntax: Syntax, { form, scope }: Frame): Scalar | undefined {
    let rows: unknown = syntax.kind === "hole" ? form.values[syntax.index] : undefined;
    for (let inner = scope; syntax.kind === "name" && !this.seeds.includes(syntax.name) && inner; inner = inner.outer)
      rows ??= inner.parameters[syntax.name];
    return this.variables.some(({ quantity }) => quantity === rows) ? undefined : this.bindLongTable(rows);
  }

  private measure(given: Measure): Tensor {
    const { domain } = this;
    const measure = { ...given, domain, on: given.on ?? (given.kind === "ds" ? domain?.boundary : domain?.cells) };
    const keys = ["kind", "on", "degree", "domain"] as const;
    const same = this.measures.find((other) => keys.every((key) => other[key] === measure[key]));
    return scalar(this.graph.leaf("measure", indexIn(this.measures, same ?? measure)));
  }

  /** The scope that gives a name its meaning, if one does. Defaults give way to unknowns and history variables. */
  private ownerOf(name: string, innermost: Scope | undefined): Scope | undefined {
    const owner = scopeWith(innermost, (parameters) => Object.hasOwn(parameters, name));
    if (owner || this.ofState(name)) return owner;
    return scopeWith(innermost, (parameters) => Object.hasOwn(defaultsOf(parameters), name));
  }

  /** The unknown, the test function or the history variable of this name. */
  private ofState(name: string): Tensor | undefined {
    const { graph } = this;
    for (const [index, field] of this.space?.fields.entries() ?? []) {
      if (field.name !== name && field.test !== name) continue;
      this.namesUnknown ||= field.name === name;
      return tensor(field.shape, (k) => graph.leaf(field.name === name ? "trial" : "test", index, k));
    }
    const index = this.history.findIndex((variable) => variable.name === name);
    return index < 0 ? undefined : tensor(this.history[index].shape, (k) => graph.leaf("history", index, k));
  }

  private lookUp(name: string, innermost: Scope | undefined, site: Site): Tensor {
    const owner = this.ownerOf(name, innermost);
    const value = owner ? this.parameter(name, owner, site) : (this.ofState(name) ?? this.builtin(name, site));
    if (value)
      return withVariables(this.graph, value, this.variables, { name, quantity: owner && parameterIn(owner, name) });
    if (FUNCTIONS.has(name)) throw new Mistake(`"${name}" is a function, and needs its arguments in brackets.`);
    const known = [...RESERVED_NAMES, "t", "timeStep", "tangent", "I"];
    for (let scope = innermost; scope; scope = scope.outer)
      known.unshift(...Object.keys(defaultsOf(scope.parameters)), ...Object.keys(scope.parameters));
    known.unshift(...this.history.map((variable) => variable.name));
    known.unshift(...(this.space?.fields.flatMap((field) => [field.name, field.test]) ?? []));
    throw new Mistake(`The name "${name}" is not known. ${suggest(name, known)}`);
  }

  private parameter(name: string, scope: Scope, site: Site): Tensor {
    if (RESERVED_NAMES.includes(name))
      throw new Mistake(`"${name}" is built in, so a parameter cannot have that name.`);
    const key = `${this.within} ${name}`;
    let value = scope.lowered.get(key);
    if (value) return value;
    if (scope.pending.has(name)) throw new Mistake(`The parameter "${name}" is defined in terms of itself.`);
    if (++this.parameterDepth > NESTING_LIMIT)
      throw new Mistake(`Parameters are nested past the limit of ${NESTING_LIMIT}.`);
    scope.pending.add(name);
    value = this.bind(parameterIn(scope, name), scope, site);
    scope.pending.delete(name);
    const seed = this.seeds.indexOf(name);
    if (seed >= 0)
      value = {
        shape: value.shape,
        entries: value.entries.map((entry, k) => this.graph.add(entry, this.graph.leaf("seed", seed, k))),
      };
    scope.lowered.set(key, value);
    this.parameterDepth--;
    return value;
  }

  private builtin(name: string, site: Site): Tensor | undefined {
    const { graph } = this;
    const axes = this.mesh?.coordinateDimension ?? 3;
    const axis = AXES.indexOf(name);
    if (axis >= 0)
      return scalar(
        axis < axes ? graph.leaf("coordinate", axis) : graph.constant(axis === 2 ? (this.mesh?.planeOffset ?? 0) : 0),
      );
    if (name === "dx" || name === "ds" || name === "dS")
      return this.measure({ kind: name, on: undefined, degree: undefined, site });
    if (name === "normal") return tensor([axes], (k) => graph.leaf("normal", k));
    if (name === "cellSize") return scalar(graph.leaf("cellSize"));
    if (name === "cellMetric" && site.source.builtIn) return tensor([axes, axes], (k) => graph.leaf("cellMetric", k));
    if (name === "pi") return scalar(graph.constant(Math.PI));
    if (name === "t" || name === "timeStep") return scalar(graph.leaf("clock", Number(name !== "t")));
    if (name === "i") return scalar(graph.leaf("imaginary"));
    if (name === "tangent") return tensor([axes], (k) => graph.leaf("tangent", k));
    return name === "I" ? identity(graph, axes) : undefined;
  }

  protected bind(quantity: unknown, scope: Scope | undefined, site: Site): Tensor {
    if (typeof quantity === "number") return scalar(this.bindNumber(quantity));
    const { within } = this;
    const earlier = this.bound.get(quantity);
    if (earlier && earlier.scope === scope && earlier.within === within) return earlier.value;
    const own = this.bindObject(quantity, scope, site);
    const value = withVariables(this.graph, own, this.variables, { name: undefined, quantity });
    this.bound.set(quantity, { scope, within, value });
    return value;
  }

  protected bindObject(value: unknown, scope: Scope | undefined, site: Site): Tensor {
    if (typeof value === "string") return this.lower(parseForm(value), scope);
    if (value instanceof Form) return this.lower(value, scope);
    if (Array.isArray(value) || value instanceof Float64Array) {
      if (value.length === 0) throw new Mistake("This list is empty.");
      return stack(Array.from(value, (item) => this.bind(item, scope, site)));
    }
    if (typeof value === "function") return this.bindFunction(value as PointFunction);
    const isByGroup = value && Object.getPrototypeOf(value) === Object.prototype;
    const piecewise = isByGroup ? new Piecewise(Object.entries(value as Record<string, Quantity>)) : value;
    if (piecewise instanceof Piecewise) {
      const values = piecewise.pieces.map(([, piece]) => this.bind(piece, scope, site));
      return this.bindPieces(piecewise, values, site);
    }
    const what = value instanceof Region ? "A region belongs in dx(…) or ds(…), and" : `${String(value)}`;
    throw new Mistake(`${what} cannot be used as a value.`);
  }
}
