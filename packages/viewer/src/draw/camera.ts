// An orthographic camera with z up, moved by the pointer or by calls.

import { Matrix4, MOUSE, OrthographicCamera, TOUCH, Vector3 } from "three";
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { swings } from "../cycles.ts";
import type { Projection } from "../pick.ts";
import { isCutAway, type Layer, type Picture } from "../picture.ts";
import type { ViewSettings } from "../settings.ts";
import { GLYPH_UNIT } from "../shapes/glyphs.ts";

const DISTANCE = 20;
/** Pixels left free around a picture that is fitted. */
const MARGIN = 22;
/** The same across and down, with room for the labels of a diagram. */
const LABEL_MARGINS = [64, 34];

/** Straight from above or below, the tiny y keeps the x axis pointing right. */
const DIRECTIONS: Record<ViewSettings["view"], [number, number, number]> = {
  iso: [0.85, -1.2, 0.85],
  "+x": [1, 0, 0],
  "-x": [-1, 0, 0],
  "+y": [0, 1, 0],
  "-y": [0, -1, 0],
  "+z": [0, -1e-6, 1],
  "-z": [0, -1e-6, -1],
};

/** A layer of glyphs reaches as far as their tips and their tails. */
function withGlyphEnds(layer: Layer): Layer[] {
  const { glyphs, positions } = layer;
  if (!glyphs) return [layer];
  return [0, 1].map((back) => ({
    ...layer,
    positions: positions.map((value, at) => {
      const { shift, axis, length } = glyphs[Math.floor(at / 3)];
      return value + GLYPH_UNIT * (shift[at % 3] - back * length * axis[at % 3]);
    }),
  }));
}

export class Camera {
  readonly three = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  /** Whether the user has moved it since it was last fitted. */
  moved = false;
  private readonly controls: OrbitControls;
  private size = [1, 1];

  constructor(canvas: HTMLCanvasElement, onChange: () => void) {
    this.three.up.set(0, 0, 1);
    this.three.position.set(0, 0, DISTANCE);
    this.controls = new OrbitControls(this.three, canvas);
    Object.assign(this.controls, { zoomToCursor: true, minZoom: 1e-2, maxZoom: 1e5 });
    let dragging = false;
    this.controls.addEventListener("start", () => {
      dragging = true;
    });
    this.controls.addEventListener("end", () => {
      dragging = false;
    });
    this.controls.addEventListener("change", () => {
      this.moved ||= dragging;
      onChange();
    });
  }

  /** The length of a pixel in the frame. */
  get pixel(): number {
    return 2 / this.size[1] / this.three.zoom;
  }

  /** A flat picture slides under the pointer, and any other turns. */
  set flat(flat: boolean) {
    this.controls.mouseButtons.LEFT = flat ? MOUSE.PAN : MOUSE.ROTATE;
    this.controls.touches.ONE = flat ? TOUCH.PAN : TOUCH.ROTATE;
  }

  resize(width: number, height: number): void {
    this.size = [width, height];
    Object.assign(this.three, { left: -width / height, right: width / height });
    this.three.updateProjectionMatrix();
  }

  /** From a side, or from where another camera looks. */
  lookFrom(view: ViewSettings["view"] | Camera): void {
    const { position } = this.three;
    if (view instanceof Camera) position.subVectors(view.three.position, view.controls.target);
    else position.set(...DIRECTIONS[view]);
    position.setLength(DISTANCE).add(this.controls.target);
    this.controls.update();
  }

  /** Fills the canvas with the picture, at every point of a mode's swing. */
  fit({ layers, snapshot, plane }: Picture, amplitude: number): void {
    this.three.updateMatrixWorld();
    const m = this.three.matrixWorld.elements;
    const low = [1 / 0, 1 / 0, 1 / 0];
    const high = [-1 / 0, -1 / 0, -1 / 0];
    const ends = swings(snapshot) ? [amplitude, -amplitude] : [amplitude];
    for (const { positions: p, offsets, clipped } of [...layers.values()].flatMap(withGlyphEnds)) {
      for (let at = 0; at < p.length; at += 3) {
        if (clipped && isCutAway(plane, p, at)) continue;
        for (let k = 0; k < 3 * ends.length; k++) {
          const row = k % 3;
          const swing = ends[(k / 3) | 0];
          let along = 0;
          for (let axis = 0; axis < 3; axis++) along += m[4 * row + axis] * (p[at + axis] + swing * offsets[at + axis]);
          if (along < low[row]) low[row] = along;
          if (along > high[row]) high[row] = along;
        }
      }
    }
    this.moved = false;
    if (!(low[0] <= high[0])) return;
    const [x, y, z] = low.map((value, k) => (value + high[k]) / 2);
    this.shift(new Vector3(x, y, z).applyQuaternion(this.three.quaternion).sub(this.controls.target));
    const room = this.size.map((pixels, k) =>
      Math.max(pixels - 2 * (layers.has("diagram") ? LABEL_MARGINS[k] : MARGIN), pixels / 2),
    );
    const pixel = Math.max((high[0] - low[0]) / room[0], (high[1] - low[1]) / room[1], 1e-3 / room[1]);
    this.setZoom(2 / this.size[1] / pixel);
  }

  /** By angles in radians, about the vertical and towards it. */
  turn(around: number, up: number): void {
    this.controls.rotateLeft(around);
    this.controls.rotateUp(up);
    this.moved = true;
  }

  /** By pixels. */
  slide(right: number, up: number): void {
    this.shift(new Vector3(right, up, 0).multiplyScalar(-this.pixel).applyQuaternion(this.three.quaternion));
    this.moved = true;
  }

  zoom(factor: number): void {
    this.setZoom(this.three.zoom * factor);
    this.moved = true;
  }

  /** To pixels from the canvas's top left corner, and depth in the frame's units. */
  projection(): Projection {
    this.three.updateMatrixWorld();
    const scale = 1 / this.pixel;
    const toPixels = new Matrix4().set(
      scale,
      0,
      0,
      this.size[0] / 2,
      0,
      -scale,
      0,
      this.size[1] / 2,
      0,
      0,
      -1,
      0,
      0,
      0,
      0,
      1,
    );
    return toPixels.multiply(this.three.matrixWorldInverse).transpose().elements.slice(0, 12);
  }

  dispose(): void {
    this.controls.dispose();
  }

  private shift(by: Vector3): void {
    this.three.position.add(by);
    this.controls.target.add(by);
    this.controls.update();
  }

  private setZoom(zoom: number): void {
    this.three.zoom = Math.min(this.controls.maxZoom, Math.max(this.controls.minZoom, zoom));
    this.three.updateProjectionMatrix();
  }
}
