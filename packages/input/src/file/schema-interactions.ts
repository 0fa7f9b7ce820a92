// The keys of `interactions` in a problem file.
import * as z from "zod";
import { group, located, on, scalar, some, tensor, vector } from "./schema-values.ts";

export const pair = z.array(on).length(2, "Expected two groups.");

const tie = { tie: pair, name: group, tolerance: scalar, partial: z.boolean() };

const contact = (): z.ZodRawShape => ({
  contact: z.union([z.string(), z.array(on).min(1).max(2)], {
    error: "Expected two groups, or one that may touch itself.",
  }),
  friction: scalar,
  conductance: scalar,
});

/** Of a scalar field. */
export const ties = (): z.ZodType => z.array(some(tie));

const connectors = (): z.ZodRawShape => ({
  name: group,
  ...located,
  point: group,
  spring: tensor,
  dashpot: tensor,
  rotationalSpring: tensor,
  rotationalDashpot: tensor,
  between: z
    .array(z.union([group, z.array(scalar)], { error: "Expected a point, or a name." }))
    .length(2, "Expected two ends."),
  along: on,
  direction: vector,
  axes: tensor,
  foundation: vector,
  mass: scalar,
  inertia: tensor,
  rigid: on,
  distributed: on,
  bolt: on,
  axis: vector,
  preload: scalar,
  shortening: scalar,
});

/** What a condition of a solid or a structure has for its interactions. */
export const connectorCondition = { point: group, bolt: group, preload: scalar, shortening: scalar };

/** Of a solid or a structure. Which keys go together, the physics checks. */
export const interactions = (): z.ZodType =>
  z.array(
    some({
      ...tie,
      ...contact(),
      ...connectors(),
    }),
  );
