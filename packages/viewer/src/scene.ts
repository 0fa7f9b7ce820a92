// From results and settings to the arrays that are drawn. Nothing here needs a browser, and only what a change of
// settings touches is made again.

import type { Region, Results, ShownBeams } from "@ritzfem/mesh";
import { dot, type Snapshot } from "@ritzfem/mesh/internal";
import { colorScaleOf, roundDown, type Span } from "./color-scale.ts";
import { type Coloring, colorByField, colorByGroup, extremesAcross } from "./coloring.ts";
import { isMode, isResponse, peakPhase, swings } from "./cycles.ts";
import { shownStep, withTypedField } from "./expression.ts";
import { capped, fieldsOf, unitOf, type ViewField } from "./fields.ts";
import { layersOf, type Series } from "./layers.ts";
import { followsPhase, withMadeFields } from "./made-fields.ts";
import { Memo } from "./memo.ts";
import { type Frame, frameOf, type Motion, type Picture } from "./picture.ts";
import { isLoadedAcross, leavesPlane, type ViewSettings } from "./settings.ts";
import { type Body, bodyOf } from "./shapes/body.ts";
import { type KeyEntry, keyOf, MOST_LABELS } from "./shapes/glyphs.ts";
import { normalsOf } from "./shapes/shells.ts";
import { onSurface } from "./shells.ts";
import { stepNames } from "./steps.ts";

export type { Picture };

/** The automatic scale makes the largest deformation, or height, about this share of the diagonal. */
const DEFORMED = 0.07;
const RAISED = 0.35;
/** It turns no section of a beam by more than this, in radians. */
const TURNED = 0.7;
const ROTATION = "rotation";
/** A field's range over a cycle is found at so many phases. */
const PHASES = 24;
const NORMAL_COLOR = "#ffffff";

export class Scene {
  readonly results: Results;
  readonly stepCount: number;
  /** The highest order of any polynomials. */
  private readonly degree: number;
  private readonly memo = new Memo();

  constructor(results: Results) {
    this.results = results;
    this.stepCount = results.steps?.length || 1;
    const arrays = [results, ...(results.steps ?? [])].flatMap(({ pointData = {} }) => Object.values(pointData));
    this.degree = arrays.reduce((most, { polynomials }) => Math.max(most, polynomials?.order ?? 0), 0);
  }

  snapshot(step: number): Snapshot {
    const { memo, results } = this;
    return memo.get("snapshot", [step], () => {
      const shown = shownStep(results, step);
      if (results.overview?.frames[step]?.step === undefined) return shown;
      return { ...shown, label: memo.get("names", [], () => stepNames(results))[step] };
    });
  }

  compose(settings: ViewSettings, highlight?: Region): Picture {
    const { memo } = this;
    const stored = this.snapshot(settings.step);
    const snapshot = this.viewed(stored, settings);
    const { mesh } = snapshot;
    const body = memo.get("body", [mesh, ...settings.hidden], () => bodyOf(mesh, settings.hidden, this.degree));
    const frame = memo.get("frame", [], () => frameOf(this.results.mesh));
    const coloring = this.coloring(body, snapshot, settings);
    const motion = this.motion(body, frame, coloring, snapshot, settings);
    const swing = isMode(stored) ? Math.cos(2 * Math.PI * settings.phase) : 1;
    const amplitude = motion ? (swing * (settings.scale ?? motion.automatic)) / motion.automatic : 0;
    const { cut } = settings;
    const normal = cut && [0, 1, 2].map((axis) => (cut.normal[axis] ?? 0) / Math.hypot(...cut.normal));
    const plane = normal
      ? [
          ...normal,
          dot(
            normal,
            frame.centre.map((value, axis) => (cut.point[axis] ?? 0) - value),
          ) / frame.size,
        ]
      : undefined;
    const key = this.key(snapshot, settings, body, frame);
    const isNamed = (snapshot.label ?? snapshot.time) !== undefined || swings(snapshot);
    const { fibres, beams } = snapshot.sections ?? {};
    const spatial =
      mesh.coordinateDimension === 3 ||
      Boolean((fibres && (settings.thickness || settings.normals)) || (beams?.outlines.length && settings.sections)) ||
      memo.get("leaves", [motion?.field, key], () =>
        motion?.firstAxis === 0 ? leavesPlane(motion.field) : isLoadedAcross(snapshot),
      );
    const stepName = isNamed ? memo.get("step names", [], () => stepNames(this.results))[settings.step] : "";
    const subject = {
      snapshot,
      stepName,
      units: this.results.units,
      body,
      frame,
      coloring,
      motion,
      spatial,
      amplitude,
      plane,
      key,
    };
    const series: Series = {
      field: (name) => this.field(snapshot, name),
      largest: (role, name, component) => {
        const { min, max } = this.span(role, body, settings, name, component);
        return Math.max(-min, max);
      },
    };
    return { ...subject, layers: layersOf(subject, settings, { memo, series, highlight }) };
  }

  /** A step with the fields that some settings name. */
  private viewed(stored: Snapshot, settings: ViewSettings): Snapshot {
    const { memo } = this;
    const { field, surface, layer, deformation, arrows, streamlines } = settings;
    const typed = memo.get("typed", [stored, field, surface], () =>
      withTypedField(onSurface(stored, field, surface), field),
    );
    const phase = isResponse(stored) ? settings.phase : 0;
    const names = [field, deformation, arrows, streamlines, deformation && ROTATION];
    return memo.get("made", [typed, layer, phase, ...names], () => withMadeFields(typed, names, { phase, layer }));
  }

  private key(snapshot: Snapshot, settings: ViewSettings, body: Body, { size }: Frame): KeyEntry[] {
    const own = settings.conditions ? this.keyOfConditions(snapshot) : undefined;
    const fibres = settings.normals ? snapshot.sections?.fibres : undefined;
    return this.memo.get("whole key", [own, fibres, fibres && body], () => {
      const normals = fibres ? [normalsOf(body, fibres, size)] : [];
      return [...(own ?? []), ...keyOf(normals, normals, false).map((entry) => ({ ...entry, color: NORMAL_COLOR }))];
    });
  }

  private keyOfConditions({ conditions, mesh }: Snapshot): KeyEntry[] {
    return this.memo.get("key", [conditions], () => {
      const all = this.memo.get("all conditions", [], () => {
        const lists = [this.results, ...(this.results.steps ?? [])].flatMap((step) => step.conditions ?? []);
        return [...new Map(lists.map((condition) => [condition.label, condition])).values()];
      });
      const own = conditions ?? [];
      return keyOf(own, all.length > MOST_LABELS ? own : all, mesh.coordinateDimension < 3);
    });
  }

  private field(snapshot: Snapshot, name: string | null): ViewField | undefined {
    return this.memo.get("fields", [snapshot], () => fieldsOf(snapshot)).get(name as string);
  }

  /** A field in each step of the series that the shown step is in, or else at some phases of that step's cycle. */
  private *versionsOf(
    name: string,
    { mesh }: Body,
    { step: index, surface, layer }: ViewSettings,
  ): Generator<ViewField> {
    const shown = this.snapshot(index);
    const isSeries = !swings(shown);
    for (const step of isSeries
      ? Array.from({ length: this.stepCount }, (_, at) => shownStep(this.results, at))
      : [shown]) {
      if (step.mesh !== mesh || swings(step) === isSeries) continue;
      const typed = withTypedField(onSurface(step, name, surface), name);
      const first = peakPhase(step);
      for (let at = 0; at < (followsPhase(step, name) ? PHASES : 1); at++) {
        const field = fieldsOf(withMadeFields(typed, [name], { phase: first + at / PHASES, layer })).get(name);
        if (field) yield field;
      }
    }
  }

  /** The least and the greatest of a field over a whole time series or cycle, so that a colour or a length keeps its meaning. */
  private span(
    role: string,
    body: Body,
    settings: ViewSettings,
    name: string,
    component: ViewSettings["component"],
  ): Span {
    const shown = this.snapshot(settings.step);
    const inputs = [body, name, component, swings(shown) && shown, settings.surface, settings.layer];
    return this.memo.get(`span of ${role}`, inputs, () => {
      const span = { min: 1 / 0, max: -1 / 0, leastPositive: 1 / 0, reciprocal: false };
      for (const field of this.versionsOf(name, body, settings)) {
        const { min, max, leastPositive } = extremesAcross(body, field, component);
        span.min = Math.min(span.min, min);
        span.max = Math.max(span.max, max);
        span.leastPositive = Math.min(span.leastPositive, leastPositive);
        span.reciprocal ||= field.reciprocal === true;
      }
      return span;
    });
  }

  private coloring(body: Body, snapshot: Snapshot, settings: ViewSettings): Coloring | undefined {
    const { component, colorMap, logarithmic, range, hidden } = settings;
    if (settings.groups) return this.memo.get("groups", [body], () => colorByGroup(body.mesh, hidden));
    const field = this.field(snapshot, settings.field);
    if (!field) return undefined;
    return this.memo.get("coloring", [body, field, component, colorMap, logarithmic, ...(range ?? [])], () => {
      const name = settings.field as string;
      const unit = unitOf(this.results.units, name);
      const scale = colorScaleOf(settings, this.span("colours", body, settings, name, component), unit);
      return colorByField(body, { name, unit, field, component }, scale);
    });
  }

  private motion(
    body: Body,
    { size }: Frame,
    coloring: Coloring | undefined,
    snapshot: Snapshot,
    settings: ViewSettings,
  ): Motion | undefined {
    const firstAxis = body.mesh.coordinateDimension;
    if (settings.height && firstAxis < 3 && coloring?.kind === "field") {
      return this.memo.get("height", [coloring], () => {
        const { scalar, range } = coloring;
        const base = (range[0] + range[1]) / 2;
        const automatic = (RAISED * size) / (range[1] - range[0]);
        return { field: scalar.reciprocal ? capped(scalar, range[1]) : scalar, firstAxis, base, automatic };
      });
    }
    const field = this.field(snapshot, settings.deformation);
    if (!field) return undefined;
    const { sections } = snapshot;
    const rotation = sections && settings.deformation === "u" ? this.field(snapshot, ROTATION) : undefined;
    const isExact = rotation !== undefined && !isMode(snapshot);
    return this.memo.get("deformation", [body, field, isExact && settings.scale], () => {
      const { max: largest } = this.span("deformation", body, settings, settings.deformation as string, "magnitude");
      const angle = rotation && sections?.beams ? this.largestTurn(body, sections.beams, settings) : 0;
      const fitting = largest > 0 || angle > 0 ? Math.min((DEFORMED * size) / largest, TURNED / angle) : 1;
      // A deformation that shows by itself is left true to scale, unless it is so large that it must be a mode's.
      const natural = fitting < 2 && fitting > DEFORMED && !swings(snapshot);
      const automatic = natural ? 1 : roundDown(fitting);
      return {
        field,
        firstAxis: 0,
        base: 0,
        automatic,
        rotation,
        exactAt: isExact ? (settings.scale ?? automatic) : 0,
      };
    });
  }

  /** Of the sections of beams that have a shape. A shaft that only twists does not move its nodes. */
  private largestTurn(body: Body, { outlineAt }: ShownBeams, settings: ViewSettings): number {
    const own = this.memo.get("beam nodes", [body], () => ({
      ...body,
      nodes: body.nodes.filter((node) => outlineAt[node] >= 0),
    }));
    return Math.max(0, this.span("rotation", own, settings, ROTATION, "magnitude").max);
  }
}
