// Numbers and labels in the overlay.
import { ticks } from "d3-array";

export const FONT = { family: "system-ui, sans-serif", size: 13 };

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function formatNumber(value: number, digits = 5): string {
  if (!Number.isFinite(value) || value === 0) return String(value === 0 ? 0 : value);
  const rounded = Number(value.toPrecision(digits));
  const plain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6;
  return (plain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replaceAll("-", "−");
}

/** How many digits tell apart the values of a range. */
export function digitsFor([low, high]: readonly number[]): number {
  return Math.min(
    15,
    4 + Math.max(0, Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)))) || 5,
  );
}

let ruler: CanvasRenderingContext2D | null | undefined;

export function widthOf(text: string): number {
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!ruler) return 0.6 * FONT.size * text.length;
  ruler.font = `${FONT.size}px ${FONT.family}`;
  return ruler.measureText(text).width;
}

/** The text, cut short with an ellipsis if it is wider than `room`. */
export function fitText(text: string, room: number): string {
  const letters = [...text].slice(0, 300);
  if (widthOf(text) <= room) return text;
  while (letters.length > 1 && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return `${letters.join("")}…`;
}

/** Round values in a range, as many as have room along `length` pixels, with their labels and their share of the way. */
export function roundTicks(
  [low, high]: readonly number[],
  length: number,
  upright = false,
): { label: string; share: number }[] {
  for (let count = 8; ; count--) {
    const values = ticks(low, high, count);
    // One notation serves the whole axis.
    const wide = values.some((value) => formatNumber(value, 14).includes("e"));
    const labelOf = (value: number): string =>
      wide && value !== 0
        ? Number(value.toPrecision(14)).toExponential().replace("e+", "e").replaceAll("-", "−")
        : formatNumber(value, 14);
    const found = values.map((value) => ({ label: labelOf(value), share: (value - low) / (high - low) }));
    const needed = upright ? 2 * FONT.size : Math.max(...found.map(({ label }) => widthOf(label))) + 16;
    // One tick gives no scale, so two are kept even where they are close.
    if (
      count === 1 ||
      found.length < 2 ||
      ticks(low, high, count - 1).length < (upright ? 2 : 0) ||
      (found[1].share - found[0].share) * length >= needed
    )
      return found;
  }
}

/** The same on a logarithmic scale: 1, 2 and 5 times the powers of ten, or fewer. */
export function logarithmicTicks([low, high]: readonly number[], length: number): { label: string; share: number }[] {
  const shareOf = (value: number): number => Math.log(value / low) / Math.log(high / low);
  if (high < 5 * low)
    return roundTicks([low, high], length / 2).map(({ label, share }) => ({
      label,
      share: shareOf(low + share * (high - low)),
    }));
  const first = Math.floor(Math.log10(low));
  const exponents = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, at) => first + at);
  for (let stride = 0; ; stride++) {
    const found = exponents
      .filter((exponent) => exponent % (stride || 1) === 0)
      .flatMap((exponent) => (stride === 0 ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${exponent}`)))
      .filter((value) => value >= low && value <= high)
      .map((value) => ({ label: formatNumber(value), share: shareOf(value) }));
    const needed = Math.max(...found.map(({ label }) => widthOf(label))) + 12;
    if (found.every(({ share }, at) => at === 0 || (share - found[at - 1].share) * length >= needed)) return found;
  }
}

/** A name, with its unit if it has one. */
export function withUnit(name: string, unit: string | undefined): string {
  return unit ? `${name} [${unit}]` : name;
}
