// The triangles of the glyphs. Each is a tube through some rings.
import { cross } from "@ritzfem/mesh/internal";
import { BufferAttribute, BufferGeometry } from "three";
import { channelsOf } from "../colors.ts";
import type { Layer } from "../picture.ts";
import { CONE, type Glyph, MARKER_RADIUS } from "../shapes/glyphs.ts";

const SHAFT = 1.2;
const HEAD = { length: 11, radius: 4.2 };
const ARC_RADIUS = 19;
const WEIGHT_RADIUS = 10;
/** A coil is drawn as bellows, which look the same from all sides. */
const FOLDS = 4;
/** How far the dark rim stands out. */
const RIM = 1;

/** In the glyph's own axes, of which z is its `axis`. The ring lies in the plane of `across` and `up`. */
interface Ring {
  readonly centre: readonly number[];
  readonly radius: number;
  readonly across: readonly number[];
  readonly up: readonly number[];
}

/** Distances along a glyph, from its tip, with its radius at each. */
type Profile = readonly (readonly [along: number, radius: number])[];

function headAt(tip: number): Profile {
  return [
    [tip - HEAD.length, SHAFT],
    [tip - HEAD.length, HEAD.radius],
    [tip, tip < 0 ? SHAFT : 0],
  ];
}

/** The plate that stands for the ground. */
function groundAt(along: number): Profile {
  return [
    [along, 6],
    [along + 1.5, 6],
    [along + 1.5, SHAFT],
  ];
}

function profileOf({ kind, length }: Glyph): Profile {
  const r = kind === "cube" && length > 0 ? length / 2 : kind === "weight" ? WEIGHT_RADIUS : MARKER_RADIUS;
  const closed = (from: number, to: number, ...between: Profile): Profile => [[from, 0], ...between, [to, 0]];
  switch (kind) {
    case "cone":
      return closed(-length, 0, [-length, CONE.radius]);
    case "arrow":
      return [[-length, 0], [-length, SHAFT], ...headAt(0)];
    case "double arrow":
      return [[-length - 8, 0], [-length - 8, SHAFT], ...headAt(-HEAD.length), ...headAt(0)];
    case "arc":
      return [[-90, 0], ...Array.from({ length: 16 }, (_, at) => [5 * at - 90, SHAFT] as const), ...headAt(0)];
    case "coil": {
      const folds = Array.from(
        { length: 2 * FOLDS + 1 },
        (_, at) => [6 - length + (at * (length - 13)) / (2 * FOLDS), at % 2 ? 5.5 : SHAFT] as const,
      );
      return closed(-length, 0, ...groundAt(-length), ...folds, [0, SHAFT]);
    }
    case "piston":
      return closed(
        -length,
        0,
        ...groundAt(-length),
        [-0.7 * length, SHAFT],
        [-0.7 * length, 4.5],
        [-0.3 * length, 4.5],
        [-0.3 * length, SHAFT],
        [0, SHAFT],
      );
    case "bolt":
      return closed(-length, 0, [-length, 6], [5 - length, 6], [5 - length, 2.5], [0, 2.5]);
    case "diamond":
      return closed(-1.3 * r, 1.3 * r, [0, 1.3 * r]);
    case "cube":
      return closed(-r, r, [-r, Math.SQRT2 * r], [r, Math.SQRT2 * r]);
    default:
      return Array.from({ length: 7 }, (_, at) => [
        -r * Math.cos((at * Math.PI) / 6),
        r * Math.sin((at * Math.PI) / 6),
      ]);
  }
}

function ringsOf(glyph: Glyph, rim: number): Ring[] {
  const profile = profileOf(glyph);
  const grown: Profile = profile.map(([along, radius], at) => {
    if (at === 0 || at === profile.length - 1) return [along + (at === 0 ? -1 : 2) * rim, 0];
    // Where the profile widens, the rim lies behind it.
    const run = profile[at + 1][0] - profile[at - 1][0];
    const rise = profile[at + 1][1] - profile[at - 1][1];
    return [along - (rim * rise) / Math.hypot(run, rise), radius + rim];
  });
  return (rim > 0 ? grown : profile).map(([along, radius]) => {
    if (glyph.kind !== "arc") return { centre: [0, 0, along], radius, across: [1, 0, 0], up: [0, 1, 0] };
    const angle = along / ARC_RADIUS + 1.25 * Math.PI;
    const across = [Math.cos(angle), Math.sin(angle), 0];
    return { centre: across.map((value) => ARC_RADIUS * value), radius, across, up: [0, 0, 1] };
  });
}

/** The glyphs of a layer, or their rims, which are the same a little larger. */
export function glyphGeometry({ glyphs = [], positions, offsets }: Layer, rims: boolean): BufferGeometry {
  const attributes = { position: [], offset: [], corner: [], tint: [] } as Record<string, number[]>;
  const indices: number[] = [];
  for (const [point, glyph] of glyphs.entries()) {
    const { kind, axis, shift, color } = glyph;
    const side = cross(Math.abs(axis[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0], axis);
    const x = side.map((value) => value / Math.hypot(...side));
    const y = cross(axis, x);
    const tint = rims ? [0.08, 0.09, 0.11] : channelsOf(color).map((channel) => channel / 255);
    const count = kind === "cube" || kind === "diamond" ? 4 : 12;
    for (const [at, { centre, radius, across, up }] of ringsOf(glyph, rims ? RIM : 0).entries()) {
      const first = attributes.position.length / 3;
      for (let k = 0; k < count; k++) {
        const angle = (2 * Math.PI * (kind === "cube" ? k + 0.5 : k)) / count;
        const own = centre.map((value, i) => value + radius * (Math.cos(angle) * across[i] + Math.sin(angle) * up[i]));
        attributes.corner.push(...shift.map((value, i) => value + own[0] * x[i] + own[1] * y[i] + own[2] * axis[i]));
        attributes.position.push(...positions.subarray(3 * point, 3 * point + 3));
        attributes.offset.push(...offsets.subarray(3 * point, 3 * point + 3));
        attributes.tint.push(...tint);
        const here = first + k;
        const next = first + ((k + 1) % count);
        if (at > 0) indices.push(here - count, next - count, next, here - count, next, here);
      }
    }
  }
  const geometry = new BufferGeometry().setIndex(indices);
  for (const [name, values] of Object.entries(attributes))
    geometry.setAttribute(name, new BufferAttribute(Float32Array.from(values), 3));
  return geometry;
}
