// The controls beside the picture, and the bar that plays the steps.
import type { Results } from "@ritzfem/mesh";
import { dot } from "@ritzfem/mesh/internal";
import { ticks } from "d3-array";
import { type FieldColoring, groupsWithMembers } from "./coloring.ts";
import { button, type Choice, Controls, row } from "./controls.ts";
import { isMode, isResponse, swings } from "./cycles.ts";
import { html } from "./dom.ts";
import { identifierOf, shownStep } from "./expression.ts";
import { componentNames, fieldsOf, type ViewField } from "./fields.ts";
import { componentCounts, listedFields, vectorFields } from "./made-fields.ts";
import { digitsFor } from "./overlay/text.ts";
import type { Picture } from "./scene.ts";
import { COLOR_MAPS, THEMES, VIEWS, type ViewSettings } from "./settings.ts";
import { SURFACES } from "./shells.ts";
import { stepNames } from "./steps.ts";

/** What the controls act on. */
export interface Host {
  readonly results: Results;
  readonly stepCount: number;
  settings(): ViewSettings;
  picture(): Picture;
  playing(): boolean;
  set(changes: Partial<ViewSettings>): void;
  togglePlay(): void;
  fit(): void;
  savePng(): void;
}

/** The settings that are on or off. */
type Switch = { [K in keyof ViewSettings]: ViewSettings[K] extends boolean ? K : never }[keyof ViewSettings];

const HELP =
  "Drag to turn, right-drag to slide, scroll to zoom. Click for a value; shift-click a second point for a plot. " +
  "Keys: arrows turn (slide with shift), + and − zoom, F fits, X Y Z and I look, E edges, L supports and loads, D diagram, B sections of beams, P panel, space plays, comma and full stop step.";

const plain = <T extends string>(values: readonly T[]): Choice<T>[] => values.map((value) => [value, value]);
const optional = (values: readonly string[]): Choice<string | null>[] => [["none", null], ...plain(values)];

export class Panel {
  readonly sections: HTMLElement[];
  readonly stepControls: HTMLElement[];
  private readonly controls = new Controls();
  private readonly host: Host;
  private readonly bounds: { min: number[]; max: number[] };

  constructor(host: Host) {
    this.host = host;
    const { snapshot } = host.picture();
    const { mesh } = snapshot;
    this.bounds = mesh.bounds();
    // On a phone the picture needs the room.
    const isRoomy = matchMedia("(min-width: 601px)").matches;
    const section = (title: string, open: boolean, rows: HTMLElement[]): HTMLElement[] =>
      rows.length > 0 ? [html("details", { open: open && isRoomy }, html("summary", {}, title), ...rows)] : [];
    const valued = fieldsOf(snapshot).size > 0;
    this.sections = [
      ...section("Colour", true, valued ? this.colour() : []),
      ...section("Shape", true, this.shape()),
      ...section("Explore", true, [
        ...(mesh.coordinateDimension === 3 ? this.cut() : []),
        ...(valued ? this.explore() : []),
      ]),
      ...section("Groups", !valued, this.groups()),
      ...section("View", true, this.view()),
      ...section("Help", false, [html("p", { class: "hint" }, HELP)]),
    ];
    this.stepControls = this.steps();
  }

  refresh(): void {
    this.controls.refresh();
  }

  private get now(): ViewSettings {
    return this.host.settings();
  }

  private get colored(): FieldColoring | undefined {
    const { coloring } = this.host.picture();
    return coloring?.kind === "field" ? coloring : undefined;
  }

  private choose<K extends keyof ViewSettings>(
    label: string,
    key: K,
    choices: () => Choice<ViewSettings[K]>[],
  ): HTMLElement {
    return this.controls.select(
      label,
      choices,
      () => this.now[key],
      (value) => this.host.set({ [key]: value }),
    );
  }

  private toggle(label: string, key: Switch): HTMLElement {
    return this.controls.check(
      label,
      () => this.now[key],
      (value) => this.host.set({ [key]: value }),
    );
  }

  private vectorChoice(label: string, key: "deformation" | "arrows" | "streamlines"): HTMLElement {
    const names = (): string[] => {
      const step = shownStep(this.host.results, this.now.step);
      const listed = listedFields(step);
      return vectorFields(step).filter((name) => listed.includes(name) || name === this.now[key]);
    };
    return this.controls.when(
      () => names().length > 0,
      this.choose(label, key, () => optional(names())),
    );
  }

  private colour(): HTMLElement[] {
    const { controls, host } = this;
    const components = (): number => this.colored?.field.components ?? 1;
    const end = (label: string, at: number): HTMLElement =>
      controls.numbers(
        label,
        () => (this.colored ? [Number(this.colored.range[at].toPrecision(digitsFor(this.colored.range) - 1))] : []),
        ([value]) =>
          host.set({ range: value === undefined ? null : (this.colored?.range.with(at, value) as [number, number]) }),
        true,
      );
    const whenColored = (element: HTMLElement): HTMLElement => controls.when(() => this.colored, element);
    return [
      controls.select(
        "Field",
        () => optional(this.fieldNames()),
        () => (this.now.groups ? null : this.now.field),
        (field) => host.set({ field, groups: false }),
      ),
      ...this.inThickness(),
      ...this.expression(),
      controls.when(
        () => components() > 1,
        this.choose("Component", "component", () => [
          ["magnitude", "magnitude"],
          ...componentNames(this.colored?.field ?? { components: 1 }).map((name, at) => [name, at] as const),
        ]),
      ),
      whenColored(this.choose("Colour map", "colorMap", () => plain(COLOR_MAPS))),
      whenColored(row("From", end("Range from", 0))),
      whenColored(row("To", end("Range to", 1))),
      controls.when(
        () => this.now.range,
        row(
          " ",
          button("Automatic range", () => host.set({ range: null })),
        ),
      ),
      controls.when(
        () => this.colored && (this.colored.logarithmic || this.colored.extremes.min >= 0),
        controls.check(
          "Logarithmic",
          () => this.colored?.logarithmic ?? false,
          (logarithmic) => host.set({ logarithmic, range: null }),
        ),
      ),
      whenColored(this.toggle("Mark minimum and maximum", "marks")),
    ];
  }

  private fieldNames(): string[] {
    const { field, step } = this.now;
    const isShown = field !== null && fieldsOf(this.host.picture().snapshot).has(field);
    return [...new Set([...listedFields(shownStep(this.host.results, step)), ...(isShown ? [field] : [])])];
  }

  /** The choice of a shell's surface and layer, and what a page has no room for. */
  private inThickness(): HTMLElement[] {
    const { controls, host } = this;
    const { omitted = [] } = host.results;
    const layers = (): number => this.colored?.field.layer?.[1] ?? 0;
    const nameOf = (at: number): string => `${at + 1}${at === 0 ? " (bottom)" : at === layers() - 1 ? " (top)" : ""}`;
    const note = `For want of room, these are left out unless a report or an output uses them: ${omitted.join(", ")}.`;
    return [
      controls.when(
        () => this.colored?.field.surface,
        controls.select(
          "Surface",
          () => plain(SURFACES.filter((surface) => surface !== "worst" || this.colored?.field.hasWorst)),
          () => this.colored?.field.surface,
          (surface) => host.set({ surface }),
        ),
      ),
      controls.when(
        () => layers() > 1,
        this.choose("Layer", "layer", () => Array.from({ length: layers() }, (_, at) => [nameOf(at), at])),
      ),
      ...(omitted.length > 0
        ? [html("details", { class: "hint" }, html("summary", {}, `${omitted.length} fields left out`), note)]
        : []),
    ];
  }

  private expression(): HTMLElement[] {
    const { controls, host } = this;
    const stored = (): Map<string, ViewField> => fieldsOf(shownStep(host.results, this.now.step));
    const name = identifierOf(this.now.field !== null && stored().has(this.now.field) ? this.now.field : "x");
    const example = (stored().get(name)?.components ?? 1) > 1 ? `${name}[0]` : `2 * ${name}`;
    const typed = (): string | undefined => {
      const { field } = this.now;
      const isNamed = field === null || componentCounts(shownStep(host.results, this.now.step)).has(field);
      return this.colored && !isNamed ? field : undefined;
    };
    return controls.text("Expression", `such as ${example}`, typed, (field) => host.set({ field, groups: false }));
  }

  private shape(): HTMLElement[] {
    const { controls, host } = this;
    const sections = (): Results["sections"] => host.picture().snapshot.sections;
    const automatic = (): number => host.picture().motion?.automatic ?? 1;
    const scale = (): number => this.now.scale ?? automatic();
    const slider = controls.slider(
      "Scale",
      () => [0, 4, 0.05],
      () => scale() / automatic(),
      (share) => host.set({ scale: Number((share * automatic()).toPrecision(3)) }),
    );
    const typed = controls.numbers(
      "Scale factor",
      () => [scale()],
      ([value]) => host.set({ scale: value ?? null }),
    );
    return [
      this.vectorChoice("Deform by", "deformation"),
      controls.when(() => this.colored && this.bounds.min.length < 3, this.toggle("Raise by the field", "height")),
      controls.when(() => host.picture().motion, row("Scale", slider, typed)),
      this.toggle("Cell edges", "edges"),
      controls.when(() => sections()?.beams?.outlines.length, this.toggle("Sections of beams", "sections")),
      controls.when(() => sections()?.fibres, this.toggle("Thickness of shells", "thickness")),
      controls.when(() => sections()?.fibres, this.toggle("Mark the top of shells", "normals")),
      controls.when(() => host.picture().snapshot.conditions?.length, this.toggle("Supports and loads", "conditions")),
      controls.when(() => this.colored?.field.diagram, this.toggle("Diagram", "diagrams")),
    ];
  }

  private cut(): HTMLElement[] {
    const { controls, host, bounds } = this;
    const centre = bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2);
    const normal = (): number[] => this.now.cut?.normal.map((value, _, all) => value / Math.hypot(...all)) ?? [1, 0, 0];
    const reach = (): number =>
      normal().reduce((sum, value, axis) => sum + Math.abs(value) * (bounds.max[axis] - centre[axis]), 0);
    const offset = (): number => dot(normal(), this.now.cut?.point ?? centre);
    const moveTo = (wanted: number): void => {
      const distance = wanted - dot(normal(), centre);
      host.set({
        cut: {
          normal: this.now.cut?.normal ?? normal(),
          point: centre.map((value, axis) => value + distance * normal()[axis]),
        },
      });
    };
    const axisOf = (): string | null =>
      this.now.cut ? ("xyz"[normal().findIndex((value) => Math.abs(value) === 1)] ?? "slanted") : null;
    const facing: Record<string, number[]> = { x: [1, 0, 0], y: [0, -1, 0], z: [0, 0, 1], slanted: [1, -1, 1] };
    const turnTo = (direction: readonly number[]): void =>
      host.set({ cut: { point: this.now.cut?.point ?? centre, normal: direction } });
    const sign = (): number => (axisOf() === "slanted" ? 1 : Math.sign(normal().reduce((sum, value) => sum + value)));
    return [
      controls.select(
        "Cut",
        () => optional(Object.keys(facing)),
        axisOf,
        (axis) => host.set({ cut: axis ? { point: centre, normal: facing[axis] } : null }),
      ),
      controls.when(
        () => this.now.cut,
        row(
          "At",
          controls.slider(
            "Cut position",
            () => [-1, 1, 0.005],
            () => (sign() * (offset() - dot(normal(), centre))) / reach(),
            (share) => moveTo(dot(normal(), centre) + sign() * share * reach()),
          ),
          controls.numbers(
            "Cut coordinate",
            () => [sign() * offset()],
            ([value]) => moveTo(sign() * value),
          ),
        ),
      ),
      controls.when(
        () => this.now.cut,
        row(
          "Normal",
          controls.numbers("Cut normal", () => this.now.cut?.normal ?? [], turnTo),
          button("Flip", () => turnTo(this.now.cut?.normal.map((value) => -value) ?? [])),
        ),
      ),
    ];
  }

  private explore(): HTMLElement[] {
    const { controls, host, bounds } = this;
    const atNodes = (): boolean => this.colored?.field.inCells === false;
    const someLevels = (): number[] => {
      const [low, high] = this.colored?.range ?? [0, 1];
      return ticks(low + (high - low) / 20, high - (high - low) / 20, 4);
    };
    const longest = bounds.max
      .map((high, axis) => high - bounds.min[axis])
      .reduce((best, length, axis, all) => (length > all[best] ? axis : best), 0);
    const through = (end: number[]): number[] =>
      end.map((value, axis) => (axis === longest ? value : (bounds.min[axis] + bounds.max[axis]) / 2));
    const lineEnd = (label: string, at: number): HTMLElement =>
      controls.when(
        () => this.colored && this.now.line,
        row(
          label,
          controls.numbers(
            `Line ${label.toLowerCase()}`,
            () => this.now.line?.[at] ?? [],
            (point) => host.set({ line: this.now.line?.with(at, point) as [number[], number[]] }),
          ),
        ),
      );
    const { dimension } = host.picture().body.mesh;
    return [
      controls.when(
        () => atNodes() && dimension > 1,
        row(
          "Contours",
          controls.slider(
            "Contours",
            () => [0, 40, 5],
            () => this.now.contours,
            (contours) => host.set({ contours }),
          ),
        ),
      ),
      controls.when(
        () => atNodes() && dimension === 3,
        controls.check(
          "Isosurfaces",
          () => this.now.isosurfaces.length > 0,
          (on) => host.set({ isosurfaces: on ? someLevels() : [] }),
        ),
      ),
      controls.when(
        () => this.now.isosurfaces.length > 0,
        row(
          "Values",
          controls.numbers(
            "Isosurface values",
            () => this.now.isosurfaces,
            (isosurfaces) => host.set({ isosurfaces }),
          ),
        ),
      ),
      this.vectorChoice("Arrows", "arrows"),
      this.vectorChoice("Streamlines", "streamlines"),
      controls.when(
        () => this.colored,
        controls.check(
          "Plot along a line",
          () => this.now.line !== null,
          (on) => host.set({ line: on ? [through(bounds.min), through(bounds.max)] : null }),
        ),
      ),
      lineEnd("From", 0),
      lineEnd("To", 1),
    ];
  }

  private groups(): HTMLElement[] {
    const rows = groupsWithMembers(this.host.picture().body.mesh).map((name) =>
      this.controls.check(
        name,
        () => !this.now.hidden.includes(name),
        (shown) =>
          this.host.set({
            hidden: shown ? this.now.hidden.filter((other) => other !== name) : [...this.now.hidden, name],
          }),
      ),
    );
    return rows.length > 0
      ? [this.toggle("Colour by group", "groups"), html("p", { class: "hint" }, "Shown:"), ...rows]
      : [];
  }

  private view(): HTMLElement[] {
    const { host } = this;
    return [
      row("", ...VIEWS.map((view) => button(view.replace("-", "−"), () => host.set({ view }), `Look from ${view}`))),
      row(
        "",
        button("Fit", () => host.fit()),
        button("Save PNG", () => host.savePng()),
      ),
      this.choose("Theme", "theme", () => plain(THEMES)),
    ];
  }

  private steps(): HTMLElement[] {
    const { controls, host } = this;
    const { steps = [] } = host.results;
    const hasModes = steps.some(swings);
    const allAre = (test: typeof isMode): boolean => hasModes && steps.every((each) => test(each) && !each.label);
    const noun = allAre(isMode) ? "Mode" : allAre(isResponse) ? "Frequency" : "Step";
    if (!hasModes && host.stepCount === 1) return [];
    const play = button("Play", () => host.togglePlay());
    const count = html("output");
    controls.watch(() => {
      play.textContent = host.playing() ? "Pause" : "Play";
      count.textContent = `${this.now.step + 1} / ${host.stepCount}`;
    });
    const step = controls.slider(
      noun,
      () => [0, host.stepCount - 1, 1],
      () => this.now.step,
      (index) => host.set({ step: index }),
    );
    const options = stepNames(host.results).map((name) => html("option", {}, name));
    const choice = html("select", { "aria-label": "Go to", onchange: () => host.set({ step: choice.selectedIndex }) });
    for (const option of options) choice.append(option);
    controls.watch(() => {
      choice.selectedIndex = this.now.step;
    });
    const phase = controls.slider(
      "Phase",
      () => [0, 1, 0.01],
      () => this.now.phase,
      (share) => host.set({ phase: share }),
    );
    const isSwinging = (): boolean => swings(host.picture().snapshot);
    const ofMode = [html("span", {}, "Phase"), phase, html("span", {}, noun)];
    return [
      play,
      ...(hasModes ? ofMode.map((element) => controls.when(isSwinging, element)) : []),
      step,
      choice,
      count,
    ];
  }
}
