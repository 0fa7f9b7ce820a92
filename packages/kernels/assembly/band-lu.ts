// P A = L U for a band matrix, by Gaussian elimination with partial pivoting (Martin and Wilkinson, 1967).
//
// The layout is LAPACK's with room for fill: entry (i, j) is values[j (2 kl + ku + 1) + kl + ku + i - j]. Row exchanges
// are not applied to earlier columns of L, so a solve interleaves them with its eliminations. In a wide band, a panel
// of columns is factored first and then applied to the columns on its right as 4 × 4 tiles.
import { addFloat, float, floatAddress, integer, setFloat, setInteger } from "./access";
import { denseAxpy, subtractMultiple, subtractTile } from "./inner-loops";

const PANEL = 16;
/** With fewer subdiagonals than this, packing costs more than it saves. */
const NARROW = 16;

/** The address that row 0 of a column would have. */
// @inline
function columnOrigin(values: usize, kl: i32, ku: i32, column: i32): usize {
  return floatAddress(values, column * (2 * kl + ku) + kl + ku);
}

// @inline
function exchange(one: usize, other: usize): void {
  const kept = load<f64>(one);
  store<f64>(one, load<f64>(other));
  store<f64>(other, kept);
}

/** Applies the row exchange and the elimination of step j to a column. */
// @inline
function applyStep(j: i32, column: usize, size: i32, kl: i32, ku: i32, values: usize, pivots: usize): void {
  exchange(floatAddress(column, j), floatAddress(column, integer(pivots, j)));
  const factor = float(column, j);
  if (factor === 0) return;
  const multipliers = floatAddress(columnOrigin(values, kl, ku, j), j + 1);
  denseAxpy(min(kl, size - 1 - j), -factor, multipliers, floatAddress(column, j + 1));
}

/** Entry (i, k) of a panel of L that is packed in strips of four rows. */
// @inline
function packedEntry(packed: usize, i: i32, k: i32): usize {
  return floatAddress(packed, ((i >> 2) * PANEL + k) * 4 + (i & 3));
}

/** Packs the multipliers of a panel with all of its row exchanges applied. */
function packPanel(packed: usize, from: i32, rows: i32, kl: i32, ku: i32, values: usize, pivots: usize): void {
  memory.fill(packed, 0, usize((rows + 3) & ~3) * PANEL * 8);
  for (let k = 0; k < PANEL; k++) {
    const pivot = integer(pivots, from + k) - from;
    for (let before = 0; before < k; before++) {
      exchange(packedEntry(packed, k, before), packedEntry(packed, pivot, before));
    }
    const column = floatAddress(columnOrigin(values, kl, ku, from + k), from);
    for (let i = min(k + kl, rows - 1); i > k; i--) store<f64>(packedEntry(packed, i, k), float(column, i));
  }
}

/** Applies a packed panel to the four columns from `left` on. `top` is room for their rows beside the panel. */
function applyPanel(
  packed: usize,
  top: usize,
  from: i32,
  rows: i32,
  left: i32,
  kl: i32,
  ku: i32,
  values: usize,
  pivots: usize,
): void {
  for (let lane = 0; lane < 4; lane++) {
    const column = columnOrigin(values, kl, ku, left + lane);
    const highest = left + lane - kl - ku;
    for (let j = from; j < from + PANEL; j++) {
      if (j >= highest) exchange(floatAddress(column, j), floatAddress(column, integer(pivots, j)));
      setFloat(top, (j - from) * 4 + lane, j >= highest ? float(column, j) : 0);
    }
  }
  for (let strip = 0; strip < PANEL; strip += 4) {
    const tile = floatAddress(top, strip * 4);
    subtractTile(tile, 32, top, packedEntry(packed, strip, 0), strip);
    for (let i = 1; i < 4; i++) {
      for (let k = 0; k < i; k++) {
        subtractMultiple(
          floatAddress(tile, i * 4),
          floatAddress(tile, k * 4),
          packedEntry(packed, strip + i, strip + k),
        );
      }
    }
  }
  for (let lane = 0; lane < 4; lane++) {
    const column = columnOrigin(values, kl, ku, left + lane);
    for (let j = max(from, left + lane - kl - ku); j < from + PANEL; j++) {
      setFloat(column, j, float(top, (j - from) * 4 + lane));
    }
  }
  const corner = floatAddress(columnOrigin(values, kl, ku, left), from);
  const stride = usize(2 * kl + ku) << 3;
  const whole = rows & ~3;
  for (let i = PANEL; i < whole; i += 4) {
    subtractTile(floatAddress(corner, i), stride, packedEntry(packed, i, 0), top, PANEL);
  }
  if (whole === rows) return;
  // The last strip is short, so it goes through a spare tile.
  const spare = floatAddress(top, PANEL * 4);
  memory.fill(spare, 0, 128);
  subtractTile(spare, 32, packedEntry(packed, whole, 0), top, PANEL);
  for (let lane = 0; lane < 4; lane++) {
    for (let i = whole; i < rows; i++) addFloat(corner + usize(lane) * stride, i, float(spare, lane * 4 + i - whole));
  }
}

/**
 * Factors the columns [from, to). Writes to `scales` the largest size in each column of U. `work` holds
 * 128 (kl + 32) bytes, and its first word, zero at the start, keeps the last column that U has reached. Returns -1, or
 * a column that has no pivot.
 */
export function factorBand(
  from: i32,
  to: i32,
  size: i32,
  kl: i32,
  ku: i32,
  values: usize,
  pivots: usize,
  scales: usize,
  work: usize,
): i32 {
  const top = work + 64;
  const packed = floatAddress(top, (PANEL + 4) * 4);
  let reached = load<i32>(work);
  for (let head = from; head < to; head += PANEL) {
    const end = min(head + PANEL, to);
    const blocked = kl >= NARROW && end - head === PANEL;
    for (let j = head; j < end; j++) {
      const column = columnOrigin(values, kl, ku, j);
      const last = min(j + kl, size - 1);
      let pivot = j;
      let largest = abs(float(column, j));
      for (let i = j + 1; i <= last; i++) {
        if (abs(float(column, i)) > largest) {
          largest = abs(float(column, i));
          pivot = i;
        }
      }
      if (!(largest > 0)) return j;
      for (let i = max(0, j - kl - ku); i < j; i++) {
        if (abs(float(column, i)) > largest) largest = abs(float(column, i));
      }
      setFloat(scales, j, largest);
      setInteger(pivots, j, pivot);
      reached = max(reached, min(pivot + ku, size - 1));
      exchange(floatAddress(column, j), floatAddress(column, pivot));
      const inverse = 1 / float(column, j);
      for (let i = j + 1; i <= last; i++) setFloat(column, i, float(column, i) * inverse);
      const right = blocked ? min(reached, end - 1) : reached;
      for (let c = j + 1; c <= right; c++) applyStep(j, columnOrigin(values, kl, ku, c), size, kl, ku, values, pivots);
    }
    if (!blocked) continue;
    const rows = min(PANEL + kl, size - head);
    packPanel(packed, head, rows, kl, ku, values, pivots);
    let c = end;
    for (; c + 3 <= reached; c += 4) applyPanel(packed, top, head, rows, c, kl, ku, values, pivots);
    for (; c <= reached; c++) {
      const column = columnOrigin(values, kl, ku, c);
      for (let j = max(head, c - kl - ku); j < end; j++) applyStep(j, column, size, kl, ku, values, pivots);
    }
  }
  store<i32>(work, reached);
  return -1;
}

/** x = L⁻¹ P x, for the steps [from, to). */
export function forwardBand(
  from: i32,
  to: i32,
  size: i32,
  kl: i32,
  ku: i32,
  values: usize,
  pivots: usize,
  x: usize,
): void {
  for (let j = from; j < to; j++) applyStep(j, x, size, kl, ku, values, pivots);
}

/** x = U⁻¹ x, for the columns [from, to) from the last to the first. */
export function backwardBand(from: i32, to: i32, kl: i32, ku: i32, values: usize, x: usize): void {
  for (let j = to - 1; j >= from; j--) {
    const column = columnOrigin(values, kl, ku, j);
    const head = max(0, j - kl - ku);
    const solved = float(x, j) / float(column, j);
    setFloat(x, j, solved);
    denseAxpy(j - head, -solved, floatAddress(column, head), floatAddress(x, head));
  }
}
