// Colour maps, the colours of groups, and the themes.
import {
  interpolateCividis,
  interpolateInferno,
  interpolatePuOr,
  interpolateRdBu,
  interpolateViridis,
  schemeTableau10,
} from "d3-scale-chromatic";
import type { ColorMap } from "./settings.ts";

export interface Theme {
  readonly paper: string;
  readonly ink: string;
  /** For what has no value. */
  readonly blank: string;
}

export const LIGHT: Theme = { paper: "#ffffff", ink: "#1b1f24", blank: "#c4c9cf" };
export const DARK: Theme = { paper: "#15181c", ink: "#e6e9ec", blank: "#6b7279" };

/** Of what is highlighted. No colour map has it. */
export const ACCENT = "#ff2d8a";

const MAPS: Record<ColorMap, (share: number) => string> = {
  viridis: interpolateViridis,
  "viridis-reversed": (share) => interpolateViridis(1 - share),
  inferno: interpolateInferno,
  cividis: interpolateCividis,
  "blue-red": (share) => interpolateRdBu(1 - share),
  "purple-orange": interpolatePuOr,
};

/** The colours of a map, from its low end. */
export function paletteOf(map: ColorMap): string[] {
  return Array.from({ length: 256 }, (_, at) => MAPS[map]((at + 0.5) / 256));
}

/** Red, green and blue from 0 to 255, of "#rrggbb" or "rgb(r, g, b)". */
export function channelsOf(color: string): number[] {
  const hex = color.startsWith("#");
  return Array.from(color.matchAll(hex ? /\w\w/g : /\d+/g), ([digits]) => Number.parseInt(digits, hex ? 16 : 10));
}

/** Nine distinct hues, then the same darker, then lighter. The scheme's grey is left for what is in no group. */
export function groupPalette(count: number): string[] {
  return Array.from({ length: Math.max(1, count) }, (_, at) => {
    const round = Math.floor(at / 9) % 3;
    const shade = (channel: number): number => Math.round([channel, 0.6 * channel, 0.5 * channel + 127][round]);
    return `rgb(${channelsOf(schemeTableau10[at % 9])
      .map(shade)
      .join(", ")})`;
  });
}
