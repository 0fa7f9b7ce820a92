// What each instance of the kernels has of its own, and what it may ask of its host.

/** Which thread runs this instance. It picks a share of scratch room, and must never steer a result. */
export let thread = 0;
/** The address of this instance's room to pack matrices in. */
export let packing: usize = 0;

/** Whether this instance hands its larger products to the system's BLAS. */
export let blas = false;

export function useBlas(wanted: bool): void {
  blas = wanted;
}

export function setThread(index: i32, room: usize): void {
  thread = index;
  packing = room;
}

/** Runs the generated kernel that goes with the job in hand. It gives 0 if all its outputs are finite. */
export declare function runGenerated(pairs: i32, base: usize, inputs: usize, outputs: usize): f64;

/** Has all the threads run `multiplyShare` over [0, count), or returns false if there is none to spare. */
export declare function shareProduct(count: i32, job: usize): bool;

/** The BLAS's C = alpha op(A) op(B) + beta C. `entryBytes` tells the type, and each op is the code of N, T or C. */
export declare function gemm(
  entryBytes: i32,
  opA: i32,
  opB: i32,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  lda: i32,
  b: usize,
  ldb: i32,
  beta: f64,
  c: usize,
  ldc: i32,
): void;
