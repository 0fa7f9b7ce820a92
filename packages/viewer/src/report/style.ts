import { LIGHT } from "../colors.ts";
import { CONTROL_STYLE } from "../style.ts";

export const REPORT_STYLE = `${CONTROL_STYLE}
:host { display: block; min-height: 100%; }
article {
  --rule: color-mix(in srgb, var(--ink) 16%, var(--paper));
  --faint: color-mix(in srgb, var(--ink) 8%, var(--paper));
  --muted: color-mix(in srgb, var(--ink) 66%, var(--paper));
  --accent: color-mix(in srgb, #3b7dd8 88%, var(--ink));
  padding: 14px 16px 20px; font: 13px/1.4 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  font-variant-numeric: tabular-nums; overflow-wrap: anywhere;
}
header { display: flex; gap: 12px; align-items: start; margin-bottom: 14px; }
header > div { flex: 1; }
h1 { margin: 0; font-size: 18px; line-height: 26px; font-weight: 650; }
header p, .when, small, .key, .note { color: var(--muted); }
p, figure { margin: 0; }
.parts { columns: 340px; column-gap: 32px; }
section { margin-bottom: 18px; break-inside: avoid; }
section:empty { display: none; }
h2 {
  display: flex; gap: 8px; align-items: center; justify-content: space-between; margin: 0 0 2px; padding-bottom: 4px;
  border-bottom: 1px solid var(--rule); font-size: 13px; font-weight: 650; break-after: avoid;
}
h2 > :first-child { flex: none; max-width: 75%; }
h3 { margin: 8px 0 0; font-size: 12px; font-weight: 650; color: var(--muted); break-after: avoid; }
h3[aria-current] { color: var(--accent); }
.when { font-weight: 400; text-align: right; }
h2 button, td button { height: 22px; flex: none; font-size: 12px; font-weight: 400; }
button[aria-pressed="true"] { border-color: var(--accent); color: var(--accent); }
table { width: 100%; border-collapse: collapse; }
tr { break-inside: avoid; }
tr + tr { border-top: 1px solid var(--faint); }
th, td { padding: 4px 0; text-align: left; vertical-align: baseline; font-weight: 400; }
th { width: 34%; padding-right: 10px; }
.facts th, thead th { color: var(--muted); }
.entries th, .values th > span { font-weight: 550; }
.masses :is(th, td) { width: auto; padding-inline: 2px; vertical-align: middle; font-size: 12px; white-space: nowrap; font-variant-numeric: tabular-nums; }
.masses button { min-width: 28px; padding: 0 4px; }
.masses [aria-current] { font-weight: 650; }
.entries td > span { display: inline-block; margin-right: 12px; white-space: pre-wrap; }
tr[tabindex]:is(:hover, :focus) { --lit: color-mix(in srgb, var(--accent) 13%, var(--paper)); background: var(--lit); box-shadow: -6px 0 var(--lit), 6px 0 var(--lit); }
tr[tabindex] { cursor: default; }
.values th { width: 42%; }
.values td, .ranges :is(td, [scope="col"]) { text-align: right; }
.values output { font-size: 14px; font-weight: 600; }
.values output > span { white-space: nowrap; }
.values td button { margin-left: 8px; }
small { display: block; font-size: 11.5px; }
summary { padding: 4px 0; color: var(--muted); cursor: pointer; }
.note { padding-top: 4px; font-size: 12px; }
.point > .note { margin-top: -14px; }
.warnings { padding: 8px 10px; border-left: 3px solid #e9a820; border-radius: 3px; background: color-mix(in srgb, #e9a820 15%, var(--paper)); }
.warnings h2 { border: none; padding: 0; }
.warnings p + p { margin-top: 6px; }
.chart { margin-top: 8px; max-width: 480px; break-inside: avoid; }
.axis-choice { display: flex; gap: 5px; align-items: center; margin-bottom: 4px; font-size: 12px; color: var(--muted); white-space: nowrap; }
.axis-choice select { flex: 1; width: 0; height: 22px; padding: 0 2px; color: var(--ink); }
.axis-choice label { display: flex; align-items: center; }
.axis-choice input { margin: 0 3px 0 0; }
.axis-choice > span { margin: 0 3px; }
.chart svg { display: block; width: 100%; font-size: 11px; fill: var(--muted); cursor: crosshair; touch-action: pan-y; user-select: none; }
.chart svg:focus:not(:focus-visible) { outline: none; }
.chart path { fill: none; }
.chart .name { font-size: 12px; fill: var(--ink); }
.grid { stroke: var(--faint); }
.frame { stroke: var(--muted); }
.curve { stroke-width: 1.75; stroke-linejoin: round; }
.dots { stroke-width: 5; stroke-linecap: round; }
.cursor path { stroke: var(--muted); stroke-dasharray: 3 3; }
.cursor circle { fill: var(--paper); stroke-width: 2; }
figcaption { display: flex; flex-wrap: wrap; gap: 0 14px; font-size: 12px; }
figcaption i { display: inline-block; width: 14px; margin: 0 5px 3px 0; border-top: 2.5px solid; }
.still { display: none; }
@media print {
  article { --paper: ${LIGHT.paper} !important; --ink: ${LIGHT.ink} !important; color-scheme: light !important; padding: 0; font-size: 12px; }
  .control, summary { display: none; }
  .parts { columns: auto; }
  section { margin-bottom: 14px; break-inside: auto; }
  section.short:not(:empty) { display: inline-block; width: 50%; padding-right: 16px; vertical-align: top; break-inside: avoid; }
  section.short th { width: 40%; }
  section.short .charts { display: block; }
  .point:has(> .note) { display: none !important; }
  .still { display: block; position: relative; margin-bottom: 12px; break-inside: avoid; }
  .still img { position: absolute; width: 100%; }
  .still svg { position: relative; display: block; width: 100%; height: auto; }
  .charts { display: grid; grid-template-columns: 1fr 1fr; gap: 0 24px; }
  th { width: 24%; }
  tr[tabindex]:is(:hover, :focus) { background: none; box-shadow: none; outline: none; }
}
`;
