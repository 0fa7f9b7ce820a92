// Springs that are out in a step, or that have come in since the first.

import type { LinearElement, NonlinearElement } from "@ritzfem/analysis";
import { fail, type Gauge, type GaugeState, within } from "@ritzfem/analysis/internal";
import type { Value } from "@ritzfem/dof";
import type { Connecting } from "./connectors/connectors.ts";

type Element = LinearElement | NonlinearElement;

const zeroOf = (value: Value): Value => (typeof value === "number" ? 0 : value.map(zeroOf));

/** It keeps its place in the history. */
function idle(element: Element): Element[] {
  if (!("evaluate" in element) || !element.history) return [];
  const residual = Array.from(element.dofs, () => 0);
  return [{ ...element, evaluate: (state) => ({ residual, history: element.evaluate(state).history }) }];
}

/** A linear element that has no force at some values. */
function relaxedAt(values: Float64Array, { dofs, stiffness }: LinearElement): LinearElement[] {
  if (!stiffness) return [];
  const entries = Array.from<number | ArrayLike<number>>(stiffness).flatMap((row) =>
    typeof row === "number" ? row : Array.from(row),
  );
  const own = Array.from(dofs, (dof) => values[dof]);
  const load = own.map((_, row) =>
    own.reduce((sum, value, column) => sum + entries[row * own.length + column] * value, 0),
  );
  return [{ dofs, load }];
}

/** Runs `add` for an interaction, and then takes its forces out again, or makes them count from when it came in. */
export function addAsPresent(
  item: { readonly name?: string },
  { model, connectors }: Connecting,
  add: () => void,
): void {
  const { presence } = model.role;
  const { elements, stressElements } = model;
  const { coefficients } = model.supports;
  const counts = { elements: elements.length, stress: stressElements.length, coefficients: coefficients.length };
  add();
  const isOut = presence?.removal.interactions.has(item);
  const since = presence?.joined.get(item);
  if (!(isOut || since) || "tie" in item || "contact" in item) return;
  const own = elements.slice(counts.elements);
  if (since) elements.push(...own.flatMap((element) => relaxedAt(since, element)));
  else {
    elements.splice(counts.elements, own.length, ...own.flatMap(idle));
    stressElements.length = counts.stress;
    coefficients.length = counts.coefficients;
  }
  const readings = Object.entries(connectors.gauges.get(item.name as string) as Gauge).map(([name, reading]) => {
    const read = (state: GaugeState): Value =>
      since
        ? reading.read({ ...state, values: state.values.map((value, dof) => value - since[dof]) })
        : zeroOf(reading.read(state));
    return [name, { read }];
  });
  connectors.gauges.set(item.name as string, Object.fromEntries(readings));
}

/** Refuses what would not come in free of strain, and bolts that would be tightened on the whole model. */
export function requirePresentable(interactions: readonly object[], { model }: Connecting): void {
  const { presence, earlier } = model.role;
  for (const item of presence ? interactions : [])
    within(item, () => {
      if (model.traits.largeDisplacement && !("contact" in item) && presence?.joined.get(item)?.some(Boolean))
        fail("At large displacement, a tie or a spring cannot come in once the model has moved. A contact can.");
      if (!earlier && "bolt" in item && ("preload" in item || "shortening" in item))
        fail('Where the first step has a "without", tighten a bolt by a condition of a step.');
    });
}
