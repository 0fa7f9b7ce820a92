// Rigid motions and directions, in words.
import { describePoint } from "@ritzfem/base";
import type { RigidMotions } from "./rigid-motions.ts";

export function describeDirection(vector: readonly number[]): string {
  const clean = vector.map((entry) => (Math.abs(entry) < 1e-6 ? 0 : entry));
  return clean.filter(Boolean).length === 1 ? "xyz"[clean.findIndex(Boolean)] : describePoint(clean);
}

/** A combination of the rigid motions of a body that rotates. */
export function describeRigidMotion({ body: { components }, pivot }: RigidMotions, mix: readonly number[]): string {
  if (mix.findLastIndex((weight) => weight !== 0) < components)
    return `can translate along ${describeDirection(mix.slice(0, components))}`;
  const shift = [mix[0], mix[1], components === 3 ? mix[2] : 0];
  const spin = components === 3 ? mix.slice(3) : [0, 0, mix[2]];
  const square = spin.reduce((sum, entry) => sum + entry * entry, 0);
  const onAxis = pivot.centre.map((centre, i) => {
    const cross = spin[(i + 1) % 3] * shift[(i + 2) % 3] - spin[(i + 2) % 3] * shift[(i + 1) % 3];
    const value = centre + (pivot.radius * cross) / square;
    return Math.abs(value) < 1e-9 * pivot.radius ? 0 : value;
  });
  return `can rotate about ${components === 3 ? `${describeDirection(spin)} through ` : ""}${describePoint(onAxis)}`;
}
