// The frequencies at which a harmonic response is solved.

import { requireKnownKeys } from "@ritzfem/base";
import { fail } from "../places.ts";
import type { HarmonicSettings } from "../settings.ts";
import { evenlySpaced } from "../sweep/points.ts";
import type { Resonance } from "./harmonic-modal.ts";

const MOST_FREQUENCIES = 100_000;
/** Where points are added around a resonance, in half widths of its peak. */
const OFFSETS = [-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4];
/** The half width that stands for that of a mode with no damping, whose own frequency is left out. */
const UNDAMPED_WIDTH = 0.005;

export function frequenciesOf({ frequencies }: HarmonicSettings): readonly number[] {
  const wanted = '"frequencies" must be a list of frequencies in hertz, or { from, to, count }';
  if (typeof frequencies !== "object" || frequencies === null) fail(`${wanted}.`);
  if (!("length" in frequencies)) {
    requireKnownKeys(frequencies, ["from", "to", "count"]);
    const { from, to, count } = frequencies;
    if (!(from >= 0 && to > from && Number.isFinite(to)))
      fail(`A range of frequencies must rise from 0 or more, but goes from ${from} to ${to}.`);
    if (!(Number.isInteger(count) && count > 1 && count <= MOST_FREQUENCIES))
      fail(`The "count" of frequencies must be a whole number from 2 to ${MOST_FREQUENCIES}, not ${count}.`);
    return evenlySpaced(frequencies);
  }
  if (frequencies.length === 0) fail(`${wanted}, but it is empty.`);
  const wrong = frequencies.findIndex((each) => !(Number.isFinite(each) && each >= 0));
  if (wrong >= 0) fail(`A frequency must be 0 or more, not ${frequencies[wrong]}.`);
  return frequencies;
}

/** Some rising frequencies, with more that resolve the peaks between the first and the last. */
export function aroundResonances(frequencies: readonly number[], resonances: readonly Resonance[]): number[] {
  const added = resonances.flatMap(({ frequency, damping }) => {
    const isDamped = damping > 1e-9;
    const offsets = OFFSETS.filter((offset) => isDamped || offset !== 0);
    return offsets.map((offset) =>
      Number((frequency * (1 + offset * (isDamped ? damping : UNDAMPED_WIDTH))).toPrecision(10)),
    );
  });
  const inside = added.filter((each) => each > frequencies[0] && each < frequencies[frequencies.length - 1]);
  return [...new Set([...frequencies, ...inside])].sort((a, b) => a - b);
}
