// Fits the command's own process to the size of its problem.
import { onForecast, preferHugeHeap } from "@ritzfem/kernels";

/** From these sizes on, a problem is not small; and huge pages repay the few percent of memory that they take. */
const LEAST_SIZE = { large: 2 ** 16, hugeHeap: 2 ** 21 };
/** Nor is a problem small that has run for this long. */
const SMALL_MILLISECONDS = 250;

/**
 * V8 would optimise dozens of functions that a small solve has all but finished with, and spread its new objects over
 * fresh pages. These are the flags of Node 20 against that, and their defaults. Later versions have other flags.
 */
const FLAGS = {
  small: "--interrupt-budget=1048576 --semi-space-growth-factor=1",
  usual: "--interrupt-budget=67584 --semi-space-growth-factor=2",
};

function mayTune(): boolean {
  return process.versions.v8.startsWith("11.3.") && !process.execArgv.some((flag) => /budget|semi.space/.test(flag));
}

/** `work` is to call `tick` as it goes. The flags are put back, since V8 takes bytecode only under those that it was kept under. */
export async function tuned<T>(work: (tick: () => void) => Promise<T>): Promise<T> {
  const setFlags = (flags: string): void => process.getBuiltinModule("node:v8").setFlagsFromString(flags);
  const deadline = performance.now() + SMALL_MILLISECONDS;
  let isTuned = mayTune();
  const restore = (): void => {
    if (isTuned) setFlags(FLAGS.usual);
    isTuned = false;
  };
  if (isTuned) setFlags(FLAGS.small);
  onForecast((size) => {
    if (size >= LEAST_SIZE.large) restore();
    if (size >= LEAST_SIZE.hugeHeap) preferHugeHeap();
  });
  try {
    return await work(() => {
      if (isTuned && performance.now() > deadline) restore();
    });
  } finally {
    onForecast(undefined);
    restore();
  }
}
