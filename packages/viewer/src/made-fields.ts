// The fields that the viewer makes of those that it holds: a response at one phase, one layer of a shell, and the axial stress
// over the sections of beams.
import type { DataArray } from "@ritzfem/mesh";
import type { Snapshot } from "@ritzfem/mesh/internal";
import { AXIAL_STRESS, axialStressOf } from "./axial-stress.ts";
import { atPhase, isResponse, oscillatingFields } from "./cycles.ts";
import { fieldsOf } from "./fields.ts";
import { inLayer, layerCountOf, surfaceVariants } from "./shells.ts";

function hasAxialStress(step: Snapshot): boolean {
  const { sections, pointData } = step;
  const has = (name: string, components: number): boolean =>
    (pointData[name] ?? pointData[`${name}.real`])?.components === components;
  return sections?.beams !== undefined && !(AXIAL_STRESS in pointData) && has("axialForce", 1) && has("moment", 3);
}

/** How many components each field has that a view can name, in the order of the results. */
export function componentCounts(step: Snapshot): Map<string, number> {
  const oscillating = oscillatingFields(step);
  const counts = new Map<string, number>();
  for (const [title, field] of fieldsOf(step)) {
    const components = field.components / (layerCountOf(title, field) || 1);
    const whole = title.replace(/\.real$/, "");
    if (oscillating.has(whole)) counts.set(whole, components);
    counts.set(title, components);
  }
  if (hasAxialStress(step)) counts.set(AXIAL_STRESS, 1);
  return counts;
}

/** The fields to choose from, without those that a choice of surface or of phase gives. */
export function listedFields(step: Snapshot): string[] {
  const parts = [...oscillatingFields(step).keys()].flatMap((name) => [`${name}.real`, `${name}.imag`]);
  const variants = surfaceVariants(step).flatMap((title) => [title, title.replace(/\.real$/, "")]);
  const hidden = new Set([...parts, ...variants]);
  return [...componentCounts(step).keys()].filter((name) => !hidden.has(name));
}

export function vectorFields(step: Snapshot): string[] {
  return [...componentCounts(step)].flatMap(([name, components]) => (components === 2 || components === 3 ? name : []));
}

/** Whether a field changes as a response goes through its cycle. */
export function followsPhase(step: Snapshot, name: string): boolean {
  return oscillatingFields(step).has(name) || (name === AXIAL_STRESS && isResponse(step) && hasAxialStress(step));
}

/** The step with those of some fields that have to be made. It is the same step if none has. */
export function withMadeFields<S extends Snapshot>(
  step: S,
  names: readonly (string | null)[],
  { phase, layer }: { readonly phase: number; readonly layer: number },
): S {
  const { pointData, sections } = step;
  const oscillating = oscillatingFields(step);
  const now = (name: string): DataArray => (oscillating.has(name) ? atPhase(step, name, phase) : pointData[name]);
  const make = (name: string): DataArray | undefined => {
    if (name === AXIAL_STRESS && sections?.beams && hasAxialStress(step))
      return axialStressOf(sections.beams, now("axialForce"), now("moment"), now("maxAxialStress"));
    const array = now(name);
    return array && layerCountOf(name, array) > 0 ? inLayer(array, layer) : array;
  };
  const made = [...new Set(names)].flatMap((name) => {
    const array = name === null ? undefined : make(name);
    return array && array !== pointData[name as string] ? [[name, array]] : [];
  });
  return made.length > 0 ? { ...step, pointData: { ...pointData, ...Object.fromEntries(made) } } : step;
}
