// Draws a picture on a canvas with three.js.

import { tickStep } from "d3-array";
import { DataTexture, LinearFilter, NearestFilter, Scene, WebGLRenderer } from "three";
import { diverges } from "../color-scale.ts";
import { ACCENT, channelsOf, LIGHT, type Theme } from "../colors.ts";
import type { Picture } from "../picture.ts";
import type { ViewSettings } from "../settings.ts";
import { GLYPH_UNIT } from "../shapes/glyphs.ts";
import type { Camera } from "./camera.ts";
import { LayerObjects, type Shared } from "./objects.ts";

const UNIFORMS =
  "amplitude pixel pixelRatio glyphUnit casing palette window lengths contours blank plane clipped".split(" ");

const rgb = (color: string): number[] => channelsOf(color).map((channel) => channel / 255);

export class Stage {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly objects = new Map<string, LayerObjects>();
  private readonly shared: Shared = {
    uniforms: Object.fromEntries(UNIFORMS.map((name) => [name, { value: null }])),
    plains: {
      edge: { value: null },
      outline: { value: null },
      ink: { value: null },
      accent: { value: null },
      ghost: { value: null },
    },
  };
  private palette: { key: string; texture: DataTexture } | undefined;

  private constructor(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    this.renderer = new WebGLRenderer({ canvas, context });
  }

  /** Undefined if the browser has no WebGL 2. */
  static on(canvas: HTMLCanvasElement): Stage | undefined {
    const context = canvas.getContext("webgl2", { antialias: true, alpha: false });
    return context ? new Stage(canvas, context) : undefined;
  }

  update(picture: Picture, settings: ViewSettings, theme: Theme, colors: readonly string[]): void {
    const { layers, coloring, plane } = picture;
    // Old objects go only after the new ones are drawn, or their shaders would be compiled again.
    for (const [name, objects] of this.objects) {
      const layer = layers.get(name);
      if (layer && objects.draws(layer)) continue;
      this.objects.delete(name);
      objects.visible = false;
    }
    for (const [name, layer] of layers) {
      const objects = this.objects.get(name) ?? new LayerObjects(layer, this.shared);
      objects.edges.visible = settings.edges;
      this.objects.set(name, objects);
      this.scene.add(objects);
    }
    let contours = [0, 0];
    if (coloring?.kind === "field" && settings.contours > 0 && !coloring.constant) {
      const [low, high] = coloring.logarithmic ? coloring.range.map(Math.log10) : coloring.range;
      const step = tickStep(low, high, settings.contours);
      contours = [(Math.ceil(low / step) * step - low) / (high - low), step / (high - low)];
    }
    const values = {
      amplitude: picture.amplitude,
      palette: this.texture(colors, coloring?.kind === "field"),
      window: coloring?.window ?? [0, 1],
      lengths: coloring?.lengths ?? false,
      contours,
      blank: rgb(theme.blank),
      casing: [...rgb(theme.ink), 0.75],
      plane: plane ?? [0, 0, 0, 0],
      clipped: plane !== undefined,
    };
    for (const [name, value] of Object.entries(values)) this.shared.uniforms[name].value = value;
    const { edge, outline, ink, accent, ghost } = this.shared.plains;
    // Over the dark end of a sequential map, white shows best. No line changes its colour along its length.
    const onDark = coloring?.kind === "field" && !diverges(coloring.map);
    edge.value = onDark ? [1, 1, 1, 0.28] : [0, 0, 0, 0.25];
    const onFaces = picture.body.mesh.dimension === 3 && !layers.get("surface")?.ghost;
    outline.value = onFaces ? [...rgb((onDark ? theme : LIGHT).ink), 0.85] : [...rgb(theme.ink), 1];
    ink.value = onDark ? [1, 1, 1, 1] : [0.1, 0.1, 0.1, 1];
    accent.value = [...rgb(ACCENT), 0.85];
    ghost.value = [...rgb(theme.blank), 0.14];
    this.renderer.setClearColor(theme.paper);
  }

  render(camera: Camera, width: number, height: number, pixelRatio: number): void {
    const { renderer, shared } = this;
    const canvas = renderer.domElement;
    if (canvas.width !== Math.floor(width * pixelRatio) || canvas.height !== Math.floor(height * pixelRatio))
      renderer.setDrawingBufferSize(width, height, pixelRatio);
    shared.uniforms.pixel.value = camera.pixel;
    // Glyphs grow and shrink with the model only a little, so that they can be read and never cover it.
    shared.uniforms.glyphUnit.value = Math.max(0.6 * camera.pixel, Math.min(1.15 * camera.pixel, GLYPH_UNIT));
    shared.uniforms.pixelRatio.value = pixelRatio;
    renderer.render(this.scene, camera.three);
    for (const objects of this.scene.children.filter((child) => !child.visible)) (objects as LayerObjects).release();
  }

  dispose(): void {
    for (const objects of [...this.scene.children]) (objects as LayerObjects).release();
    this.palette?.texture.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private texture(colors: readonly string[], smooth: boolean): DataTexture {
    const key = colors.join();
    if (this.palette?.key === key) return this.palette.texture;
    this.palette?.texture.dispose();
    const texture = new DataTexture(
      Uint8Array.from(colors.flatMap((color) => [...channelsOf(color), 255])),
      colors.length,
      1,
    );
    texture.magFilter = texture.minFilter = smooth ? LinearFilter : NearestFilter;
    texture.needsUpdate = true;
    this.palette = { key, texture };
    return texture;
  }
}
