// From results and settings to the arrays that are drawn. Nothing here needs a browser, and only what a change of
// settings touches is made again.

import type { Region, Results } from "@ritzfem/mesh";
import { dot, type Snapshot } from "@ritzfem/mesh/internal";
import { colorScaleOf, roundDown, type Span } from "./color-scale.ts";
import { type Coloring, colorByField, colorByGroup, extremesAcross } from "./coloring.ts";
import { shownStep, withTypedField } from "./expression.ts";
import { capped, fieldsOf, unitOf, type ViewField } from "./fields.ts";
import { layersOf, type Series } from "./layers.ts";
import { Memo } from "./memo.ts";
import { type Frame, frameOf, type Motion, type Picture } from "./picture.ts";
import type { ViewSettings } from "./settings.ts";
import { type Body, bodyOf } from "./shapes/body.ts";
import { type KeyEntry, keyOf, MOST_LABELS } from "./shapes/glyphs.ts";
import { stepNames } from "./steps.ts";

export type { Picture };

/** The automatic scale makes the largest deformation, or height, about this share of the diagonal. */
const DEFORMED = 0.07;
const RAISED = 0.35;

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
    const snapshot = memo.get("typed", [stored, settings.field], () => withTypedField(stored, settings.field));
    const { mesh } = snapshot;
    const body = memo.get("body", [mesh, ...settings.hidden], () => bodyOf(mesh, settings.hidden, this.degree));
    const frame = memo.get("frame", [], () => frameOf(this.results.mesh));
    const coloring = this.coloring(body, snapshot, settings);
    const motion = this.motion(body, frame, coloring, snapshot, settings);
    const swing = snapshot.frequency === undefined ? 1 : Math.cos(2 * Math.PI * settings.phase);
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
    const key = settings.conditions ? this.key(snapshot) : [];
    const isNamed = (snapshot.label ?? snapshot.time ?? snapshot.frequency) !== undefined;
    const stepName = isNamed ? memo.get("step names", [], () => stepNames(this.results))[settings.step] : "";
    const subject = {
      snapshot,
      stepName,
      units: this.results.units,
      body,
      frame,
      coloring,
      motion,
      amplitude,
      plane,
      key,
    };
    const series: Series = {
      field: (name) => this.field(snapshot, name),
      largest: (role, name, component) => {
        const { min, max } = this.span(role, body, snapshot, name, component);
        return Math.max(-min, max);
      },
    };
    return { ...subject, layers: layersOf(subject, settings, { memo, series, highlight }) };
  }

  private key({ conditions, mesh }: Snapshot): KeyEntry[] {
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

  /** The least and the greatest of a field over a whole time series, so that a colour or a length keeps its meaning. */
  private span(role: string, body: Body, snapshot: Snapshot, name: string, component: ViewSettings["component"]): Span {
    const series = snapshot.frequency === undefined;
    return this.memo.get(`span of ${role}`, [body, name, component, series || snapshot], () => {
      const span = { min: 1 / 0, max: -1 / 0, leastPositive: 1 / 0, reciprocal: false };
      for (const step of series
        ? Array.from({ length: this.stepCount }, (_, at) => shownStep(this.results, at))
        : [snapshot]) {
        const isAlike = step.mesh === body.mesh && (step.frequency === undefined) === series;
        const field = isAlike ? fieldsOf(withTypedField(step, name)).get(name) : undefined;
        if (!field) continue;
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
      const scale = colorScaleOf(settings, this.span("colours", body, snapshot, name, component), unit);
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
    return this.memo.get("deformation", [body, field], () => {
      const { max: largest } = this.span("deformation", body, snapshot, settings.deformation as string, "magnitude");
      const fitting = largest > 0 ? (DEFORMED * size) / largest : 1;
      // A deformation that shows by itself is left true to scale, unless it is so large that it must be a mode's.
      const natural = fitting < 2 && fitting > DEFORMED && snapshot.frequency === undefined;
      return { field, firstAxis: 0, base: 0, automatic: natural ? 1 : roundDown(fitting) };
    });
  }
}
