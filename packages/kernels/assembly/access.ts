// Typed access to arrays that are given as pointers. Addresses are unsigned, so all 4 GiB can be reached.

// @inline
export function floatAddress(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

// @inline
export function integerAddress(array: usize, index: i32): usize {
  return array + (usize(index) << 2);
}

// @inline
export function float(array: usize, index: i32): f64 {
  return load<f64>(floatAddress(array, index));
}

// @inline
export function setFloat(array: usize, index: i32, value: f64): void {
  store<f64>(floatAddress(array, index), value);
}

// @inline
export function addFloat(array: usize, index: i32, value: f64): void {
  const address = floatAddress(array, index);
  store<f64>(address, load<f64>(address) + value);
}

// @inline
export function integer(array: usize, index: i32): i32 {
  return load<i32>(integerAddress(array, index));
}

// @inline
export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(integerAddress(array, index), value);
}

// @inline
export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Bit k is set if the k-th of the eight integers at `address` equals the lanes of `wanted`. */
// @inline
export function matchEight(address: usize, wanted: v128): i32 {
  const low = i32x4.eq(v128.load(address), wanted);
  const high = i32x4.eq(v128.load(address, 16), wanted);
  return i16x8.bitmask(i16x8.narrow_i32x4_s(low, high));
}
