// The places of the viewer and the report on a result page. The viewer always has the top left corner.
import type { Theme } from "../colors.ts";
import { html } from "../dom.ts";
import { Report } from "../report/report.ts";
import { themeStyle } from "../style.ts";
import { Viewer } from "../viewer.ts";

const STYLE = `
body { display: flex; background: var(--paper); --rule: color-mix(in srgb, var(--ink) 16%, var(--paper)); }
main { flex: 1; min-width: 0; }
aside { flex: none; width: clamp(360px, 28vw, 480px); overflow: hidden auto; border-left: 1px solid var(--rule); }
@media screen and (max-width: 1099px) {
  body.reported { display: block; height: auto; min-height: 100%; }
  .reported main { height: max(320px, 100dvh - 110px); }
  aside { width: auto; overflow: visible; border-left: none; border-top: 1px solid var(--rule); }
}
@media screen and (max-width: 600px) {
  .reported main { height: auto; --stage-height: clamp(300px, 112vw, 62svh); }
}
@page { margin: 16mm; }
@media print {
  html, body { display: block; height: auto; background: none; color-scheme: light !important; }
  main { position: fixed; top: 0; width: 100%; height: 100%; overflow: hidden; visibility: hidden; }
  aside, aside[hidden] { display: block; width: auto; overflow: visible; border: none; }
}
`;

export function layOutPage(): { viewer: Viewer; report: Report } {
  const main = html("main");
  const aside = html("aside", { "aria-label": "Report", hidden: true });
  document.body.append(html("style", {}, STYLE), main, aside);
  const viewer = new Viewer(main);
  const report = new Report(aside, viewer);
  report.title = document.title;
  let theme: Theme | undefined;
  viewer.watch((state) => {
    const isReported = state !== undefined && (state.settings.report ?? state.settings.panel);
    aside.hidden = !isReported;
    document.body.classList.toggle("reported", isReported);
    if (state && state.theme !== theme) document.documentElement.style.cssText = themeStyle(state.theme);
    theme = state?.theme;
  });
  return { viewer, report };
}
