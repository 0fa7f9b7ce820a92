import { DARK, type Theme } from "./colors.ts";

/** The declarations that give an element and all within it a theme. */
export function themeStyle(theme: Theme): string {
  return `--paper: ${theme.paper}; --ink: ${theme.ink}; color-scheme: ${theme === DARK ? "dark" : "light"}`;
}

/** The look of controls, shared with pages around the viewer. Colours are the variables --paper and --ink. */
export const CONTROL_STYLE = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
button, select, input { font: inherit; color: inherit; min-width: 0; accent-color: #3b7dd8; }
button, select, input[type="text"] {
  height: 26px; padding: 0 6px; border-radius: 4px; background: var(--paper);
  border: 1px solid color-mix(in srgb, var(--ink) 28%, var(--paper));
}
button { cursor: pointer; white-space: nowrap; }
button:hover:enabled { background: color-mix(in srgb, var(--ink) 8%, var(--paper)); }
button:disabled { opacity: 0.5; cursor: default; }
input[aria-invalid="true"] { border-color: #d1495b; outline-color: #d1495b !important; }
:focus-visible { outline: 2px solid #3b7dd8; outline-offset: -1px; }
`;

export const VIEWER_STYLE = `${CONTROL_STYLE}
:host { display: block; width: 100%; height: 100%; min-height: 320px; container-type: inline-size; }
.viewer {
  --rule: color-mix(in srgb, var(--ink) 16%, var(--paper));
  display: grid; grid-template: "warnings panel" auto "stage panel" minmax(0, 1fr) "steps panel" auto / minmax(0, 1fr) auto;
  height: 100%; min-height: 320px; font: 13px system-ui, sans-serif; color: var(--ink); background: var(--paper);
}
.stage { grid-area: stage; position: relative; overflow: hidden; }
.stage > canvas, .stage > svg { position: absolute; left: 0; top: 0; }
.stage > svg { pointer-events: none; user-select: none; }
.toggle { position: absolute; right: 6px; top: 6px; }
.toggle[aria-expanded="false"]:not(:focus-visible) { opacity: 0; }
.stage:hover .toggle[aria-expanded="false"] { opacity: 1; }
@media (hover: none) { .toggle[aria-expanded="false"]:not(:focus-visible) { opacity: 1; } }
.message {
  position: absolute; left: 50%; top: 40%; transform: translate(-50%, -50%); width: max-content; max-width: 90%;
  margin: 0; padding: 12px 16px; border-radius: 6px; border: 1px solid var(--rule); background: var(--paper);
  white-space: pre-wrap; overflow-wrap: anywhere; font-size: 14px;
}
.warnings {
  grid-area: warnings; max-height: 160px; overflow: auto; background: color-mix(in srgb, #e9a820 22%, var(--paper));
}
.warnings p { margin: 0 0 4px; overflow-wrap: anywhere; }
.steps { grid-area: steps; display: flex; gap: 8px; align-items: center; padding: 6px 10px; border-top: 1px solid var(--rule); }
.steps input { flex: 1; }
.steps button { width: 56px; flex: none; }
.steps select { flex: 0 1 auto; max-width: 42%; text-overflow: ellipsis; }
.steps output { white-space: nowrap; font-variant-numeric: tabular-nums; }
.panel {
  grid-area: panel; width: 256px; overflow: hidden auto; border-left: 1px solid var(--rule);
  background: color-mix(in srgb, var(--ink) 3%, var(--paper));
}
details { border-bottom: 1px solid var(--rule); padding: 0 10px; }
details[open] { padding-bottom: 8px; }
summary { padding: 8px 0; font-weight: 600; cursor: pointer; }
.row { display: flex; gap: 4px; align-items: center; min-height: 28px; }
.row > span:first-child { flex: 0 0 84px; }
.row > :is(select, button, input:not([type="checkbox"])) { flex: 1; width: 0; padding: 0 3px; }
.row > input[type="checkbox"] { margin: 0 3px 0 0; flex: none; }
.row > input + span { overflow-wrap: anywhere; }
.fault { margin: 2px 0 6px; white-space: pre-wrap; overflow-wrap: anywhere; color: color-mix(in srgb, #d1495b 80%, var(--ink)); }
.fault code { display: block; white-space: pre; overflow-x: auto; font: 12px ui-monospace, monospace; }
.hint { margin: 4px 0; opacity: 0.7; }
@container (max-width: 600px) {
  .viewer { grid-template: "warnings" auto "stage" var(--stage-height, minmax(0, 1fr)) "steps" auto "panel" fit-content(40%) / minmax(0, 1fr); }
  .panel { display: flex; flex-wrap: wrap; justify-content: space-between; width: auto; padding: 0 6px; border-left: none; border-top: 1px solid var(--rule); }
  .panel details { padding: 0 4px; border-bottom: none; font-size: 12px; }
  .panel details[open] { order: 1; width: 100%; padding-bottom: 8px; border-top: 1px solid var(--rule); font-size: inherit; }
  .steps { flex-wrap: wrap; }
  .steps input { min-width: 60px; }
}
`;
