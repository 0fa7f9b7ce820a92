// The viewer: it holds the results and the settings, and keeps the picture, the overlay and the controls in step.

import { attempt, InputError } from "@ritzfem/base";
import type { Mesh, Region, ResultSource, Results, Selector } from "@ritzfem/mesh";
import { type Hit, shownResultsOf } from "@ritzfem/mesh/internal";
import { DARK, groupPalette, LIGHT, paletteOf } from "./colors.ts";
import { peakPhase, swings } from "./cycles.ts";
import { download, html } from "./dom.ts";
import { Camera } from "./draw/camera.ts";
import { Stage } from "./draw/stage.ts";
import { hitAt, type SideHit } from "./hits.ts";
import { listenTo } from "./input.ts";
import { Memo } from "./memo.ts";
import { type Layout, Overlay, type Sight } from "./overlay/overlay.ts";
import { type Host, Panel } from "./panel.ts";
import { project } from "./pick.ts";
import type { Picture } from "./picture.ts";
import { Player } from "./player.ts";
import { pngOf } from "./png.ts";
import { drawnAt, locate, type Reading, readingAt } from "./probe.ts";
import { Scene } from "./scene.ts";
import { applyChanges, carryOver, opening, openingStep, type ViewSettings } from "./settings.ts";
import { themeStyle, VIEWER_STYLE } from "./style.ts";

const NO_WEBGL =
  "This browser has no WebGL 2, so the model cannot be drawn. Turn on hardware acceleration, or try another browser.";

/** Told of a click, with no reading if it missed the model. `extend` is the shift key. To keep the click from the probe, return true. */
export type PickListener = (reading: Reading | undefined, extend: boolean) => unknown;

interface Shown {
  readonly scene: Scene;
  settings: ViewSettings;
  picture: Picture;
}

/** What a report follows. */
export interface ViewerState extends Pick<Sight, "picture" | "settings" | "theme" | "probed"> {
  readonly results: Results;
}

/** Shows a mesh and its fields in an element of a page, and fills that element. */
export class Viewer {
  private readonly host = html("div");
  private readonly canvas = html("canvas", {
    tabindex: 0,
    role: "img",
    "aria-label": "The model. Arrow keys turn it, and Enter reads the value at the centre.",
  });
  private readonly notice = html("p", { class: "message", role: "alert", hidden: true });
  private readonly overlay = new Overlay();
  private readonly toggle = html(
    "button",
    {
      class: "toggle",
      "aria-label": "Controls",
      title: "Controls",
      hidden: true,
      onclick: () => this.set({ panel: !this.settings.panel }),
    },
    "☰",
  );
  private readonly area = html("div", { class: "stage" }, this.canvas, this.overlay.element, this.toggle, this.notice);
  private readonly aside = html("div", { class: "panel", hidden: true });
  private readonly bar = html("div", { class: "steps", hidden: true });
  private readonly warnings = html("details", { class: "warnings", open: true, hidden: true });
  private readonly root = html("div", { class: "viewer" }, this.warnings, this.area, this.bar, this.aside);
  private readonly stage = Stage.on(this.canvas);
  private readonly camera: Camera;
  private readonly darkness = matchMedia("(prefers-color-scheme: dark)");
  private readonly sizes = new ResizeObserver(() => this.redraw());
  private readonly ending = new AbortController();
  private readonly watchers = new Set<(state: ViewerState | undefined) => void>();
  private places: Sight["places"] = [];
  private shown: Shown | undefined;
  private panel: Panel | undefined;
  /** What was set since the results were first shown. It outlasts an update. */
  private chosen: Partial<ViewSettings> = {};
  private probed: Hit | undefined;
  private highlighted: Selector | undefined;
  private readonly pickListeners = new Set<PickListener>();
  private readonly memo = new Memo();
  private layout: Layout | undefined;
  private fitting = true;
  private frameRequest = 0;
  private readonly player = new Player();

  constructor(element: HTMLElement, source?: ResultSource, settings?: Partial<ViewSettings>) {
    if (!(element instanceof Element)) throw new InputError(`A viewer needs an element of the page, not ${element}.`);
    this.host.attachShadow({ mode: "open" }).append(html("style", {}, VIEWER_STYLE), this.root);
    element.append(this.host);
    this.camera = new Camera(this.canvas, () => this.redraw());
    this.sizes.observe(this.area);
    this.darkness.addEventListener("change", () => this.redraw(), { signal: this.ending.signal });
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw());
    listenTo(this.canvas, {
      camera: this.camera,
      host: () => this.shown && this.asHost(this.shown),
      flat: () => this.isFlat(),
      probe: (place, extend) => this.probe(place, extend),
      redraw: () => this.redraw(),
    });
    this.message(undefined);
    try {
      if (source) this.show(source, settings);
    } catch (error) {
      this.dispose();
      throw error;
    }
    this.redraw();
  }

  /** What is shown now, with the colour map that `auto` stands for. */
  get settings(): ViewSettings {
    const {
      settings,
      picture: { coloring },
    } = this.current();
    const automatic = coloring?.kind === "field" ? coloring.map : "viridis";
    return { ...settings, colorMap: settings.colorMap === "auto" ? automatic : settings.colorMap };
  }

  /** Shows other results, from their defaults. */
  show(source: ResultSource, settings: Partial<ViewSettings> = {}): void {
    const { theme, panel, report } = this.chosen;
    this.highlighted = undefined;
    this.load(source, { theme, panel, report }, settings);
    this.camera.lookFrom(this.settings.view);
    this.fitting = true;
  }

  /** Shows newer results, and keeps the camera and the settings that still apply. */
  update(source: ResultSource): void {
    if (this.shown) this.load(source, this.chosen, {});
    else this.show(source);
  }

  /** Changes some settings. If one is refused, none changes. */
  set(changes: Partial<ViewSettings>): void {
    const shown = this.current();
    const before = shown.picture;
    const { settings, changed } = applyChanges(shown.settings, changes, shown.scene);
    Object.assign(shown, { settings, picture: this.compose(shown.scene, settings) });
    Object.assign(this.chosen, changed);
    if (before.body.mesh !== shown.picture.body.mesh) this.probed = undefined;
    if (changed.view) this.camera.lookFrom(changed.view);
    const reshaped =
      ["height", "deformation", "hidden", "sections", "thickness"].some((key) => key in changed) ||
      (before.plane === undefined) !== (shown.picture.plane === undefined) ||
      (shown.picture.layers.has("diagram") && ["field", "component", "diagrams"].some((key) => key in changed)) ||
      ("step" in changed && swings(before.snapshot));
    this.fitting ||= changed.view !== undefined || (reshaped && !this.camera.moved);
    this.panel?.refresh();
    this.redraw();
  }

  /** Fills the picture with the model. */
  fit(): void {
    this.fitting = true;
    this.redraw();
  }

  /** @internal Looks at a solid from where another viewer does. */
  turnAs(other: Viewer): void {
    if (this.isFlat() || other.isFlat()) return;
    this.camera.lookFrom(other.camera);
    this.fitting ||= !this.camera.moved;
    this.redraw();
  }

  /** Runs through the time steps, or swings the mode or the response. */
  play(): void {
    const { scene, picture } = this.current();
    this.player.playing = scene.stepCount > 1 || swings(picture.snapshot);
    this.panel?.refresh();
    this.redraw();
  }

  pause(): void {
    this.player.playing = false;
    this.panel?.refresh();
  }

  /** The fields at a point of the mesh, or undefined outside it. */
  valueAt(point: readonly number[]): Reading | undefined {
    const { picture } = this.current();
    const hit = locate(picture, point);
    return hit && readingAt(picture, hit);
  }

  /** The fields at what is drawn at a pixel, counted from the viewer's top left corner. */
  pick(x: number, y: number): Reading | undefined {
    const hit = this.hitAt([x, y]);
    return hit && readingAt(this.current().picture, hit);
  }

  /** Tells a listener of each click, until the function that is returned is called. */
  onPick(listener: PickListener): () => void {
    this.pickListeners.add(listener);
    return () => void this.pickListeners.delete(listener);
  }

  /** Draws some cells, sides, edges or nodes in an accent colour, or none. It lasts through an update that still has them. */
  highlight(selection: Selector | undefined): void {
    const shown = this.current();
    if (selection !== undefined) this.regionOf(shown.picture.body.mesh, selection);
    this.highlighted = selection;
    shown.picture = this.compose(shown.scene, shown.settings);
    this.redraw();
  }

  /** Fades the picture, to say that it is out of date, or brings it back. */
  dim(dimmed: boolean): void {
    for (const { style } of [this.canvas, this.overlay.element]) style.opacity = dimmed ? "0.35" : "";
  }

  /** The pixel at which a point of the mesh is drawn, deformation included, or undefined outside the mesh. */
  project(point: readonly number[]): [number, number] | undefined {
    const { picture } = this.current();
    this.arrange();
    const hit = locate(picture, point);
    return hit && (project(this.camera.projection(), drawnAt(picture, [hit])[0]).slice(0, 2) as [number, number]);
  }

  /** The picture with its legend and plot, at `pixelRatio` pixels for each on the screen. */
  async toPng(pixelRatio = 2): Promise<Blob> {
    if (!this.stage) throw new InputError(NO_WEBGL);
    const { theme } = this.sight(this.current());
    this.draw(pixelRatio);
    const [width, height] = [this.area.clientWidth, this.area.clientHeight].map((length) =>
      Math.floor(length * pixelRatio),
    );
    this.redraw();
    return pngOf(this.canvas, this.overlay.element, { width, height, paper: theme.paper });
  }

  /** Puts a message over the picture, or takes it away. */
  message(text: string | undefined): void {
    this.notice.textContent = text ?? (this.stage ? "" : NO_WEBGL);
    this.notice.hidden = this.notice.textContent === "";
  }

  /** Takes the viewer off the page, and frees what it holds on the graphics card. */
  dispose(): void {
    this.ending.abort();
    cancelAnimationFrame(this.frameRequest);
    this.sizes.disconnect();
    this.camera.dispose();
    this.stage?.dispose();
    this.host.remove();
    this.shown = this.panel = undefined;
    this.notify();
  }

  /** @internal Tells a listener what is shown: now, and whenever that may have changed. */
  watch(listener: (state: ViewerState | undefined) => void, until?: AbortSignal): void {
    this.watchers.add(listener);
    until?.addEventListener("abort", () => this.watchers.delete(listener));
    this.notify();
  }

  /** @internal Labels some points of the mesh, in place of those that were labelled before. */
  mark(places: Sight["places"]): void {
    this.places = places;
    this.redraw();
  }

  /** @internal Takes the warnings away while they are shown elsewhere, or brings them back. */
  leaveWarnings(elsewhere: boolean): void {
    if (elsewhere) this.warnings.remove();
    else if (!this.warnings.parentNode) this.root.prepend(this.warnings);
  }

  /** @internal Copies of the picture and of its overlay, in light colours. A page that is being printed cannot wait for `toPng`. */
  still(width: number, height: number): Element[] {
    const shown = this.current();
    const { settings } = shown;
    if (!this.stage) return [];
    shown.settings = { ...settings, theme: "light" };
    this.area.style.cssText = `width: ${width}px; height: ${height}px`;
    this.draw(2);
    // Chromium prints a canvas at a slightly wrong scale, which would leave the marks beside their points.
    const image = html("img", { src: this.canvas.toDataURL(), alt: "The model" });
    const overlay = this.overlay.element.cloneNode(true) as SVGElement;
    overlay.setAttribute("viewBox", `0 0 ${width} ${height}`);
    shown.settings = settings;
    this.area.style.cssText = "";
    this.redraw();
    return [image, overlay];
  }

  private notify(): void {
    const { shown, probed } = this;
    const theme = this.isDark() ? DARK : LIGHT;
    const state = shown && {
      results: shown.scene.results,
      picture: shown.picture,
      settings: shown.settings,
      theme,
      probed,
    };
    for (const listener of this.watchers) listener(state);
  }

  private current(): Shown {
    if (!this.shown)
      throw new InputError(this.ending.signal.aborted ? "The viewer is disposed of." : "The viewer shows nothing yet.");
    return this.shown;
  }

  private regionOf(mesh: Mesh, selection: Selector): Region {
    return this.memo.get("highlight", [mesh, selection], () => mesh.region(selection));
  }

  private compose(scene: Scene, settings: ViewSettings): Picture {
    const { highlighted } = this;
    const { mesh } = scene.snapshot(settings.step);
    return scene.compose(
      settings,
      highlighted === undefined ? highlighted : attempt(() => this.regionOf(mesh, highlighted)),
    );
  }

  private load(source: ResultSource, kept: Partial<ViewSettings>, changes: Partial<ViewSettings>): void {
    const results = shownResultsOf(source);
    const scene = new Scene(results);
    const step = openingStep(results);
    const { settings, changed } = applyChanges(
      carryOver(
        { step, phase: peakPhase(scene.snapshot(step)), ...kept },
        scene.snapshot(scene.stepCount - 1),
        scene.stepCount,
      ),
      opening(changes, scene.snapshot(0)),
      scene,
    );
    const probed = this.probed && kept === this.chosen && readingAt(this.current().picture, this.probed).point;
    this.shown = { scene, settings, picture: this.compose(scene, settings) };
    this.chosen = { ...kept, ...changed };
    this.probed = probed ? locate(this.shown.picture, probed) : undefined;
    this.player.playing = false;
    this.fitting ||= !this.camera.moved;
    const open = new Map(
      this.panel?.sections.map((section) => [section.firstChild?.textContent, section.hasAttribute("open")]),
    );
    this.panel = new Panel(this.asHost(this.shown));
    for (const section of this.panel.sections)
      if (open.get(section.firstChild?.textContent)) section.toggleAttribute("open", true);
    this.aside.replaceChildren(...this.panel.sections);
    this.bar.replaceChildren(...this.panel.stepControls);
    this.showWarnings(results.warnings ?? []);
    this.message(undefined);
    this.redraw();
  }

  private showWarnings(warnings: readonly string[]): void {
    const title = warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`;
    this.warnings.hidden = warnings.length === 0;
    this.warnings.replaceChildren(html("summary", {}, title), ...warnings.map((warning) => html("p", {}, warning)));
  }

  private asHost(shown: Shown): Host {
    return {
      results: shown.scene.results,
      stepCount: shown.scene.stepCount,
      settings: () => shown.settings,
      picture: () => shown.picture,
      playing: () => this.player.playing,
      set: (changes) => this.set(changes),
      togglePlay: () => (this.player.playing ? this.pause() : this.play()),
      fit: () => this.fit(),
      savePng: () =>
        this.toPng().then(
          (image) => download("ritzfem.png", image),
          (error) => this.message(error.message),
        ),
    };
  }

  private isFlat(): boolean {
    const { picture, settings } = this.current();
    return !picture.spatial && settings.view === "+z" && picture.motion?.firstAxis !== 2;
  }

  private hitAt(place: readonly number[]): SideHit | undefined {
    const { picture } = this.current();
    this.arrange();
    return hitAt(picture, this.camera.projection(), place, this.memo);
  }

  /** A second point, with `extend`, ends a line to plot along. */
  private probe(place: readonly number[] | undefined, extend: boolean): void {
    if (!this.shown) return;
    const { picture } = this.shown;
    const last = this.probed;
    const hit = place && this.hitAt(place);
    if (place && [...this.pickListeners].some((listener) => listener(hit && readingAt(picture, hit), extend) === true))
      return;
    this.probed = hit;
    if (extend && last && hit) {
      this.probed = undefined;
      this.set({ line: [readingAt(picture, last).point, readingAt(picture, hit).point] });
    }
    this.redraw();
  }

  private redraw(): void {
    this.notify();
    if (this.frameRequest !== 0 || this.ending.signal.aborted) return;
    this.frameRequest = requestAnimationFrame(() => {
      this.advance();
      this.draw(devicePixelRatio);
      this.frameRequest = 0;
      if (this.player.playing) this.redraw();
    });
  }

  private advance(): void {
    if (!this.shown) return;
    const { scene, settings, picture } = this.shown;
    const due = this.player.advance(settings, scene.stepCount, swings(picture.snapshot));
    if (due) this.set(due);
  }

  private isDark(): boolean {
    const theme = this.shown?.settings.theme ?? "auto";
    return theme === "auto" ? this.darkness.matches : theme === "dark";
  }

  private sight({ picture, settings }: Shown): Sight {
    const { coloring } = picture;
    const colors =
      coloring?.kind === "groups" ? groupPalette(coloring.names.length) : paletteOf(coloring?.map ?? "viridis");
    return { picture, settings, colors, theme: this.isDark() ? DARK : LIGHT, probed: this.probed, places: this.places };
  }

  /** Brings the sizes and the camera up to date. */
  private arrange(): Layout {
    const shown = this.current();
    const { picture, settings } = shown;
    this.aside.hidden = !settings.panel;
    this.bar.hidden = !settings.panel || this.bar.childElementCount === 0;
    this.toggle.hidden = false;
    this.toggle.setAttribute("aria-expanded", String(settings.panel));
    const layout = this.overlay.layOut(this.sight(shown), Math.max(1, this.area.clientWidth), this.area.clientHeight);
    const { width, height } = layout.scene;
    if (width !== this.layout?.scene.width || height !== this.layout.scene.height) {
      Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
      this.camera.resize(width, height);
      this.fitting ||= !this.camera.moved;
    }
    this.camera.flat = this.isFlat();
    if (this.fitting)
      this.camera.fit(
        picture,
        picture.motion ? (settings.scale ?? picture.motion.automatic) / picture.motion.automatic : 0,
      );
    this.fitting = false;
    this.layout = layout;
    return layout;
  }

  private draw(pixelRatio: number): void {
    this.root.style.cssText = themeStyle(this.isDark() ? DARK : LIGHT);
    this.canvas.hidden = !this.shown || !this.stage;
    if (!this.shown) return;
    const layout = this.arrange();
    const sight = this.sight(this.shown);
    this.stage?.update(sight.picture, sight.settings, sight.theme, sight.colors);
    this.stage?.render(this.camera, layout.scene.width, layout.scene.height, pixelRatio);
    this.overlay.draw(
      this.stage ? sight : { ...sight, settings: { ...sight.settings, marks: false } },
      layout,
      this.camera.projection(),
    );
  }
}
