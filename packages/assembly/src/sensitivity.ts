// Symbolic derivatives by named parameters. Each is lowered as its value plus a seed, and the seed is differentiated by.
import { InputError } from "@ritzfem/base";
import { Field, type Space, type Value } from "@ritzfem/dof";
import { probe } from "@ritzfem/dof/internal";
import type { Form } from "@ritzfem/forms";
import {
  degreeFor,
  describeShape,
  errorIn,
  fold,
  integrands,
  type Leaf,
  Lowering,
  partials,
  reachable,
  type Scalar,
  seeded,
  slopesBy,
  wholeOf,
} from "@ritzfem/forms/internal";
import { addElementVectors, batchesOfMeasure } from "./assemble.ts";
import { type Batch, type Rule, ruleFor } from "./batches.ts";
import { type CellRegions, pointRules } from "./regions.ts";
import type { Residual } from "./residual.ts";
import { sweep } from "./sweep.ts";

/** A parameter, and the sum so far of the derivatives by each of its numbers, or by each DOF if it is a field. */
export interface Variable {
  readonly name: string;
  readonly field?: Field<Value>;
  readonly sums: Float64Array;
  /** Whether it was found in a comparison, and so may move a jump, which has no derivative at any point. */
  compared?: boolean;
}

/** A number that depends on the unknowns: an integral, the value at a point, or a residual tested with given values. */
export interface Functional {
  readonly form: Form;
  readonly at?: readonly number[];
  /** In place of `at`: one point of one cell. */
  readonly sample?: readonly [Batch, Rule];
  /** Where regions meet at that point, the one that counts. */
  readonly within?: { readonly regions: CellRegions | undefined; readonly region: number | undefined };
  readonly tested?: { readonly residual: Residual; readonly values: Float64Array };
}

/** Adds a functional's derivatives by the variables to their sums, and returns that by the unknowns. */
export function differentiate(
  space: Space,
  state: { values: Float64Array; time?: number },
  { form, at, sample, within, tested }: Functional,
  variables: readonly Variable[],
): Float64Array {
  if (tested?.residual.usesHistory)
    throw new InputError("Gradients by parameters are not available for a problem with history variables.");
  const { mesh } = space;
  const lowering = new Lowering(mesh, space);
  const { graph } = lowering;
  const { entries, shape } = lowering.lower(seeded(form, { names: variables.map(({ name }) => name) }));
  // A part of the form that is read at another time has set the clock.
  lowering.clock[0] = state.time ?? 0;
  if (entries.length > 1)
    throw errorIn(wholeOf(form), `Only a number has a gradient, and this is ${describeShape(shape)}.`);
  const moves = fold<number[]>(entries, ({ leaf }, args) => [
    ...new Set(leaf?.kind === "seed" ? [leaf.index] : args.flat()),
  ]);
  for (const node of reachable(entries)) {
    const written = lowering.sites.get(node)?.source.builtIn !== true && lowering.sites.has(node);
    if (!written || (node.operation !== "less" && node.operation !== "atMost")) continue;
    const varies = reachable([node]).some(({ leaf }) => leaf && !["seed", "parameter", "clock"].includes(leaf.kind));
    for (const index of varies ? moves(node) : []) variables[index].compared = true;
  }
  const firsts = [state.values, tested?.values].map(
    (values) =>
      values &&
      lowering.fields.push(...space.fields.map(({ name }) => new Field(space, values, name))) - space.fields.length,
  );
  const asField = (leaf: Leaf): Scalar | undefined => {
    const first = firsts[["trial", "test"].indexOf(leaf.kind)];
    if (leaf.kind === "seed" || leaf.rate > 0) return graph.zero;
    return first === undefined ? undefined : graph.changed(leaf, { kind: "field", index: first + leaf.index });
  };
  const atState = (roots: readonly Scalar[]): Scalar[] => graph.substitute(roots, asField);
  lowering.atState = atState;
  const pointSweeps = (point: readonly number[]): (readonly [Batch, Rule])[] =>
    pointRules(mesh, probe(mesh, point), within?.regions).filter(
      ([{ cells }]) => within?.regions?.ofCell[cells[0]] === within?.region,
    );
  const points = sample ? [sample] : at && pointSweeps(at);
  const pointwise = points !== undefined;
  const pieces = points
    ? [{ root: entries[0], sweeps: points }]
    : integrands(lowering, form, entries[0]).map(([measure, root]) => {
        const ruled = (batch: Batch): readonly [Batch, Rule] => [
          batch,
          ruleFor(mesh, batch, measure.degree ?? degreeFor(lowering, { values: atState([root]) }, batch.block)),
        ];
        return {
          root,
          sweeps:
            tested?.residual.sweepsOf(lowering.measures.indexOf(measure)) ??
            batchesOfMeasure(lowering, measure).map(ruled),
        };
      });
  const byState = new Float64Array(space.dofCount);
  for (const { root, sweeps } of pieces) {
    const share = pointwise ? 1 / sweeps.length : 1;
    // The test functions become fields first, since those of the terms that are made here stand for the variables.
    const [tried] = graph.substitute([root], (leaf) => (leaf.kind === "test" ? asField(leaf) : undefined));
    const termsOf = (slopes: readonly (readonly [Leaf, Scalar])[]): { test: Leaf; coefficient: Scalar }[] => {
      const coefficients = atState(slopes.map(([, slope]) => slope));
      return slopes.map(([test], k) => ({ test, coefficient: coefficients[k] }));
    };
    const addTested = (on: Space, vector: ReturnType<typeof termsOf>, sums: Float64Array): void => {
      const work = { vector, pointwise };
      const view = Object.create(lowering, { space: { value: on } });
      for (const [batch, rule] of vector.length > 0 ? sweeps : [])
        sweep(view, work, batch, rule, (chunk) => addElementVectors(sums, chunk, share));
    };
    if (!tested)
      addTested(
        space,
        termsOf(slopesBy(graph, ({ kind, rate }) => kind === "trial" && rate === 0)([tried])[0]),
        byState,
      );
    for (const [index, { name, field, sums }] of variables.entries()) {
      if (!field) continue;
      const slopes = slopesBy(graph, (leaf) => leaf.kind === "seed" && leaf.index === index)([tried])[0];
      if (slopes.some(([{ through }]) => through !== undefined))
        throw new InputError(
          `A gradient by the field "${name}" is not available, as these elements sample it at points of their own.`,
        );
      const own = field.space.fields.indexOf(field.space.field(field.name));
      addTested(field.space, termsOf(slopes.map(([leaf, slope]) => [{ ...leaf, index: own }, slope])), sums);
    }
    // A plain number is the same everywhere, so it has no gradient in space.
    const byNumbers = partials(
      graph,
      tried,
      ({ kind, index, axis }) => kind === "seed" && !variables[index].field && axis < 0,
    );
    const plain = termsOf(Array.from(byNumbers, ([{ leaf }, slope]) => [leaf as Leaf, slope]));
    const work = { values: plain.map(({ coefficient }) => coefficient), pointwise };
    for (const [batch, rule] of plain.length > 0 ? sweeps : []) {
      sweep(lowering, work, batch, rule, ({ values }) => {
        for (let k = 0; k < values.length; k++)
          variables[plain[k % plain.length].test.index].sums[plain[k % plain.length].test.component] +=
            share * values[k];
      });
    }
  }
  return byState;
}
