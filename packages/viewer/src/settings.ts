// What the viewer shows, its defaults for some results, and the check of what a user asks for.

import { InputError, requireChoice, requireKnownKeys } from "@ritzfem/base";
import type { DataArray, ResultStep, Results } from "@ritzfem/mesh";
import type { Snapshot } from "@ritzfem/mesh/internal";
import { isResponse, largestAmplitude, peakPhase, swings } from "./cycles.ts";
import { componentsOf } from "./expression.ts";
import { componentCounts, vectorFields } from "./made-fields.ts";
import { layerCountOf, SURFACES, type Surface, surfaceVariants } from "./shells.ts";

export const COLOR_MAPS = [
  "auto",
  "viridis",
  "viridis-reversed",
  "inferno",
  "cividis",
  "blue-red",
  "purple-orange",
] as const;
export const VIEWS = ["iso", "+x", "-x", "+y", "-y", "+z", "-z"] as const;
export const THEMES = ["auto", "light", "dark"] as const;
const MOST_CONTOURS = 100;
const MOST_ISOSURFACES = 20;
/** Beams with more nodes than this open as lines. */
const MOST_SECTIONS = 100_000;

type Point = readonly number[];

export type ColorMap = Exclude<(typeof COLOR_MAPS)[number], "auto">;

/** What is shown. `null` turns a thing off, or leaves it to the viewer. */
export interface ViewSettings {
  /** The field that gives the colours: its name, or an expression such as `235 / vonMises`. */
  readonly field: string | null;
  readonly component: number | "magnitude";
  /** Where in the thickness of shells the field is taken. One that has no `worst` is then taken in the middle. */
  readonly surface: Surface;
  /** The layer of `layerStress`, from 0 at the bottom. */
  readonly layer: number;
  /** The last two diverge, and centre their range on zero where the values straddle it. `auto` is `blue-red` for a signed field, `viridis-reversed` for a safety factor, and else `viridis`. */
  readonly colorMap: (typeof COLOR_MAPS)[number];
  readonly range: readonly [number, number] | null;
  readonly logarithmic: boolean | null;
  /** Mark the least and the greatest value, or the peaks of a diagram. */
  readonly marks: boolean;
  /** Draw the supports and the loads. */
  readonly conditions: boolean;
  /** Draw the diagram of the coloured field, if that is a force or a moment in beams. */
  readonly diagrams: boolean;
  /** The vector field that moves the mesh. */
  readonly deformation: string | null;
  /** The factor on the deformation or the height. */
  readonly scale: number | null;
  /** Raise a flat mesh by the coloured field. */
  readonly height: boolean;
  readonly edges: boolean;
  /** Draw beams with their sections, and not as lines. */
  readonly sections: boolean;
  /** Draw shells with their thickness and their offset. */
  readonly thickness: boolean;
  /** Draw arrows on the top of shells. */
  readonly normals: boolean;
  /** Colour by group, not by field. */
  readonly groups: boolean;
  /** Groups that are not drawn. */
  readonly hidden: readonly string[];
  /** Removes what lies on the side of the plane that the normal points to. */
  readonly cut: { readonly point: Point; readonly normal: Point } | null;
  /** About how many contour lines to draw, at round values. */
  readonly contours: number;
  readonly isosurfaces: readonly number[];
  /** The vector field to draw as arrows. */
  readonly arrows: string | null;
  readonly streamlines: string | null;
  /** Plot the field from one point to another. */
  readonly line: readonly [Point, Point] | null;
  /** The index of the time step or the mode. */
  readonly step: number;
  /** How far a mode or a harmonic response is through its cycle, from 0 to 1. */
  readonly phase: number;
  /** The side to look from. */
  readonly view: (typeof VIEWS)[number];
  readonly theme: (typeof THEMES)[number];
  /** Show the controls. */
  readonly panel: boolean;
  /** On a result page, show the report. `null` shows it whenever the controls are shown. */
  readonly report: boolean | null;
}

function largestComponent({ values, components }: DataArray): number {
  const largest = values.reduce((best, value, at) => (Math.abs(value) > Math.abs(values[best] || 0) ? at : best), 0);
  return largest % components;
}

/** Whether the moments in beams are more than the rounding of their axial forces. */
function bendsAtAll({ mesh, pointData: { moment, axialForce } }: Snapshot): boolean {
  const largest = ({ values }: DataArray): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  return largest(moment) > 1e-9 * largest(axialForce) * mesh.measure();
}

/** Whether a displacement has more along z than rounding would give. */
export function leavesPlane(array: DataArray | undefined): boolean {
  if (array?.components !== 3) return false;
  const largest = [0, 0, 0];
  for (let at = 0; at < array.values.length; at++)
    largest[at % 3] = Math.max(largest[at % 3], Math.abs(array.values[at]) || 0);
  return largest[2] > 1e-6 * Math.max(...largest);
}

/** Whether any load or prescribed motion points along z. */
export function isLoadedAcross({ conditions = [] }: Snapshot): boolean {
  return conditions.some(
    ({ symbol, vectors }) => symbol === "arrow" && vectors.some((value, at) => at % 3 === 2 && value !== 0),
  );
}

export function defaultSettings(snapshot: Snapshot, stepCount: number): ViewSettings {
  const { mesh, sections, pointData } = snapshot;
  const names = [...componentCounts(snapshot).keys()];
  const solid = names.includes("vonMises") || swings(snapshot);
  const deformation = vectorFields(snapshot).find(
    (name) => /displacement|^disp$/i.test(name) || (solid && name === "u"),
  );
  const ends = (): [Point, Point] => [mesh.bounds().min, mesh.bounds().max];
  const moment = snapshot.pointData.moment?.diagram && snapshot.pointData.moment;
  const shaped = sections?.beams?.outlineAt.filter((index) => index >= 0).length ?? 0;
  // Where a structure has only beams with no shape, its stresses say little.
  const isFrame = !sections || (mesh.dimension === 1 && shaped === 0);
  const bends = moment && isFrame && !swings(snapshot) && bendsAtAll(snapshot);
  const isSpatial =
    mesh.coordinateDimension === 3 ||
    (sections ? sections.beams !== undefined : moment?.components === 3) ||
    isLoadedAcross(snapshot) ||
    ["", ".real", ".imag"].some((ending) => deformation && leavesPlane(pointData[deformation + ending]));
  const preferred = bends ? "moment" : "vonMises";
  return {
    field: names.includes(preferred) ? preferred : (names[0] ?? null),
    component: bends && moment.components > 1 ? largestComponent(moment) : "magnitude",
    surface: "worst",
    layer: 0,
    colorMap: "auto",
    range: null,
    logarithmic: null,
    marks: true,
    conditions: true,
    diagrams: true,
    deformation: deformation ?? null,
    scale: null,
    height: false,
    edges: names.length === 0,
    sections: shaped <= MOST_SECTIONS,
    thickness: false,
    normals: false,
    groups: names.length === 0,
    hidden: [],
    cut: null,
    contours: 0,
    isosurfaces: [],
    arrows: null,
    streamlines: null,
    line: mesh.coordinateDimension === 1 && names.length > 0 && !sections ? ends() : null,
    step: swings(snapshot) ? 0 : stepCount - 1,
    phase: peakPhase(snapshot),
    view: isSpatial ? "iso" : "+z",
    theme: "auto",
    panel: true,
    report: null,
  };
}

/** The last step, or of those that the results end with: the first mode, or the largest response. */
export function openingStep({ steps = [] }: Results): number {
  const last = steps.at(-1) ?? {};
  const isAlike = (step: ResultStep): boolean =>
    swings(step) &&
    isResponse(step) === isResponse(last) &&
    (step.loadFactor === undefined) === (last.loadFactor === undefined);
  const first = Math.max(0, Math.min(steps.findLastIndex((step) => !isAlike(step)) + 1, steps.length - 1));
  const amplitudes = steps.slice(first).map((step) => largestAmplitude(step) ?? 0);
  return first + amplitudes.reduce((best, amplitude, at) => (amplitude > amplitudes[best] ? at : best), 0);
}

/** The settings that a view opens with. Of beams, a `component` or a `range` with no field is one of the first field. */
export function opening(given: Partial<ViewSettings>, { pointData, sections }: Snapshot): Partial<ViewSettings> {
  const { field, component, range } = given;
  if (sections || !pointData.moment?.diagram || (field ?? component ?? range ?? undefined) === undefined) return given;
  return {
    ...given,
    field: field === undefined ? Object.keys(pointData)[0] : field,
    component: component ?? "magnitude",
  };
}

/** Refuses settings that make no sense, or that name something which the results lack. */
export function checkSettings(settings: ViewSettings, snapshot: Snapshot, stepCount: number): void {
  const defaults = defaultSettings(snapshot, stepCount);
  requireKnownKeys(settings, Object.keys(defaults));
  const need = (key: keyof ViewSettings, holds: boolean, wanted: string): void => {
    if (!holds) throw new InputError(`The view's "${key}" must be ${wanted}, not ${JSON.stringify(settings[key])}.`);
  };
  const numbers = (list: unknown, least: number, most: number): boolean =>
    Array.isArray(list) && list.length >= least && list.length <= most && list.every(Number.isFinite);
  const below = (value: unknown, end: number): boolean =>
    Number.isInteger(value) && Number(value) >= 0 && Number(value) < end;
  const isPoint = (point: unknown): boolean => numbers(point, snapshot.mesh.coordinateDimension, 3);
  const { field, component, range, scale, hidden, cut, line, phase } = settings;

  const components = field === null ? 1 : componentsOf(snapshot, field);
  need(
    "component",
    component === "magnitude" || below(component, components),
    `"magnitude" or an index below ${components}`,
  );
  for (const key of ["deformation", "arrows", "streamlines"] as const)
    if (settings[key] !== null) requireChoice("vector field", settings[key], vectorFields(snapshot));
  for (const key of [
    "marks",
    "conditions",
    "diagrams",
    "height",
    "edges",
    "sections",
    "thickness",
    "normals",
    "groups",
    "panel",
  ] as const)
    need(key, typeof settings[key] === "boolean", "true or false");
  need("report", settings.report === null || typeof settings.report === "boolean", "true or false");
  requireChoice("colour map", settings.colorMap, COLOR_MAPS);
  requireChoice("surface", settings.surface, SURFACES);
  need(
    "surface",
    settings.surface === "worst" || surfaceVariants(snapshot).length > 0,
    '"worst" where no field is given on the surfaces of shells',
  );
  const layers = Math.max(1, ...Object.entries(snapshot.pointData).map(([name, array]) => layerCountOf(name, array)));
  need("layer", below(settings.layer, layers), `an index below ${layers}`);
  for (const key of ["thickness", "normals"] as const)
    need(key, !settings[key] || snapshot.sections?.fibres !== undefined, "false where no shells are known");
  requireChoice("view", settings.view, VIEWS);
  requireChoice("theme", settings.theme, THEMES);
  need("range", range === null || (numbers(range, 2, 2) && range[0] < range[1]), "a lower and a higher number");
  need("logarithmic", [true, false, null].includes(settings.logarithmic), "true or false");
  need("range", !settings.logarithmic || range === null || range[0] > 0, "above zero on a logarithmic scale");
  need("scale", scale === null || Number.isFinite(scale), "a number");
  need("hidden", Array.isArray(hidden), "a list of groups");
  for (const group of hidden) requireChoice("group", group, snapshot.mesh.groupNames);
  const plane = cut === null || (isPoint(cut?.point) && isPoint(cut.normal) && Math.hypot(...cut.normal) > 0);
  need("cut", plane, "{ point, normal }");
  need("contours", below(settings.contours, MOST_CONTOURS + 1), `a count up to ${MOST_CONTOURS}`);
  need("isosurfaces", numbers(settings.isosurfaces, 0, MOST_ISOSURFACES), `a list of up to ${MOST_ISOSURFACES} values`);
  need("line", line === null || (Array.isArray(line) && line.length === 2 && line.every(isPoint)), "two points");
  need("step", below(settings.step, stepCount), `an index below ${stepCount}`);
  need("phase", phase >= 0 && phase <= 1, "from 0 to 1");
}

/** Those of some settings that still make sense for other results, over the defaults for those. */
export function carryOver(earlier: Partial<ViewSettings>, snapshot: Snapshot, stepCount: number): ViewSettings {
  let settings = defaultSettings(snapshot, stepCount);
  for (const key of Object.keys(settings) as (keyof ViewSettings)[]) {
    if (earlier[key] === undefined) continue;
    try {
      const tried = {
        ...settings,
        ...(key === "field" && earlier.field !== settings.field && { component: "magnitude" as const }),
        [key]: earlier[key],
      };
      checkSettings(tried, snapshot, stepCount);
      settings = tried;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return settings;
}

/**
 * The settings after some changes, and all that changed. What was tuned to one field does not pass to another, and a
 * surface that is raised is seen from the side. A response is first seen at its peak.
 */
export function applyChanges(
  before: ViewSettings,
  changes: Partial<ViewSettings>,
  steps: { readonly stepCount: number; snapshot(step: number): Snapshot },
): { settings: ViewSettings; changed: Partial<ViewSettings> } {
  const asked = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const differs = (key: keyof ViewSettings): boolean => key in asked && asked[key] !== before[key];
  const flat = steps.snapshot(before.step).mesh.coordinateDimension === 2;
  const retuned = differs("field") || differs("component");
  const { step = before.step } = changes;
  const isStep = differs("step") && Number.isInteger(step) && step >= 0 && step < steps.stepCount;
  const isRephased = isStep && [step, before.step].some((each) => isResponse(steps.snapshot(each)));
  const changed: Partial<ViewSettings> = {
    ...(differs("field") && { component: "magnitude", groups: false }),
    ...(retuned && { range: null, logarithmic: null, isosurfaces: [] }),
    ...((differs("deformation") || differs("height") || (retuned && before.height)) && { scale: null }),
    ...(differs("height") && flat && { view: asked.height ? "iso" : "+z" }),
    ...(isRephased && { phase: peakPhase(steps.snapshot(step)) }),
    ...asked,
  };
  const settings = { ...before, ...changed };
  // A step may lack a field that others have. It is then drawn without it.
  const stepping = Object.keys(changed).every((key) => key === "step" || key === "phase");
  const snapshot = steps.snapshot(before.step);
  checkSettings(
    stepping ? { ...defaultSettings(snapshot, steps.stepCount), ...changed } : settings,
    snapshot,
    steps.stepCount,
  );
  return { settings, changed };
}
