import type { Progress } from "@ritzfem/analysis";
import { describeProgress, throttled } from "@ritzfem/input/wording";

const CLEAR_LINE = "\r\u001b[K";

/** One line of progress on standard error, rewritten in place. It shows only on a terminal. */
export function progressLine(): { show?: (progress: Progress) => void; clear(): void } {
  if (!process.stderr.isTTY) return { clear() {} };
  return {
    show: throttled((progress) => process.stderr.write(`${CLEAR_LINE}${describeProgress(progress)}`)),
    clear: () => process.stderr.write(CLEAR_LINE),
  };
}
