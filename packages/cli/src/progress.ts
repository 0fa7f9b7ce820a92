// Progress on standard error: a line that is rewritten in place on a terminal, and else a new line now and then.
import { type Progress, tellAgain, trackedAsync } from "@ritzfem/base";
import { describeDuration, describeProgress, throttled } from "@ritzfem/input/wording";

const CLEAR_LINE = "\r\u001b[K";
/** In a pipe or a file, the first line comes after this long, and the next ones a quarter of the time so far apart. */
const FIRST_LINE_MS = 10_000;
const BETWEEN_LINES_MS = { least: 10_000, most: 60_000 };
/** While another program works, such as Gmsh, the line's clock is kept going this often. */
const HEARTBEAT_MS = 1000;

/** What is needed of standard error. */
export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

function rewrites({ isTTY }: Screen): boolean {
  return Boolean(isTTY) && process.env.TERM !== "dumb";
}

function clearProgress(screen: Screen = process.stderr): void {
  if (rewrites(screen)) screen.write(CLEAR_LINE);
}

/** Prints to standard error, on a line of its own. */
export function warn(text: string): void {
  clearProgress();
  console.error(text);
}

/** `now` is the clock, in milliseconds. */
export function progressOn(screen: Screen, now: () => number = () => performance.now()): (progress: Progress) => void {
  const started = now();
  const lineOf = (progress: Progress): string => {
    const seconds = (now() - started) / 1000;
    // A name may come from a file, and must not move the cursor.
    const text = describeProgress(progress).replace(/\p{Cc}/gu, " ");
    return seconds < 1 ? text : `[${describeDuration(seconds)}] ${text}`;
  };
  // A line that wraps could not be taken back.
  if (rewrites(screen))
    return throttled(
      (progress) => screen.write(CLEAR_LINE + lineOf(progress).slice(0, (screen.columns || 80) - 1)),
      now,
    );
  let dueAt = started + FIRST_LINE_MS;
  return (progress) => {
    const time = now();
    if (time < dueAt) return;
    dueAt = time + Math.min(BETWEEN_LINES_MS.most, Math.max(BETWEEN_LINES_MS.least, (time - started) / 4));
    screen.write(`${lineOf(progress)}\n`);
  };
}

/** Shows the progress of some work, which passes `onProgress` on to whatever takes one. `tick` is called along with it. */
export async function withProgress<T>(
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
  tick?: () => void,
): Promise<T> {
  const show = progressOn(process.stderr);
  const onProgress = (progress: Progress): void => {
    tick?.();
    show(progress);
  };
  const heartbeat = setInterval(tellAgain, HEARTBEAT_MS).unref();
  try {
    return await trackedAsync(onProgress, () => work(onProgress));
  } finally {
    clearInterval(heartbeat);
    clearProgress();
  }
}
