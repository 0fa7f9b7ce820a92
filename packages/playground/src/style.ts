import { CONTROL_STYLE, DARK, LIGHT } from "@ritzfem/viewer/internal";

const FRAME = `
body {
  --paper: ${LIGHT.paper}; --ink: ${LIGHT.ink}; --accent: #2560b4; --quoted: #8a4b08; --fault: #c4314b; --button: #2f6bc0;
  --rule: color-mix(in srgb, var(--ink) 16%, var(--paper));
  --wash: color-mix(in srgb, var(--ink) 4%, var(--paper));
  --muted: color-mix(in srgb, var(--ink) 66%, var(--paper));
  --code-size: 12.5px; --picture: 62vh;
  display: grid; overflow: hidden auto; font: 13px/1.35 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  grid-template:
    "header header" auto "notices notices" auto "tabs picture" auto "side picture" max(284px, var(--picture) - 36px)
    "side divider" 0 "side run" auto "side text" minmax(120px, 1fr) "side fault" auto
    / clamp(320px, 26vw, 420px) minmax(0, 1fr);
}
@media (prefers-color-scheme: dark) {
  body { --paper: ${DARK.paper}; --ink: ${DARK.ink}; --accent: #7fb2f8; --quoted: #e5b877; --fault: #f2788b; }
}
h1, h2, p { margin: 0; }
h2 { font-size: 13px; font-weight: 650; }
.muted { color: var(--muted); }
.line { display: flex; gap: 6px; align-items: center; }
.line > :is(h2, p, select, input) { flex: 1; min-width: 0; }
.line > button { flex: none; }
.actions { justify-content: end; }
button { padding: 0 9px; }
.primary, .primary:hover:enabled { background: var(--button); border-color: var(--button); color: #fff; padding: 0 14px; font-weight: 600; }
.remove { width: 26px; flex: none; padding: 0; border: none; background: none; color: var(--muted); font-size: 16px; }
::placeholder { color: color-mix(in srgb, var(--ink) 48%, var(--paper)); }

header { grid-area: header; display: flex; gap: 6px; align-items: center; padding: 7px 12px; border-bottom: 1px solid var(--rule); background: var(--wash); }
header h1 { margin-right: 8px; font-size: 15px; }
header select { flex: 0 1 240px; width: 0; }
header button { flex: none; }
.hint { flex: 1; width: 0; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.notices { grid-area: notices; }
.notices > div, .caution { padding: 4px 12px; background: color-mix(in srgb, #e9a820 22%, var(--paper)); overflow-wrap: anywhere; }
.notices > div { display: flex; align-items: center; justify-content: space-between; }

nav { grid-area: tabs; display: flex; border: solid var(--rule); border-width: 0 1px 1px 0; }
nav button { flex: 1; height: 35px; border: none; border-radius: 0; color: var(--muted); font-weight: 600; }
nav [aria-selected="true"] { color: var(--accent); box-shadow: inset 0 -2px var(--accent); }
nav [data-tab="text"] { display: none; }
.pane.model, .pane.results { grid-area: side; display: none; overflow: hidden auto; border-right: 1px solid var(--rule); }
[data-side="model"] .pane.model, [data-side="results"] .pane.results { display: block; }
.note { padding: 14px 16px; }
.savers { position: sticky; bottom: 0; padding: 8px 16px; border-top: 1px solid var(--rule); background: var(--paper); }
.stale, .setup[inert] { opacity: 0.5; }

main { grid-area: picture; position: relative; overflow: hidden; }
.picture { position: absolute; inset: 0; overflow: hidden auto; }
.picture[inert] { visibility: hidden; }
.badge {
  position: absolute; left: 10px; top: 10px; padding: 3px 10px; border: 1px solid var(--rule); border-radius: 12px;
  background: color-mix(in srgb, #e9a820 22%, var(--paper)); pointer-events: none;
}
.divider { grid-area: divider; z-index: 1; height: 7px; margin-top: -3px; cursor: row-resize; touch-action: none; }
.divider:hover { background: color-mix(in srgb, var(--accent) 40%, transparent); }

.run { grid-area: run; position: relative; border-block: 1px solid var(--rule); background: var(--wash); }
.run > .line { padding: 6px 10px; }
[role="status"] { padding-left: 4px; font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
progress { position: absolute; top: -2px; width: 100%; height: 3px; border: none; appearance: none; background: var(--rule); }
progress::-webkit-progress-bar { background: none; }
progress::-webkit-progress-value { background: var(--accent); }
progress::-moz-progress-bar { background: var(--accent); }
progress:indeterminate { background: linear-gradient(90deg, var(--rule), var(--accent), var(--rule)) 0 / 50%; animation: sweep 2s steps(12) infinite; }
@keyframes sweep { to { background-position: 100%; } }
@media (prefers-reduced-motion) { progress:indeterminate { animation: none; } }
.fault, .complaint { border-left: 3px solid var(--fault); background: color-mix(in srgb, var(--fault) 12%, var(--paper)); overflow-wrap: anywhere; }
.fault { grid-area: fault; display: flex; gap: 8px; align-items: start; padding: 6px 10px; }
.fault p { flex: 1; align-self: center; max-height: 7em; overflow: auto; white-space: pre-wrap; font: 12px/1.4 ui-monospace, monospace; }
.fault button { flex: none; }

.pane.text { grid-area: text; display: flex; min-height: 0; }
.editor { flex: 1; min-width: 0; min-height: 0; }
.sliders { flex: none; width: 256px; padding: 6px 10px; overflow: auto; border-left: 1px solid var(--rule); }
.sliders:empty { display: none; }
.parameter { display: grid; grid-template-columns: 56px 1fr 56px; gap: 6px; align-items: center; min-height: 26px; overflow-wrap: anywhere; }
.parameter output { text-align: right; font-variant-numeric: tabular-nums; }
dialog { width: 480px; padding: 16px; border: 1px solid var(--rule); border-radius: 8px; color: inherit; background: var(--paper); overflow-wrap: anywhere; }
dialog > * + * { margin-top: 10px; }
dialog h2 { font-size: 15px; }
dialog::backdrop { background: #0006; }
`;

const PANEL = `
.setup > section { padding: 9px 14px; border-bottom: 1px solid var(--rule); }
.setup > section:last-child { border: none; }
.field { display: grid; grid-template-columns: 112px minmax(0, 1fr); gap: 6px; align-items: center; min-height: 30px; }
section > .field { grid-template-columns: 62px minmax(0, 1fr); }
.field > span:first-child { color: var(--muted); overflow-wrap: anywhere; }
.field > input[type="checkbox"] { justify-self: start; margin: 0; }
.field:has(> .fields) { display: block; padding-top: 6px; }
.field > .fields { margin: 2px 0 4px; padding-left: 8px; border-left: 2px solid var(--rule); }
.field > .fields .field { grid-template-columns: 102px minmax(0, 1fr); }
.field:has(> .vector) { display: block; padding: 4px 0; }
.vector { display: flex; gap: 8px; margin-top: 3px; }
.vector label { display: flex; flex: 1; gap: 4px; align-items: center; min-width: 0; color: var(--muted); }
.vector input { flex: 1; width: 0; color: var(--ink); }
.fields .line { color: var(--muted); }
.fields > select { width: 112px; margin-top: 2px; color: var(--muted); }
.setting::after { content: "Edit"; position: absolute; right: 9px; color: var(--accent); }
.setting { position: relative; overflow: hidden; padding: 0 42px 0 10px; text-align: left; text-overflow: ellipsis; }
form { margin: 6px 0 2px; padding: 8px 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--wash); scroll-margin: 8px; }
form > p { font-size: 12px; }
form .actions { margin-top: 8px; }
.complaint { margin-top: 6px; padding: 4px 8px; }
.selection { margin-top: 6px; }
form .selection { margin: 2px 0 8px; }
.selection > input { width: 100%; margin-top: 6px; }
.segments { display: flex; flex: none; }
.segments button { margin-right: -1px; border-radius: 0; }
.segments :first-child { border-radius: 4px 0 0 4px; }
.segments :last-child { border-radius: 0 4px 4px 0; }
.segments [aria-pressed="true"], .segments [aria-pressed="true"]:hover:enabled, .chip {
  position: relative; border-color: var(--accent); color: var(--accent); background: color-mix(in srgb, var(--accent) 12%, var(--paper));
}
.chips { display: flex; flex-wrap: wrap; gap: 5px; align-items: center; margin-top: 6px; min-height: 24px; }
.chips:empty { display: none; }
.chip { height: 24px; max-width: 100%; overflow: hidden; border-radius: 12px; font-size: 12px; text-overflow: ellipsis; }
.offer { border: 1px dashed color-mix(in srgb, var(--ink) 40%, var(--paper)); color: inherit; background: var(--paper); }
.items ul { margin: 0 -6px; padding: 0; list-style: none; }
.items li { display: flex; align-items: center; margin-top: 2px; border-radius: 5px; }
.items li:is(:hover, :focus-within, .open) { background: color-mix(in srgb, var(--accent) 12%, var(--paper)); }
.items li.wrong { background: color-mix(in srgb, var(--fault) 14%, var(--paper)); box-shadow: inset 3px 0 var(--fault); }
.summary, .summary:hover:enabled { flex: 1; height: auto; padding: 4px 6px; border: none; background: none; text-align: left; white-space: normal; overflow-wrap: anywhere; }
.summary strong { font-weight: 600; }
.summary .place { margin-left: 3px; color: var(--accent); }
.summary .muted { display: block; font-size: 12px; }
`;

/** On a phone the picture comes first, and stays in sight over whichever pane is open. */
const NARROW = `
@media screen and (max-width: 820px) {
  body {
    --code-size: 13px; font-size: 14px;
    grid-template:
      "header" auto "notices" auto "picture" max(320px, var(--share, 42svh)) "run" auto "side" minmax(180px, 1fr) "fault" auto
      "tabs" auto / minmax(0, 1fr);
  }
  [data-tab="results"] { --share: 56svh; }
  nav { position: sticky; bottom: 0; border-top: 1px solid var(--rule); }
  nav button { height: 42px; background: var(--wash); }
  nav [aria-selected="true"] { box-shadow: inset 0 2px var(--accent); }
  .savers { position: static; }
  .wide, .divider { display: none; }
  header { padding: 6px 8px; gap: 5px; }
  header select { flex: 1; text-overflow: ellipsis; }
  header button { padding: 0 7px; font-size: 13px; }
  button, select, input[type="text"] { height: 32px; }
  input[type="text"] { font-size: 16px; }
  h2 { font-size: 14px; }
  .chip { height: 30px; border-radius: 15px; font-size: 13px; }
  .remove { width: 36px; }
  .field { min-height: 36px; grid-template-columns: 124px minmax(0, 1fr); }
  [role="status"] { font-size: 12px; line-height: 1.2; }
  .run > .line { padding: 6px 8px; gap: 5px; }
  nav, .pane.model, .pane.results { border-right: none; }
  nav [data-tab="text"] { display: block; }
  .pane.text { grid-area: side; flex-direction: column; }
  .sliders { width: auto; max-height: 40%; border: none; border-top: 1px solid var(--rule); }
  [data-tab="text"] :is(.pane.model, .pane.results), body:not([data-tab="text"]) .pane.text { display: none; }
}
@media print {
  html, body { display: block; height: auto; overflow: visible; color-scheme: light; background: none; }
  body > :not(main, .pane.results), .savers { display: none !important; }
  main { position: fixed; width: 100%; height: 100%; opacity: 0; }
  .pane.results { display: block; overflow: visible; border: none; }
}
`;

export const PLAYGROUND_STYLE = CONTROL_STYLE + FRAME + PANEL + NARROW;
