// A linear or logarithmic axis that spans some values.
import { formatNumber, roundTicks } from "../overlay/text.ts";

/** The least room for a label of a logarithmic axis, in pixels: across, and up. */
const ROOM_ACROSS = 44;
const ROOM_UP = 22;

export interface Axis {
  /** How far along the axis a value lies, from 0 to 1. It is not finite for one that cannot be shown. */
  shareOf(value: number): number;
  ticks(length: number): { label: string; share: number }[];
}

/** Undefined if none of the values can be shown. An `upright` axis has a margin at its ends. */
export function axisOver(lists: readonly Float64Array[], log: boolean, upright: boolean): Axis | undefined {
  const scaled = log ? Math.log10 : (value: number): number => value;
  let min = Number.POSITIVE_INFINITY;
  let max = Number.NEGATIVE_INFINITY;
  let isWhole = true;
  for (const values of lists) {
    for (let at = 0; at < values.length; at++) {
      const value = scaled(values[at]);
      if (!Number.isFinite(value)) continue;
      min = Math.min(min, value);
      max = Math.max(max, value);
      isWhole &&= Number.isInteger(value);
    }
  }
  if (min > max) return undefined;
  const isConstant = max - min <= 1e-9 * Math.abs(max);
  const margin = isConstant ? Math.abs(max) / 10 || 1 : upright ? (max - min) / 16 : 0;
  const low = min - margin;
  const high = max + margin;
  const shareOf = (value: number): number => (scaled(value) - low) / (high - low);
  const logTicks = (length: number): ReturnType<Axis["ticks"]> => {
    if (high - low < 1) {
      const ends = [10 ** low, 10 ** high];
      const even = roundTicks(ends, length / 2, upright);
      return even.map(({ label, share }) => ({ label, share: shareOf(ends[0] + share * (ends[1] - ends[0])) }));
    }
    const decades = ((upright ? ROOM_UP : ROOM_ACROSS) * (high - low)) / length;
    const digits = decades < Math.log10(2) ? [1, 2, 5] : [1];
    const stride = Math.ceil(decades);
    const values: number[] = [];
    for (let power = Math.floor(low / stride) * stride; power <= high + 1e-9; power += stride)
      values.push(...digits.map((digit) => Number(`${digit}e${power}`)));
    const all = values.map((value) => ({ label: formatNumber(value), share: shareOf(value) }));
    return all.filter(({ share }) => share > -1e-9 && share < 1 + 1e-9);
  };
  const evenTicks = (length: number): ReturnType<Axis["ticks"]> =>
    roundTicks([low, high], length, upright).filter(({ label }) => upright || !isWhole || !/\.\d+$/.test(label));
  return { shareOf, ticks: log ? logTicks : evenTicks };
}
