// The map and the range that a field gets, where the settings leave them to the viewer.
import { isSafetyFactor, isTemperature, type ViewField } from "./fields.ts";
import type { ColorMap, ViewSettings } from "./settings.ts";

/** A field whose values differ by less than this share is constant. */
const CONSTANT = 1e-9;
/** A field is signed if each side of zero reaches this fraction of the other. Less may be the undershoot at a front. */
const SIGNED = 0.05;
/** The same for a map that was chosen to diverge. */
const STRADDLING = 0.01;
/** A field without bound is shown up to about this multiple of its least value, and logarithmically if it gets there. */
const USEFUL_RATIO = 20;
/** No other range is wider than this on a logarithmic scale. */
const WIDEST_RATIO = 1e6;

export interface ColorScale {
  readonly map: ColorMap;
  readonly range: readonly [number, number];
  readonly logarithmic: boolean;
}

/** The values of a field over all the steps that share a scale. */
export interface Span {
  readonly min: number;
  readonly max: number;
  readonly leastPositive: number;
  /** Whether it is a reciprocal in any step. */
  readonly reciprocal: ViewField["reciprocal"];
}

export function isConstant(min: number, max: number): boolean {
  return max - min <= CONSTANT * Math.max(Math.abs(min), Math.abs(max));
}

export function diverges(map: ColorMap): boolean {
  return map === "blue-red" || map === "purple-orange";
}

/** The nearest of 1, 2 and 5 times a power of ten that is no larger. */
export function roundDown(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  return Number(`${[5, 2, 1].find((digit) => digit * 10 ** exponent <= value) ?? 1}e${exponent}`);
}

/** Where a value lies on a scale, from 0 to 1 within its range. */
export function shareOf({ range: [low, high], logarithmic }: Omit<ColorScale, "map">, value: number): number {
  return logarithmic ? Math.log(Math.max(0, value) / low) / Math.log(high / low) : (value - low) / (high - low);
}

function straddles({ min, max }: Span, fraction: number): boolean {
  return Math.min(-min, max) > fraction * Math.max(-min, max);
}

function linearRange(span: Span, map: ColorMap): [number, number] {
  const { min, max } = span;
  if (!(min <= max)) return [0, 1];
  if (isConstant(min, max)) return [min - (Math.abs(min) / 10 || 1), max + (Math.abs(max) / 10 || 1)];
  const reach = Math.max(-min, max);
  return diverges(map) && straddles(span, STRADDLING) ? [-reach, reach] : [min, max];
}

function logarithmicRange({ leastPositive, max, reciprocal }: Span, name: string): [number, number] {
  if (!(leastPositive <= max)) return [1, 10];
  if (isConstant(leastPositive, max)) return [max / 10, max * 10];
  const isUnbounded = reciprocal && (isSafetyFactor(name) || max > WIDEST_RATIO ** 0.5 * leastPositive);
  if (isUnbounded) return [leastPositive, Math.min(max, roundDown(2.5 * USEFUL_RATIO * leastPositive))];
  return [Math.max(leastPositive, max / WIDEST_RATIO), max];
}

export function colorScaleOf(settings: ViewSettings, span: Span, unit: string | undefined): ColorScale {
  const { range, colorMap } = settings;
  const name = settings.field as string;
  const logarithmic =
    settings.logarithmic ?? (!range && span.reciprocal === true && span.max > USEFUL_RATIO * span.min);
  const isSigned = range ? range[0] === -range[1] : straddles(span, SIGNED);
  // The lowest safety factor is what matters, so it gets the colour of the highest stress.
  const sequential = span.reciprocal && isSafetyFactor(name) ? "viridis-reversed" : "viridis";
  const automatic = isSigned && !logarithmic && !isTemperature(name, unit) ? "blue-red" : sequential;
  const map = colorMap === "auto" ? automatic : colorMap;
  return { map, logarithmic, range: range ?? (logarithmic ? logarithmicRange(span, name) : linearRange(span, map)) };
}
