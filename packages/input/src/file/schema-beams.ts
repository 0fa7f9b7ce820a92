// The keys of a structure's material on lines.
import { SECTION_FORCES } from "@ritzfem/physics/internal";
import * as z from "zod";
import { mesh } from "./schema-mesh.ts";
import { located, scalar, some, vector } from "./schema-values.ts";

export function lineMaterial(): z.ZodRawShape {
  const numbers = { area: scalar, inertia: vector, torsion: scalar, shearArea: vector };
  const round = { radius: scalar, diameter: scalar };
  const named = (keys: z.ZodRawShape, error: string): z.ZodType =>
    z.strictObject(some(keys).shape, {
      error: ({ code }) => (code === "invalid_type" ? error : undefined),
    });
  const walls = named(
    { width: scalar, height: scalar, thickness: scalar, web: scalar, flange: scalar },
    "Expected { width, height, web, flange } or { width, height, thickness }.",
  );
  const section = some({
    rectangle: vector,
    circle: named(round, "Expected { radius } or { diameter }."),
    pipe: named({ ...round, thickness: scalar }, "Expected { radius, thickness } or { diameter, thickness }."),
    box: walls,
    i: walls,
    outline: mesh,
    ...numbers,
    product: scalar,
    shearCenter: vector,
    thirdMoments: vector,
    points: z.array(vector).min(1),
  });
  const release = z.strictObject({ ...some(located).shape, free: z.array(z.enum(SECTION_FORCES)).min(1) });
  return { section, ...numbers, up: vector, releases: z.array(release) };
}
