import type { Progress } from "@ritzfem/physics";

const INTERVAL_MS = 100;
const CLEAR_LINE = "\r\u001b[K";
const LABELS = { setup: "Setting up", assemble: "Assembling", solve: "Solving" };

/** One line of progress on standard error, rewritten in place. It shows only on a terminal. */
export function progressLine(): { show?: (progress: Progress) => void; clear(): void } {
  if (!process.stderr.isTTY) return { clear() {} };
  let shown = 0;
  return {
    show({ phase, iteration, residual }) {
      if (iteration !== undefined && performance.now() - shown < INTERVAL_MS) return;
      shown = performance.now();
      const detail = iteration === undefined ? "…" : `: iteration ${iteration}, residual ${residual?.toExponential(1)}`;
      process.stderr.write(`${CLEAR_LINE}${LABELS[phase]}${detail}`);
    },
    clear: () => process.stderr.write(CLEAR_LINE),
  };
}
