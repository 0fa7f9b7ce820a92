// Turns a form into tensors of scalar expressions: looks names up, binds values and checks shapes and linearity.

import { type InputError, suggest } from "@ritzfem/base";
import { ComplexField, Field, type Space, type Value } from "@ritzfem/dof";
import { type Mesh, Region, type Selector } from "@ritzfem/mesh";
import { joinParts } from "./complex.ts";
import { partials } from "./derivative.ts";
import { EvolvingField } from "./evolving-field.ts";
import type { Domain } from "./form.ts";
import { defaultsOf, Form, Piecewise, type PointFunction, parseForm, type Quantities, type Quantity } from "./form.ts";
import { FUNCTIONS } from "./functions.ts";
import { Graph, type Leaf, type Operation, PREVIOUS, type Scalar } from "./graph.ts";
import { type Curve, LONG_TABLE, register, Table } from "./lookup.ts";
import { PHYSICS_FUNCTIONS } from "./physics-functions.ts";
import { errorAt, NESTING_LIMIT, type Source, type Span, type Syntax } from "./syntax.ts";
import { asScalar, identity, Mistake, map, product, scalar, slice, stack, type Tensor, tensor, zip } from "./tensor.ts";
import { mayReadTime, previousOfFunction, rateOfFunction } from "./time-function.ts";

/** Names that a parameter or a field cannot take. The others that are built in give way to one. */
export const RESERVED_NAMES = ["x", "y", "z", "pi", "normal", "cellSize", "dx", "ds", "dS"];
const DEPTH_LIMIT = 8 * NESTING_LIMIT;

/** What `dt` of a field stands for, or why that is not known. */
export const ratesOf = new WeakMap<Field<Value>, Field<Value> | string>();

/** A piece of an expression's text. */
export interface Site {
  readonly source: Source;
  readonly span: Span;
}

export interface Measure {
  readonly kind: "dx" | "ds" | "dS";
  readonly on: Selector | undefined;
  readonly degree: number | undefined;
  readonly site: Site;
  readonly domain?: Domain;
}

/** The parameters in force, innermost first, with those already lowered. `undefined` marks one in progress. */
interface Scope {
  readonly parameters: Quantities;
  readonly lowered: Map<string, Tensor | undefined>;
  readonly outer: Scope | undefined;
}

interface Frame {
  readonly form: Form;
  readonly scope: Scope | undefined;
}

export function errorIn({ source, span }: Site, cause: string): InputError {
  return errorAt(source, span, cause);
}

function requireRising(xs: readonly number[]): void {
  const fall = xs.findIndex((x, at) => x <= xs[at - 1]);
  if (fall > 0)
    throw new Mistake(`The rows of a table must rise in x, but row ${fall + 1} has ${xs[fall]} after ${xs[fall - 1]}.`);
}

function indexIn<T>(list: T[], item: T): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1;
}

/** One graph, and the values that its leaves stand for. */
export class Lowering {
  readonly graph = new Graph();
  readonly mesh: Mesh | undefined;
  readonly space: Space | undefined;
  readonly numbers: number[] = [];
  readonly fields: Field<Value>[] = [];
  readonly functions: PointFunction[] = [];
  readonly measures: Measure[] = [];
  /** For each `cellValue` leaf: its pieces, and the number that it takes on each. */
  readonly cellValues: { piecewise: Piecewise; numbers: number[]; site: Site }[] = [];
  /** Where each node was first written, by the user if it was. */
  readonly sites = new Map<Scalar, Site>();
  /** The time, the time step, and the weights of a Jacobian's derivatives. */
  readonly clock = Float64Array.of(0, 1, 0, 0, 0);
  private readonly running: boolean;
  private readonly bound = new Map<unknown, { scope: Scope | undefined; value: Tensor }>();
  private readonly tables = new Map<unknown, Scalar>();
  /** They last as long as this holds them. */
  private readonly curves: Curve[] = [];
  /** The last piece of a user's own text that was lowered. It takes the blame for a mistake in the built-in text around it. */
  private lastWritten: Site | undefined;
  private seeds: readonly string[] = [];
  private domain: Domain | undefined;
  private depth = 0;
  private parameterDepth = 0;

  /** Without a mesh, only constants can be lowered; without a space, no trial or test function. The clock stands unless it is `running`. */
  constructor(mesh?: Mesh, space?: Space, running = false) {
    this.running = running;
    this.mesh = mesh;
    this.space = space;
  }

  lower(form: Form, outer?: Scope): Tensor {
    if (typeof form.parameters?.t === "number") this.clock[0] = form.parameters.t;
    const scope = form.parameters ? { parameters: form.parameters, lowered: new Map(), outer } : outer;
    this.seeds = form.seeds?.names ?? this.seeds;
    const { graph, domain } = this;
    this.domain = form.domain ?? domain;
    const value = this.visit(form.syntax, { form, scope });
    this.domain = domain;
    if (form.seeds?.component === undefined) return value;
    const seed = graph.leaf("seed", 0, form.seeds.component);
    const slopes = value.entries.map(
      (entry) => partials(graph, entry, (leaf) => leaf === seed.leaf).get(seed) ?? graph.zero,
    );
    return { ...value, entries: graph.substitute(slopes, (leaf) => (leaf.kind === "seed" ? graph.zero : undefined)) };
  }

  /** Whether a leaf is a function or a field that changes with the time. */
  changesInTime({ kind, index }: Leaf): boolean {
    if (kind === "function") return mayReadTime(this.functions[index]);
    return kind === "field" && this.fields[index] instanceof EvolvingField;
  }

  /** The value of a node that depends on bound numbers alone. */
  constantOf(node: Scalar): number | undefined {
    const known = ({ kind, index }: Leaf): Scalar | undefined =>
      kind === "parameter" || (kind === "clock" && !this.running)
        ? this.graph.constant((kind === "clock" ? this.clock : this.numbers)[index])
        : undefined;
    return this.graph.substitute([node], known)[0].value;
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
      const first = this.sites.get(entry);
      if (!first || (first.source.builtIn && !site.source.builtIn)) this.sites.set(entry, site);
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
            return this.checked({ source: site.source, span }, () => this.operate(operator, left, right));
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

  private operate(operator: string, a: Tensor, b: Tensor): Tensor {
    const { graph } = this;
    const apply = (operation: Operation, left = a, right = b): Scalar =>
      graph.apply(operation, asScalar(left), asScalar(right));
    switch (operator) {
      case "+":
        return zip(graph, "add", a, b, (left, right) => graph.add(left, right));
      case "-":
        return zip(graph, "subtract", a, b, (left, right) => graph.subtract(left, right));
      case "*":
        return product(graph, a, b);
      case "/":
        return map(a, (entry) => graph.divide(entry, asScalar(b)));
      case "^":
        return scalar(apply("pow"));
      case "==":
        return scalar(apply("equal"));
      case "!=":
        return scalar(graph.subtract(graph.one, apply("equal")));
      default: {
        const operation = operator.endsWith("=") ? "atMost" : "less";
        return scalar(operator.startsWith("<") ? apply(operation) : apply(operation, b, a));
      }
    }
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
    const builtin = FUNCTIONS.get(name);
    if (!builtin) {
      const span = { start: site.span.start, end: site.span.start + name.length };
      throw errorAt(
        site.source,
        span,
        `There is no function "${name}". ${suggest(name, [...FUNCTIONS.keys(), "dx", "ds"])}`,
      );
    }
    if (builtin.arity === "two or more" ? args.length < 2 : args.length !== builtin.arity) {
      throw new Mistake(
        `${name} takes ${builtin.arity} argument${builtin.arity === 1 ? "" : "s"}, not ${args.length}.`,
      );
    }
    const setting = { graph: this.graph, dimension: this.mesh?.coordinateDimension ?? 3 };
    const long = name === "table" ? this.longTable(args[1], frame) : undefined;
    if (long) return scalar(this.graph.apply("lookUp", asScalar(this.visit(args[0], frame)), long, this.graph.zero));
    const values = args.map((arg) => this.visit(arg, frame));
    const result = builtin.compute(setting, ...values);
    if (name === "table")
      requireRising(
        values[1].entries.filter((_, at) => at % 2 === 0).map((entry) => this.constantOf(entry) ?? Number.NaN),
      );
    return name === "dt" || name === "previous"
      ? { ...result, entries: this.graph.substitute(result.entries, (leaf) => this.givenInTime(leaf)) }
      : result;
  }

  /** The number of a table, if it is a long list of plain numbers that is bound or named. */
  private longTable(syntax: Syntax, { form, scope }: Frame): Scalar | undefined {
    let rows: unknown = syntax.kind === "hole" ? form.values[syntax.index] : undefined;
    for (let inner = scope; syntax.kind === "name" && !this.seeds.includes(syntax.name) && inner; inner = inner.outer)
      rows ??= inner.parameters[syntax.name];
    if (!Array.isArray(rows) || rows.length < LONG_TABLE) return undefined;
    if (!rows.every((row) => Array.isArray(row) && row.length === 2 && row.every(Number.isFinite))) return undefined;
    requireRising(rows.map(([x]) => x));
    const number = this.tables.get(rows) ?? this.numberOfCurve(new Table(Float64Array.from(rows.flat())));
    this.tables.set(rows, number);
    return number;
  }

  /** The leaf by which `lookUp` finds a curve. */
  numberOfCurve(curve: Curve): Scalar {
    this.curves.push(curve);
    return this.graph.leaf("parameter", this.numbers.push(register(curve)) - 1);
  }

  /** The rate or the previous value of a function or a field. A field stands still unless its rate is known. */
  private givenInTime(leaf: Leaf): Scalar | undefined {
    if (leaf.rate === 0 || leaf.kind === "trial") return undefined;
    if (leaf.kind === "function") return this.functionInTime(leaf);
    const rate = ratesOf.get(this.fields[leaf.index]);
    if (typeof rate === "string") throw new Mistake(rate);
    return rate ? this.graph.changed(leaf, { index: indexIn(this.fields, rate), rate: 0 }) : this.graph.zero;
  }

  private functionInTime(leaf: Leaf): Scalar {
    const compute = this.functions[leaf.index];
    const earlier = leaf.rate === PREVIOUS;
    if (!mayReadTime(compute)) return earlier ? this.graph.changed(leaf, { rate: 0 }) : this.graph.zero;
    const derived = (earlier ? previousOfFunction : rateOfFunction)(compute, () => this.clock[1]);
    return this.graph.changed(leaf, { index: indexIn(this.functions, derived), rate: 0 });
  }

  private measure(given: Measure): Tensor {
    const { domain } = this;
    const measure = { ...given, domain, on: given.on ?? (given.kind === "ds" ? domain?.boundary : domain?.cells) };
    const keys = ["kind", "on", "degree", "domain"] as const;
    const same = this.measures.find((other) => keys.every((key) => other[key] === measure[key]));
    return scalar(this.graph.leaf("measure", indexIn(this.measures, same ?? measure)));
  }

  private lookUp(name: string, innermost: Scope | undefined, site: Site): Tensor {
    const known = [...RESERVED_NAMES, "t", "timeStep", "tangent", "I"];
    const unknown = this.space?.fields.findIndex((field) => field.name === name || field.test === name) ?? -1;
    for (let scope = innermost; scope; scope = scope.outer) {
      known.unshift(...Object.keys(scope.parameters));
      if (!Object.hasOwn(scope.parameters, name)) continue;
      if (RESERVED_NAMES.includes(name))
        throw new Mistake(`"${name}" is built in, so a parameter cannot have that name.`);
      return this.parameter(name, scope, site);
    }
    if (this.space && unknown >= 0) {
      const field = this.space.fields[unknown];
      return tensor(field.shape, (k) => this.graph.leaf(field.name === name ? "trial" : "test", unknown, k));
    }
    for (let scope = innermost; scope; scope = scope.outer) {
      const defaults = defaultsOf(scope.parameters);
      known.unshift(...Object.keys(defaults));
      if (Object.hasOwn(defaults, name)) return this.parameter(name, scope, site);
    }
    const builtin = this.builtin(name, site);
    if (builtin) return builtin;
    if (FUNCTIONS.has(name)) throw new Mistake(`"${name}" is a function, and needs its arguments in brackets.`);
    known.unshift(...(this.space?.fields.flatMap((field) => [field.name, field.test]) ?? []));
    throw new Mistake(`The name "${name}" is not known. ${suggest(name, known)}`);
  }

  private parameter(name: string, scope: Scope, site: Site): Tensor {
    let value = scope.lowered.get(name);
    if (value) return value;
    if (scope.lowered.has(name)) throw new Mistake(`The parameter "${name}" is defined in terms of itself.`);
    if (++this.parameterDepth > NESTING_LIMIT)
      throw new Mistake(`Parameters are nested past the limit of ${NESTING_LIMIT}.`);
    scope.lowered.set(name, undefined);
    value = this.bind(scope.parameters[name] ?? defaultsOf(scope.parameters)[name], scope, site);
    const seed = this.seeds.indexOf(name);
    if (seed >= 0)
      value = {
        shape: value.shape,
        entries: value.entries.map((entry, k) => this.graph.add(entry, this.graph.leaf("seed", seed, k))),
      };
    scope.lowered.set(name, value);
    this.parameterDepth--;
    return value;
  }

  private builtin(name: string, site: Site): Tensor | undefined {
    const { graph } = this;
    const axes = this.mesh?.coordinateDimension ?? 3;
    const axis = ["x", "y", "z"].indexOf(name);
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
    if (name === "tangent" && this.mesh?.dimension !== 1)
      throw new Mistake("The tangent exists only on a mesh of lines.");
    if (name === "tangent") return tensor([axes], (k) => graph.leaf("tangent", k));
    return name === "I" ? identity(graph, axes) : undefined;
  }

  private bind(value: unknown, scope: Scope | undefined, site: Site): Tensor {
    if (typeof value === "number") {
      if (Number.isNaN(value)) throw new Mistake("This value is NaN.");
      return scalar(this.graph.leaf("parameter", this.numbers.push(value) - 1));
    }
    const earlier = this.bound.get(value);
    if (earlier && earlier.scope === scope) return earlier.value;
    const lowered = this.bindObject(value, scope, site);
    this.bound.set(value, { scope, value: lowered });
    return lowered;
  }

  private bindObject(value: unknown, scope: Scope | undefined, site: Site): Tensor {
    if (typeof value === "string") return this.lower(parseForm(value), scope);
    if (value instanceof Form) return this.lower(value, scope);
    if (Array.isArray(value) || value instanceof Float64Array) {
      if (value.length === 0) throw new Mistake("This list is empty.");
      return stack(Array.from(value, (item) => this.bind(item, scope, site)));
    }
    if (value instanceof Field) {
      if (!this.mesh) throw new Mistake("A field is not a constant.");
      if (value.space.mesh !== this.mesh)
        throw new Mistake("This field lives on another mesh. Bring it over with interpolate or project.");
      const index = indexIn(this.fields, value);
      return tensor(value.space.field(value.name).shape, (k) => this.graph.leaf("field", index, k));
    }
    if (value instanceof ComplexField)
      return zip(
        this.graph,
        "join",
        this.bind(value.real, scope, site),
        this.bind(value.imag, scope, site),
        (...parts) => joinParts(this.graph, parts),
      );
    if (typeof value === "function") return this.bindFunction(value as PointFunction);
    if (value instanceof Piecewise) return this.bindPieces(value, scope, site);
    if (value && Object.getPrototypeOf(value) === Object.prototype) {
      return this.bindPieces(new Piecewise(Object.entries(value as Record<string, Quantity>)), scope, site);
    }
    const what = value instanceof Region ? "A region belongs in dx(…) or ds(…), and" : `${String(value)}`;
    throw new Mistake(`${what} cannot be used as a value.`);
  }

  /** The shape of a function's values is found by calling it at a node. */
  private bindFunction(compute: PointFunction): Tensor {
    if (!this.mesh) throw new Mistake("A function of position is not a constant.");
    const axes = this.mesh.coordinateDimension;
    const first = this.mesh.blocks[0].nodes[0] * axes;
    const [x, y = 0, z = 0] = this.mesh.coordinates.subarray(first, first + axes);
    const shape: number[] = [];
    let sample: unknown = compute(x, y, z, this.clock[0]);
    for (; typeof sample === "object" && sample !== null; sample = (sample as unknown[])[0])
      shape.push((sample as unknown[]).length);
    if (typeof sample !== "number" && typeof sample !== "boolean") {
      throw new Mistake(`The function must return numbers, but gave ${String(sample)}.`);
    }
    const index = indexIn(this.functions, compute);
    return tensor(shape, (k) => this.graph.leaf("function", index, k));
  }

  /** Constant numbers become one value per cell. Anything else is chosen by the cell's piece. */
  private bindPieces(piecewise: Piecewise, scope: Scope | undefined, site: Site): Tensor {
    const { graph } = this;
    const values = piecewise.pieces.map(([, value]) => this.bind(value, scope, site));
    if (values.length === 0) throw new Mistake(`No ${piecewise.what} is given.`);
    if (values.length === 1 && piecewise.pieces[0][0] === undefined) return values[0];
    const perCell = (numbers: number[]): Scalar =>
      graph.leaf("cellValue", this.cellValues.push({ piecewise, numbers, site }) - 1);
    const constants = values.map((value) => (value.shape.length === 0 ? this.constantOf(value.entries[0]) : undefined));
    if (constants.every((constant) => constant !== undefined)) return scalar(perCell(constants));
    const piece = perCell([...values.keys()]);
    const matrixSize = values.find((value) => value.shape.length === 2)?.shape[0];
    return values
      .map((value) => (matrixSize && value.shape.length === 0 ? identity(graph, matrixSize, value.entries[0]) : value))
      .reduce((others, value, at) => {
        const here = graph.apply("equal", piece, graph.constant(at));
        return zip(graph, "choose between", value, others, (yes, no) => graph.apply("select", here, yes, no));
      });
  }
}
