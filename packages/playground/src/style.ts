import { CONTROL_STYLE, DARK, LIGHT } from "@ritzfem/viewer/internal";

export const PLAYGROUND_STYLE = `${CONTROL_STYLE}
body {
  --paper: ${LIGHT.paper}; --ink: ${LIGHT.ink}; --rule: color-mix(in srgb, var(--ink) 16%, var(--paper));
  display: grid; grid-template: minmax(0, 1fr) / minmax(340px, 34%) minmax(0, 1fr);
  font: 13px system-ui, sans-serif; color: var(--ink); background: var(--paper);
}
@media (prefers-color-scheme: dark) { body { --paper: ${DARK.paper}; --ink: ${DARK.ink}; } }
.work { display: flex; flex-direction: column; min-height: 0; border-right: 1px solid var(--rule); }
.bar { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; padding: 8px 10px; }
.bar select { flex: 1; }
h1 { margin: 0 6px 0 0; font-size: 15px; }
.solve, .solve:hover:enabled { background: #2f6bc0; border-color: #2f6bc0; color: #fff; padding: 0 16px; }
.editor {
  position: relative; flex: 1; min-height: 160px; overflow: hidden; border-block: 1px solid var(--rule);
  font: 12.5px/19px ui-monospace, monospace;
}
.lines { position: absolute; inset: 0 0 auto; padding-top: 6px; color: color-mix(in srgb, var(--ink) 55%, var(--paper)); }
.lines div { padding-right: calc(100% - 30px); text-align: right; }
.lines .faulty { background: #d1495b40; color: var(--ink); }
textarea {
  position: absolute; top: 0; left: 38px; width: calc(100% - 38px); height: 100%; padding: 6px 4px; margin: 0;
  border: none; resize: none; font: inherit; color: inherit; background: transparent;
}
.results { max-height: 45%; overflow: auto; padding: 0 10px 10px; }
.parameter { display: grid; grid-template-columns: 90px 1fr 70px; gap: 6px; align-items: center; min-height: 26px; overflow-wrap: anywhere; }
.parameter output { text-align: right; }
progress { width: 100%; height: 6px; }
[role="status"], [role="alert"] { margin: 6px 0; white-space: pre-wrap; overflow-wrap: anywhere; }
[role="alert"] { padding: 6px 8px; border-left: 3px solid #d1495b; background: #d1495b20; font-family: ui-monospace, monospace; }
th { padding: 2px 14px 2px 0; text-align: left; vertical-align: top; }
td { font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
.stale { opacity: 0.45; }
@media (max-width: 820px) {
  body { grid-template: auto 100vh / minmax(0, 1fr); height: auto; }
  .editor { flex: none; height: 280px; }
  .results { max-height: none; }
}
`;
