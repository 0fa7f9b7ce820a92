// The laws of history variables, as expressions in the unknowns and the committed values.
//
// A form is lowered with a `history` leaf for each component of a variable, so that `previous`, `dt` and `diff` can see
// it. Then each such leaf is replaced: a committed value by a `stored` leaf, and a new value by what its law gives.

import type { Lowering } from "./field-lowering.ts";
import { type Form, unwrapped } from "./form.ts";
import { type Leaf, PREVIOUS, reachable, type Scalar } from "./graph.ts";
import { solveLocally } from "./local-system.ts";
import type { HistoryName } from "./lower.ts";
import { errorIn, type Site } from "./site.ts";
import { describeShape, identity, Mistake, sizeOf, tensor } from "./tensor.ts";
import { wholeOf } from "./terms.ts";

export interface HistoryLaw extends HistoryName {
  /** The place of its first component among the numbers of a point. */
  readonly offset: number;
  readonly kind: "update" | "residual";
  readonly form: Form;
}

/** Replaces the history variables in some expressions. */
export type HistoryResolver = (roots: readonly Scalar[]) => Scalar[];

const OUT_OF_PLACE: Partial<Record<Leaf["kind"], string>> = {
  measure: "dx or ds",
  test: "a test function",
  imaginary: "a complex number",
};

const siteOf = (form: Form): Site => wholeOf(unwrapped(form));

/** The entries of an expression that must have a variable's shape. `role` is what it is to the variable. */
export function lowerForVariable(lowering: Lowering, { name, shape }: HistoryName, role: string, form: Form): Scalar[] {
  const { graph } = lowering;
  let value = lowering.lowerLaw(form);
  const refuse = (cause: string): never => {
    throw errorIn(siteOf(form), `The ${role} of "${name}" ${cause}.`);
  };
  for (const { leaf } of reachable(value.entries)) {
    if (!leaf) continue;
    if (OUT_OF_PLACE[leaf.kind]) refuse(`cannot have ${OUT_OF_PLACE[leaf.kind]} in it`);
    if (leaf.side === 1) refuse("cannot use jump, avg or across");
    if (role === "initial value" && (leaf.kind === "trial" || leaf.kind === "history"))
      refuse("cannot depend on an unknown or a history variable");
  }
  if (value.isotropic && shape.length === 2) value = identity(graph, shape[0], value.entries[0]);
  if (value.shape.length === 0 && lowering.constantOf(value.entries[0]) === 0) value = tensor(shape, () => graph.zero);
  if (value.shape.join() !== shape.join() && value.entries.length * sizeOf(shape) !== 1)
    refuse(`is ${describeShape(value.shape)}, but by its components the variable is ${describeShape(shape)}`);
  return [...value.entries];
}

/** The variables whose new values some expressions use. */
function newValuesIn(roots: readonly Scalar[]): number[] {
  const leaves = reachable(roots).flatMap(({ leaf }) => (leaf?.kind === "history" && leaf.rate === 0 ? leaf : []));
  return [...new Set(leaves.map(({ index }) => index))];
}

const quoted = (laws: readonly HistoryLaw[]): string => laws.map(({ name }) => `"${name}"`).join(", ");

/** Lowers the laws, and gives the resolver for cells that have only some variables. The others are zero there. */
export function lowerHistory(
  lowering: Lowering,
  laws: readonly HistoryLaw[],
): (present: readonly boolean[]) => HistoryResolver {
  const { graph } = lowering;
  const written = laws.map((law) => lowerForVariable(lowering, law, law.kind, law.form));
  const stored = (index: number, component: number): Scalar => graph.leaf("stored", laws[index].offset + component);

  return (present) => {
    const expansions = new Map<number, Scalar[]>();
    const solutions = new Map<number, Scalar[]>();

    /** Leaves only the new values of variables that have a residual. `path` lists the updates being expanded. */
    const expand = (roots: readonly Scalar[], path: readonly number[]): Scalar[] =>
      lowering.substitute(roots, ({ kind, index, component, rate }) => {
        if (kind !== "history") return undefined;
        if (!present[index]) return graph.zero;
        if (rate === PREVIOUS) return stored(index, component);
        return laws[index].kind === "update" ? expansionOf(index, path)[component] : undefined;
      });

    const expansionOf = (index: number, path: readonly number[] = []): Scalar[] => {
      if (path.includes(index)) throw circular(path.slice(path.indexOf(index)).sort((a, b) => a - b));
      const entries =
        expansions.get(index) ?? expand(written[index], laws[index].kind === "update" ? [...path, index] : []);
      expansions.set(index, entries);
      return entries;
    };

    const circular = (cycle: readonly number[]): Error => {
      const [{ name, form }] = cycle.map((index) => laws[index]);
      const cause =
        cycle.length === 1
          ? `The update of "${name}" uses its own new value.`
          : `The updates of ${quoted(cycle.map((index) => laws[index]))} use each other's new values.`;
      const remedy = `Write previous(${name}) for the committed value, or give a residual in place of an update.`;
      return errorIn(siteOf(form), `${cause} ${remedy}`);
    };

    /** A variable with a residual, and all those that the residual needs. */
    const needsOf = (index: number): Set<number> => {
      const needs = new Set([index]);
      for (const each of needs) for (const other of newValuesIn(expansionOf(each))) needs.add(other);
      return needs;
    };

    const withSolutions = (roots: readonly Scalar[], open: readonly number[]): Scalar[] =>
      lowering.substitute(roots, ({ kind, index, component }) =>
        kind === "history" && !open.includes(index) ? solutionOf(index)[component] : undefined,
      );

    const solutionOf = (index: number): Scalar[] => {
      if (!solutions.has(index)) solveTogether([...needsOf(index)].filter((other) => needsOf(other).has(index)));
      return solutions.get(index) as Scalar[];
    };

    const solveTogether = (group: number[]): void => {
      // One order, whichever variable was asked for, gives the same bits in every kernel.
      group.sort((a, b) => a - b);
      const variables = group.map((index) => ({
        name: laws[index].name,
        unknowns: written[index].map((_, component) => graph.leaf("history", index, component)),
        residuals: withSolutions(expansionOf(index), group),
        starts: written[index].map((_, component) => stored(index, component)),
      }));
      try {
        const entries = solveLocally(graph, variables);
        for (const index of group) solutions.set(index, entries.splice(0, written[index].length));
      } catch (error) {
        if (!(error instanceof Mistake)) throw error;
        const own = group.map((index) => laws[index]);
        throw errorIn(
          siteOf(own[0].form),
          `The residual of ${quoted(own)} does not determine every component of the new value. ` +
            `In a residual, ${own[0].name} is the new value and previous(${own[0].name}) the committed one.`,
        );
      }
    };

    return (roots) => withSolutions(expand(roots, []), []);
  };
}
