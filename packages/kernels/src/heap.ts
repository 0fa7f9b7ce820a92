// Puts plain typed arrays in huge pages too. They come from the C library's heap, which belongs to the whole process, so
// only the command asks for it. It works with glibc on Linux, and does nothing elsewhere.
import { loadKoffi, MADV_HUGEPAGE, offersHugePages } from "./native.ts";
import { addressSpaceLimit } from "./quotas.ts";

/** The parameters of `mallopt`. */
const M_TRIM_THRESHOLD = -1;
const M_TOP_PAD = -2;
const M_MMAP_THRESHOLD = -3;
/** The largest threshold that glibc takes. Smaller blocks come from its heap, and so do others while it has room. */
const MMAP_THRESHOLD = 2 ** 25;
const HEAP_BYTES = 2 ** 30;
const HUGE_PAGE_BYTES = 2 ** 21;

let asked = false;

/** Makes the heap grow once by a lot, which costs nothing until it is used, and asks for huge pages there. */
function growHeap(): void {
  const libc = loadKoffi().load(null);
  libc.func("const char *gnu_get_libc_version()");
  const mallopt = libc.func("int mallopt(int parameter, int value)");
  const malloc = libc.func("uintptr_t malloc(size_t bytes)");
  const free = libc.func("void free(uintptr_t block)");
  const sbrk = libc.func("uintptr_t sbrk(intptr_t increment)");
  const madvise = libc.func("int madvise(uintptr_t start, size_t length, int advice)");
  const before = Number(sbrk(0));
  mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD);
  mallopt(M_TRIM_THRESHOLD, 2 ** 31 - 1);
  mallopt(M_TOP_PAD, HEAP_BYTES);
  const blocks: number[] = [];
  while (Number(sbrk(0)) === before && blocks.length < 8) blocks.push(malloc(MMAP_THRESHOLD - HUGE_PAGE_BYTES));
  mallopt(M_TOP_PAD, HUGE_PAGE_BYTES);
  const start = HUGE_PAGE_BYTES * Math.ceil(before / HUGE_PAGE_BYTES);
  if (Number(sbrk(0)) > start) madvise(start, Number(sbrk(0)) - start, MADV_HUGEPAGE);
  for (const block of blocks) free(block);
}

/** It is only advice, so a system that cannot take it is no error. */
export function preferHugeHeap(): void {
  if (asked || !offersHugePages() || addressSpaceLimit() < Infinity) return;
  asked = true;
  try {
    growHeap();
  } catch {}
}
