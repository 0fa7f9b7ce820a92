// The results that a shell has on each of its surfaces and in each of its layers.
import type { DataArray, MeshData } from "@ritzfem/mesh";

export const SURFACES = ["worst", "top", "middle", "bottom"] as const;
export type Surface = (typeof SURFACES)[number];

/** An array that was taken from one place in the thickness. */
export interface SurfaceArray extends DataArray {
  readonly surface?: Surface;
  /** Whether there is a worst surface to choose. */
  readonly hasWorst?: boolean;
  /** The index of its layer, and how many there are. */
  readonly layer?: readonly [index: number, count: number];
}

const BY_SURFACE = ["stress", "strain", "vonMises", "principalStress", "layerStress"];
const ENDINGS = ["", ".real", ".imag", ".abs"];
const SUFFIXES = { worst: "", top: "Top", middle: "Middle", bottom: "Bottom" };
const TENSOR = 9;

/** The arrays that come for the top and the bottom too, each as its name and its ending. */
function withSurfaces({ pointData = {} }: MeshData): [name: string, ending: string][] {
  const has = (name: string, ending: string): boolean =>
    ["", "Top", "Bottom"].every(
      (suffix) => pointData[name + suffix + ending]?.components === (pointData[name + ending]?.components ?? 0),
    );
  return BY_SURFACE.flatMap((name) =>
    ENDINGS.filter((ending) => has(name, ending)).map((ending): [string, string] => [name, ending]),
  );
}

/** The arrays that the choice of surface stands for. */
export function surfaceVariants(data: MeshData): string[] {
  return withSurfaces(data).flatMap(([name, ending]) =>
    ["Top", "Middle", "Bottom"].map((suffix) => name + suffix + ending),
  );
}

/** The step with those of its arrays that `text` names on one surface. Solids and beams keep their own values. */
export function onSurface<S extends MeshData>(step: S, text: string | null, wanted: Surface): S {
  const { pointData = {} } = step;
  const arrays = withSurfaces(step)
    .filter(([name]) => text?.includes(name))
    .map(([name, ending]): [string, SurfaceArray] => {
      const whole = pointData[name + ending];
      const hasWorst = `${name}Middle${ending}` in pointData;
      const surface = wanted === "worst" && !hasWorst ? "middle" : wanted;
      const own = pointData[name + SUFFIXES[surface] + ending] ?? whole;
      const values =
        own === whole ? own.values : own.values.map((value, at) => (Number.isNaN(value) ? whole.values[at] : value));
      return [
        name + ending,
        { ...whole, values, polynomials: own === whole ? whole.polynomials : undefined, surface, hasWorst },
      ];
    });
  return arrays.length > 0 ? { ...step, pointData: { ...pointData, ...Object.fromEntries(arrays) } } : step;
}

/** How many layers an array has a tensor for, or 0 if it is of another kind. */
export function layerCountOf(name: string, { components }: Pick<DataArray, "components">): number {
  return /^layerStress(Top|Bottom)?(\.real|\.imag)?$/.test(name) && components % TENSOR === 0 ? components / TENSOR : 0;
}

/** A shell with fewer layers has zeros in place of the rest, and so no value here. */
export function inLayer(array: SurfaceArray, wanted: number): SurfaceArray {
  const { components } = array;
  const count = components / TENSOR;
  const index = Math.min(wanted, count - 1);
  const values = new Float64Array(array.values.length / count);
  const isStressed = (first: number): boolean =>
    array.values.subarray(first, first + TENSOR).some((value) => value !== 0);
  for (let from = 0, to = 0; to < values.length; from += components, to += TENSOR) {
    const first = from + index * TENSOR;
    if (isStressed(first) || !isStressed(from)) values.set(array.values.subarray(first, first + TENSOR), to);
    else values.fill(Number.NaN, to, to + TENSOR);
  }
  return { ...array, values, components: TENSOR, polynomials: undefined, layer: [index, count] };
}

/** Where in the thickness an array was taken, in words. */
export function placesInThickness({ surface, layer }: SurfaceArray): string[] {
  return [
    ...(layer && layer[1] > 1 ? [`layer ${layer[0] + 1}`] : []),
    ...(surface ? [surface === "worst" ? "worst surface" : surface] : []),
  ];
}
