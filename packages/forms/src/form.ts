import type { Place } from "@ritzfem/base";
import type { ComplexField, Field, Value } from "@ritzfem/dof";
import type { Region, Selector } from "@ritzfem/mesh";
import type { Sampling } from "./sampled-node.ts";
import { HOLE, parse, type Source, type Syntax } from "./syntax.ts";

/** Keeps a class whose members are all internal from matching every object. */
declare const OPAQUE: unique symbol;

/** A coefficient as a function of position and time. Coordinates that the mesh lacks are 0. */
export type PointFunction = (
  x: number,
  y: number,
  z: number,
  t: number,
) => number | boolean | ArrayLike<number> | Value[];

/**
 * Anything that can stand for a physical quantity: a number, an expression (text or a form), a field, a function of
 * position, a list of these, or one of these for each named group.
 */
export type Quantity =
  | number
  | string
  | Form
  | Field<Value>
  | ComplexField<Value>
  | PointFunction
  | Piecewise
  | Float64Array
  | readonly Quantity[]
  | { readonly [group: string]: Quantity };

/** Quantities that expressions can use by name. Text among them can use the others. */
export type Quantities = Readonly<Record<string, Quantity>>;

/** A value for each of several selections. Where they overlap, the later one holds. No selector means everywhere. */
export class Piecewise {
  declare readonly [OPAQUE]: "piecewise";
  /** @internal */
  readonly pieces: readonly (readonly [Selector | undefined, Quantity])[];
  /** @internal What the values are, for the error about a cell that has none. */
  readonly what: string;

  /** @internal */
  constructor(pieces: Piecewise["pieces"], what = "value") {
    this.pieces = pieces;
    this.what = what;
  }
}

/** Parameters to differentiate by. With a `component`, the form stands for its derivative by that of the first. */
interface Seeds {
  readonly names: readonly string[];
  readonly component?: number;
}

/** The part of a mesh that a bare `dx` or `ds` stands for. Measures of different domains are never merged. */
export interface Domain {
  readonly cells?: Selector;
  readonly boundary?: Selector;
}

/** A parsed expression with the values bound to it. Make one with `form` or `parseForm`. */
export class Form {
  declare readonly [OPAQUE]: "form";
  /** @internal */
  readonly source: Source;
  /** @internal */
  readonly syntax: Syntax;
  /** @internal */
  readonly values: readonly (Quantity | Region | Selector)[];
  /** @internal */
  readonly parameters: Quantities | undefined;
  /** @internal */
  seeds: Seeds | undefined;
  /** @internal */
  domain: Domain | undefined;
  /** @internal */
  sampling: Sampling | undefined;
  /** @internal 1 for each cell in which it has a value, if those are not the cells that all its fields live on. */
  support: Uint8Array | undefined;

  /** @internal */
  constructor(source: Source, values: Form["values"], parameters?: Quantities) {
    this.source = source;
    this.syntax = parse(source);
    this.values = values;
    this.parameters = parameters;
  }
}

/**
 * A weak form or an expression. What stands in `${…}` is bound as a value and never pasted as text, so a string there
 * can only name a group, and a new number compiles nothing.
 */
export function form(parts: TemplateStringsArray, ...values: readonly (Quantity | Selector)[]): Form {
  return new Form(sourceOf(parts), values);
}

/** The same for the library's own equations. An error in one points at the user's expression inside it. */
export function builtInForm(parts: TemplateStringsArray, ...values: readonly (Quantity | Selector)[]): Form {
  return new Form({ ...sourceOf(parts), builtIn: true }, values);
}

function sourceOf(parts: TemplateStringsArray): Source {
  let offset = -HOLE.length;
  const holes = parts.slice(0, -1).map((part) => {
    offset += HOLE.length + part.length;
    return offset;
  });
  return { text: parts.join(HOLE), holes };
}

/** A form from text that is known only at run time. Errors in it start with `place`. */
export function parseForm(text: string, parameters?: Quantities, place?: Place): Form {
  return new Form({ text, holes: [], place }, [], parameters);
}

/** A quantity as a form, with the text in it parsed and `parameters` in scope. */
export function asForm(quantity: Quantity, parameters?: Quantities): Form {
  if (typeof quantity === "string") return parseForm(quantity, parameters);
  if (quantity instanceof Form && !parameters) return quantity;
  const value = Array.isArray(quantity) ? quantity.map((item) => asForm(item)) : quantity;
  return new Form({ text: HOLE, holes: [0], builtIn: true }, [value], parameters);
}

/** The text that the user wrote, inside the forms that only bring parameters into scope. */
export function unwrapped(given: Form): Form {
  const [inner] = given.values;
  return given.syntax.kind === "hole" && inner instanceof Form ? unwrapped(inner) : given;
}

/** A form in which some parameters are each their value plus a seed. */
export function seeded(given: Form, seeds: Seeds): Form {
  return Object.assign(asForm(given, {}), { seeds });
}

/** A form whose measures belong to a domain, with `parameters` in scope. */
export function onDomain(given: Form, domain: Domain, parameters: Quantities = {}): Form {
  return Object.assign(asForm(given, parameters), { domain });
}

/** A form that has a value in the cells that `support` marks, whichever fields it reads in each. */
export function onCells(given: Form, support: Uint8Array): Form {
  return Object.assign(builtInForm`${given}`, { support });
}

/** A symbol is no name, and yet a copy of the parameters keeps it. */
const DEFAULTS = Symbol("defaults");

/** Parameters with further names, which count only where no scope and no space has them. */
export function withDefaults(parameters: Quantities, defaults: Quantities): Quantities {
  return { ...parameters, [DEFAULTS]: defaults };
}

export function defaultsOf(parameters: Quantities): Quantities {
  return (parameters as { [DEFAULTS]?: Quantities })[DEFAULTS] ?? {};
}
