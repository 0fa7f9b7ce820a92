// Reaches Node's own modules, and the system's libraries where Node has the optional package koffi.

export type Koffi = typeof import("koffi");

/** PETSc needs this much, and koffi's settings are fixed once it has loaded any library. */
const STACK_BYTES = 16 << 20;
export const MADV_HUGEPAGE = 14;

let madvise: ((start: Uint8Array, length: number, advice: number) => number) | null | undefined;

/** One of Node's own modules, fetched so that no bundler sees it. Undefined elsewhere. */
export const builtin: typeof process.getBuiltinModule = (name: string) =>
  globalThis.process?.getBuiltinModule?.(name) as never;

/** Throws if koffi is missing or may not be loaded. No bundler sees the import. */
export function loadKoffi(): Koffi {
  const koffi: Koffi = builtin("node:module").createRequire(import.meta.url)("koffi");
  const settings = koffi.config();
  if ((settings.sync_stack_size ?? 0) < STACK_BYTES) koffi.config({ ...settings, sync_stack_size: STACK_BYTES });
  return koffi;
}

export function offersHugePages(): boolean {
  return globalThis.process?.platform === "linux" && process.env.RITZFEM_HUGE_PAGES !== "0";
}

function findMadvise(): typeof madvise {
  if (!offersHugePages()) return null;
  try {
    return loadKoffi().load(null).func("int madvise(void *start, size_t length, int advice)");
  } catch {
    return null;
  }
}

/**
 * Asks Linux to back a memory with pages of 2 MiB. Touching it 4 KiB at a time can cost more than the work in it.
 * It is only advice, so a system that cannot take it is no error.
 */
export function preferHugePages(buffer: ArrayBuffer): void {
  if (madvise === undefined) madvise = findMadvise();
  madvise?.(new Uint8Array(buffer, 0, 1), buffer.byteLength, MADV_HUGEPAGE);
}
