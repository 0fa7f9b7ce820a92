// What keys and clicks on the picture do.
import type { Camera } from "./draw/camera.ts";
import type { Host } from "./panel.ts";
import type { ViewSettings } from "./settings.ts";

const TURN = Math.PI / 24;
const SLIDE = 24;
/** A press that moves fewer pixels than this is a click. */
const CLICK = 4;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

interface Target {
  readonly camera: Camera;
  host(): Host | undefined;
  flat(): boolean;
  /** At pixels from the canvas's corner, or nowhere. */
  probe(place: readonly number[] | undefined, extend: boolean): void;
  redraw(): void;
}

function actionOf(
  { key, shiftKey }: KeyboardEvent,
  target: Target,
  host: Host,
  canvas: HTMLCanvasElement,
): (() => void) | undefined {
  const { camera } = target;
  const { step, edges, panel, conditions, diagrams, sections } = host.settings();
  const [right, up] = ARROWS[key] ?? [];
  if (right !== undefined)
    return () =>
      shiftKey || target.flat() ? camera.slide(right * SLIDE, up * SLIDE) : camera.turn(right * TURN, -up * TURN);
  const look = (axis: string) => () => host.set({ view: `${shiftKey ? "-" : "+"}${axis}` as ViewSettings["view"] });
  const actions: Record<string, () => void> = {
    "+": () => camera.zoom(1.2),
    "=": () => camera.zoom(1.2),
    "-": () => camera.zoom(1 / 1.2),
    f: () => host.fit(),
    x: look("x"),
    y: look("y"),
    z: look("z"),
    i: () => host.set({ view: "iso" }),
    e: () => host.set({ edges: !edges }),
    l: () => host.set({ conditions: !conditions }),
    d: () => host.set({ diagrams: !diagrams }),
    b: () => host.set({ sections: !sections }),
    p: () => host.set({ panel: !panel }),
    " ": () => host.togglePlay(),
    ",": () => host.set({ step: Math.max(0, step - 1) }),
    ".": () => host.set({ step: Math.min(host.stepCount - 1, step + 1) }),
    enter: () => target.probe([canvas.clientWidth / 2, canvas.clientHeight / 2], shiftKey),
    escape: () => target.probe(undefined, false),
  };
  return actions[key.toLowerCase()];
}

export function listenTo(canvas: HTMLCanvasElement, target: Target): void {
  canvas.addEventListener("keydown", (event) => {
    const host = target.host();
    const action = host && !event.ctrlKey && !event.metaKey && !event.altKey && actionOf(event, target, host, canvas);
    if (!action) return;
    event.preventDefault();
    action();
    target.redraw();
  });
  let pressed = [0, 0];
  canvas.addEventListener("pointerdown", ({ clientX, clientY }) => {
    pressed = [clientX, clientY];
  });
  canvas.addEventListener("pointerup", ({ clientX, clientY, button, shiftKey }) => {
    if (button !== 0 || Math.hypot(clientX - pressed[0], clientY - pressed[1]) >= CLICK) return;
    const { left, top } = canvas.getBoundingClientRect();
    target.probe([clientX - left, clientY - top], shiftKey);
  });
}
