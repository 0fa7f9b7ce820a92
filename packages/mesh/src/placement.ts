// Rigid motions, scalings and mirrors, as 4 × 4 matrices in double precision.
import { InputError, requireKnownKeys } from "@ritzfem/base";
import { mat4, vec3 } from "gl-matrix";

export type Placement = mat4;

/** A turn about a line, anticlockwise as seen from the tip of `axis`. */
export interface Turn {
  /** In degrees. */
  readonly angle: number;
  /** The default is z. */
  readonly axis?: readonly number[];
  /** A point of the axis. The default is the origin. */
  readonly center?: readonly number[];
}

const blank = (): mat4 => new Float64Array(16) as unknown as mat4;

/** Up to three finite numbers, padded with `rest`. */
export function triple(name: string, given: readonly number[] = [], rest = 0): [number, number, number] {
  if (!Array.isArray(given) || given.length > 3 || !given.every(Number.isFinite))
    throw new InputError(`"${name}" needs up to three finite numbers, not ${given}.`);
  return [given[0] ?? rest, given[1] ?? rest, given[2] ?? rest];
}

export function direction(name: string, given: readonly number[]): [number, number, number] {
  const vector = triple(name, given);
  if (!vector.some(Boolean)) throw new InputError(`"${name}" must not be zero.`);
  return vec3.normalize(vector, vector) as typeof vector;
}

function about(center: readonly number[] | undefined, linear: mat4): Placement {
  const point = triple("center", center);
  return mat4.translate(blank(), mat4.multiply(blank(), translation(point), linear), vec3.negate(point, point));
}

export function translation(by: readonly number[]): Placement {
  return mat4.fromTranslation(blank(), triple("by", by));
}

export function rotation(turn: Turn): Placement {
  requireKnownKeys(turn, ["angle", "axis", "center"]);
  if (!Number.isFinite(turn.angle)) throw new InputError(`The angle must be a number of degrees, not ${turn.angle}.`);
  const linear = mat4.fromRotation(
    blank(),
    (turn.angle * Math.PI) / 180,
    direction("axis", turn.axis ?? [0, 0, 1]),
  ) as mat4;
  // Quarter turns come out exact.
  for (let at = 0; at < 16; at++) if (Math.abs(linear[at]) < 1e-15) linear[at] = 0;
  return about(turn.center, linear);
}

export function scaling(by: number | readonly number[], center?: readonly number[]): Placement {
  const factors = triple("by", typeof by === "number" ? [by, by, by] : by, 1);
  if (factors.includes(0)) throw new InputError("A mesh cannot be scaled by 0.");
  return about(center, mat4.fromScaling(blank(), factors));
}

export function reflection(normal: readonly number[], center?: readonly number[]): Placement {
  const unit = direction("normal", normal);
  const linear = mat4.identity(blank());
  for (let at = 0; at < 9; at++) linear[at + Math.floor(at / 3)] -= 2 * unit[at % 3] * unit[Math.floor(at / 3)];
  return about(center, linear);
}

export function placed(point: readonly number[], placement: Placement): number[] {
  return vec3.transformMat4([0, 0, 0], point as vec3, placement) as number[];
}
